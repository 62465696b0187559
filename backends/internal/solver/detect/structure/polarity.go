package structure

import "github.com/psc-lang/psc/internal/plcc"

// EachHelped visits the literals that help a clause by being true. Both
// literals of an atom do in a c-atom that is bounded on both sides.
func EachHelped(clauses *plcc.Clauses, i int, visit func(plcc.Lit)) {
	for _, lit := range clauses.Lits(i) {
		visit(lit)
	}
	for card := range clauses.Cards(i) {
		below, above := card.Lo > 0, card.Hi < card.Total()
		for _, lit := range card.Lits {
			if below {
				visit(lit)
			}
			if above {
				visit(-lit)
			}
		}
	}
}
