package render

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/psc-lang/psc/ground"
)

// Past these sizes a table would be mostly empty cells, and becomes a list.
const (
	maxColumns    = 100
	maxEmptyCells = 50_000
)

// Table is a relation of two or more places, laid out in rows and columns.
type Table struct {
	Keys    []string       // the names of the places that label a row
	Across  string         // the name of the place that labels a column; "" in a list
	Inside  string         // the name of the place that fills the cells; "" when they are marks
	Columns []ground.Value // nil in a list, whose rows have one cell
	Rows    []Row
	Box     int  // the side of a sudoku's boxes, or 0
	Groups  bool // it is a list of each group's members

	RowTotals, ColumnTotals []Total
}

// Row is one line of a Table.
type Row struct {
	Labels []ground.Value
	Cells  []Cell
}

// Cell is the last arguments of the atoms that belong in one place.
type Cell []ground.Value

// Label returns a value as a reader sees it: in quotes only if some of it would be invisible.
func Label(v ground.Value) string {
	text := v.Text()
	invisible := func(r rune) bool { return !unicode.IsGraphic(r) && r != zeroWidthJoiner && r != zeroWidthNonJoiner }
	if text == "" || strings.TrimSpace(text) != text || strings.ContainsFunc(text, invisible) {
		return v.String()
	}
	return text
}

// Labels returns the Label of each value.
func Labels(values []ground.Value) []string {
	labels := make([]string, len(values))
	for i, v := range values {
		labels[i] = Label(v)
	}
	return labels
}

// Members returns the true atoms of a one-place relation, in the data's order.
func Members(relation ground.Relation) []ground.Value { return slices.Concat(InDataOrder(relation)...) }

// TableOf lays a relation out. Of two places, the first gives the rows and the
// second the columns; of more, the last fills the cells, the one before it
// gives the columns, and the others the rows.
func TableOf(relation ground.Relation) *Table {
	last := len(relation.Columns) - 1
	across := max(last-1, 1)
	rows, columns := InDataOrder(relation), AxisOf(relation, across)
	labels := distinctPrefixes(rows, across)
	if across == 1 {
		labels = slices.Collect(slices.Chunk(AxisOf(relation, 0).Values, 1))
	}
	if empty := len(labels)*len(columns.Values) - len(rows); empty > maxEmptyCells || tooSparse(columns.Values, empty, len(rows)) {
		return listOf(relation, rows)
	}
	table := &Table{Keys: names(relation.Columns[:across]), Across: relation.Columns[across].Name, Columns: columns.Values}
	if last > across {
		table.Inside = relation.Columns[last].Name
	}
	for _, label := range labels {
		cells := make([]Cell, len(columns.Values))
		for ; len(rows) > 0 && slices.Equal(rows[0][:across], label); rows = rows[1:] {
			cell := &cells[columns.Index[rows[0][across]]]
			*cell = append(*cell, rows[0][last])
		}
		table.Rows = append(table.Rows, Row{label, cells})
	}
	table.Box = table.boxSide()
	return table
}

// tooSparse spares days, of which a year still reads as a calendar, but not moments.
func tooSparse(columns []ground.Value, empty, filled int) bool {
	if len(columns) == 0 || empty <= filled {
		return false
	}
	return columns[0].Kind() == ground.KindDateTime || len(columns) > maxColumns && columns[0].Kind() != ground.KindDate
}

// listOf gives a row to each combination of all places but the last that has atoms.
func listOf(relation ground.Relation, rows [][]ground.Value) *Table {
	last := len(relation.Columns) - 1
	table := &Table{Keys: names(relation.Columns[:last]), Inside: relation.Columns[last].Name}
	for _, label := range distinctPrefixes(rows, last) {
		var cell Cell
		for ; len(rows) > 0 && slices.Equal(rows[0][:last], label); rows = rows[1:] {
			cell = append(cell, rows[0][last])
		}
		table.Rows = append(table.Rows, Row{label, []Cell{cell}})
	}
	return table
}

func distinctPrefixes(sorted [][]ground.Value, length int) [][]ground.Value {
	prefixes := make([][]ground.Value, len(sorted))
	for i, row := range sorted {
		prefixes[i] = row[:length]
	}
	return slices.CompactFunc(prefixes, slices.Equal)
}

func names(columns []ground.Column) []string {
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = column.Name
	}
	return names
}

// boxSide recognises a sudoku: a full square of n values, each once in every box.
func (t *Table) boxSide() int {
	n := len(t.Columns)
	side := int(math.Sqrt(float64(n)))
	if t.Inside == "" || side < 2 || side*side != n || len(t.Rows) != n {
		return 0
	}
	type placed struct {
		box   int
		value ground.Value
	}
	seen, values := map[placed]bool{}, map[ground.Value]bool{}
	for i, row := range t.Rows {
		for j, cell := range row.Cells {
			if len(cell) != 1 {
				return 0
			}
			seen[placed{i/side*side + j/side, cell[0]}], values[cell[0]] = true, true
		}
	}
	if len(seen) != n*n || len(values) != n {
		return 0
	}
	return side
}

// StartsBox reports whether a line between two boxes comes before row or column i.
func (t *Table) StartsBox(i int) bool { return t.Box > 0 && i > 0 && i%t.Box == 0 }

// Caption says what the rows, the columns and the cells are.
func (t *Table) Caption() string {
	caption := strings.Join(t.Keys, ", ")
	if caption == t.Across && (t.Inside == "" || t.Inside == caption) {
		// With one type throughout, its name says less than the size.
		return fmt.Sprintf("%d by %d", len(t.Rows), len(t.Columns))
	}
	if t.Across != "" {
		caption += " by " + t.Across
	}
	if t.Inside != "" {
		caption += ", showing " + t.Inside
	}
	return caption
}
