package render

import (
	"bufio"
	"io"
	"slices"
	"strings"

	"github.com/psc-lang/psc/ground"
)

// Role is what a cell of a sheet is for.
type Role uint8

// The roles of a cell.
const (
	Body Role = iota
	Heading
	RowLabel
	Sum
)

// Field is a cell of a sheet.
type Field struct {
	Cell
	Role Role
}

// Sheet is rows of cells, as package ground reads them back: a header names the
// columns that label the rows, and its other cells are values or totals.
type Sheet [][]Field

// Value returns what a field holds: its one value, or else their labels as one text.
func (f Field) Value() ground.Value {
	if len(f.Cell) == 1 && isOrdered(f.Cell[0]) {
		return f.Cell[0]
	}
	labels, separator := Labels(f.Cell), "; "
	if strings.Contains(strings.Join(labels, ""), ";") {
		separator = "\n"
	}
	return ground.Symbol(strings.Join(labels, separator))
}

func fields(role Role, values ...ground.Value) []Field {
	row := make([]Field, len(values))
	for i := range values {
		row[i] = Field{values[i : i+1], role}
	}
	return row
}

func headings(names ...string) (row []Field) {
	for _, name := range names {
		row = append(row, Field{Cell{ground.Symbol(name)}, Heading})
	}
	return row
}

// SheetViews is Views with the names of a predicate's columns made distinct, as headers must be.
func SheetViews(relations []ground.Relation) []View {
	relations = slices.Clone(relations)
	for i := range relations {
		columns := slices.Clone(relations[i].Columns)
		for j, title := range distinctTitles(columns, nil) {
			columns[j].Name = title
		}
		relations[i].Columns = columns
	}
	return Views(relations)
}

// List gives a row to each atom.
func (v *View) List() Sheet {
	if len(v.Columns) == 0 {
		return Sheet{headings(v.Name), fields(Body, ground.Symbol(truth(v.Relation)))}
	}
	sheet := Sheet{headings(names(v.Columns)...)}
	for _, row := range InDataOrder(v.Relation) {
		sheet = append(sheet, fields(Body, row...))
	}
	return sheet
}

// Grid returns the view's tables one below the other, or nil if they would say no more than List.
func (v *View) Grid() (sheet Sheet) {
	for i, part := range v.Parts {
		t := part.Table
		if t == nil || t.Columns == nil && !t.Groups {
			return nil
		}
		if i > 0 {
			sheet = append(sheet, nil)
		}
		sheet = append(sheet, t.sheet(names(picked(v.Columns, v.Per)), part.Labels)...)
	}
	return sheet
}

func (t *Table) sheet(per []string, perLabels []ground.Value) Sheet {
	header, largest := headings(slices.Concat(per, t.Keys)...), 0
	keys := len(header)
	if header = append(header, fields(Heading, t.Columns...)...); t.Groups {
		for _, row := range t.Rows {
			largest = max(largest, len(row.Cells[0]))
		}
		// The spare column is room to move a member to.
		header = append(header, headings(slices.Repeat([]string{t.Inside}, largest+1)...)...)
	}
	sheet := Sheet{header}
	for _, row := range t.Rows {
		line := fields(RowLabel, slices.Concat(perLabels, row.Labels)...)
		for _, cell := range row.Cells {
			switch {
			case t.Groups:
				line = append(append(line, fields(Body, cell...)...), make([]Field, largest+1-len(cell))...)
			case t.Inside == "" && len(cell) > 0:
				line = append(line, fields(Body, ground.Symbol(markTrue))...)
			default:
				line = append(line, Field{Cell: cell})
			}
		}
		sheet = append(sheet, line)
	}
	for _, total := range t.RowTotals {
		sheet[0] = append(sheet[0], headings(total.Name)...)
		for i, cell := range total.Cells {
			sheet[1+i] = append(sheet[1+i], Field{cell, Sum})
		}
	}
	for _, total := range t.ColumnTotals {
		line := append(fields(Sum, ground.Symbol(total.Name)), make([]Field, keys-1)...)
		for _, cell := range total.Cells {
			line = append(line, Field{cell, Sum})
		}
		sheet = append(sheet, line)
	}
	return sheet
}

// CSVGrid writes a solution's grids as CSV. Where there are several predicates,
// each follows a line with its name. A heading, unless empty, comes before all.
func CSVGrid(w io.Writer, relations []ground.Relation, heading string, first bool) error {
	views := slices.DeleteFunc(SheetViews(relations), func(v View) bool { return v.Totalled })
	var sheet Sheet
	if heading != "" {
		sheet = Sheet{headings(heading)}
	}
	for i, view := range views {
		if i > 0 {
			sheet = append(sheet, nil)
		}
		if len(views) > 1 && len(view.Columns) > 0 {
			sheet = append(sheet, headings(view.Name+":"))
		}
		table := view.Grid()
		if table == nil {
			table = view.List()
		}
		sheet = append(sheet, table...)
	}
	width := 0
	for _, row := range sheet {
		width = max(width, len(row))
	}
	c := CSV{out: bufio.NewWriter(w)}
	if first && slices.ContainsFunc(relations, leavesASCII) {
		c.out.WriteString(byteOrderMark)
	}
	for _, row := range sheet {
		record := make([]string, width)
		for i, field := range row {
			if len(field.Cell) > 0 {
				record[i] = csvValue(field.Value())
			}
		}
		c.writeRecord(record)
	}
	return c.out.Flush()
}
