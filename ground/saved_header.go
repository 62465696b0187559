package ground

import (
	"slices"
	"strings"

	"github.com/psc-lang/psc/ground/internal/data"
)

// gridHeader is a row of a plan, taken for its header.
type gridHeader struct {
	header sheetRow
	named  [][]int // for each column, the cells that hold it; a group has several members in a row
	open   []int   // the columns that the header does not name
	across []int   // the cells whose headers are values
	titled bool    // it has the title of a column
	fit    int     // how many of its cells are titles or likely values; 0 if it is no header
}

// columnAt returns the column that a cell of the header names, or -1.
func (h *gridHeader) columnAt(cell int) int {
	return slices.IndexFunc(h.named, func(at []int) bool { return slices.Contains(at, cell) })
}

// findHeader takes the row that fits best, of those above the data. It returns its index, or -1.
func (r *gridReader) findHeader(sheet []sheetRow) int {
	top := -1
	r.gridHeader = gridHeader{}
	for i, row := range sheet {
		h := r.asHeader(row)
		if h.fit > 0 && h.titled {
			r.gridHeader = h
			return i
		}
		if top >= 0 && r.columns[0].has(row[0]) {
			break
		}
		if h.fit > r.fit {
			r.gridHeader, top = h, i
		}
	}
	return top
}

// columnTitled returns the column that a header names, or -1. The value d2 does not name the column d_2.
func (r *gridReader) columnTitled(header string) int {
	column := data.FindTitle(r.titles, header)
	isValue := func(c planColumn) bool { return c.spellings[header].Text() == header }
	if column >= 0 && header != r.titles[column] && slices.ContainsFunc(r.columns, isValue) {
		return -1
	}
	return column
}

func (r *gridReader) asHeader(cells sheetRow) gridHeader {
	h := gridHeader{header: cells, named: make([][]int, len(r.titles)), titled: true}
	columnOf := func(i int) int { return r.columnTitled(cells[i].Text) }
	for i := range cells {
		if column := columnOf(i); column >= 0 {
			h.named[column] = append(h.named[column], i)
		}
	}
	if last := len(r.titles) - 1; r.columns[last].quantity && h.named[last] == nil {
		// A quantity's values may stand under its own name.
		if i := slices.IndexFunc(cells, func(cell data.Cell) bool { return strings.EqualFold(cell.Text, r.pred.name) }); i >= 0 && columnOf(i) < 0 {
			h.named[last] = []int{i}
		}
	}
	if !slices.ContainsFunc(h.named, func(at []int) bool { return at == nil }) {
		h.fit = len(r.titles)
		return h
	}
	clear(h.named)
	keys := 0
	for ; keys < len(cells) && columnOf(keys) >= 0 && h.named[columnOf(keys)] == nil; keys++ {
		h.named[columnOf(keys)] = []int{keys}
	}
	if h.titled = keys > 0; !h.titled { // a grid from elsewhere, with another word in its corner or none
		for ; keys < max(len(r.titles)-2, 1); keys++ {
			h.named[keys] = []int{keys}
		}
	}
	for column, at := range h.named {
		if at == nil {
			h.open = append(h.open, column)
		}
	}
	if len(h.open) == 0 || len(h.open) > 2 {
		return h
	}
	c, seen := &r.columns[h.open[0]], map[string]bool{}
	for i := keys; i < len(cells); i++ {
		text := cells[i].Text
		// Beside dates or times, a header without a digit is one such as Notes.
		isNote := c.strict && !strings.ContainsAny(text, "0123456789") && cells[i].Fault() == nil
		if text != "" && !isNote && !r.isTotal(h.open[0], text, seen[text]) {
			h.across = append(h.across, i)
			if _, err := c.readings(cells[i]); c.has(cells[i]) || c.strict && err == nil || len(c.spellings) == 0 {
				h.fit++
			}
		}
		seen[text] = true
	}
	return h
}

// isGrid tells a grid's header from a list's, and from a row of a list whose header is missing or has other names.
func (r *gridReader) isGrid(atTop bool) bool {
	last := len(r.titles) - 1
	switch {
	case len(r.open) == 0:
		return slices.ContainsFunc(r.named, func(at []int) bool { return len(at) > 1 })
	case r.titled || !isFilled(r.header[0]):
		return true
	case r.columns[0].has(r.header[0]) || r.columns[r.open[0]].has(r.header[0]):
		return false
	case len(r.header) == len(r.titles):
		return r.fit > 1 && !r.columns[last].has(r.header[last])
	}
	return r.fit > 1 || atTop
}

// couldBeRow reports whether a list's titles are also values of their columns, so that a second header is data.
func (r *gridReader) couldBeRow() bool {
	for column, at := range r.named {
		if len(at) != 1 || !r.columns[column].has(r.header[at[0]]) {
			return false
		}
	}
	return true
}
