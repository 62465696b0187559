package eval

import (
	"slices"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

// align returns a weight in the unit of the others, which it makes smaller if need be.
func (c *collector) align(v query.Value) int64 {
	if int(v.Places) > c.places {
		factor, used := ir.Pow10(int(v.Places)-c.places), plcc.MaxSum-c.room
		if used > plcc.MaxSum/factor {
			return beyondSums
		}
		for i := range c.weights {
			c.weights[i] *= factor
		}
		c.constant, c.room, c.places = c.constant*factor, plcc.MaxSum-used*factor, int(v.Places)
	}
	return amountOf(v).in(c.places).Const
}

// floor returns a number in the unit of the weights, rounded down.
func (c *collector) floor(v query.Value) int64 {
	if int(v.Places) > c.places {
		return hybrid.FloorDiv(v.N, ir.Pow10(int(v.Places)-c.places))
	}
	return amountOf(v).in(c.places).Const
}

// total returns the sum of the current elements.
func (c *collector) total() amount {
	card := *c.result
	if len(c.bags) == 0 {
		card.Lits = c.out.seen.distinct(slices.Clone(card.Lits))
	}
	return amount{hybrid.Total(card).Plus(c.constant), Unit{Places: c.places}}
}
