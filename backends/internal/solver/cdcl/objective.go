package cdcl

import (
	"cmp"
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/plcc"
)

// objective is a cost: a constant, plus the weights of the terms that are true.
type objective struct {
	constant int64
	terms    []*term
}

type term struct {
	lit    plcc.Lit
	weight int64
	// If counter is not nil, lit holds when at least count of its inputs do,
	// and the term for the next count is yet to be made.
	counter *counter
	count   int
}

// relax gives each soft clause a literal that its violation makes true, and
// returns the cost over those, with one term for each atom. It stops short if ctx ends.
func relax(ctx context.Context, solver *sat.Solver, theory *plcc.Theory) objective {
	cost, soft := objective{constant: theory.FixedCost()}, theory.Soft()
	ifTrue := make([]int64, theory.NumAtoms()+1) // how much more each atom costs than its negation
	for i := 0; i < soft.Len() && ctx.Err() == nil; i++ {
		switch lits, penalty := soft.Lits(i), theory.Penalty(i); {
		case len(lits) != 1 || soft.NumCards(i) > 0:
			violated := solver.NewAtoms(1)
			solver.AddFrom(-violated, soft, i)
			cost.terms = append(cost.terms, &term{lit: violated, weight: penalty})
		case lits[0] < 0:
			ifTrue[-lits[0]] += penalty
		default:
			ifTrue[lits[0]] -= penalty
			cost.constant += penalty
		}
	}
	for atom, weight := range ifTrue {
		if weight > 0 {
			cost.terms = append(cost.terms, &term{lit: plcc.Lit(atom), weight: weight})
		} else if weight < 0 {
			cost.terms = append(cost.terms, &term{lit: -plcc.Lit(atom), weight: -weight})
			cost.constant += weight
		}
	}
	cost.tidy()
	return cost
}

// tidy drops the terms without weight, and puts the heaviest first.
func (c *objective) tidy() {
	c.terms = slices.DeleteFunc(c.terms, func(t *term) bool { return t.weight == 0 })
	slices.SortStableFunc(c.terms, heavierFirst)
}

func heavierFirst(a, b *term) int { return cmp.Compare(b.weight, a.weight) }

// wishes returns the negations of the terms' literals.
func wishes(terms []*term) []plcc.Lit {
	lits := make([]plcc.Lit, len(terms))
	for i, t := range terms {
		lits[i] = -t.lit
	}
	return lits
}

// bound is a native constraint that keeps an objective below a cost while a
// guard holds. The guard weighs as much as all the terms together.
type bound struct {
	sum             sat.Sum
	constant, total int64
}

// newBound leaves out the terms that would make the sum overflow. Only a
// reformulated objective has such, and its bound is merely an aid.
func newBound(solver *sat.Solver, cost objective, guard plcc.Lit) *bound {
	var lits []plcc.Lit
	var weights []int64
	b := &bound{constant: cost.constant}
	for _, t := range cost.terms {
		if 0 < t.weight && t.weight <= plcc.MaxSum-b.total {
			lits, weights = append(lits, t.lit), append(weights, t.weight)
			b.total += t.weight
		}
	}
	b.total = max(b.total, 1)
	b.sum = solver.NewSum(append(lits, guard), append(weights, b.total))
	return b
}

// keepBelow does nothing for a cost that the constant reaches: the search is over then.
func (b *bound) keepBelow(solver *sat.Solver, cost int64) {
	if cost > b.constant {
		solver.Limit(b.sum, b.total+min(cost-1-b.constant, b.total))
	}
}
