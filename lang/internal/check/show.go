package check

import (
	"slices"
	"strings"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang/internal/syntax"
)

// shown is one entry of a show statement.
type shown struct {
	pred ir.PredID
	per  *syntax.Name
}

func (s *scope) show(statement *syntax.Show) {
	for _, entry := range statement.Entries {
		if id := s.usePred(entry.Name, anyArity); id != ir.None {
			s.shown = append(s.shown, shown{id, entry.Per})
		}
	}
}

// finishShow marks what a solution shows, once the rules that name its columns are known.
func (c *checker) finishShow() {
	preds := c.program.Preds
	if len(c.shown) == 0 {
		for i := range preds {
			preds[i].Shown = (preds[i].Kind == ir.Decision || preds[i].Kind == ir.Int) && !preds[i].Private
		}
	}
	h := headings{Program: c.program, tried: map[*ir.Column]bool{}}
	for _, entry := range c.shown {
		pred := &preds[entry.pred]
		pred.Shown = true
		for i := range pred.Arguments() {
			h.of(entry.pred, i)
		}
		if entry.per != nil {
			c.splitPer(pred, *entry.per)
		}
	}
}

func (c *checker) splitPer(pred *ir.Pred, per syntax.Name) {
	columns := pred.Arguments()
	i := slices.IndexFunc(columns, func(column ir.Column) bool { return column.Heading == per.Text })
	if i < 0 {
		i = slices.IndexFunc(columns, func(column ir.Column) bool {
			return column.Type != ir.None && c.program.Preds[column.Type].Name == per.Text
		})
	}
	if i >= 0 {
		if !slices.Contains(pred.Per, i) {
			pred.Per = append(pred.Per, i)
		}
		return
	}
	var names []string
	for _, column := range columns {
		if column.Heading != "" {
			names = append(names, column.Heading)
		}
	}
	hint := source.DidYouMean(per.Text, names)
	switch {
	case len(names) == 0:
		hint = "'per' names the type of an argument, or a column of a data statement"
	case hint == "":
		hint = "it has " + strings.Join(names, ", ")
	}
	c.report(per.At.Error(pred.Name + " has no argument " + per.Text).WithHint(hint))
}

// headings names the columns of predicates that have no declaration to name them.
type headings struct {
	*ir.Program
	rules map[ir.PredID][]*ir.Rule // made on first use
	tried map[*ir.Column]bool
}

// of sets and returns a column's heading: that of a column from which a rule takes its values.
func (h *headings) of(id ir.PredID, index int) string {
	pred := &h.Preds[id]
	column := &pred.Columns[index]
	if column.Heading != "" || h.tried[column] {
		return column.Heading
	}
	h.tried[column] = true
	if isType(pred) {
		column.Heading = pred.Name
		return column.Heading
	}
	for _, rule := range h.rulesOf(id) {
		if v, lone := rule.Head.Args[index].(*ir.VarRef); lone && column.Heading == "" {
			column.Heading = h.ofVariable(v.Var, rule.Body)
		}
	}
	return column.Heading
}

func isType(pred *ir.Pred) bool {
	return pred.Kind == ir.Data && len(pred.Columns) == 1 && !pred.Private
}

func (h *headings) ofVariable(id ir.VarID, body []ir.Item) string {
	for _, item := range body {
		atom, isAtom := item.(*ir.Atom)
		if !isAtom || atom.Not || atom.Pred == ir.None {
			continue
		}
		for i, arg := range atom.Args {
			if v, lone := arg.(*ir.VarRef); !lone || v.Var != id {
				continue
			}
			if pred := &h.Preds[atom.Pred]; isType(pred) {
				return pred.Name
			}
			if heading := h.of(atom.Pred, i); heading != "" {
				return heading
			}
		}
	}
	return ""
}

func (h *headings) rulesOf(id ir.PredID) []*ir.Rule {
	if h.rules == nil {
		h.rules = map[ir.PredID][]*ir.Rule{}
		for _, rules := range [][]ir.Rule{h.Rules, h.Definitions} {
			for i := range rules {
				if rule := &rules[i]; rule.Body != nil {
					h.rules[rule.Head.Pred] = append(h.rules[rule.Head.Pred], rule)
				}
			}
		}
	}
	return h.rules[id]
}
