package ground

import (
	"fmt"
	"slices"
	"strings"

	"github.com/psc-lang/psc/internal/source"
)

// sheetRow is a row of a sheet or of a CSV file, as text. A blank cell is "".
type sheetRow struct {
	cells []string
	at    source.Place
}

// gridReader reads one predicate from a list or a grid. A header names some of
// the predicate's columns. Of the others, the first has its values in the rest
// of the header, and the second in the cells.
type gridReader struct {
	names     *Names
	pred      *namedPred
	titles    []string
	spellings []map[string]Value

	header []string
	named  [][]int // for each column, the cells that hold it; a group has several members in a row
	open   []int   // the columns that the header does not name
	across []int   // the cells whose headers are values
	labels map[string]bool
	rows   [][]Value
}

func (n *Names) readGrid(pred *namedPred, sheet []sheetRow) ([][]Value, error) {
	if len(pred.columns) == 0 {
		if len(sheet) > 1 && isMark(sheet[1].cells[0]) {
			return [][]Value{{}}, nil
		}
		return nil, nil
	}
	r := &gridReader{names: n, pred: pred, titles: pred.titles(), spellings: pred.looseSpellings(), labels: map[string]bool{}}
	for _, row := range sheet {
		switch {
		case r.header == nil && !r.takeHeader(row.cells):
			r.header = nil // a title, perhaps
		case slices.Equal(row.cells, r.header):
		default:
			if err := r.takeRow(row); err != nil {
				return nil, err
			}
		}
	}
	if r.header == nil && len(sheet) > 0 {
		return nil, source.Diagnostics{{
			Place: sheet[0].at, Message: "this is neither a list nor a grid of " + pred.name,
			Hint: "a list has the headers " + strings.Join(r.titles, ", "),
		}}
	}
	return r.rows, nil
}

// titles are the headers that a predicate's columns are written with.
func (p *namedPred) titles() []string {
	var names []string
	for _, column := range p.columns {
		names = append(names, column.Name)
	}
	return source.DistinctTitles(names, nil)
}

// looseSpellings adds to spellings the values in quotes and, where that is unambiguous, in their plain spelling.
func (p *namedPred) looseSpellings() []map[string]Value {
	spellings := p.spellings()
	for i, column := range p.columns {
		alike := map[string]int{}
		for _, value := range column.Domain {
			alike[plainSpelling(value.Text())]++
		}
		for _, value := range column.Domain {
			if _, taken := spellings[i][value.String()]; !taken {
				spellings[i][value.String()] = value
			}
			if plain := plainSpelling(value.Text()); alike[plain] == 1 {
				spellings[i][plain] = value
			}
		}
	}
	return spellings
}

func plainSpelling(text string) string { return strings.ToLower(strings.TrimSpace(text)) }

func (r *gridReader) known(column int, text string) (Value, bool) {
	if value, known := r.spellings[column][text]; known {
		return value, true
	}
	value, known := r.spellings[column][plainSpelling(text)]
	return value, known
}

func (r *gridReader) value(column int, text string) Value {
	if value, known := r.known(column, text); known {
		return value
	}
	for _, literal := range []string{"#" + text, text} {
		if value, err := ParseValue(literal); err == nil && (literal == text || value.Kind().IsTemporal()) {
			return value
		}
	}
	return Symbol(text)
}

// values reads a cell of a grid, which may list several.
func (r *gridReader) values(column int, text string) (values []Value) {
	if value, known := r.known(column, text); known {
		return []Value{value}
	}
	separator := ","
	for _, stronger := range []string{";", "\n"} {
		if strings.Contains(text, stronger) {
			separator = stronger
		}
	}
	for item := range strings.SplitSeq(text, separator) {
		if item = strings.TrimSpace(item); item != "" && item != "." && item != "-" {
			values = append(values, r.value(column, item))
		}
	}
	return values
}

func isMark(text string) bool {
	return !slices.Contains([]string{"", ".", "-", "0", "no", "n", "false"}, strings.ToLower(text))
}

// isTotal reports whether a label is a quantity's name. Totals come last, so
// where a value is spelt alike, they are the label's second use.
func (r *gridReader) isTotal(column int, label string, used bool) bool {
	_, known := r.spellings[column][label]
	return (used || !known) && slices.ContainsFunc(r.names.preds, func(p namedPred) bool { return p.name == label && p.kind.Valued() })
}

func (r *gridReader) takeHeader(cells []string) bool {
	r.header, r.named, r.open, r.across = cells, make([][]int, len(r.titles)), nil, nil
	columnOf := func(text string) int {
		return slices.IndexFunc(r.titles, func(title string) bool { return strings.EqualFold(title, text) })
	}
	for i, text := range cells {
		if column := columnOf(text); column >= 0 {
			r.named[column] = append(r.named[column], i)
		}
	}
	if !slices.ContainsFunc(r.named, func(at []int) bool { return at == nil }) {
		return true
	}
	clear(r.named)
	keys := 0
	for ; keys < len(cells) && columnOf(cells[keys]) >= 0 && r.named[columnOf(cells[keys])] == nil; keys++ {
		r.named[columnOf(cells[keys])] = []int{keys}
	}
	if keys == 0 { // a grid from elsewhere, with another word in its corner or none
		for ; keys < max(len(r.titles)-2, 1); keys++ {
			r.named[keys] = []int{keys}
		}
	}
	for column, at := range r.named {
		if at == nil {
			r.open = append(r.open, column)
		}
	}
	if len(r.open) == 0 || len(r.open) > 2 {
		return false
	}
	fits := false
	for i := keys; i < len(cells); i++ {
		if cells[i] != "" && !r.isTotal(r.open[0], cells[i], slices.Contains(cells[keys:i], cells[i])) {
			_, known := r.known(r.open[0], cells[i])
			r.across, fits = append(r.across, i), fits || known || len(r.spellings[r.open[0]]) == 0
		}
	}
	return fits
}

func (r *gridReader) takeRow(row sheetRow) error {
	cell := func(i int) string {
		if i < len(row.cells) {
			return row.cells[i]
		}
		return ""
	}
	first := slices.IndexFunc(r.named, func(at []int) bool { return slices.Contains(at, 0) })
	used := r.labels[cell(0)] && len(r.titles)-len(r.open) == 1
	if r.labels[cell(0)] = true; len(r.open) > 0 && r.isTotal(first, cell(0), used) {
		return nil
	}
	choices := make([][]Value, len(r.titles))
	for column, at := range r.named {
		for i := len(r.header); len(at) > 1 && i < len(row.cells); i++ {
			at = append(slices.Clip(at), i) // a group that has outgrown the header
		}
		for _, i := range at {
			if cell(i) != "" {
				choices[column] = append(choices[column], r.value(column, cell(i)))
			}
		}
		if len(at) == 1 && choices[column] == nil {
			return source.Diagnostics{{Place: row.at, Message: fmt.Sprintf("this row of %s has no %s", r.pred.name, r.titles[column]), Hint: "fill it in, or delete the row"}}
		}
	}
	// Groups in two columns would stand for every combination of their members.
	isGroup := func(values []Value) bool { return len(values) > 1 }
	if first := slices.IndexFunc(choices, isGroup); first >= 0 && slices.ContainsFunc(choices[first+1:], isGroup) {
		return source.Diagnostics{{
			Place: row.at, Message: fmt.Sprintf("this row of %s has several values of %s, and several of another column", r.pred.name, r.titles[first]),
			Hint: "only one header may be repeated",
		}}
	}
	if len(r.open) == 0 {
		r.addAll(nil, choices)
	}
	for _, i := range r.across {
		choices[r.open[0]] = []Value{r.value(r.open[0], r.header[i])}
		if len(r.open) == 2 && cell(i) != "" {
			choices[r.open[1]] = r.values(r.open[1], cell(i))
			r.addAll(nil, choices)
		} else if isMark(cell(i)) {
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
