// Package handout writes a plan as the files that its readers' own programs
// open: a workbook, or a calendar.
package handout

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/psc-lang/psc/cmd/psc/internal/render"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/lateinit"
	"github.com/psc-lang/psc/internal/workbook"
)

// book is a workbook that is being written.
type book struct {
	file   *excelize.File
	styles map[look]int
	sheets int
	err    error
}

// Workbook writes the grids of each solution and then its lists. A hidden sheet
// has the fingerprint of each predicate, by which a reader tells which of its
// two sheets was edited.
func Workbook(w io.Writer, solutions [][]ground.Relation, notes []string) error {
	lateinit.Excelize()
	b := &book{file: excelize.NewFile(), styles: map[look]int{}}
	var fingerprints render.Sheet
	for i, relations := range solutions {
		views := render.SheetViews(relations)
		for _, view := range views {
			if grid := view.Grid(); grid != nil {
				b.add(workbook.PlanSheet(view.Name, true, i+1), grid, view.Colours())
			}
		}
		for _, view := range views {
			name := workbook.PlanSheet(view.Name, false, i+1)
			b.add(name, view.List(), nil)
			fingerprints = append(fingerprints, texts(name, workbook.Fingerprint(view.Rows)))
		}
	}
	var lines render.Sheet
	for _, note := range notes {
		lines = append(lines, texts(note))
	}
	b.add("psc notes", lines, nil)
	b.add(workbook.FingerprintSheet, fingerprints, nil)
	b.check(b.file.SetDocProps(&excelize.DocProperties{Creator: "psc"}))
	if b.err == nil {
		b.check(b.file.Write(w))
	}
	return errors.Join(b.err, b.file.Close())
}

func texts(words ...string) (row []render.Field) {
	for _, word := range words {
		row = append(row, render.Field{Cell: render.Cell{ground.Symbol(word)}, Role: plain})
	}
	return row
}

func (b *book) check(err error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *book) add(name string, sheet render.Sheet, colours map[ground.Value]string) {
	if b.err != nil {
		return
	}
	err := errors.Join(b.addTab(name), b.setPage(name, sheet))
	if err == nil {
		b.recolour(name, sheet, colours)
		err = b.fill(name, sheet, colours)
	}
	if err != nil {
		b.check(fmt.Errorf("cannot write the sheet %s: %w", name, err))
	}
}

func (b *book) addTab(name string) error {
	if b.sheets++; b.sheets == 1 {
		return b.file.SetSheetName(b.file.GetSheetName(0), name)
	}
	if slices.ContainsFunc(b.file.GetSheetList(), func(other string) bool { return strings.EqualFold(name, other) }) {
		return errors.New("another predicate's name differs only in case")
	}
	if _, err := b.file.NewSheet(name); err != nil || name != workbook.FingerprintSheet {
		return err
	}
	return b.file.SetSheetVisible(name, false)
}

// setPage makes a sheet print on as few pages across as stay legible, each with the labels of the rows.
func (b *book) setPage(name string, sheet render.Sheet) error {
	const a4, portraitWidth, landscapeWidth = 9, 110, 240 // the widths are in characters
	orientation, width := "portrait", 0.0
	for _, column := range columnWidths(sheet) {
		width += column
	}
	if width > portraitWidth {
		orientation = "landscape"
	}
	margin, across := new(0.5), 1+int(width/landscapeWidth)
	err := errors.Join(
		b.file.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}),
		b.file.SetPageMargins(name, &excelize.PageLayoutMarginsOptions{Left: margin, Right: margin, Top: margin, Bottom: margin}),
		b.file.SetPageLayout(name, &excelize.PageLayoutOptions{Size: new(a4), Orientation: &orientation, FitToWidth: &across, FitToHeight: new(0)}),
	)
	if err != nil || across == 1 || labelColumns(sheet) == 0 {
		return err
	}
	last, _ := excelize.ColumnNumberToName(labelColumns(sheet))
	return b.file.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Titles", Scope: name, RefersTo: "'" + strings.ReplaceAll(name, "'", "''") + "'!$A:$" + last})
}

func labelColumns(sheet render.Sheet) int {
	if len(sheet) < 2 {
		return 0
	}
	return max(slices.IndexFunc(sheet[1], func(f render.Field) bool { return f.Role != render.RowLabel }), 0)
}

func (b *book) fill(name string, sheet render.Sheet, colours map[ground.Value]string) error {
	stream, err := b.file.NewStreamWriter(name)
	if err != nil {
		return err
	}
	// Excelize puts each column before the last, and a file should have them in order.
	for i, width := range slices.Backward(columnWidths(sheet)) {
		if err := stream.SetColWidth(i+1, i+1, width); err != nil {
			return err
		}
	}
	if len(sheet) > 1 && sheet[0][0].Role == render.Heading {
		if err := stream.SetPanes(frozen(labelColumns(sheet))); err != nil {
			return err
		}
	}
	for i, row := range sheet {
		cells := make([]any, len(row))
		for j, field := range row {
			var header render.Field
			if j < len(sheet[0]) {
				header = sheet[0][j]
			}
			content, l := dressed(field, header, colours)
			cells[j] = excelize.Cell{StyleID: b.style(l), Value: content}
		}
		if err := stream.SetRow(fmt.Sprint("A", i+1), cells); err != nil {
			return err
		}
	}
	return stream.Flush()
}

// frozen keeps the header and the labels of the rows in view.
func frozen(labels int) *excelize.Panes {
	panes := &excelize.Panes{Freeze: true, XSplit: labels, YSplit: 1, TopLeftCell: workbook.CellName(1, labels), ActivePane: "bottomRight"}
	if labels == 0 {
		panes.ActivePane = "bottomLeft"
	}
	return panes
}

func columnWidths(sheet render.Sheet) (widths []float64) {
	const narrowest, widest, padding = 3, 60, 2
	for _, row := range sheet {
		for j, field := range row {
			if j == len(widths) {
				widths = append(widths, narrowest)
			}
			widths[j] = max(widths[j], float64(min(render.Width(field.Value().Text())+padding, widest)))
		}
	}
	return widths
}

// stored returns a value as a workbook holds it, and its number format. What a
// workbook would round or cannot count is text.
func stored(v ground.Value) (content any, format string) {
	const mostDigits, day = 15, 24 * time.Hour
	number, isNumber := v.Float()
	moment, isDated := v.Date()
	clock, isTime := v.Time()
	// Before March 1900, spreadsheets disagree by a day.
	const firstAgreed, unixEpoch = 61, 25569
	serial := unixEpoch + float64(moment.Unix())/day.Seconds()
	switch {
	case isNumber && len(v.Text()) <= mostDigits:
		return number, "General"
	case v.Kind() == ground.KindDate && serial >= firstAgreed:
		return serial, dateFormat
	case isDated && serial >= firstAgreed:
		return serial, "yyyy-mm-dd hh:mm"
	case isTime && clock >= 0:
		return clock.Seconds() / day.Seconds(), "[hh]:mm"
	}
	return v.Text(), "@"
}
