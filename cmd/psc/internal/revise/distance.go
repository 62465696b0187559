// Package revise makes the theories that ask for another plan: one close to an
// earlier plan, one far from others, or one that gives up few rules. Each is an
// ordinary ranked optimisation that keeps the atoms of the model's own theory.
package revise

import (
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
)

// Above returns the lowest level that outranks all of a theory's objectives.
func Above(t *hybrid.Theory) int64 {
	if len(t.Ranks()) == 0 {
		return 0
	}
	return t.Ranks()[0].Level + 1
}

// Counted returns those of the shown atoms that a change is counted in: all but
// the values of lets, which only echo other changes, unless nothing else is shown.
func Counted(t *hybrid.Theory, shown []plcc.Lit) []plcc.Lit {
	echoes := make([]bool, t.NumAtoms()+1)
	for _, v := range t.VarsOf(shown) {
		q := t.Quantity(v)
		for i := range hybrid.Width(q.Lo, q.Hi) {
			echoes[int(q.Bits)+i] = q.Op != hybrid.Integer
		}
	}
	if counted := slices.DeleteFunc(slices.Clone(shown), func(atom plcc.Lit) bool { return echoes[atom] }); len(counted) > 0 {
		return counted
	}
	return shown
}

// distance counts the atoms, and the quantities that they are bits of, that differ from a.
func distance(b *hybrid.Builder, t *hybrid.Theory, a plcc.Assignment, atoms []plcc.Lit) hybrid.Linear {
	return hybrid.Total(plcc.Card{Lits: b.Differences(t, a, atoms)})
}

// Close adds a cost of weight, at the rule's rank, for each difference from a.
func Close(theory *plcc.Theory, a plcc.Assignment, atoms []plcc.Lit, rule plcc.Rule, weight int64) (*plcc.Theory, error) {
	t := hybrid.Of(theory)
	b := t.Extend()
	if !slices.ContainsFunc(t.Ranks(), func(rank hybrid.Rank) bool { return rank.Level == rule.Rank }) {
		b.AddRank(rule.Rank, plcc.Minimize)
	}
	b.SetRule(rule)
	b.Minimise(distance(b, t, a, atoms).Times(weight))
	return lower.Build(b, theory)
}

const foundSoFar = "the solutions found so far"

// Without forbids the solutions that agree with one of others on the atoms.
func Without(theory *plcc.Theory, others []plcc.Assignment, atoms []plcc.Lit) (*plcc.Theory, error) {
	t := hybrid.Of(theory)
	b := t.Extend()
	b.SetRule(plcc.Rule{File: foundSoFar})
	for _, a := range others {
		b.Add(b.Differences(t, a, atoms))
	}
	return lower.Build(b, theory)
}

// Apart asks for a new solution, no worse than costs, that is as far as can be
// from the nearest of others. That distance is its objective. This is the greedy
// method for diverse solutions of Hebrard, Hnich, O'Sullivan and Walsh (2005).
func Apart(theory *plcc.Theory, costs []int64, others []plcc.Assignment, atoms []plcc.Lit) (*plcc.Theory, error) {
	t := hybrid.Of(theory)
	b := t.Stage(costs)
	b.AddRank(0, plcc.Maximize)
	b.SetRule(plcc.Rule{File: foundSoFar})
	var nearest hybrid.Linear
	var distances []hybrid.Operand
	for _, a := range others {
		b.Add(b.Differences(t, a, atoms))
		if nearest = distance(b, t, a, atoms); len(others) > 1 {
			distances = append(distances, hybrid.Operand{Affine: b.Affine(nearest)})
		}
	}
	if len(others) > 1 {
		nearest = b.Min(distances...)
	}
	b.Minimise(nearest.Times(-1))
	return lower.Build(b, theory)
}
