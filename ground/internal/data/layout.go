package data

import (
	"fmt"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// separatorLine is how a file tells Excel its delimiter.
var separatorLine = pattern(`^"?(?i:sep)=([[:punct:]\t])"?[,;\t ]*(\n|$)`)

// inSheet is the delimiter of a table that is no text.
const inSheet = 0

// candidate is one way to split a table into cells.
type candidate struct {
	cursor
	delimiter byte
}

// layout is how a table's cells become a predicate's rows. Its zero value is none.
type layout struct {
	candidate       // at the first row of data
	cellOf    []int // for each of the predicate's columns
	model     row   // the header, or else the first row: the others must be as wide
	headed    bool
}

// layout takes rows[header] for the header.
func (c candidate) layout(rows []row, header int, cellOf []int) layout {
	return layout{candidate: c.from(header + 1), cellOf: cellOf, model: rows[header], headed: true}
}

// from returns a candidate whose data begins after so many rows.
func (c candidate) from(rows int) candidate {
	c.cursor = c.fork()
	for range rows {
		c.nextRow()
	}
	if sheet, isSheet := c.cursor.(*sheetCursor); isSheet {
		sheet.spread = true
	}
	return c
}

// findLayout looks for a header that names the columns, and otherwise goes by position.
func (r *reader) findLayout(candidates []candidate, pred ir.Pred) layout {
	samples := samplesOf(candidates)
	for i, rows := range samples {
		for at, header := range rows {
			// Split at blanks, a title or a sentence could pass for a header.
			if candidates[i].delimiter == blanks && header.width() != len(pred.Columns) {
				continue
			}
			cellOf := r.matchHeader(pred, header)
			if cellOf == nil {
				continue
			}
			if !r.checkHeader(rows, at, cellOf) {
				return layout{}
			}
			return candidates[i].layout(rows, at, cellOf)
		}
	}
	switch best := likeliestSample(samples, len(pred.Columns)); {
	case len(samples[best]) == 0:
		return layout{}
	case acrossColumn(pred) != ir.None:
		return r.matrixLayout(candidates[best], samples[best], pred)
	default:
		return r.layoutByPosition(candidates[best], samples[best], pred)
	}
}

func samplesOf(candidates []candidate) [][]row {
	samples := make([][]row, len(candidates))
	for i, c := range candidates {
		samples[i] = sample(c.cursor)
	}
	return samples
}

// candidateScanners has one scanner for each possible delimiter, the extension's first.
func (r *reader) candidateScanners(kind Kind, pred ir.Pred) []candidate {
	if match := separatorLine().FindSubmatch(r.file.Text); match != nil {
		return []candidate{{&scanner{scanned: r.file, delimiter: match[1][0], pos: len(match[0])}, match[1][0]}}
	}
	arity := len(pred.Columns)
	delimiters := ",\t;"
	if kind == TSV {
		delimiters = "\t,;"
	}
	if arity > 1 || pred.From != "" {
		delimiters += "|"
	}
	if _, named := kindByExt[source.Ext(r.file.Name)]; !named && arity > 1 {
		delimiters += string(blanks)
	}
	candidates := make([]candidate, len(delimiters))
	for i := range candidates {
		candidates[i] = candidate{&scanner{scanned: r.file, delimiter: delimiters[i], comments: kind == EdgeList}, delimiters[i]}
	}
	return candidates
}

// likeliestSample prefers the delimiter that splits most rows, and then one that gives the arity.
func likeliestSample(samples [][]row, arity int) int {
	best, bestScore := 0, 0
	for i, rows := range samples {
		split, fitting := 0, 0
		for _, w := range rows {
			if len(w.cells) > 1 && !w.broken() {
				split++
			}
			if len(w.cells) > 1 && w.width() == arity {
				fitting++
			}
		}
		if score := split*(sampleRows+1) + fitting; 2*split > len(rows) && score > bestScore {
			best, bestScore = i, score
		}
	}
	return best
}

// layoutByPosition decides whether a first row that does not name every column is a header after all.
func (r *reader) layoutByPosition(from candidate, rows []row, pred ir.Pred) layout {
	inOrder, arity := slices.Repeat([]int{unnamed}, len(pred.Columns)), 0
	for column := range inOrder {
		if isNamed(pred, column) {
			inOrder[column], arity = arity, arity+1
		}
	}
	top := max(slices.IndexFunc(rows, func(w row) bool { return w.filled() >= min(arity, 2) }), 0)
	first, below := rows[top], rows[top+1:]
	switch {
	case !r.wellQuoted(first):
		return layout{}
	case first.firstFilled() == 1 && r.matrixHint(pred, first) != "" && !takesBlank(pred.Columns[0]):
		r.reportLack(first, pred, slices.Index(r.matchTitles(pred, first), unmatched))
		return layout{}
	case !r.looksLikeHeader(first, below, pred):
	case r.checkUnknownHeader(first, pred, inOrder):
		return from.layout(rows, top, inOrder)
	default:
		return layout{}
	}
	used := first.cells[:min(arity, len(first.cells))]
	switch {
	case len(first.cells) < arity:
		d := first.at.Error(fmt.Sprintf("this row has %s, but %s has %d columns", plural(len(first.cells), "cell"), pred.Name, arity))
		if from.delimiter != inSheet {
			d.Hint = "separate cells with commas, semicolons or tabs"
		}
		r.report(d.WithNote(pred.At.Place(), "declared here"))
		return layout{}
	case first.width() > arity:
		hint := r.headerHint(pred)
		if matrix := r.matrixHint(pred, first); matrix != "" {
			hint = matrix + "; otherwise " + hint
		}
		r.report(first.at.Warn(fmt.Sprintf("%s is read as data; of its %d cells, %s takes the first %d", first.quoted(), first.width(), pred.Name, arity)).
			WithHint(hint))
	case !slices.ContainsFunc(used, cell.isValue) && !recurs(used, below):
		r.report(first.at.Warn("the first row, " + first.quoted() + ", is read as data, but could be a header").WithHint(r.headerHint(pred)))
	}
	return layout{candidate: from.from(0), cellOf: inOrder, model: first}
}

// looksLikeHeader wants words that are no values below, and either a column's name or a word above numbers.
func (r *reader) looksLikeHeader(first row, below []row, pred ir.Pred) bool {
	if slices.ContainsFunc(pick(first, r.matchTitles(pred, first)), func(c cell) bool { return !recurs([]cell{c}, below) }) {
		return true
	}
	if slices.ContainsFunc(first.cells, cell.isValue) || recurs(first.cells, below) || len(below) == 0 {
		return false
	}
	for i, title := range first.cells {
		if len(title.text) > 0 && all(below, func(w row) bool { return i < len(w.cells) && w.cells[i].isValue() }) {
			return true
		}
	}
	return false
}

// pick returns the cells at those of the positions that the row has.
func pick(w row, positions []int) []cell {
	var cells []cell
	for _, at := range positions {
		if 0 <= at && at < len(w.cells) {
			cells = append(cells, w.cells[at])
		}
	}
	return cells
}

// recurs reports whether one of the cells is also somewhere in the rows.
func recurs(cells []cell, rows []row) bool {
	texts := map[string]bool{}
	for _, c := range cells {
		texts[string(c.text)] = len(c.text) > 0
	}
	return slices.ContainsFunc(rows, func(w row) bool {
		return slices.ContainsFunc(w.cells, func(c cell) bool { return texts[string(c.text)] })
	})
}

func sameRow(a, b row) bool {
	return slices.EqualFunc(a.cells, b.cells, func(x, y cell) bool { return string(x.text) == string(y.text) })
}
