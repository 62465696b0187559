package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/psc-lang/psc/ground/internal/relation"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

const (
	mostTypeErrors = 10
	mostCandidates = 10_000 // members of a type that are searched for a near spelling
)

// origin says which rule derived a run of rows.
type origin struct {
	rule       *ir.Rule
	start, end int
}

func (g *grounder) typed(pred ir.PredID) bool {
	return slices.ContainsFunc(g.program.Preds[pred].Columns, func(c ir.Column) bool { return c.Type != ir.None })
}

func (g *grounder) noteOrigin(rule *ir.Rule, start, end int) {
	origins := g.origins[rule.Head.Pred]
	if last := len(origins) - 1; last >= 0 && origins[last].rule == rule {
		origins[last].end = end
		return
	}
	g.origins[rule.Head.Pred] = append(origins, origin{rule, start, end})
}

// checkTypes takes predicates that have just become complete. Each is checked
// as soon as its types are complete too, before a stray value can cause a more
// obscure error in a rule.
func (g *grounder) checkTypes(preds []ir.PredID) error {
	for _, pred := range preds {
		if g.complete[pred] = true; g.typed(pred) {
			g.unchecked = append(g.unchecked, pred)
		}
	}
	check := typeCheck{grounder: g}
	g.unchecked = slices.DeleteFunc(g.unchecked, func(pred ir.PredID) bool {
		waits := func(c ir.Column) bool { return c.Type != ir.None && !g.complete[c.Type] }
		if slices.ContainsFunc(g.program.Preds[pred].Columns, waits) {
			return false
		}
		check.pred(pred)
		return true
	})
	if err := g.ctx.Err(); err != nil {
		return err
	}
	if more := check.count - len(check.errs); more > 0 {
		check.errs = append(check.errs, source.Diagnostic{Message: fmt.Sprintf("and %d more rows with a value outside its type", more)})
	}
	return check.errs.Err()
}

type typeCheck struct {
	*grounder
	errs  source.Diagnostics
	count int
}

func (c *typeCheck) pred(id ir.PredID) {
	columns, rows := c.program.Preds[id].Columns, c.env.Relations[id]
	if c.surelyTyped(columns, rows) {
		return
	}
	for _, table := range c.tables[id] {
		for i := 0; i < len(table.Offsets) && c.alive(i); i++ {
			row := tableRow(table, i, len(columns))
			if column := c.stray(columns, row); column >= 0 {
				c.row(id, row, &ir.Statement{At: table.Span(i, column)})
			}
		}
	}
	for _, origin := range c.origins[id] {
		for i := origin.start; i < origin.end && c.alive(i); i++ {
			c.row(id, rows.Row(i), &origin.rule.Statement)
		}
	}
}

func (c *typeCheck) alive(row int) bool { return row%batchSize != 0 || c.ctx.Err() == nil }

// surelyTyped reports whether the columns' bounds alone show that all is well.
func (r *Result) surelyTyped(columns []ir.Column, rows *relation.Relation) bool {
	for i, column := range columns {
		if column.Type == ir.None {
			continue
		}
		lo, hi, bounded := rows.Bounds(i)
		least, most, interval := r.env.Relations[column.Type].Interval()
		if !bounded || !interval || lo < least || hi > most {
			return false
		}
	}
	return true
}

// stray returns the first column of a row whose value is outside its type, or -1.
func (r *Result) stray(columns []ir.Column, row []ir.Value) int {
	for i, column := range columns {
		if column.Type != ir.None && !r.env.Relations[column.Type].Contains(row[i:i+1]) {
			return i
		}
	}
	return -1
}

func (c *typeCheck) row(id ir.PredID, row []ir.Value, from *ir.Statement) {
	pred := &c.program.Preds[id]
	i := c.stray(pred.Columns, row)
	if i < 0 {
		return
	}
	if c.count++; c.count > mostTypeErrors {
		return
	}
	column, value := pred.Columns[i], c.Values.Format(row[i])
	typeName := c.program.Preds[column.Type].Name
	d := from.At.Error(fmt.Sprintf("%s: %s is not in %s", c.formatRow(pred.Name, row), value, typeName)).
		WithHint(c.typeHint(row[i], column.Type)).
		WithNote(column.At.Place(), fmt.Sprintf("%s takes its column %s from %s", pred.Name, columnName(column, i), typeName))
	c.errs = append(c.errs, withApplications(d, from))
}

func columnName(column ir.Column, i int) string {
	if column.Name == "" {
		return fmt.Sprint(i + 1)
	}
	return column.Name
}

func (r *Result) typeHint(value ir.Value, typ ir.PredID) string {
	members, name := r.env.Relations[typ], r.program.Preds[typ].Name
	if members.Len() == 0 {
		return name + " has no rows"
	}
	if lo, hi, ok := members.Interval(); ok {
		return fmt.Sprintf("%s is %d..%d", name, lo, hi)
	}
	if _, isSymbol := r.Values.AsSymbol(value); !isSymbol || members.Len() > mostCandidates {
		return ""
	}
	return source.DidYouMean(r.Values.Format(value), r.formatAll(members.Published().Values))
}

func (r *Result) formatAll(values []ir.Value) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = r.Values.Format(v)
	}
	return texts
}

func (r *Result) formatRow(name string, row []ir.Value) string {
	return formatAtom(name, r.formatAll(row))
}

func formatAtom(name string, args []string) string {
	if len(args) == 0 {
		return name
	}
	return name + "(" + strings.Join(args, ", ") + ")"
}

func tableRow(table *ir.Table, i, arity int) []ir.Value { return table.Rows[i*arity : (i+1)*arity] }

func rowSpan(table *ir.Table, offset uint32) source.Span {
	return table.File.Span(int(offset), int(offset))
}

// originOf returns the fact or the rule that gave a row of a typed predicate or a function.
func (g *grounder) originOf(id ir.PredID, index int) *ir.Statement {
	for _, origin := range g.origins[id] {
		if origin.start <= index && index < origin.end {
			return &origin.rule.Statement
		}
	}
	row := g.env.Relations[id].Row(index)
	for _, table := range g.tables[id] {
		for i, offset := range table.Offsets {
			if slices.Equal(tableRow(table, i, len(row)), row) {
				return &ir.Statement{At: rowSpan(table, offset)}
			}
		}
	}
	return &ir.Statement{At: g.program.Preds[id].At}
}
