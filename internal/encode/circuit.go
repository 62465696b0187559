package encode

import (
	"math"

	"github.com/psc-lang/psc/internal/plcc"
)

// Sink receives a circuit.
type Sink interface {
	NewAtom() plcc.Lit
	// AddClause must copy the literals.
	AddClause(lits ...plcc.Lit)
}

// halter is a Sink that can say that it takes no more.
type halter interface{ Halted() bool }

// The constants stand in for literals inside circuits. No theory has this atom.
const (
	always plcc.Lit = math.MaxInt32
	never           = -always
)

// direction says which halves of "output <-> its definition" are written.
type direction uint8

const (
	up   direction = 1 << iota // the definition implies the output
	down                       // the output implies the definition
)

// circuit writes gates to a sink, folding constants.
type circuit struct {
	sink    Sink
	scratch []plcc.Lit
	// halted is set by a sink that takes no more. Long loops then end early,
	// and their outputs mean nothing.
	halted bool
}

func (c *circuit) clause(lits ...plcc.Lit) {
	c.scratch = c.scratch[:0]
	for _, lit := range lits {
		if lit == always {
			return
		}
		if lit != never {
			c.scratch = append(c.scratch, lit)
		}
	}
	c.sink.AddClause(c.scratch...)
}

// step returns "without or (input and with)", given that without implies with.
// It is the gate of unary counters and of decision diagrams.
func (c *circuit) step(input, with, without plcc.Lit, dir direction) plcc.Lit {
	switch {
	case with == without:
		return with
	case with == always && without == never:
		return input
	}
	out := c.sink.NewAtom()
	if dir&up != 0 {
		c.clause(-without, out)
		c.clause(-input, -with, out)
	}
	if dir&down != 0 {
		c.clause(-out, with)
		c.clause(-out, input, without)
	}
	return out
}

// and returns a fully defined conjunction.
func (c *circuit) and(a, b plcc.Lit) plcc.Lit {
	switch {
	case a == never || b == never:
		return never
	case a == always:
		return b
	case b == always:
		return a
	}
	out := c.sink.NewAtom()
	c.clause(-a, -b, out)
	c.clause(a, -out)
	c.clause(b, -out)
	return out
}

func (c *circuit) or(a, b plcc.Lit) plcc.Lit { return -c.and(-a, -b) }

// real returns a literal that the sink knows, even for a constant.
func (c *circuit) real(lit plcc.Lit) plcc.Lit {
	if lit.Atom() != always {
		return lit
	}
	atom := c.sink.NewAtom()
	c.clause(-atom, lit)
	c.clause(atom, -lit)
	return atom
}

func negated(lits []plcc.Lit) []plcc.Lit {
	opposite := make([]plcc.Lit, len(lits))
	for i, lit := range lits {
		opposite[i] = -lit
	}
	return opposite
}

// at returns the i-th digit of a unary or binary number, which is 0 past its end.
func at(number []plcc.Lit, i int) plcc.Lit {
	if i < len(number) {
		return number[i]
	}
	return never
}
