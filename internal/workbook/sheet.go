package workbook

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/psc-lang/psc/internal/ir"
)

// Form says what a cell holds.
type Form uint8

// The forms of a cell. From Exact on, it has a Value.
const (
	Typed       Form = iota // text, to be read as that of a CSV file is
	Uncomputed              // a formula without a stored value
	Exact                   // a number, a date, a time, or a date and time
	Rounded                 // a number that had more places than a decimal has
	HadSeconds              // a time, or a date and time, that had seconds
	ShownAsDate             // a date and time whose format hides the time
)

// Cell is a cell that is not blank. Row and Column count from 0.
type Cell struct {
	Text   []byte // of a Value, how psc prints it
	Value  ir.Scalar
	Row    int32
	Column int16
	style  uint16
	Form   Form
}

// Region is a range of merged cells, with both of its corners.
type Region struct{ Top, Left, Bottom, Right int }

// Sheet is the content of a sheet.
type Sheet struct {
	Cells  []Cell   // row after row, from left to right
	Merged []Region // from the top down
}

// CellName turns a row and a column, counted from 0, into a name such as C7.
func CellName(row, column int) string {
	name, _ := excelize.CoordinatesToCellName(column+1, row+1)
	return name
}

// tokensPerCheck is how many XML tokens pass between two looks at the context.
const tokensPerCheck = 1 << 14

// Read reads one of the book's Sheets. A chart sheet has no cells.
func (b *Book) Read(ctx context.Context, tab Tab) (*Sheet, error) {
	content := b.part(tab.part)
	if content == nil {
		return nil, errors.New("its content is missing")
	}
	const shortestCell = len("<c><v>1</v></c>")
	expected := min(bytes.Count(content, []byte("</v>"))+bytes.Count(content, []byte("</is>")), len(content)/shortestCell)
	r := &sheetReader{Book: b, Sheet: Sheet{Cells: make([]Cell, 0, expected)}, row: -1}
	decoder := b.decoder(content)
	for tokens := 0; ; tokens++ {
		if tokens%tokensPerCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			break
		}
		if err == nil {
			err = r.take(token)
		}
		if err != nil {
			return nil, err
		}
	}
	if r.depth != 0 {
		return nil, io.ErrUnexpectedEOF
	}
	r.finish()
	return &r.Sheet, nil
}

// sheetReader follows the elements of a worksheet (ECMA-376, part 1, 18.3.1).
type sheetReader struct {
	*Book
	Sheet
	depth          int
	inData, inCell bool
	row, column    int

	// Of the current cell:
	kind      string // its attribute t
	style     int
	content   []byte
	inContent bool
	phonetic  bool // within a reading aid, which is not part of the text
	formula   bool
	hasValue  bool // though it may be empty

	arena []byte // for the cells' texts
}

func (r *sheetReader) take(token xml.Token) error {
	switch token := token.(type) {
	case xml.StartElement:
		r.depth++
		return r.start(token)
	case xml.CharData:
		if r.inContent {
			r.content = append(r.content, token...)
		}
	case xml.EndElement:
		r.depth--
		r.inContent = false
		switch token.Name.Local {
		case "sheetData":
			r.inData = false
		case "rPh":
			r.phonetic = false
		case "c":
			if r.inCell {
				r.inCell = false
				return r.addCell()
			}
		}
	}
	return nil
}

func (r *sheetReader) start(element xml.StartElement) error {
	switch name := element.Name.Local; {
	case name == "sheetData":
		r.inData = true
	case name == "mergeCell":
		return r.addRegion(attribute(element, "ref"))
	case !r.inData:
	case name == "row" && !r.inCell:
		r.row, r.column = r.row+1, -1
		if number, err := strconv.Atoi(attribute(element, "r")); err == nil {
			r.row = number - 1
		}
	case name == "c":
		return r.startCell(element)
	case name == "f":
		r.formula = true
	case name == "rPh":
		r.phonetic = true
	case name == "is":
		r.content = r.content[:0]
	case name == "v":
		r.inContent, r.hasValue = len(r.content) == 0, true
	case name == "t":
		r.inContent = !r.phonetic
	}
	return nil
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (r *sheetReader) startCell(element xml.StartElement) error {
	r.column, r.inCell = r.column+1, true
	if name := attribute(element, "r"); name != "" {
		column, row, err := excelize.CellNameToCoordinates(name)
		if err != nil {
			return err
		}
		r.row, r.column = row-1, column-1
	}
	if r.row < 0 || r.row >= excelize.TotalRows || r.column < 0 || r.column >= excelize.MaxColumns {
		return errors.New("a cell lies outside the sheet")
	}
	r.kind, r.content, r.formula, r.hasValue, r.style = attribute(element, "t"), r.content[:0], false, false, 0
	if style := attribute(element, "s"); style != "" {
		r.style, _ = strconv.Atoi(style)
	}
	return nil
}

func (r *sheetReader) addCell() error {
	cell := Cell{Row: int32(r.row), Column: int16(r.column), style: uint16(r.style)}
	switch content := bytes.TrimSpace(r.content); {
	case len(content) == 0 && r.formula && (r.kind != "str" || !r.hasValue):
		cell.Form, cell.Text = Uncomputed, []byte("=")
	case len(content) == 0:
	case r.kind == "s":
		index, err := strconv.Atoi(string(content))
		if err != nil || index < 0 || index >= len(r.texts) {
			return fmt.Errorf("the text of %s is missing", CellName(r.row, r.column))
		}
		cell.Text = r.texts[index]
	case r.kind == "b":
		cell.Text = r.keep(strconv.AppendBool(nil, string(content) == "1" || string(content) == "true"))
	case r.kind == "" || r.kind == "n" || r.kind == "d":
		var text [32]byte
		cell.Value, cell.Form = r.storedValue(string(content), r.kind == "d", r.style)
		if cell.Form != Typed {
			content = cell.Value.AppendText(text[:0])
		}
		cell.Text = r.keep(content)
	default:
		cell.Text = r.keep(clean(unescape(content)))
	}
	if len(cell.Text) > 0 {
		r.Cells = append(r.Cells, cell)
	}
	return nil
}

// keep copies a text into a block that many cells share.
func (r *sheetReader) keep(text []byte) []byte {
	const blockSize = 1 << 16
	if len(r.arena)+len(text) > cap(r.arena) {
		r.arena = make([]byte, 0, max(blockSize, len(text)))
	}
	r.arena = append(r.arena, text...)
	return slices.Clip(r.arena[len(r.arena)-len(text):])
}

func (r *sheetReader) addRegion(ref string) error {
	first, last, _ := strings.Cut(ref, ":")
	left, top, err := excelize.CellNameToCoordinates(first)
	if err != nil {
		return err
	}
	right, bottom, err := excelize.CellNameToCoordinates(cmp.Or(last, first))
	r.Merged = append(r.Merged, Region{top - 1, left - 1, bottom - 1, right - 1})
	return err
}

// finish orders the sheet. It also turns into dates the dates and times of a
// style that are all at midnight, which is how pandas and openpyxl write dates.
func (r *sheetReader) finish() {
	byPlace := func(a, b Cell) int { return cmp.Or(cmp.Compare(a.Row, b.Row), cmp.Compare(a.Column, b.Column)) }
	if !slices.IsSortedFunc(r.Cells, byPlace) {
		slices.SortStableFunc(r.Cells, byPlace)
	}
	slices.SortStableFunc(r.Merged, func(a, b Region) int { return cmp.Compare(a.Top, b.Top) })
	timed := map[uint16]bool{}
	for _, cell := range r.Cells {
		if cell.Value.Kind == ir.DateTimeValue && cell.Value.N%ir.MinutesPerDay != 0 {
			timed[cell.style] = true
		}
	}
	for i, cell := range r.Cells {
		if cell.Value.Kind == ir.DateTimeValue && !timed[cell.style] {
			r.Cells[i].Form = ShownAsDate
		}
	}
}
