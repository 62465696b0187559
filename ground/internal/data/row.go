package data

import (
	"bytes"
	"math"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/internal/workbook"
)

// cell is one field of a row, without its padding and quotes.
type cell struct {
	text []byte // of a stored value, how psc prints it
	at   source.Span

	// Workbooks, JSON and Go have types. Text leaves all of these at zero.
	form   workbook.Form
	symbol bool // the text is a symbol, whatever it spells, unless the column has a kind
	stored ir.Scalar
	items  []cell // of a JSON array in a list column
}

func (c cell) isStored() bool { return c.form >= workbook.Exact }

func (c cell) isBlank() bool { return len(c.text) == 0 && !c.symbol }

// isValue reports whether the cell is a number or a stored date, and so no title.
func (c cell) isValue() bool { return c.isStored() || looksNumeric(c.text) }

// isFaulty reports whether the cell is a formula that failed or was never computed.
func (c cell) isFaulty() bool {
	return c.form == workbook.Uncomputed || !c.symbol && isSheetError(c.text)
}

// shown returns a stored value without what its format hides.
func (c cell) shown() ir.Scalar {
	if c.form == workbook.ShownAsDate {
		return ir.Scalar{N: c.stored.Day(), Kind: ir.DateValue}
	}
	return c.stored
}

// row is the cells of a line or of a sheet's row; a quoted cell can make it span several lines.
type row struct {
	cells   []cell
	at      source.Span
	problem source.Span // the cell whose quotes are broken, if any; it ends the row
}

func (w row) broken() bool { return w.problem.File != nil }

func (w row) filled() int {
	n := 0
	for i := range w.cells {
		if len(w.cells[i].text) > 0 {
			n++
		}
	}
	return n
}

// width is the number of cells without the empty ones at the end.
func (w row) width() int {
	n := len(w.cells)
	for n > 0 && len(w.cells[n-1].text) == 0 {
		n--
	}
	return n
}

// firstFilled is the position of the first cell that is not empty, or -1.
func (w row) firstFilled() int {
	return slices.IndexFunc(w.cells, func(c cell) bool { return len(c.text) > 0 })
}

// quoted shows the row in a message.
func (w row) quoted() string {
	if w.at.File.Cell == nil {
		return quote(w.at.Text())
	}
	var texts [][]byte
	for _, c := range w.cells[:w.width()] {
		texts = append(texts, c.text)
	}
	return quote(bytes.Join(texts, []byte(",")))
}

// cursor walks the rows of a table that are not empty.
type cursor interface {
	// nextRow returns nil at the end. The row is valid until the next call.
	nextRow() *row
	// fork returns a cursor that goes on from here by itself.
	fork() cursor
}

// sample returns the next rows without moving past them.
func sample(from cursor) []row {
	var rows []row
	for from = from.fork(); len(rows) < sampleRows; {
		w := from.nextRow()
		if w == nil {
			break
		}
		rows = append(rows, row{slices.Clone(w.cells), w.at, w.problem})
	}
	return rows
}

// An offset in a sheet is a cell's column above its row's rowBits.
const (
	rowBits = 20
	rowMask = 1<<rowBits - 1
)

// rowOffset fits an offset into 32 bits. Only the far columns of a sheet need
// more, and their row's first cell stands in for them.
func rowOffset(offset int) uint32 {
	if uint64(offset) > math.MaxUint32 {
		offset &= rowMask
	}
	return uint32(offset)
}
