package data

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
)

// heading is a column of a matrix, and the value that its header gives.
type heading struct {
	position int
	value    ir.Value
}

// matrixLayout takes the first row below the titles for the header of a matrix
// whose corner does not name the predicate's first column.
func (r *reader) matrixLayout(from candidate, rows []row, pred ir.Pred) layout {
	top := max(slices.IndexFunc(rows, func(w row) bool { return w.filled() >= 2 }), 0)
	// A matrix of one column has one filled cell in its header, as a title has.
	if top > 0 && rows[top].width() == 2 && rows[top-1].firstFilled() == 1 {
		top--
	}
	header := rows[top]
	cellOf := r.matchTitles(pred, header)
	if !r.wellQuoted(header) {
		return layout{}
	}
	var missing []int
	for column, at := range cellOf {
		if at == unmatched {
			missing = append(missing, column)
		}
	}
	// The corner is above the first column that has anything below it.
	corner := header.firstFilled()
	for _, w := range rows[top+1:] {
		if first := w.firstFilled(); first >= 0 {
			corner = min(corner, first)
		}
	}
	if len(rows) == top+1 {
		corner = max(corner-1, 0)
	}
	switch {
	case len(missing) == 0:
	case len(missing) > 1 || slices.Contains(cellOf, corner) || hasDigit(header.cells[corner].text):
		r.reportLack(header, pred, missing[0])
		return layout{}
	default:
		cellOf[missing[0]] = corner
		if len(header.cells[corner].text) > 0 {
			r.report(header.cells[corner].at.Warn(fmt.Sprintf("%s is taken for the header of %s", quote(header.cells[corner].text), columnLabels(pred)[missing[0]])).
				WithHint("give the column that name, or leave the corner empty"))
		}
	}
	return from.layout(rows, top, cellOf)
}

func hasDigit(text []byte) bool { return bytes.ContainsAny(text, "0123456789") }

// isHeading reports whether the header at a position is a value of the #across column.
// Beside headers of a kind that has digits, those without are ignored columns, such as Notes.
func (t *tableReader) isHeading(position int) bool {
	text, kind := t.model.cells[position].text, t.columns[t.across].Cell
	return len(text) > 0 && !slices.Contains(t.cellOf, position) && !totalLabel().Match(text) &&
		(kind == ir.PlainCell || kind == ir.YesNoCell || hasDigit(text) || t.model.cells[position].isFaulty())
}

// readHeadings runs before the first row.
func (t *tableReader) readHeadings() {
	c, seen := &t.columns[t.across], map[ir.Value]bool{}
	for position, header := range t.model.cells {
		if t.owner[position] != contentOwner {
			continue
		}
		t.failed = false
		value := t.read(c, header)
		if seen[value] && !t.failed {
			t.report(header.at.Error("a second column is called " + quote(header.text)).WithHint("rename one of them"))
		}
		seen[value], t.headings = true, append(t.headings, heading{position, value})
	}
	if len(t.headings) == 0 {
		t.report(t.model.at.Error(fmt.Sprintf("the header %s has no values for %s of %s", t.model.quoted(), c.label, t.pred.Name)).
			WithHint("with #across, the headers that no other column names are the values").WithNote(c.At.Place(), "declared here"))
	}
}

// checkHeaded looks at an ignored cell. Within a matrix, it may be under a merged or a forgotten header.
func (t *tableReader) checkHeaded(position int, in cell) {
	within := len(t.headings) > 0 && t.headings[0].position < position && position <= t.headings[len(t.headings)-1].position+1
	if within && !t.saidOfUnheaded && !in.isBlank() && t.model.cells[position].isBlank() {
		t.saidOfUnheaded = true
		t.report(in.at.Warn(quote(in.text) + " is not read, because its column has no header").WithHint("give each column of the matrix a header of its own"))
	}
}

// matrixHint tells how to declare a table that may be a matrix, and is otherwise empty.
func (r *reader) matrixHint(pred ir.Pred, header row) string {
	arity, cellOf := len(pred.Columns), r.matchTitles(pred, header)
	emptyCorner := header.firstFilled() == 1
	if r.ReadCell != nil || arity < 2 || header.width() < 3 || acrossColumn(pred) != ir.None || cellOf[arity-1] != unmatched || !emptyCorner && header.width() <= arity {
		return ""
	}
	across := arity - 1
	if arity > 2 && cellOf[arity-2] == unmatched {
		across--
	}
	name := append(r.titles(pred, across), "column")[0]
	return fmt.Sprintf("if this is a matrix, whose headers are the values of %s, declare that column as %[1]s: #across", name)
}
