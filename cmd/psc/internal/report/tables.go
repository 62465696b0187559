package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/psc-lang/psc/cmd/psc/internal/render"
	"github.com/psc-lang/psc/ground"
)

// Estimates in pixels, after page.css. A table folds rather than grow wider than
// a laptop's page, which A4 takes in landscape.
const (
	pageWidth, portraitWidth = 1120, 680
	letterWidth, cellPadding = 7, 22
	tightLetter, tightCell   = 6, 23
)

// table is as many columns of a render.Table as fit the page.
type table struct {
	Style   string // its classes in page.css
	Keys    []string
	Months  []month
	Columns []heading
	Rows    []tableRow
}

type month struct {
	Name string
	Days int
}

type heading struct{ Above, Text, Style string }

type tableRow struct {
	Labels []string
	Cells  []tableCell
	Style  string
}

type tableCell struct {
	Mark   bool
	Values []chip
	Style  string
}

// classes joins those of the names that apply.
type classes []string

func (c classes) with(name string, applies bool) classes {
	if applies {
		return append(c, name)
	}
	return c
}

func (c classes) String() string { return strings.Join(c, " ") }

func (c *card) fillTables(view *render.View, part render.Part, changed map[string]bool, room int) (taken int) {
	t, chips := part.Table, map[ground.Value]chip{}
	for i, value := range view.Kinds() {
		chips[value] = chip{Text: render.Label(value), Colour: colour(i)}
	}
	whole, style := table{Keys: t.Keys, Columns: headingsOf(t)}, styleOf(t)
	for i := 0; i < len(t.Rows) && taken < room; i++ {
		whole.Rows, taken = append(whole.Rows, rowOf(t, i, part.Labels, chips, changed)), taken+len(whole.Columns)
	}
	c.Caption = t.Caption()
	c.omit(len(t.Rows)-len(whole.Rows), "rows")
	whole.addColumnTotals(t)
	labels, widths := whole.widths(false)
	needed := labels
	for _, width := range widths {
		needed += width
	}
	if needed > pageWidth && style == "" {
		c.Legend, style = whole.abbreviate(view.Kinds(), chips), "tight"
		labels, widths = whole.widths(true)
	}
	c.Style = classes{}.with("whole wide", needed > portraitWidth && t.Columns != nil).with("part", len(view.Per) > 0).String()
	ends := []int{len(widths)}
	if t.Columns != nil && !strings.HasPrefix(style, "board") {
		ends = t.Fold(widths, pageWidth-labels)
	}
	for i, end := range ends {
		c.Tables = append(c.Tables, whole.fold(t, append([]int{0}, ends...)[i], end, style))
	}
	return taken
}

func headingsOf(t *render.Table) (headings []heading) {
	if t.Columns == nil {
		headings = []heading{{Text: t.Inside}}
	}
	for _, value := range t.Columns {
		h := heading{Text: render.Label(value)}
		if day, _ := value.Date(); t.Dated() {
			h = heading{render.Weekday(value)[:2], strconv.Itoa(day.Day()), classes{}.with("weekend", render.IsWeekend(value)).String()}
		}
		headings = append(headings, h)
	}
	for _, total := range t.RowTotals {
		headings = append(headings, heading{Text: total.Name, Style: "total"})
	}
	return headings
}

func rowOf(t *render.Table, i int, per []ground.Value, chips map[ground.Value]chip, changed map[string]bool) tableRow {
	labels := t.Rows[i].Labels
	row := tableRow{Style: classes{}.with("box", t.StartsBox(i)).with("weekend", render.IsWeekend(labels[0])).String()}
	for _, label := range labels {
		row.Labels = append(row.Labels, strings.TrimSpace(render.Weekday(label)+" "+render.Label(label)))
	}
	for j, cell := range t.Rows[i].Cells {
		var column []ground.Value
		if t.Columns != nil {
			column = t.Columns[j : j+1]
		}
		style := classes{}.with("box", t.StartsBox(j)).with("weekend", column != nil && render.IsWeekend(column[0])).
			with("changed", changed != nil && changed[cellKey(per, labels, column)])
		shown := tableCell{Mark: t.Inside == "" && len(cell) > 0, Style: style.String()}
		if !shown.Mark {
			shown.Values = chipsOf(cell, chips)
		}
		row.Cells = append(row.Cells, shown)
	}
	for _, total := range t.RowTotals {
		row.Cells = append(row.Cells, tableCell{Values: chipsOf(total.Cells[i], nil), Style: "total"})
	}
	return row
}

func chipsOf(cell render.Cell, known map[ground.Value]chip) (chips []chip) {
	for _, value := range cell {
		chips = append(chips, chip{Text: render.Label(value), Colour: known[value].Colour})
	}
	return chips
}

func (w *table) addColumnTotals(t *render.Table) {
	for _, total := range t.ColumnTotals {
		row := tableRow{Labels: make([]string, len(w.Keys)), Cells: make([]tableCell, len(w.Columns)), Style: "total"}
		row.Labels[0] = total.Name
		for j, cell := range total.Cells {
			row.Cells[j].Values = chipsOf(cell, nil)
		}
		w.Rows = append(w.Rows, row)
	}
}

// widths estimates those of all labels together, and of each column.
func (w *table) widths(tight bool) (labels int, columns []int) {
	measure := func(text string) int {
		if tight {
			return max(tightCell, tightLetter*render.Width(text)+tightLetter)
		}
		return letterWidth*render.Width(text) + cellPadding
	}
	for _, h := range w.Columns {
		columns = append(columns, measure(h.Text))
	}
	for _, row := range w.Rows {
		labels = max(labels, letterWidth*render.Width(strings.Join(row.Labels, "  "))+cellPadding)
		for j, cell := range row.Cells {
			for _, value := range cell.Values {
				columns[j] = max(columns[j], measure(value.Shown()))
			}
		}
	}
	return labels, columns
}

// Shown is the text in a cell.
func (c chip) Shown() string {
	if c.Code != "" {
		return c.Code
	}
	return c.Text
}

// abbreviate gives each kind of value a short code, and returns their legend.
func (w *table) abbreviate(kinds []ground.Value, chips map[ground.Value]chip) (legend []chip) {
	labels := render.Labels(kinds)
	if !slices.ContainsFunc(labels, func(label string) bool { return render.Width(label) > 2 }) {
		return nil
	}
	codes := codesOf(labels)
	for i, kind := range kinds {
		legend = append(legend, chip{labels[i], codes[i], chips[kind].Colour})
	}
	for _, row := range w.Rows {
		for _, cell := range row.Cells {
			for i, value := range cell.Values {
				if value.Colour != "" {
					cell.Values[i].Code = codes[slices.Index(labels, value.Text)]
				}
			}
		}
	}
	return legend
}

// codesOf returns distinct codes: first letters, initials or first two letters, or else numbers.
func codesOf(labels []string) []string {
	prefix := func(text string, n int) string { return string([]rune(text)[:min(n, len([]rune(text)))]) }
	for _, code := range []func(label string) string{
		func(label string) string { return strings.ToUpper(prefix(label, 1)) },
		func(label string) string {
			if words := strings.FieldsFunc(label, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }); len(words) > 1 {
				return strings.ToUpper(prefix(words[0], 1) + prefix(words[len(words)-1], 1))
			}
			return prefix(label, 2)
		},
		func(label string) string { return prefix(label, 3) },
	} {
		var codes []string
		for _, label := range labels {
			if !slices.Contains(codes, code(label)) {
				codes = append(codes, code(label))
			}
		}
		if len(codes) == len(labels) {
			return codes
		}
	}
	codes := make([]string, len(labels))
	for i := range codes {
		codes[i] = strconv.Itoa(i + 1)
	}
	return codes
}

// fold returns the columns from start up to end.
func (w *table) fold(t *render.Table, start, end int, style string) table {
	part := table{Style: style, Keys: w.Keys, Columns: w.Columns[start:end]}
	for _, row := range w.Rows {
		part.Rows = append(part.Rows, tableRow{row.Labels, row.Cells[start:end], row.Style})
	}
	for j := start; j < min(end, len(t.Columns)) && t.Dated(); j++ {
		day, _ := t.Columns[j].Date()
		if name := fmt.Sprint(day.Month(), " ", day.Year()); len(part.Months) == 0 || part.Months[len(part.Months)-1].Name != name {
			part.Months = append(part.Months, month{Name: name})
		}
		part.Months[len(part.Months)-1].Days++
	}
	return part
}

func styleOf(table *render.Table) string {
	const largestRoomyBoard = 14
	long := func(label string) bool { return len(label) > 2 }
	switch {
	case table.Columns == nil:
		return "list"
	case table.Box > 0:
		return "sudoku"
	case table.Inside == "" && len(table.Rows) == len(table.Columns) && !slices.ContainsFunc(render.Labels(table.Columns), long):
		if len(table.Rows) > largestRoomyBoard {
			return "board small"
		}
		return "board"
	}
	return ""
}
