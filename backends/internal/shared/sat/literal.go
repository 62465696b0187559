package sat

import "github.com/psc-lang/psc/internal/plcc"

// variable is an atom's number. Variable 0 is a constant.
type variable uint32

// lit is twice a variable, plus one if it is negated.
type lit uint32

const (
	never    lit = 0 // always false; also stands for no literal
	maxAtoms     = 1 << 29
)

func (v variable) positive() lit { return lit(2 * v) }

// with returns the literal that holds when v has the value.
func (v variable) with(value truth) lit { return v.positive() | lit(uint8(value)>>7) }

func (l lit) variable() variable { return variable(l >> 1) }
func (l lit) not() lit           { return l ^ 1 }

// sign returns the value of the variable that makes l true.
func (l lit) sign() truth { return 1 - 2*truth(l&1) }

func (l lit) external() plcc.Lit { return plcc.Lit(l.variable()) * plcc.Lit(l.sign()) }

func internal(l plcc.Lit) lit { return lit(l.Atom())<<1 | lit(uint32(l)>>31) }

func externals(lits []lit) []plcc.Lit {
	converted := make([]plcc.Lit, len(lits))
	for i, l := range lits {
		converted[i] = l.external()
	}
	return converted
}

type truth int8

const (
	isFalse    truth = -1
	unassigned truth = 0
	isTrue     truth = 1
)

func truthOf(holds bool) truth {
	if holds {
		return isTrue
	}
	return isFalse
}
