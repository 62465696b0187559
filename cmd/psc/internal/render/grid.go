package render

import (
	"bufio"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/psc-lang/psc/ground"
)

const markTrue, markEmpty = "x", "."

// Grid writes one solution for a terminal of some width: each relation under
// its name, with an empty line between two.
func Grid(w io.Writer, relations []ground.Relation, width int) error {
	out, gap := bufio.NewWriter(w), ""
	for _, view := range Views(relations) {
		for i := 0; i < len(view.Parts) && !view.Totalled; i++ {
			name := view.Name
			if title := view.Title(view.Parts[i]); title != "" {
				name += ", " + title
			}
			out.WriteString(gap)
			gap = "\n"
			for _, line := range view.Parts[i].lines(name+":", width) {
				out.WriteString(strings.TrimRight(line, " ") + "\n")
			}
		}
	}
	return out.Flush()
}

func truth(relation ground.Relation) string { return strconv.FormatBool(len(relation.Rows) > 0) }

func (p Part) lines(heading string, width int) []string {
	switch {
	case len(p.Columns) == 0:
		return []string{heading + " " + truth(p.Relation)}
	case len(p.Rows) == 0:
		return []string{heading + " none"}
	case p.Table == nil:
		return wrapped(heading, 1, Labels(Members(p.Relation)), width)
	}
	return append([]string{heading + " " + p.Table.Caption()}, p.Table.lines(width)...)
}

func wrapped(heading string, indent int, words []string, width int) []string {
	var lines []string
	line := heading
	for i, word := range words {
		if i < len(words)-1 {
			word += ","
		}
		if i > 0 && Width(line)+1+Width(word) > width {
			lines, line = append(lines, line), strings.Repeat(" ", indent)
		}
		line += " " + word
	}
	return append(lines, line)
}

// textColumn is one column of a table as text. It has two lines of heading, the
// rows, and the totals below them.
type textColumn struct {
	texts []string
	right bool // aligned to the right, as numbers are
	width int
}

const headingLines = 2

func (t *Table) newColumn(above, heading string) textColumn {
	texts := make([]string, headingLines+len(t.Rows)+len(t.ColumnTotals))
	texts[0], texts[1] = above, heading
	return textColumn{texts: texts, right: true, width: max(Width(above), Width(heading))}
}

func (c *textColumn) set(row int, text string) {
	c.texts[headingLines+row], c.width = text, max(c.width, Width(text))
}

// leadingColumns are the labels of the rows.
func (t *Table) leadingColumns() (columns []textColumn) {
	for key := range t.Keys {
		column := t.newColumn("", "")
		for i, row := range t.Rows {
			column.set(i, Label(row.Labels[key]))
			column.right = column.right && row.Labels[key].Kind().IsNumber()
		}
		for i := 0; i < len(t.ColumnTotals) && key == 0; i++ {
			column.set(len(t.Rows)+i, t.ColumnTotals[i].Name)
		}
		columns = append(columns, column)
	}
	return columns
}

func (t *Table) totalColumns() (columns []textColumn) {
	for _, total := range t.RowTotals {
		column := t.newColumn("", total.Name)
		for i, cell := range total.Cells {
			column.set(i, strings.Join(Labels(cell), ""))
		}
		columns = append(columns, column)
	}
	return columns
}

func (t *Table) cellColumns() []textColumn {
	columns, right, widest := make([]textColumn, len(t.Columns)), true, 0
	for j, heading := range t.Columns {
		columns[j] = t.newColumn(Weekday(heading), Label(heading))
		for i, row := range t.Rows {
			columns[j].set(i, t.cellText(row.Cells[j]))
			right = right && !slices.ContainsFunc(row.Cells[j], func(v ground.Value) bool { return !v.Kind().IsNumber() })
		}
		for i, total := range t.ColumnTotals {
			columns[j].set(len(t.Rows)+i, strings.Join(Labels(total.Cells[j]), ""))
		}
		widest = max(widest, columns[j].width)
	}
	for j := range columns {
		// A board has narrow cells, which look right only if all are alike.
		if columns[j].right = right; widest <= narrowCell {
			columns[j].width = widest
		}
	}
	return columns
}

const narrowCell = 2

func (t *Table) cellText(cell Cell) string {
	switch {
	case len(cell) == 0:
		return markEmpty
	case t.Inside == "":
		return markTrue
	}
	return strings.Join(Labels(cell), ",")
}

func (c textColumn) appendTo(lines []string, gap string) {
	for i, text := range c.texts {
		padding := strings.Repeat(" ", c.width-Width(text))
		if c.right {
			text, padding = padding, text
		}
		lines[i] += text + padding + gap
	}
}

func (t *Table) joined(columns []textColumn) []string {
	lines := t.newColumn("", "").texts
	for _, column := range columns {
		column.appendTo(lines, "  ")
	}
	return lines
}

func (t *Table) listLines(width int) (lines []string) {
	leads := t.joined(append(t.leadingColumns(), t.totalColumns()...))
	if len(t.RowTotals) > 0 {
		lines = leads[1:headingLines:headingLines]
	}
	for i, row := range t.Rows {
		lead := strings.TrimSuffix(leads[headingLines+i], " ")
		lines = append(lines, wrapped(lead, Width(lead), Labels(row.Cells[0]), width)...)
	}
	return lines
}

// lines folds a table that is wider than width, and repeats the rows' labels.
func (t *Table) lines(width int) (lines []string) {
	if t.Columns == nil {
		return t.listLines(width)
	}
	leads, columns, gap := t.joined(t.leadingColumns()), t.cellColumns(), " "
	if slices.ContainsFunc(columns, func(c textColumn) bool { return c.width > narrowCell }) {
		gap = "  "
	}
	columns = append(columns, t.totalColumns()...)
	gaps, widths := make([]string, len(columns)), make([]int, len(columns))
	for i, column := range columns {
		if gaps[i] = gap; t.StartsBox(i + 1) {
			gaps[i] = " | "
		}
		widths[i] = column.width + len(gaps[i])
	}
	start := 0
	for _, end := range t.Fold(widths, width-len(leads[0])+len(gap)) {
		if start > 0 {
			lines = append(lines, "")
		}
		gaps[end-1] = ""
		lines, start = append(lines, t.block(slices.Clone(leads), columns[start:end], gaps[start:end])...), end
	}
	return lines
}

func (t *Table) block(built []string, columns []textColumn, gaps []string) (lines []string) {
	rule := built[0]
	for i, column := range columns {
		column.appendTo(built, gaps[i])
		rule += strings.Repeat("-", column.width) + strings.NewReplacer(" ", "-", "|", "+").Replace(gaps[i])
	}
	for i, line := range built {
		if row := i - headingLines; t.Box > 0 && row >= 0 && row%t.Box == 0 {
			lines = append(lines, rule)
		}
		if i > 0 || strings.Trim(line, " |") != "" {
			lines = append(lines, line)
		}
	}
	return lines
}
