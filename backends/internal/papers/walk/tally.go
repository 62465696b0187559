package walk

import "github.com/psc-lang/psc/internal/plcc"

// Tally describes what satisfies a clause.
type Tally struct {
	Trues int32    // true literals or, in a compound clause, terms
	Xor   plcc.Lit // of the true literals' atoms: the only one, if Trues is 1
}

// TallyOf counts a plain clause afresh. Under a random assignment no branch
// could be predicted, so it has none.
func TallyOf(lits []plcc.Lit, values plcc.Assignment) (t Tally) {
	for _, lit := range lits {
		var holds int32
		if values.Holds(lit) {
			holds = 1
		}
		t.Trues += holds
		t.Xor ^= lit.Atom() & plcc.Lit(-holds)
	}
	return t
}
