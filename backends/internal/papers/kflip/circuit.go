package kflip

import (
	"math/bits"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/encode"
	"github.com/psc-lang/psc/internal/plcc"
)

// circuits counts as the paper does, with parallel counters and comparators. The
// formula never changes: thresholds and the centre are assumptions.
type circuits struct {
	*sat.Solver
	abandoned <-chan struct{}
}

// NewAtom, AddClause and Halted let package encode write into the solver.
func (c circuits) NewAtom() plcc.Lit { return c.NewAtoms(1) }

func (c circuits) AddClause(lits ...plcc.Lit) {
	if !c.Halted() {
		c.Add(lits)
	}
}

func (c circuits) Halted() bool {
	select {
	case <-c.abandoned:
		return true
	default:
		return false
	}
}

// tie also makes the indicator false when the clause holds. A binary counter
// notices too late that indicators were wasted.
func (c circuits) tie(indicator plcc.Lit, clauses *plcc.Clauses, i int) {
	c.AddFrom(-indicator, clauses, i)
	for _, lit := range clauses.Lits(i) {
		c.AddClause(-indicator, -lit)
	}
	for card := range clauses.Cards(i) {
		card.Negated = !card.Negated
		c.AddIf(indicator, nil, card)
	}
}

func (c circuits) newBound(indicators []plcc.Lit, weights []int64) bound {
	// With room for more than the total, a threshold that is not assumed bounds nothing.
	total := plcc.Card{Lits: indicators, Weights: weights}.Total()
	threshold := encode.NewNumber(c, bits.Len64(uint64(total)+1))
	c.Freeze(threshold...)
	c.AddClause(encode.Less(c, encode.Sum(c, indicators, weights), threshold))
	return func(limit int64) []plcc.Lit { return encode.Equals(threshold, uint64(limit)) }
}

func (c circuits) newRadius(atoms int) radius {
	firstOld, flipped := c.NewAtoms(atoms), encode.NewNumber(c, atoms)
	for i, flip := range flipped {
		old, atom := firstOld+plcc.Lit(i), plcc.Lit(i+1)
		c.Freeze(old)
		c.AddClause(-old, atom, flip)
		c.AddClause(old, -atom, flip)
		c.AddClause(old, atom, -flip)
		c.AddClause(-old, -atom, -flip)
	}
	flipsBelow := c.newBound(flipped, nil)
	return func(centre plcc.Assignment) bound {
		old := agreement(centre, firstOld)
		return func(limit int64) []plcc.Lit { return slices.Concat(old, flipsBelow(limit)) }
	}
}

func (circuits) guide(centre plcc.Assignment) plcc.Assignment { return centre }
