package encode

import (
	"math/bits"

	"github.com/psc-lang/psc/internal/plcc"
)

// A binary number is a list of literals, least significant first. Every atom
// that the circuits of this file add is a function of their inputs.

// Sum returns the total weight of the true literals, in just enough bits.
// Weights are positive, or nil for all 1.
func Sum(sink Sink, lits []plcc.Lit, weights []int64) []plcc.Lit {
	c := circuit{sink: sink}
	number := c.add(plcc.Card{Lits: lits, Weights: weights})
	for i, bit := range number {
		number[i] = c.real(bit)
	}
	return number
}

// NewNumber returns a number of free atoms, to be set by [Equals].
func NewNumber(sink Sink, width int) []plcc.Lit {
	number := make([]plcc.Lit, width)
	for i := range number {
		number[i] = sink.NewAtom()
	}
	return number
}

// Equals returns the assumptions that give a number a value, which must fit.
func Equals(number []plcc.Lit, value uint64) []plcc.Lit {
	assumptions := negated(number)
	for i, bit := range number {
		if value>>i&1 == 1 {
			assumptions[i] = bit
		}
	}
	return assumptions
}

// Less builds a comparator and returns a literal that is true just when a < b.
// The numbers may differ in width.
func Less(sink Sink, a, b []plcc.Lit) plcc.Lit {
	c := circuit{sink: sink}
	less := never
	for i := range max(len(a), len(b)) {
		less = c.majority(-at(a, i), at(b, i), less)
	}
	return c.real(less)
}

// Define returns a literal that is true just when the c-atom is.
func Define(sink Sink, card plcc.Card) plcc.Lit {
	c := circuit{sink: sink}
	number := c.add(card)
	within := c.and(c.reaches(number, card.Lo), -c.reaches(number, card.Hi+1))
	if card.Negated {
		within = -within
	}
	return c.real(within)
}

// add sums a c-atom's weights. Each column of equally significant bits is a
// queue, which keeps the adders in a balanced tree.
func (c *circuit) add(card plcc.Card) []plcc.Lit {
	number := make([]plcc.Lit, bits.Len64(uint64(card.Total())))
	var column []plcc.Lit
	sink, mayHalt := c.sink.(halter)
	for place := range number {
		if c.halted {
			number[place] = never
			continue
		}
		for i, lit := range card.Lits {
			if card.Weight(i)>>place&1 == 1 {
				column = append(column, lit)
			}
		}
		var carries []plcc.Lit
		for len(column) > 1 && !c.halted {
			// The total fits the number, so its last place never carries.
			sum, carry := c.sink.NewAtom(), never
			if place+1 < len(number) {
				carry = c.sink.NewAtom()
				carries = append(carries, carry)
			}
			c.adder(column[0], column[1], at(column, 2), sum, carry)
			column = append(column[min(3, len(column)):], sum)
			c.halted = c.halted || mayHalt && sink.Halted()
		}
		number[place], column = at(column, 0), carries
	}
	return number
}

// adder is a propagation-complete full adder, or a half adder when in is never.
func (c *circuit) adder(a, b, in, sum, carry plcc.Lit) {
	// An adder is its own dual, so five clauses and their mirror images make it.
	for _, sign := range [...]plcc.Lit{1, -1} {
		a, b, in, sum, carry := sign*a, sign*b, sign*in, sign*sum, sign*carry
		c.clause(a, -b, in, sum)
		c.clause(a, b, -in, sum)
		c.clause(-a, -b, -in, sum)
		c.clause(-a, carry, sum)
		c.clause(-b, -in, carry)
	}
}

// majority returns a literal that is true when two of the three are.
func (c *circuit) majority(x, y, z plcc.Lit) plcc.Lit {
	for range 3 {
		switch x {
		case always:
			return c.or(y, z)
		case never:
			return c.and(y, z)
		}
		x, y, z = y, z, x
	}
	out := c.sink.NewAtom()
	for range 3 {
		c.clause(-x, -y, out)
		c.clause(x, y, -out)
		x, y, z = y, z, x
	}
	return out
}

// reaches returns a literal for number >= least, which is not negative.
func (c *circuit) reaches(number []plcc.Lit, least int64) plcc.Lit {
	if least>>len(number) != 0 {
		return never
	}
	reached := always
	for place, bit := range number {
		if least>>place&1 == 1 {
			reached = c.and(bit, reached)
		} else {
			reached = c.or(bit, reached)
		}
	}
	return reached
}
