package eval

import (
	"slices"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/ground/internal/relation"
	"github.com/psc-lang/psc/internal/ir"
)

// deriveData works out every constant and data predicate.
func (g *grounder) deriveData() error {
	rules := rulesByHead(g.program.Rules)
	for _, stratum := range g.program.Order {
		var err error
		if stratum.Const != ir.None {
			err = g.deriveConst(stratum.Const)
		} else if err = g.deriveStratum(stratum.Preds, rules); err == nil {
			err = g.checkTypes(stratum.Preds)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func rulesByHead(all []ir.Rule) map[ir.PredID][]*ir.Rule {
	rules := map[ir.PredID][]*ir.Rule{}
	for i := range all {
		rules[all[i].Head.Pred] = append(rules[all[i].Head.Pred], &all[i])
	}
	return rules
}

func (g *grounder) deriveStratum(preds []ir.PredID, rules map[ir.PredID][]*ir.Rule) error {
	for _, pred := range preds {
		if err := g.loadFacts(pred); err != nil {
			return err
		}
		g.env.Windows[pred] = &query.Window{}
	}
	var recursive []*derivation
	for _, pred := range preds {
		for _, rule := range rules[pred] {
			if atoms := g.recursiveAtoms(rule); len(atoms) > 0 {
				recursive = append(recursive, g.planRule(rule, atoms)...)
			} else if err := g.planRule(rule, []ir.Item{nil})[0].derive(); err != nil {
				return err
			}
		}
	}
	watchForRunaway(recursive)
	if err := g.reachFixpoint(preds, recursive); err != nil {
		return err
	}
	for _, pred := range preds {
		if err := g.env.Relations[pred].Publish(g.ctx); err != nil {
			return err
		}
		g.env.Windows[pred] = nil
		g.warnIfEmpty(pred)
		if g.program.Preds[pred].Kind == ir.Function {
			return g.checkFunction(pred)
		}
	}
	return nil
}

func (g *grounder) loadFacts(pred ir.PredID) error {
	if let := &g.program.Preds[pred]; let.Kind == ir.Let { // its facts demand values, and add no rows
		g.env.Relations[pred] = relation.New(len(let.Arguments()))
		return nil
	}
	rows := relation.New(len(g.program.Preds[pred].Columns))
	g.env.Relations[pred] = rows
	for _, table := range g.tables[pred] {
		if err := rows.Load(g.ctx, table.Rows, len(table.Offsets)); err != nil {
			return err
		}
	}
	return g.ctx.Err()
}

func (g *grounder) warnIfEmpty(id ir.PredID) {
	if pred := g.program.Preds[id]; pred.Input && g.env.Relations[id].Len() == 0 && len(g.tables[id]) == 0 {
		g.Warnings = append(g.Warnings, pred.At.Warn("no input gives any rows of "+pred.Name).
			WithHint("name a data file, or use Input.Pred = \""+pred.Name+"\""))
	}
}

func (g *grounder) recursiveAtoms(rule *ir.Rule) []ir.Item {
	return slices.DeleteFunc(slices.Clone(rule.Body), func(item ir.Item) bool {
		atom, ok := item.(*ir.Atom)
		return !ok || g.env.Windows[atom.Pred] == nil
	})
}

// reachFixpoint is semi-naive: each round joins only with what is new.
func (g *grounder) reachFixpoint(preds []ir.PredID, variants []*derivation) error {
	for round, grew := 0, len(variants) > 0; grew; round++ {
		if grew = false; round > deepRounds {
			g.rowsLeft -= deepRoundRows
		}
		for _, pred := range preds {
			rows, window := g.env.Relations[pred], g.env.Windows[pred]
			if err := rows.Publish(g.ctx); err != nil {
				return err
			}
			window.Start, window.End = window.End, rows.Len()
			grew = grew || window.Start < window.End
		}
		for _, d := range variants {
			if d.fresh.Start < d.fresh.End {
				if err := d.derive(); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
