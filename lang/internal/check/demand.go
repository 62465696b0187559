package check

import (
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// warnOfFactsMeantAsDemands finds facts for defined atoms that are hardly the
// base of a recursion: the atom has no arguments, or a schema has all its rules.
func (c *checker) warnOfFactsMeantAsDemands() {
	ownRules, modelFiles := map[ir.PredID]bool{}, map[*source.File]bool{}
	for _, rule := range c.program.Definitions {
		if rule.Body != nil && rule.Applied == nil {
			ownRules[rule.Head.Pred] = true
		}
	}
	for _, unit := range c.sources.Units {
		modelFiles[unit.Source] = !isDataFile(unit)
	}
	warn := func(id ir.PredID, at source.Span, applied bool) {
		name := c.predInfo[id].symbol.Name
		switch {
		case c.kind(id) != ir.Defined:
		case len(c.program.Preds[id].Columns) == 0:
			c.report(at.Warn("this fact makes " + name + " true whatever its rules say").
				WithHint("to demand that they derive it, write '-> " + name + ".'"))
		case !applied && !ownRules[id] && modelFiles[at.File]:
			c.report(at.Warn("this fact makes an atom of " + name + " true whatever the schema's rules say").
				WithHint("to demand that they derive it, write '-> " + name + "(...).'"))
		}
	}
	for _, table := range c.program.Tables {
		warn(table.Pred, table.Span(0, 0), false)
	}
	for _, rule := range c.program.Definitions {
		if rule.Body == nil {
			warn(rule.Head.Pred, rule.At, rule.Applied != nil)
		}
	}
}
