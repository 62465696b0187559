package plcc

import (
	"iter"
	"slices"
)

// Assignment gives each atom its value, at the atom's number. Index 0 is unused.
type Assignment []bool

// Holds reports whether the literal is true.
func (a Assignment) Holds(l Lit) bool { return a[l.Atom()] == (l > 0) }

// Holds reports whether the assignment satisfies the c-atom.
func (c Card) Holds(a Assignment) bool {
	var sum int64
	for i, lit := range c.Lits {
		if a.Holds(lit) {
			sum += c.Weight(i)
		}
	}
	return (c.Lo <= sum && sum <= c.Hi) != c.Negated
}

// Holds reports whether the assignment satisfies clause i. It evaluates the
// clause from nothing and shares no state with any back end.
func (c *Clauses) Holds(i int, a Assignment) bool {
	if slices.ContainsFunc(c.Lits(i), a.Holds) {
		return true
	}
	for card := range c.Cards(i) {
		if card.Holds(a) {
			return true
		}
	}
	return false
}

// Violated yields the indices of the clauses that the assignment makes false.
func (c *Clauses) Violated(a Assignment) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range c.Len() {
			if !c.Holds(i, a) && !yield(i) {
				return
			}
		}
	}
}

// Satisfied reports whether the assignment covers the theory's atoms and
// satisfies every hard clause.
func (t *Theory) Satisfied(a Assignment) bool {
	t = t.whole()
	if len(a) <= t.atoms {
		return false
	}
	for range t.hard.Violated(a) {
		return false
	}
	return true
}

// Cost returns the assignment's cost; [Sense.Objective] turns it into the objective.
func (t *Theory) Cost(a Assignment) int64 {
	t = t.whole()
	cost := t.FixedCost()
	for i := range t.soft.Violated(a) {
		cost += t.penalties[i]
	}
	return cost
}

// RuleCosts splits the assignment's cost by the rules of [Theory.Rules].
func (t *Theory) RuleCosts(a Assignment) []int64 {
	t = t.whole()
	costs := slices.Clone(t.fixedCosts)
	for i := range t.soft.Violated(a) {
		costs[t.soft.Rule(i)] += t.penalties[i]
	}
	return costs
}
