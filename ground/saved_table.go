package ground

import (
	"context"
	"regexp"
	"slices"

	"github.com/psc-lang/psc/ground/internal/data"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// The first column of a table of several solutions, or of several predicates.
const mixedTable = `(?i)\A\s*"?(solution|predicate)"?\s*[,;\t]`

// readTable reads one solution as any table is read: from a workbook with a
// sheet for each shown predicate, or from the text of the only one.
func (p *Problem) readTable(ctx context.Context, file *source.File) ([][]savedRelation, error) {
	program := &ir.Program{Values: &ir.Values{}}
	for _, pred := range p.names().preds {
		if pred.shown {
			program.Preds = append(program.Preds, tableOf(pred))
		}
	}
	target := data.Target{Program: program, Values: program.Values, MaxRows: p.limits.Rows, Point: '.'}
	if len(program.Preds) == 1 {
		target.Pred = program.Preds[0].Name
	}
	if file.Workbook == nil && (target.Pred == "" || len(program.Preds[0].Columns) == 0 || regexp.MustCompile(mixedTable).Match(file.Text)) {
		return nil, source.Diagnostics{faultIn(file, "a table can be checked only if it holds one solution of one shown predicate").
			WithHint("save the solution as text or JSON")}
	}
	kind, _ := data.Detect(file)
	input, said := data.Read(ctx, kind, file, target)
	if err := said.Err(); err != nil {
		return nil, err
	}
	if file.Workbook != nil && len(input.Tables) == 0 {
		return nil, nil
	}
	saved := []savedRelation{}
	for _, table := range input.Tables {
		pred := program.Preds[table.Pred]
		rows := slices.Collect(slices.Chunk(appendValues(nil, program.Values, table.Rows), len(pred.Columns)))
		saved = append(saved, savedRelation{name: pred.Name, at: source.Place{File: file.Name}, rows: rows})
	}
	return [][]savedRelation{saved}, nil
}

// tableOf declares a shown predicate with the headers that its table is written with.
func tableOf(shown namedPred) ir.Pred {
	pred := ir.Pred{Name: shown.name, Domain: ir.None}
	var names []string
	for _, column := range shown.columns {
		names = append(names, column.Name)
	}
	for _, name := range source.DistinctTitles(names, nil) {
		pred.Columns = append(pred.Columns, ir.Column{Name: name, Type: ir.None})
	}
	return pred
}
