package wsat

import (
	"fmt"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/papers/walk"
)

// refuse blames the rule of a clause for keeping a back end from applying.
func refuse(f *walk.Formula, clause int32, backend, reason string) error {
	message := fmt.Sprintf("back end %s cannot take this rule: %s", backend, reason)
	return engine.Refuse(f.Theory, int(clause), message, "use Options.Backend = \"vb\" or Options.Backend = \"auto\", which take any theory")
}

// notCounting says why a term is not a clause of its own that just counts
// literals; it is empty if the term is.
func notCounting(f *walk.Formula, term *walk.Term) string {
	switch {
	case f.Hard.NumCards(int(term.Clause)) > 1 || len(f.Lits(term.Clause)) > 0:
		return "its cardinality atom is not alone in its clause"
	case !term.Sole:
		return "its cardinality atom is negated"
	case term.Weights != nil:
		return "its cardinality atom has weights"
	}
	return ""
}

// otherRule names the rule of an earlier clause, from the point of view of a later one.
func otherRule(f *walk.Formula, earlier, later int32) string {
	rule := ruleOf(f, earlier)
	if rule == ruleOf(f, later) || rule.Line == 0 {
		return "another of its own"
	}
	return "one at " + rule.Place()
}
