package data

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/psc-lang/psc/internal/ir"
)

// In place of a column's position in a row.
const (
	unmatched = -1 // no header names it
	unnamed   = -2 // it needs none: it counts the rows, or belongs to a matrix
)

const maxTitles = 4

// titles returns what a header may call a column: its name first, then its type's.
func (r *reader) titles(pred ir.Pred, column int) []string {
	var titles []string
	if name := pred.Columns[column].Name; name != "" {
		titles = append(titles, name)
	}
	if typ := pred.Columns[column].Type; typ != ir.None {
		// CSV output numbers the columns that share a type.
		name := r.Program.Preds[typ].Name
		titles = append(titles, name, name+strconv.Itoa(column+1))
	}
	if len(pred.Columns) == 1 {
		titles = append(titles, pred.Name)
	}
	return titles
}

// matchTitles finds each column's cell in a row. No cell serves twice, none serves
// as a type while a column has it for a name, and punctuation is dropped only if need be.
func (r *reader) matchTitles(pred ir.Pred, w row) []int {
	cellOf := slices.Repeat([]int{unmatched}, len(pred.Columns))
	for column := range cellOf {
		if !isNamed(pred, column) {
			cellOf[column] = unnamed
		}
	}
	for _, fold := range []func(string) string{fold, foldPunctuation} {
		folded := make([]string, len(w.cells))
		for i, c := range w.cells {
			if !slices.Contains(cellOf, i) {
				folded[i] = fold(strings.TrimLeft(string(c.text), "#"))
			}
		}
		for choice := range maxTitles {
			for column := range cellOf {
				if titles := r.titles(pred, column); cellOf[column] == unmatched && choice < len(titles) {
					cellOf[column] = slices.Index(folded, fold(titles[choice]))
					if cellOf[column] >= 0 {
						folded[cellOf[column]] = ""
					}
				}
			}
		}
	}
	return cellOf
}

// matchHeader returns each column's cell, or nil unless the row names them all.
// The header of a matrix has other cells too.
func (r *reader) matchHeader(pred ir.Pred, w row) []int {
	cellOf := r.matchTitles(pred, w)
	named := len(pick(w, cellOf))
	if w.broken() || slices.Contains(cellOf, unmatched) || named == 0 || acrossColumn(pred) != ir.None && named == w.filled() {
		return nil
	}
	return cellOf
}

// checkHeader reports what is doubtful about taking rows[at] for the header, and whether it can be.
func (r *reader) checkHeader(rows []row, at int, cellOf []int) bool {
	header := rows[at]
	used := pick(header, cellOf)
	for i, c := range header.cells {
		same := func(title cell) bool { return fold(string(title.text)) == fold(string(c.text)) }
		if !slices.Contains(cellOf, i) && slices.ContainsFunc(used, same) {
			r.report(c.at.Error("a second column is called " + quote(c.text)).WithHint("rename one of them"))
			return false
		}
	}
	if doubtful := slices.IndexFunc(rows[:at], func(w row) bool { return !isTitle(w, header) }); doubtful >= 0 {
		skipped := rows[doubtful]
		r.report(skipped.at.Warn(fmt.Sprintf("%s above the header skipped, such as %s", plural(at, "row"), skipped.quoted())).
			WithHint("data belongs below the header").WithNote(header.at.Place(), "the header"))
		return true
	}
	below := slices.DeleteFunc(slices.Clone(rows[at+1:]), func(w row) bool { return sameRow(w, header) })
	for i := range below {
		below[i].cells = pick(below[i], cellOf)
	}
	if recurs(used, below) && header.width() == len(used) && len(below) == len(rows[at+1:]) {
		r.report(header.at.Warn(header.quoted() + " is taken for the header, though its names are also values below").
			WithHint("if it is data, add a header above it"))
	}
	return true
}

// isTitle reports whether a row is too short to be data for the header.
func isTitle(w, header row) bool { return w.filled() == 1 && header.filled() > 1 }

// checkUnknownHeader lets position decide only when nothing speaks against it.
func (r *reader) checkUnknownHeader(header row, pred ir.Pred, inOrder []int) bool {
	cellOf := r.matchTitles(pred, header)
	inPlace := header.width() == slices.Max(inOrder)+1
	for column, at := range cellOf {
		inPlace = inPlace && (at < 0 || at == inOrder[column])
	}
	if !inPlace {
		r.reportLack(header, pred, max(slices.Index(cellOf, unmatched), 0))
		return false
	}
	r.report(header.at.Warn(header.quoted() + " is taken for a header with other names; its columns are read in order").
		WithHint(r.headerHint(pred)))
	return true
}

func (r *reader) reportLack(header row, pred ir.Pred, column int) {
	hint := r.headerHint(pred)
	if matrix := r.matrixHint(pred, header); matrix != "" {
		hint = matrix + "; otherwise give the column the name of its header"
	}
	d := header.at.Error(fmt.Sprintf("the header %s lacks %s of %s", header.quoted(), columnLabels(pred)[column], pred.Name))
	r.report(d.WithHint(hint).WithNote(pred.At.Place(), "declared here"))
}

func (r *reader) headerHint(pred ir.Pred) string {
	var names []string
	for column := range pred.Columns {
		titles := r.titles(pred, column)
		if len(titles) == 0 {
			return "name the columns in a data declaration, and in a header"
		}
		if isNamed(pred, column) {
			names = append(names, titles[0])
		}
	}
	return "the header " + strings.Join(names, ",") + " leaves no doubt"
}
