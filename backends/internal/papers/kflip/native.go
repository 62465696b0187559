package kflip

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/plcc"
)

// native counts with the solver's own c-atoms. Unlike a binary counter, they
// propagate as soon as a limit is reached.
type native struct{ *sat.Solver }

func (n native) tie(indicator plcc.Lit, clauses *plcc.Clauses, i int) {
	n.AddFrom(-indicator, clauses, i)
}

// newBound tightens one sum in place, for as long as the limit only falls. Once
// a new try has raised it, each limit gets a c-atom of its own.
func (n native) newBound(indicators []plcc.Lit, weights []int64) bound {
	total := plcc.Card{Lits: indicators, Weights: weights}.Total()
	guard, last, inPlace := n.NewAtoms(1), total+1, 0 < total && total <= plcc.MaxSum/2
	var sum sat.Sum
	if inPlace {
		// The guard weighs as much as all the rest, so without it there is no limit.
		sum = n.NewSum(append(slices.Clip(indicators), guard), append(slices.Clip(weights), total))
	}
	return func(limit int64) []plcc.Lit {
		if inPlace = inPlace && limit <= last; inPlace {
			n.Limit(sum, total+limit-1)
		} else if limit != last {
			n.retire(guard)
			guard = n.guarded(plcc.Card{Lits: indicators, Weights: weights, Hi: limit - 1})
		}
		last = limit
		return []plcc.Lit{guard}
	}
}

func (n native) newRadius(atoms int) radius {
	var guards []plcc.Lit
	return func(centre plcc.Assignment) bound {
		n.retire(guards...)
		guards = guards[:0]
		kept, guardOf := agreement(centre, 1), map[int64]plcc.Lit{}
		return func(limit int64) []plcc.Lit {
			if guardOf[limit] == 0 {
				guardOf[limit] = n.guarded(plcc.Card{Lits: kept, Lo: int64(atoms) - limit + 1, Hi: int64(atoms)})
				guards = append(guards, guardOf[limit])
			}
			return []plcc.Lit{guardOf[limit]}
		}
	}
}

// guarded returns a new atom that implies the c-atom.
func (n native) guarded(card plcc.Card) plcc.Lit {
	guard := n.NewAtoms(1)
	n.AddIf(guard, nil, card)
	return guard
}

func (n native) retire(guards ...plcc.Lit) {
	for _, guard := range guards {
		n.Add([]plcc.Lit{-guard})
	}
}

// guide makes indicators false, so that only propagation spends flips and violations.
func (n native) guide(centre plcc.Assignment) plcc.Assignment {
	values := make(plcc.Assignment, n.NumAtoms()+1)
	copy(values, centre)
	return values
}
