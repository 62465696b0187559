package data

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/internal/workbook"
)

// bookReader reads the sheets of a workbook that the model names.
type bookReader struct {
	*reader
	book  *workbook.Book
	whole *source.File // the reader's file is the current sheet
	names []string
}

func (r *reader) readWorkbook() {
	book, err := workbook.Open(r.ctx, r.file.Workbook)
	b := bookReader{reader: r, book: book, whole: r.file}
	if err != nil {
		b.reportDamage("the workbook", err)
		return
	}
	for _, tab := range book.Sheets {
		b.names = append(b.names, tab.Name)
	}
	wanted := r.predsOf(r.Pred)
	predsBySheet, named := make([][]ir.PredID, len(book.Sheets)), false
	for id, table := range r.tableNames() {
		if at := findTitle(b.names, table); at >= 0 && (r.Pred == "" || slices.Contains(wanted, ir.PredID(id))) {
			predsBySheet[at], named = append(predsBySheet[at], ir.PredID(id)), true
		}
	}
	for at, preds := range predsBySheet {
		if len(preds) > 0 && r.running() {
			b.readInto(preds, b.open(book.Sheets[at]))
		}
	}
	if !named {
		b.readUnnamed()
	}
}

func (b *bookReader) reportDamage(what string, err error) {
	b.checkContext()
	if !b.stopped {
		b.abort(b.aboutFile(what + " is damaged: " + err.Error()).WithHint("open it in Excel or LibreOffice, and save it again"))
	}
}

// open returns nil after an error.
func (b *bookReader) open(tab workbook.Tab) *sheetCursor {
	sheet, err := b.book.Read(b.ctx, tab)
	if err != nil {
		b.reportDamage("the sheet "+quote(tab.Name), err)
		return nil
	}
	return newSheetCursor(sheetFile(b.whole, tab.Name), sheet)
}

// sheetFile gives places within a sheet.
func sheetFile(book *source.File, sheet string) *source.File {
	name := func(offset int) string { return sheet + ":" + workbook.CellName(offset&rowMask, offset>>rowBits) }
	return &source.File{Name: book.Name, Cell: name}
}

func (b *bookReader) readInto(preds []ir.PredID, sheet *sheetCursor) {
	for i := 0; sheet != nil && i < len(preds); i++ {
		b.file = sheet.file
		b.readTable(preds[i], []candidate{{cursor: sheet}})
	}
}

// readUnnamed takes a workbook for the table that the file is named after or
// given for. That is its only sheet with cells, or the only one with the header.
func (b *bookReader) readUnnamed() {
	table, list := cmp.Or(b.Pred, source.Stem(b.whole.Name)), "its sheets are "+strings.Join(b.names, ", ")
	if b.Pred == "" && len(b.predsOf(table)) == 0 {
		d := b.aboutFile("the model names none of the sheets of this workbook, so it is not used: " + list)
		d.Warning, d.Hint = true, "declare data with a sheet's name, or add 'from SHEET' to a declaration"
		b.report(d)
		return
	}
	preds := b.filePreds()
	var filled, headed []*sheetCursor
	for _, tab := range b.book.Sheets {
		if len(preds) == 0 || tab.Hidden || !b.running() {
			continue
		}
		if sheet := b.open(tab); sheet != nil && len(sheet.rest) > 0 {
			filled = append(filled, sheet)
			if slices.ContainsFunc(sample(sheet), func(w row) bool { return b.matchHeader(b.Program.Preds[preds[0]], w) != nil }) {
				headed = append(headed, sheet)
			}
		}
	}
	switch {
	case len(filled) == 0:
	case len(filled) == 1:
		b.readInto(preds, filled[0])
	case len(headed) == 1:
		b.readInto(preds, headed[0])
	default:
		b.report(b.aboutFile(fmt.Sprintf("it is not clear which sheet holds %s: %s", table, list)).
			WithHint("add 'from SHEET' to its declaration, or rename the sheet"))
	}
}
