package eval

import (
	"slices"

	"github.com/psc-lang/psc/internal/ir"
)

// This file is the reference's facts and rules.

// spread replaces the ranges in an atom by new variables, which it binds.
func (r *reference) spread(atom *ir.Atom) (*ir.Atom, []refCondition) {
	spread := &ir.Atom{Not: atom.Not, Pred: atom.Pred, Args: slices.Clone(atom.Args)}
	var conditions []refCondition
	for i, arg := range atom.Args {
		if _, isRange := arg.(*ir.Range); isRange {
			spread.Args[i] = &ir.VarRef{Var: ir.VarID(len(r.vars))}
			r.vars = append(slices.Clip(r.vars), ir.Var{Type: ir.None})
			conditions = append(conditions, refCondition{comparison: &ir.Comparison{Left: spread.Args[i], Right: arg}})
		}
	}
	return spread, conditions
}

func (r *reference) has(pred ir.PredID, row refRow) bool {
	return slices.ContainsFunc(r.rows[pred], func(other refRow) bool { return slices.Equal(other, row) })
}

func (r *reference) insert(pred ir.PredID, row refRow) bool {
	fresh := !r.has(pred, row)
	if fresh {
		r.rows[pred] = append(r.rows[pred], row)
	}
	return fresh
}

func (r *reference) tableRows(table ir.Table) []refRow {
	rows := make([]refRow, len(table.Offsets))
	for i, v := range table.Rows {
		at := i / (len(table.Rows) / len(rows))
		rows[at] = append(rows[at], r.decode(v))
	}
	return rows
}

// derive works out the data, and reports whether that met no error.
func (r *reference) derive() (ok bool) {
	for _, table := range r.program.Tables {
		for _, row := range r.tableRows(table) {
			if kind := r.program.Preds[table.Pred].Kind; kind.Fixed() || kind == ir.Defined {
				r.insert(table.Pred, row)
			}
		}
	}
	for _, stratum := range r.program.Order {
		if id := stratum.Const; id != ir.None {
			r.vars = r.program.Consts[id].Vars
			if r.consts[id], ok = r.eval(r.program.Consts[id].Default, nil); !ok {
				return false
			}
		}
		if !r.reachFixpoint(stratum.Preds, r.program.Rules) {
			return false
		}
	}
	return true
}

func (r *reference) reachFixpoint(preds []ir.PredID, rules []ir.Rule) bool {
	for {
		if grew, ok := r.round(preds, rules); !ok || !grew {
			return ok
		}
	}
}

func (r *reference) round(preds []ir.PredID, rules []ir.Rule) (grew, ok bool) {
	for _, rule := range rules {
		if !slices.Contains(preds, rule.Head.Pred) {
			continue
		}
		r.vars = rule.Vars
		head, ranges := r.spread(&rule.Head)
		bindings, ok := r.solve(append(ranges, r.conditions(r.binding(rule.Body), nil)...), nil, false)
		if !ok {
			return false, false
		}
		for _, b := range bindings {
			row, ok := r.evalAll(head.Args, b)
			if !ok {
				return false, false
			}
			grew = r.insert(head.Pred, row) || grew
		}
	}
	return grew, true
}
