package check

import (
	"slices"
	"strings"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/lang/internal/syntax"
)

func (s *scope) dataColumns(statement *syntax.Data) {
	id := s.declaredBy(statement, statement.Name)
	if id == ir.None {
		return
	}
	if statement.From != nil {
		s.program.Preds[id].From = statement.From.Text
	}
	columns, seen := s.program.Preds[id].Columns, map[string]bool{}
	for i, written := range statement.Columns {
		name := written.Name
		folded := strings.ToLower(name.Text) // headers match in any letter case
		if seen[folded] {
			s.report(name.At.Error(statement.Name.Text + " has two columns named " + name.Text).
				WithHint("a column is 'name' or 'name: type', as in data edge(from: vtx, to: vtx)."))
		}
		seen[folded] = true
		column := written.Form
		column.At, column.Name, column.Heading, column.Type = written.At, name.Text, name.Text, ir.None
		if written.Type != nil {
			column.Type = s.typeNamed(*written.Type)
		}
		if written.Default != nil {
			column.Default = s.columnDefault(statement, written.Default)
		}
		columns[i] = column
	}
	for i := range columns {
		s.checkKinds(columns, i)
		if columns[i].Default != nil {
			s.checkDefault(columns, i)
		}
	}
}

// columnDefault returns nil after an error.
func (s *scope) columnDefault(statement *syntax.Data, expr syntax.Expr) *ir.Default {
	fallback := &ir.Default{At: expr.Span(), Column: ir.None}
	switch expr := expr.(type) {
	case *syntax.Number:
		fallback.Value = s.program.Values.Intern(expr.Value)
		return fallback
	case *syntax.Name:
		fallback.Value = s.program.Values.Symbol(expr.Text)
	case *syntax.Quoted:
		fallback.Value = s.program.Values.Symbol(expr.Text)
	default:
		s.report(fallback.At.Error("a default is a value written out, or the name of another column").WithHint("work out anything else in a rule"))
		return nil
	}
	// Spelling counts, so that quotes can tell a symbol from a column.
	written := fallback.At.Text()
	if i := slices.IndexFunc(statement.Columns, func(c syntax.Column) bool { return c.Name.At.Text() == written }); i >= 0 {
		fallback.Column, fallback.Value = i, 0
	} else if s.findConst(written) != ir.None {
		s.report(fallback.At.Error("the constant " + written + " cannot be a default: tables are read first").
			WithHint("give the blank a symbol such as none, and replace that in a rule"))
		return nil
	}
	return fallback
}

func (s *scope) checkKinds(columns []ir.Column, i int) {
	column := &columns[i]
	switch {
	case column.Row && (column.Cell != ir.PlainCell || column.List || column.Across || column.Default != nil):
		s.report(column.At.Error("a #row column is not read from a cell, so it takes no other kind and no default"))
	case column.Across && slices.ContainsFunc(columns[:i], func(c ir.Column) bool { return c.Across }):
		s.report(column.At.Error("only one column can be #across").WithHint("a matrix has one row of headers"))
	case column.Across && i+2 < len(columns):
		s.report(columns[i+2].At.Error("only one column can follow an #across column: it takes the cells' content").
			WithHint("move the others before " + column.Name))
	}
}

// cellValues gives the kind of value that each kind of cell holds.
var cellValues = [...]ir.ValueKind{
	ir.NumberCell: ir.IntegerValue, ir.DateCell: ir.DateValue, ir.TimeCell: ir.TimeValue,
	ir.DateTimeCell: ir.DateTimeValue, ir.YesNoCell: ir.SymbolValue,
}

func (s *scope) checkDefault(columns []ir.Column, i int) {
	column, fallback := &columns[i], columns[i].Default
	if fallback.Column != ir.None {
		other := &columns[fallback.Column]
		if other.List || other.Default != nil && other.Default.Column != ir.None {
			s.report(fallback.At.Error("the column " + other.Name + " cannot be a default").
				WithHint("it must be no #list, and take no default from a column itself; for the symbol, use double quotes"))
		}
		return
	}
	// A symbol may stand for "none" in a column of any kind.
	kind, wanted := s.program.Values.Scalar(fallback.Value).Kind, cellValues[column.Cell]
	if column.Cell != ir.PlainCell && kind != ir.SymbolValue && kind != wanted && (!kind.IsNumber() || !wanted.IsNumber()) {
		s.report(fallback.At.Error("this default is " + kind.String() + ", which is not what the column " + column.Name + " holds"))
	}
}
