package data

import (
	"slices"

	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/internal/workbook"
)

// sheetCursor walks a sheet. All of its rows have one width: from the leftmost
// cell to the rightmost, leaving out what strays far to the right below any header.
type sheetCursor struct {
	file        *source.File
	rest        []workbook.Cell
	left, width int
	row         row

	// spread is set below the header. From there on, merged cells all have the value of their first.
	spread  bool
	regions []workbook.Region // that have not begun
	open    []mergedCells
}

type mergedCells struct {
	workbook.Region
	first cell
}

func newSheetCursor(file *source.File, sheet *workbook.Sheet) *sheetCursor {
	s := &sheetCursor{file: file, rest: sheet.Cells, regions: sheet.Merged}
	right, rows := -1, 0
	for i, c := range sheet.Cells {
		if i == 0 || c.Row != sheet.Cells[i-1].Row {
			rows++
		}
		if i == 0 || int(c.Column) < s.left {
			s.left = int(c.Column)
		}
		if rows <= sampleRows || int(c.Column) < right+sampleRows {
			right = max(right, int(c.Column))
		}
	}
	s.width = right + 1 - s.left
	return s
}

func (s *sheetCursor) fork() cursor {
	forked := *s
	forked.row.cells, forked.open = nil, slices.Clone(s.open)
	return &forked
}

func (s *sheetCursor) span(row, column int) source.Span {
	offset := column<<rowBits | row
	return s.file.Span(offset, offset)
}

func (s *sheetCursor) nextRow() *row {
	for len(s.rest) > 0 {
		number := int(s.rest[0].Row)
		s.row.at, s.row.cells = s.span(number, s.left), s.row.cells[:0]
		for i := range s.width {
			s.row.cells = append(s.row.cells, cell{at: s.span(number, s.left+i)})
		}
		for ; len(s.rest) > 0 && int(s.rest[0].Row) == number; s.rest = s.rest[1:] {
			if stored := &s.rest[0]; int(stored.Column) < s.left+s.width {
				c := &s.row.cells[int(stored.Column)-s.left]
				c.text, c.form, c.stored = stored.Text, stored.Form, stored.Value
			}
		}
		s.spreadMerged(number)
		if s.row.width() > 0 {
			return &s.row
		}
	}
	return nil
}

func (s *sheetCursor) spreadMerged(number int) {
	s.open = slices.DeleteFunc(s.open, func(m mergedCells) bool { return m.Bottom < number })
	for ; len(s.regions) > 0 && s.regions[0].Top <= number; s.regions = s.regions[1:] {
		region := s.regions[0]
		region.Left, region.Right = region.Left-s.left, min(region.Right-s.left, s.width-1)
		// What runs across from the table's left edge is a heading or a footnote.
		if region.Left == 0 {
			region.Right = 0
		}
		overlaps := func(m mergedCells) bool { return m.Left <= region.Right && region.Left <= m.Right }
		if s.spread && region.Top == number && 0 <= region.Left && region.Left <= region.Right && !slices.ContainsFunc(s.open, overlaps) {
			s.open = append(s.open, mergedCells{region, s.row.cells[region.Left]})
		}
	}
	for _, m := range s.open {
		for i := m.Left; i <= m.Right; i++ {
			c := &s.row.cells[i]
			c.text, c.form, c.stored = m.first.text, m.first.form, m.first.stored
		}
	}
}
