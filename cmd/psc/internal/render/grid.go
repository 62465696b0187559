package render

import (
	"bufio"
	"io"
	"slices"
	"strings"

	"github.com/psc-lang/psc/ground"
)

const (
	markTrue, markEmpty = "x", "."
	listWidth           = 80
)

// Grid writes one solution for a terminal: each relation under its name, with an empty line between two.
func Grid(w io.Writer, relations []ground.Relation) error {
	out := bufio.NewWriter(w)
	for i, relation := range relations {
		if i > 0 {
			out.WriteByte('\n')
		}
		for _, line := range gridLines(relation) {
			out.WriteString(strings.TrimRight(line, " ") + "\n")
		}
	}
	return out.Flush()
}

func gridLines(relation ground.Relation) []string {
	switch {
	case len(relation.Columns) == 0 && len(relation.Rows) == 0:
		return []string{relation.Name + ": false"}
	case len(relation.Columns) == 0:
		return []string{relation.Name + ": true"}
	case len(relation.Rows) == 0:
		return []string{relation.Name + ": none"}
	case len(relation.Columns) == 1:
		return wrapped(relation.Name+":", Labels(Members(relation)))
	}
	table := TableOf(relation)
	return append([]string{relation.Name + ": " + table.Caption()}, table.lines()...)
}

func wrapped(heading string, words []string) []string {
	var lines []string
	line := heading
	for i, word := range words {
		if i < len(words)-1 {
			word += ","
		}
		if displayWidth(line)+1+displayWidth(word) > listWidth {
			lines, line = append(lines, line), " "
		}
		line += " " + word
	}
	return append(lines, line)
}

// textColumn is one column of a table as text, its heading first.
type textColumn struct {
	texts []string
	right bool // aligned to the right, as numbers are
}

func (t *Table) keyColumn(key int) textColumn {
	column := textColumn{texts: []string{""}, right: true}
	for _, row := range t.Rows {
		column.texts = append(column.texts, Label(row.Labels[key]))
		column.right = column.right && row.Labels[key].Kind().IsNumber()
	}
	return column
}

func (t *Table) cellColumns() []textColumn {
	headings := Labels(t.Columns)
	if t.Columns == nil {
		headings = []string{""}
	}
	columns, right := make([]textColumn, len(headings)), t.Columns != nil
	for i, heading := range headings {
		columns[i].texts = []string{heading}
		for _, row := range t.Rows {
			columns[i].texts = append(columns[i].texts, t.cellText(row.Cells[i]))
			right = right && !slices.ContainsFunc(row.Cells[i], func(v ground.Value) bool { return !v.Kind().IsNumber() })
		}
	}
	for i := range columns {
		columns[i].right = right
	}
	return columns
}

func (t *Table) cellText(cell Cell) string {
	switch {
	case len(cell) == 0:
		return markEmpty
	case t.Inside == "":
		return markTrue
	}
	return strings.Join(Labels(cell), ",")
}

func (c textColumn) width() int {
	widest := 0
	for _, text := range c.texts {
		widest = max(widest, displayWidth(text))
	}
	return widest
}

func (c textColumn) appendTo(lines []strings.Builder, width int, gap string) {
	for i, text := range c.texts {
		padding := strings.Repeat(" ", width-displayWidth(text))
		if c.right {
			text, padding = padding, text
		}
		lines[i].WriteString(text + padding + gap)
	}
}

func (t *Table) lines() []string {
	built := make([]strings.Builder, 1+len(t.Rows))
	rule := ""
	for key := range t.Keys {
		column := t.keyColumn(key)
		column.appendTo(built, column.width(), "  ")
		rule += strings.Repeat(" ", column.width()+2)
	}
	columns, widest := t.cellColumns(), 0
	for _, column := range columns {
		widest = max(widest, column.width())
	}
	for i, column := range columns {
		// A board has narrow cells, which look right only if all are alike.
		width, gap, ruleGap := widest, " ", "-"
		if widest > 2 {
			width, gap, ruleGap = column.width(), "  ", "--"
		}
		if t.StartsBox(i + 1) {
			gap, ruleGap = " | ", "-+-"
		}
		if i == len(columns)-1 {
			gap, ruleGap = "", ""
		}
		column.appendTo(built, width, gap)
		rule += strings.Repeat("-", width) + ruleGap
	}
	var lines []string
	if t.Columns != nil {
		lines = append(lines, built[0].String())
	}
	for i := range t.Rows {
		if t.Box > 0 && i%t.Box == 0 {
			lines = append(lines, rule)
		}
		lines = append(lines, built[1+i].String())
	}
	return lines
}
