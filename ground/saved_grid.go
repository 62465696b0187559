package ground

import (
	"fmt"
	"slices"
	"strings"

	"github.com/psc-lang/psc/ground/internal/data"
	"github.com/psc-lang/psc/internal/source"
)

// sheetRow is a row of a sheet or of a CSV file. Its last cell is filled.
type sheetRow = []data.Cell

func isFilled(cell data.Cell) bool { return cell.Text != "" }

// isTitle reports whether a row has just one filled cell.
func isTitle(row sheetRow) bool { return slices.IndexFunc(row, isFilled) == len(row)-1 }

// belowTitles returns the index of the first row that is no title, or else 0.
func belowTitles(rows []sheetRow) int {
	return max(slices.IndexFunc(rows, func(row sheetRow) bool { return !isTitle(row) }), 0)
}

func sameText(a, b data.Cell) bool { return a.Text == b.Text }

func rowFault(row sheetRow, message, hint string) error {
	return source.Diagnostics{row[0].At.Error(message).WithHint(hint)}
}

// withoutMargin drops the columns on the left that are blank below the titles.
func withoutMargin(rows []sheetRow) []sheetRow {
	top := belowTitles(rows)
	margin := len(rows[top])
	for _, row := range rows[top:] {
		margin = min(margin, slices.IndexFunc(row, isFilled))
	}
	for i, row := range rows {
		rows[i] = row[min(margin, slices.IndexFunc(row, isFilled)):]
	}
	return rows
}

// gridReader reads one predicate from a list or a grid. A header names some of
// the predicate's columns. Of the others, the first has its values in the rest
// of the header, and the second in the cells.
type gridReader struct {
	*cellReader
	names *Names
	pred  *namedPred

	gridHeader
	labels map[string]bool
	rows   [][]Value
}

func (n *Names) newGridReader(pred *namedPred) *gridReader {
	return &gridReader{cellReader: newCellReader(pred), names: n, pred: pred}
}

// readGrid reads a sheet that is not empty.
func (n *Names) readGrid(pred *namedPred, sheet []sheetRow) ([][]Value, error) {
	if len(pred.columns) > 0 {
		return n.newGridReader(pred).read(sheet)
	}
	name := max(slices.IndexFunc(sheet, func(row sheetRow) bool { return data.FindTitle([]string{pred.name}, row[0].Text) == 0 }), 0)
	if name+1 < len(sheet) && isMark(sheet[name+1][0].Text) {
		return [][]Value{{}}, sheet[name+1][0].Fault()
	}
	return nil, nil
}

func (r *gridReader) read(sheet []sheetRow) ([][]Value, error) {
	top := r.findHeader(sheet)
	if top < 0 || len(r.open) > 0 && !r.isGrid(top == belowTitles(sheet)) {
		return nil, r.neither(sheet)
	}
	if i := slices.IndexFunc(sheet[:top], func(row sheetRow) bool { return !isTitle(row) && r.columns[0].has(row[0]) }); i >= 0 {
		return nil, rowFault(sheet[i], "this row of "+r.pred.name+" is above the header", "move it below the header, or delete it")
	}
	mayRepeat := r.couldBeRow()
	return r.settled(func() [][]Value {
		r.rows, r.labels = nil, map[string]bool{}
		for _, row := range sheet[top+1:] {
			if r.fault == nil && (mayRepeat || !slices.EqualFunc(row, r.header, sameText)) {
				r.fail(r.takeRow(row))
			}
		}
		return r.rows
	})
}

func (r *gridReader) neither(sheet []sheetRow) error {
	hint := "a list has the headers " + strings.Join(r.titles, ", ")
	if across := max(len(r.titles)-2, 1); across < len(r.titles) && len(r.pred.columns[across].Domain) > 0 {
		hint += fmt.Sprintf("; a grid has a column for each %s, such as %s", r.titles[across], r.pred.columns[across].Domain[0].Text())
	}
	return rowFault(sheet[belowTitles(sheet)], "this is neither a list nor a grid of "+r.pred.name, hint)
}

// titles are the headers that a predicate's columns are written with.
func (p *namedPred) titles() []string {
	var names []string
	for _, column := range p.columns {
		names = append(names, column.Name)
	}
	return source.DistinctTitles(names, nil)
}

func isMark(text string) bool { return text != "" && text != "." && !data.IsNo(text) }

// isTotal reports whether a label is a quantity's name, or a word such as Total.
// Totals come last, so where a value is spelt alike, they are the label's second use.
func (r *gridReader) isTotal(column int, label string, used bool) bool {
	if _, known := r.columns[column].spellings[label]; known && !used {
		return false
	}
	_, known := r.columns[column].spelt(label)
	return !known && data.IsTotal(label) || slices.ContainsFunc(r.names.preds, func(p namedPred) bool { return p.name == label && p.kind.Valued() })
}

func (r *gridReader) takeRow(row sheetRow) error {
	cell := func(i int) data.Cell {
		if i < len(row) {
			return row[i]
		}
		return data.Cell{}
	}
	first, label := r.columnAt(0), row[0].Text
	used := r.labels[label] && len(r.titles)-len(r.open) == 1
	r.labels[label] = true
	if len(r.open) > 0 && (r.isTotal(first, label, used) || isTitle(row) && label != "") {
		return nil
	}
	choices := make([][]Value, len(r.titles))
	for column, at := range r.named {
		for i := len(r.header); len(at) > 1 && i < len(row); i++ {
			at = append(slices.Clip(at), i) // a group that has outgrown the header
		}
		for _, i := range at {
			if isFilled(cell(i)) {
				choices[column] = append(choices[column], r.value(column, cell(i)))
			}
		}
		if len(at) == 1 && choices[column] == nil {
			return rowFault(row, fmt.Sprintf("this row of %s has no %s", r.pred.name, r.titles[column]), "fill it in, or delete the row")
		}
	}
	// Groups in two columns would stand for every combination of their members.
	isGroup := func(values []Value) bool { return len(values) > 1 }
	if first := slices.IndexFunc(choices, isGroup); first >= 0 && slices.ContainsFunc(choices[first+1:], isGroup) {
		return rowFault(row, fmt.Sprintf("this row of %s has several values of %s, and several of another column", r.pred.name, r.titles[first]),
			"only one header may be repeated")
	}
	if len(r.open) == 0 {
		r.addAll(nil, choices)
	}
	for n, i := range r.across {
		for gap := i - 1; n > 0 && gap > r.across[n-1]; gap-- {
			if isFilled(cell(gap)) && !isFilled(r.header[gap]) {
				return rowFault(row[gap:], "this cell's column has no header", "give each column of the grid a header of its own")
			}
		}
		choices[r.open[0]] = []Value{r.value(r.open[0], r.header[i])}
		if len(r.open) == 2 {
			choices[r.open[1]] = r.values(r.open[1], cell(i))
			r.addAll(nil, choices)
		} else if isMark(cell(i).Text) {
			r.fail(cell(i).Fault())
			r.addAll(nil, choices)
		}
	}
	return nil
}

// addAll adds each row that begins with prefix and goes on with one of each of the choices.
func (r *gridReader) addAll(prefix []Value, choices [][]Value) {
	if len(choices) == 0 {
		r.rows = append(r.rows, slices.Clone(prefix))
		return
	}
	for _, value := range choices[0] {
		r.addAll(append(prefix, value), choices[1:])
	}
}
