package structure

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/internal/plcc"
)

// addLoneDemands makes a variable of each demand such as "at least one colour", where
// a second true literal could only do harm.
func (s *Structure) addLoneDemands(ctx context.Context, taken []bool) error {
	hard, helped := s.Theory.Hard(), make([]uint32, 2*len(taken))
	var demands [][]plcc.Lit
	err := plcc.EachClause(ctx, hard, func(i int) {
		EachHelped(hard, i, func(lit plcc.Lit) { helped[flat.Code(lit)]++ })
		lits, lo, _ := counted(hard, i)
		if hard.NumCards(i) == 0 {
			lits, lo = hard.Lits(i), 1
		} else if hard.Card(i, 0).Weights != nil {
			return // one literal may not be enough
		}
		if lo == 1 && len(lits) > 2 && helped[flat.Code(lits[0])] == 1 {
			demands = append(demands, lits)
		}
	})
	for _, lits := range demands {
		if slices.ContainsFunc(lits, func(lit plcc.Lit) bool { return taken[lit.Atom()] || helped[flat.Code(lit)] > 1 }) {
			continue
		}
		for _, lit := range lits {
			taken[lit.Atom()] = true
		}
		s.Variables = append(s.Variables, Choice{Lits: lits, Exact: true})
	}
	return err
}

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
