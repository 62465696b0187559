package data

import (
	"context"
	"fmt"
	"strconv"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/internal/workbook"
)

// ReadRows takes the rows that a Go program gives for target.Pred. Like facts,
// they have a value for every column; but a column's kind still reads a symbol.
func ReadRows(ctx context.Context, name string, rows [][]ir.Value, target Target) (Input, source.Diagnostics) {
	file := &source.File{Name: name, Cell: func(index int) string { return "row " + strconv.Itoa(index+1) }}
	r := newReader(ctx, file, target)
	id := r.findPred(r.Pred)
	if id == ir.None {
		r.report(r.aboutFile("the model has no predicate " + quote(r.Pred)).WithHint(source.DidYouMean(r.Pred, r.predNames())))
		return r.result()
	}
	b := r.newBuilder(id, func(yield func(int, cell) bool) {
		for i, row := range rows {
			for column, v := range row[:min(len(row), len(r.Program.Preds[id].Columns))] {
				if !yield(column, r.givenCell(v, i)) {
					return
				}
			}
		}
	})
	b.lists, b.copies = nil, nil
	if b.keys != nil && b.keys.partial {
		b.keys = nil
	}
	for i := 0; i < len(rows) && r.running(); i++ {
		b.at, b.failed = file.Span(i, i), false
		if len(rows[i]) != len(b.columns) {
			b.reportWidth(len(rows[i]), len(b.columns))
			continue
		}
		for column, v := range rows[i] {
			if c := &b.columns[column]; c.Cell != ir.PlainCell && (c.Default == nil || c.Default.Column != ir.None || c.Default.Value != v) {
				v = b.read(c, r.givenCell(v, i))
			}
			b.row[column] = v
		}
		b.emit(i)
		b.end(0)
	}
	b.finish()
	return r.result()
}

func (r *reader) givenCell(v ir.Value, row int) cell {
	at := r.file.Span(row, row)
	if symbol, isSymbol := r.Values.AsSymbol(v); isSymbol {
		return cell{text: []byte(symbol), at: at, symbol: true}
	}
	return cell{text: r.Values.Scalar(v).AppendText(nil), at: at, form: workbook.Exact, stored: r.Values.Scalar(v)}
}

func (b *builder) reportWidth(values, columns int) {
	b.report(b.at.Error(fmt.Sprintf("this row has %s, but %s has %s", plural(values, "value"), b.pred.Name, plural(columns, "column"))).
		WithNote(b.pred.At.Place(), "declared here"))
}

// CheckFacts holds the facts of the model itself to their keys, and enters them in target.History.
func CheckFacts(ctx context.Context, target Target) source.Diagnostics {
	r := newReader(ctx, &source.File{}, target)
	for _, table := range target.Program.Tables {
		r.checkFacts(table)
	}
	return r.diagnostics
}
