package lang_test

import (
	"fmt"
	"slices"
	"strings"

	"github.com/psc-lang/psc/internal/ir"
)

// printer writes a checked program out, one line for each part. A variable is
// its name and index, then ' if it is local, then its type; a constant has a $,
// and an operation, an aggregate or a call that is a quantity has a ?.
// It panics on an index that is out of range.
type printer struct {
	*ir.Program
	vars []ir.Var
}

func printProgram(program *ir.Program) string {
	p := printer{Program: program}
	var lines []string
	for _, pred := range p.Preds {
		if pred.Kind != ir.Data || pred.Input || pred.Shown {
			p.vars = pred.Vars
			lines = append(lines, p.declaration(pred))
		}
	}
	for _, constant := range p.Consts {
		p.vars = constant.Vars
		lines = append(lines, strings.TrimSpace("const "+constant.Name+" "+p.expr(constant.Default)))
	}
	for _, table := range p.Tables {
		lines = append(lines, fmt.Sprintf("table %s x%d [%s]", p.pred(table.Pred), len(table.Offsets), joined(table.Rows, " ", p.Values.Format)))
	}
	for _, rule := range slices.Concat(p.Rules, p.Definitions) {
		p.vars = rule.Vars
		lines = append(lines, p.item(&rule.Head)+" :- "+joined(rule.Body, ", ", p.item)+".")
	}
	for _, clause := range p.Clauses {
		p.vars = clause.Vars
		line := joined(clause.Left, ", ", p.item) + " -> " + joined(clause.Right, " | ", p.item) + "."
		if clause.Penalty != nil {
			line = "soft" + p.rank(clause.Rank) + " " + p.expr(clause.Penalty) + " : " + line
		}
		lines = append(lines, strings.TrimSpace(line))
	}
	for _, goal := range p.Goals {
		p.vars = goal.Vars
		lines = append(lines, fmt.Sprintf("goal%s maximize=%t {%s%s}", p.rank(goal.Rank), goal.Maximize, p.expr(goal.Value), joined(goal.Elements, "; ", p.element)))
	}
	if len(p.Derived) > 0 {
		lines = append(lines, "derived "+joined(p.Derived, " < ", p.stratum))
	}
	return strings.Join(append(lines, "order "+joined(p.Order, " < ", p.stratum)), "\n") + "\n"
}

func joined[T any](list []T, separator string, text func(T) string) string {
	var parts []string
	for _, entry := range list {
		parts = append(parts, text(entry))
	}
	return strings.Join(parts, separator)
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func (p printer) pred(id ir.PredID) string { return p.Preds[id].Name }

func (p printer) typed(id ir.PredID) string {
	if id == ir.None {
		return ""
	}
	return ":" + p.pred(id)
}

func (p printer) rank(rank ir.Expr) string { return when(rank != nil, "@"+p.expr(rank)) }

func (p printer) declaration(pred ir.Pred) string {
	kind := []string{"", "pred ", "defined ", "function ", "int ", "let "}[pred.Kind]
	inferred := pred.Shown && !pred.Input && pred.Kind != ir.Decision && pred.Kind != ir.Int
	return kind + when(pred.Input, "data ") + pred.Name + "(" + joined(pred.Arguments(), ",", p.column) + ")" + p.typed(pred.Domain) +
		when(pred.Lo != nil, " in "+p.expr(pred.Lo)+".."+p.expr(pred.Hi)) + when(pred.From != "", " from "+pred.From) +
		when(pred.Shown, " shown") + when(inferred, " as "+joined(pred.Columns, ",", func(c ir.Column) string { return c.Heading })) +
		when(pred.Per != nil, fmt.Sprint(" per ", pred.Per)) + when(pred.Private, " private")
}

func (p printer) column(c ir.Column) string {
	text := c.Name + p.typed(c.Type) + []string{"", "#number", "#date", "#time", "#datetime", "#yesno"}[c.Cell] + []string{"", "(dmy)", "(mdy)"}[c.Order] +
		when(c.List, "#list") + when(c.Across, "#across") + when(c.Key, "#key") + when(c.Row, "#row")
	switch {
	case c.Default == nil:
		return text
	case c.Default.Column != ir.None:
		return fmt.Sprint(text, "=column", c.Default.Column)
	}
	return text + "=" + p.Values.Format(c.Default.Value)
}

func (p printer) stratum(stratum ir.Stratum) string {
	if stratum.Const != ir.None {
		return "$" + p.Consts[stratum.Const].Name
	}
	return joined(stratum.Preds, "+", p.pred)
}

func (p printer) item(item ir.Item) string {
	switch item := item.(type) {
	case *ir.Atom:
		return when(item.Not, "not ") + p.pred(item.Pred) + when(len(item.Args) > 0, "("+joined(item.Args, ",", p.expr)+")")
	case *ir.Comparison:
		return p.expr(item.Left) + []string{" = ", " != ", " < ", " <= ", " > ", " >= "}[item.Op] + p.expr(item.Right)
	case *ir.Resource:
		return "tasks{" + joined(item.Tasks, "; ", p.task) + "}" + p.expr(item.Capacity)
	}
	atom := item.(*ir.Cardinality)
	return when(atom.Not, "not ") + p.expr(atom.Lo) + "{" + joined(atom.Elements, "; ", p.element) + "}" + p.expr(atom.Hi)
}

func (p printer) task(task ir.Task) string {
	return p.locals(task.Locals) + p.expr(task.Start) + "," + p.expr(task.Length) + when(task.Amount != nil, ","+p.expr(task.Amount)) +
		when(task.Conditions != nil, " : "+joined(task.Conditions, ", ", p.item))
}

func (p printer) element(element ir.Element) string {
	return p.locals(element.Locals) + p.item(&element.Literal) + when(element.Weight != nil, " = "+p.expr(element.Weight)) +
		when(element.Conditions != nil, " : "+joined(element.Conditions, ", ", p.item))
}

func (p printer) locals(ids []ir.VarID) string {
	return when(len(ids) > 0, fmt.Sprint(slices.Sorted(slices.Values(ids)), " "))
}

func (p printer) expr(expr ir.Expr) string {
	switch expr := expr.(type) {
	case *ir.Literal:
		return p.Values.Format(expr.Value)
	case *ir.ConstRef:
		return "$" + p.Consts[expr.Const].Name
	case *ir.VarRef:
		v := p.vars[expr.Var]
		return fmt.Sprint(v.Name, expr.Var, when(v.Local, "'"), p.typed(v.Type))
	case *ir.Operation:
		name := strings.Fields("add sub mul div mod min max neg abs round weekday week month")[expr.Op] + when(expr.Quantity, "?")
		return name + "(" + p.expr(expr.Left) + when(expr.Right != nil, ","+p.expr(expr.Right)) + ")"
	case *ir.Call:
		return p.pred(expr.Pred) + when(expr.Quantity, "?") + "[" + joined(expr.Args, ",", p.expr) + "]"
	case *ir.Range:
		return p.expr(expr.Lo) + ".." + p.expr(expr.Hi)
	case *ir.Aggregate:
		name := strings.Fields("#count #sum #min #max")[expr.Op] + when(expr.Quantity, "?")
		return name + "{" + p.locals(expr.Locals) + joined(expr.Terms, ",", p.expr) + " : " + joined(expr.Body, ", ", p.item) + "}"
	}
	return ""
}
