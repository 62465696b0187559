package data

import (
	"context"
	"slices"
	"strings"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/internal/workbook"
)

// This file lends the reading of tables to saved plans, whose columns have no
// declared kinds: there, the model's own values decide what a cell means.

// Cell is a cell of a plan, without its padding and quotes.
type Cell struct {
	Text   string
	At     source.Span
	stored ir.Scalar
	form   workbook.Form
}

func (c cell) exported() Cell {
	text := string(c.text)
	// A workbook needs no apostrophe to keep text from being a formula.
	if c.at.File.Cell == nil && source.NeedsTextMark(text) {
		text = strings.TrimPrefix(text, "'")
	}
	return Cell{text, c.at, c.stored, c.form}
}

// Fault returns an error if the cell is a formula that failed or was never computed.
func (c Cell) Fault() error {
	switch {
	case c.form == workbook.Uncomputed:
		return c.Explain("this cell", errUncomputed)
	case isSheetError([]byte(c.Text)):
		return c.Explain("this cell", sheetFault([]byte(c.Text)))
	}
	return nil
}

// TextRows returns the rows of a CSV or TSV file that are not blank, without their last blank cells.
func TextRows(ctx context.Context, file *source.File, maxCells int64) ([][]Cell, error) {
	r := newReader(ctx, file, Target{MaxRows: maxCells})
	kind, _ := Detect(file)
	candidates := r.candidateScanners(kind, ir.Pred{Columns: make([]ir.Column, 2)})
	return r.allRows(candidates[likeliestSample(samplesOf(candidates), 0)])
}

// SheetRows is TextRows for a sheet. Merged cells all have the value of their first.
func SheetRows(ctx context.Context, file *source.File, name string, sheet *workbook.Sheet, maxCells int64) ([][]Cell, error) {
	rows := newSheetCursor(sheetFile(file, name), sheet)
	rows.spread = true
	return newReader(ctx, file, Target{MaxRows: maxCells}).allRows(rows)
}

func (r *reader) allRows(from cursor) (rows [][]Cell, _ error) {
	var count int64
	for w := from.nextRow(); w != nil && r.runningOver(w); w = from.nextRow() {
		cells := make([]Cell, w.width())
		for i := range cells {
			cells[i] = w.cells[i].exported()
		}
		for _, c := range w.cells {
			if c.form == workbook.Uncomputed {
				return nil, c.exported().Fault()
			}
		}
		count += int64(len(cells))
		// A title may have quotes anywhere.
		isTitle := rows == nil && len(cells) == 1
		if (isTitle || r.wellQuoted(*w)) && r.admit(count, w.at, "cells") {
			rows = append(rows, cells)
		}
	}
	return rows, r.diagnostics.Err()
}

// FindTitle returns the index of the title that a header spells, or -1.
func FindTitle(titles []string, header string) int { return findTitle(titles, header) }

// IsTotal reports whether a label is one such as Total.
func IsTotal(label string) bool { return totalLabel().MatchString(label) }

// IsNo reports whether a text is one of the ways to say no.
func IsNo(text string) bool { return slices.Contains(noWords, answer([]byte(text))) }

// Readings are what a cell means in each of two conventions: for a date, with
// the day first and with the month first; for a number, with a decimal point
// and with a decimal comma.
type Readings struct {
	Values   [2]ir.Scalar
	Possible [2]bool
}

// Readings reads the cell as one of a kind; a PlainCell is read as a bare
// number. It returns an error if that is possible in neither convention.
func (c Cell) Readings(kind ir.Cell) (readings Readings, err error) {
	in := cell{text: []byte(c.Text), at: c.At, form: c.form, stored: c.stored}
	for i := range readings.Values {
		if kind == ir.PlainCell || kind == ir.NumberCell {
			readings.Values[i], err = in.numberWith(".,"[i], kind)
		} else {
			order := [...]ir.DateOrder{ir.DayFirst, ir.MonthFirst}[i]
			readings.Values[i], err = new(builder).scalar(&column{Column: ir.Column{Cell: kind, Order: order}, warnedOfLoss: true}, in)
		}
		readings.Possible[i] = err == nil
	}
	if readings.Possible[0] {
		return readings, nil
	}
	return readings, err
}

// Explain places an error of Readings, and says whose value the cell is.
func (c Cell) Explain(context string, err error) error {
	return source.Diagnostics{valueFault(c.At, context, err)}
}

// numberWith reads a number, unless it shows another decimal mark than point.
func (c cell) numberWith(point byte, kind ir.Cell) (ir.Scalar, error) {
	if c.isStored() && c.stored.Kind.IsNumber() {
		return c.stored, nil
	}
	number, _ := bareNumber(string(c.text))
	n, err := parseAmount(c.text, point)
	if shown := pointOf(number, true); err == nil && (shown != 0 && shown != point || kind == ir.PlainCell && !looksNumeric(c.text)) {
		err = valueError{quote(c.text) + " is not a number", "write it as 7.5"}
	}
	return n, err
}
