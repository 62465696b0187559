package data

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/workbook"
)

var (
	yesWords = []string{"yes", "y", "true", "x", "1", "✓", "✔", "☑", "✅"}
	noWords  = []string{"no", "n", "false", "0", "-", "–", "✗", "✘", "☐", "❌"}
)

var errUncomputed = valueError{"this formula has no stored value", "open the workbook in Excel or LibreOffice, and save it again"}

// mostSpellings trades memory for reading each repeated date, time or amount once.
const mostSpellings = 1 << 14

// value reads a cell that is not blank, by the kind of its column.
func (b *builder) value(c *column, in cell) (ir.Value, error) {
	switch {
	case in.form == workbook.Uncomputed:
		return 0, errUncomputed
	case b.ReadCell != nil:
		return b.ReadCell(c.index, in.exported()), nil
	case c.Cell == ir.PlainCell:
		return b.plainValue(c, in)
	case isSheetError(in.text):
		return 0, sheetFault(in.text)
	case c.Cell == ir.YesNoCell:
		return b.yesOrNo(in)
	}
	if value, known := c.spelled[string(in.text)]; known && !in.isStored() {
		return value, nil
	}
	scalar, err := b.scalar(c, in)
	if err != nil {
		return 0, err
	}
	value := b.Values.Intern(scalar)
	if !in.isStored() && len(c.spelled) < mostSpellings {
		c.spelled[string(in.text)] = value
	}
	return value, nil
}

func (b *builder) plainValue(c *column, in cell) (ir.Value, error) {
	switch {
	case in.isStored():
		b.noteLoss(c, in, in.form)
		return b.Values.Intern(in.shown()), nil
	case in.symbol:
		return b.Values.SymbolBytes(in.text), nil
	}
	value, err := parseCell(b.Values, in.text, notation{})
	if isAmbiguous(err) {
		return parseCell(b.Values, in.text, notation{point: b.point(c)})
	}
	return value, err
}

func isAmbiguous(err error) bool {
	_, ambiguous := errors.AsType[ambiguousNumber](err)
	return ambiguous
}

// answer returns a cell in the form of yesWords and noWords.
func answer(text []byte) string { return strings.ToLower(strings.TrimSuffix(string(text), "\ufe0f")) }

func (b *builder) yesOrNo(in cell) (ir.Value, error) {
	switch word := answer(in.text); {
	case slices.Contains(yesWords, word):
		return b.Values.Symbol("yes"), nil
	case slices.Contains(noWords, word):
		return b.Values.Symbol("no"), nil
	}
	return 0, valueError{quote(in.text) + " is neither yes nor no", "write yes, y, true, x or 1; or no, n, false, 0 or nothing"}
}

// scalar reads a cell of a column of numbers, dates, times, or dates with times.
func (b *builder) scalar(c *column, in cell) (value ir.Scalar, err error) {
	switch {
	case c.Cell == ir.NumberCell && in.isStored() && in.stored.Kind.IsNumber():
		b.noteLoss(c, in, in.form)
		return in.stored, nil
	case c.Cell == ir.NumberCell:
		value, err = parseAmount(in.text, 0)
		if isAmbiguous(err) {
			return parseAmount(in.text, b.point(c))
		}
		return value, err
	case in.isStored() && in.stored.Kind.IsTemporal():
		b.noteLoss(c, in, in.form)
		value = in.stored
		if c.Cell == ir.DateCell {
			value = in.shown()
		}
	case in.isStored() && in.stored.Kind == ir.DecimalValue:
		// As text, 8.25 would pass for 8:25.
		value = in.stored
	default:
		value, err = b.spelledTemporal(c, in)
		if err != nil {
			return value, err
		}
	}
	return asKind(value, c.Cell, in.text)
}

// asKind lets a date stand for its midnight, and the reverse.
func asKind(value ir.Scalar, kind ir.Cell, text []byte) (ir.Scalar, error) {
	switch {
	case kind == ir.TimeCell && value.Kind == ir.TimeValue, kind == ir.DateCell && value.Kind == ir.DateValue,
		kind == ir.DateTimeCell && value.Kind == ir.DateTimeValue:
		return value, nil
	case kind == ir.DateTimeCell && value.Kind == ir.DateValue:
		return ir.Scalar{N: value.N * ir.MinutesPerDay, Kind: ir.DateTimeValue}, nil
	case kind == ir.DateCell && value.Kind == ir.DateTimeValue && value.N%ir.MinutesPerDay == 0:
		return ir.Scalar{N: value.Day(), Kind: ir.DateValue}, nil
	case value.Kind == ir.DateTimeValue:
		return value, valueError{quote(text) + " has both a date and a time", "declare the column as #datetime"}
	}
	return value, misspelt(kind, text)
}

func misspelt(kind ir.Cell, text []byte) error {
	switch {
	case kind == ir.TimeCell:
		return valueError{quote(text) + " is not a time", "write it as 07:30 or 7:30 PM"}
	case kind == ir.DateTimeCell:
		return valueError{quote(text) + " is not a date and time", "write it as 2027-03-01 07:30"}
	case looksNumeric(text):
		return valueError{quote(text) + " is a number, not a date", "format the cell as a date, or write it as 2027-03-01"}
	}
	return valueError{quote(text) + " is not a date", "write it with its year, as 2027-03-01, 01/03/2027 or 1 March 2027"}
}

func (b *builder) spelledTemporal(c *column, in cell) (ir.Scalar, error) {
	text := strings.TrimLeft(string(in.text), "#'")
	if value, err := ir.ParseTemporal(text); err == nil {
		return value, nil
	}
	var date spelledDate
	time, ok := spellTime(text)
	if c.Cell != ir.TimeCell {
		date, time, ok = spellDateTime(text)
	}
	if !ok {
		return ir.Scalar{}, misspelt(c.Cell, in.text)
	}
	if time.seconds {
		b.noteLoss(c, in, workbook.HadSeconds)
	}
	b.noteZone(c, in, time.zone)
	value := ir.Scalar{N: time.minutes, Kind: ir.TimeValue}
	if c.Cell == ir.TimeCell {
		return value, nil
	}
	day, err := b.day(c, in, date)
	if err != nil {
		return day, err
	}
	value, err = ir.Apply(ir.Add, day, value)
	if err != nil {
		return value, misspelt(c.Cell, in.text)
	}
	return value, nil
}

// day settles which day a date is.
func (b *builder) day(c *column, in cell, date spelledDate) (ir.Scalar, error) {
	order, reason := c.Order, "as the column is declared"
	if order == ir.EitherOrder && !date.ordered {
		order, reason = b.dateOrder()
	}
	day, exists := date.in(order)
	other, otherExists := date.in(ir.DayFirst)
	switch {
	case order == ir.EitherOrder && exists && otherExists && day != other:
		kind := "#date"
		if c.Cell == ir.DateTimeCell {
			kind = "#datetime"
		}
		return day, unsettledOrder{valueError{
			fmt.Sprintf("%s may be %s or %s, and no cell of the table settles it", quote(in.text), other.Time().Format("2 January"), day.Time().Format("2 January")),
			fmt.Sprintf("write %s(dmy) if the day comes first, or %[1]s(mdy) if the month does", kind),
		}}
	case exists:
		return day, nil
	case date.order() != ir.EitherOrder:
		first := map[ir.DateOrder]string{ir.DayFirst: "day", ir.MonthFirst: "month"}[order]
		return day, valueError{fmt.Sprintf("%s is no date with the %s first, %s", quote(in.text), first, reason), "write all dates of the table in one order"}
	case date.weekday >= 0:
		return day, valueError{quote(in.text) + " is not a day of the calendar", "check the date and its weekday"}
	}
	return day, valueError{quote(in.text) + " is not a day of the calendar", "check its day and month"}
}

// unsettledOrder is said once for a table, since one word mends all of its dates.
type unsettledOrder struct{ valueError }

func (e unsettledOrder) Unwrap() error { return e.valueError }

// noteLoss warns, once for a column, that a value is less precise than its cell.
func (b *builder) noteLoss(c *column, in cell, form workbook.Form) {
	switch {
	case c.warnedOfLoss:
	case form == workbook.Rounded:
		c.warnedOfLoss = true
		b.report(in.at.Warn(fmt.Sprintf("%s: numbers are rounded to 9 decimal places, here to %s", c.label, in.text)).
			WithHint("round them in the sheet, with ROUND"))
	case form == workbook.HadSeconds:
		c.warnedOfLoss = true
		b.report(in.at.Warn(c.label + ": seconds are dropped, since times count in minutes").
			WithHint("if the order of the rows matters, add a column of kind #row"))
	}
}

func (b *builder) noteZone(c *column, in cell, zone string) {
	if zone != "" && c.zone != "" && zone != c.zone && !c.warnedOfZones {
		c.warnedOfZones = true
		b.report(in.at.Warn(fmt.Sprintf("%s: the time zones %s and %s are dropped, and the times are read as they stand", c.label, c.zone, zone)).
			WithHint("write all times in one zone"))
	}
	if zone != "" {
		c.zone = zone
	}
}

// listMarks separate the items of a list. Commas do so only in a column that
// has none of these, since a name or a date may hold one.
const listMarks = ";|\n"

// split returns the items of a cell of a list.
func (b *builder) split(c *column, in cell) []cell {
	if in.items != nil {
		return in.items
	}
	marks := listMarks
	if bytes.ContainsRune(in.text, ',') && b.splitsAtCommas(c) && !isOneValue(c.Cell, in.text) {
		marks = ","
	}
	if !bytes.ContainsAny(in.text, marks) {
		return []cell{in}
	}
	var items []cell
	for item := range bytes.FieldsFuncSeq(in.text, func(r rune) bool { return strings.ContainsRune(marks, r) }) {
		items = append(items, cell{text: bytes.TrimSpace(item), at: in.at})
	}
	return items
}

// isOneValue tells 7,5 and "March 1, 2027" from lists, in a column of their kind.
func isOneValue(kind ir.Cell, text []byte) bool {
	if kind == ir.NumberCell {
		_, err := parseAmount(text, 0)
		return err == nil || isAmbiguous(err)
	}
	_, _, isDate := spellDateTime(string(text))
	return isDate && (kind == ir.DateCell || kind == ir.DateTimeCell)
}
