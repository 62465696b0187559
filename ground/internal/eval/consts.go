package eval

import (
	"maps"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// checkConsts reports constants that are set but not declared, and the reverse.
func (g *grounder) checkConsts() error {
	var names []string
	for _, c := range g.program.Consts {
		if !c.Private {
			names = append(names, c.Name)
		}
	}
	var errs source.Diagnostics
	for _, name := range slices.Sorted(maps.Keys(g.options.Consts)) {
		if slices.Contains(names, name) {
			continue
		}
		hint := source.DidYouMean(name, names)
		if hint == "" {
			hint = "declare it with: const " + name + "."
		}
		errs = append(errs, source.Diagnostic{Message: "the model has no constant " + name, Hint: hint})
	}
	for _, c := range g.program.Consts {
		if _, set := g.setting(c); set || c.Default != nil {
			continue
		}
		hint := "set it with Options.Consts[\"" + c.Name + "\"]"
		if c.Private {
			hint = "a constant in a schema needs a default"
		}
		errs = append(errs, c.At.Error("the constant "+c.Name+" has no value").WithHint(hint))
	}
	return errs.Err()
}

func (g *grounder) setting(c ir.Const) (ir.Value, bool) {
	value, set := g.options.Consts[c.Name]
	return value, set && !c.Private
}

func (g *grounder) deriveConst(id ir.ConstID) error {
	c := g.program.Consts[id]
	if value, set := g.setting(c); set {
		g.Consts[id] = value
		return nil
	}
	value, err := job{Result: g.Result, ctx: g.ctx}.constant(c.Vars, c.Default)
	if err != nil {
		return report(err, &ir.Statement{At: c.At})
	}
	g.Consts[id] = g.Values.Intern(value)
	return nil
}
