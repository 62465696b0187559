package data

import (
	"bytes"
	"iter"

	"github.com/psc-lang/psc/internal/ir"
)

// survey goes through all the cells of a table, each with its column or ignored.
// It is run only when a cell cannot be read by itself.
type survey = iter.Seq2[int, cell]

// ignored stands for a column of the table that the predicate does not have.
const ignored = -1

// fullYear tells a date from a version number such as 1.13.20.
var fullYear = pattern(`\d{4}`)

// point returns the decimal mark that all of a column's cells agree on, or else the target's.
func (b *builder) point(c *column) byte {
	b.surveyColumn(c)
	if c.points['.'] == c.points[','] {
		return b.Point
	}
	if c.points['.'] {
		return '.'
	}
	return ','
}

func (b *builder) splitsAtCommas(c *column) bool {
	b.surveyColumn(c)
	return !c.hasListMarks
}

func (b *builder) surveyColumn(c *column) {
	if c.points != nil {
		return
	}
	c.points = map[byte]bool{}
	for index, in := range b.survey {
		if index != c.index || in.isStored() {
			continue
		}
		c.hasListMarks = c.hasListMarks || bytes.ContainsAny(in.text, listMarks)
		if !bytes.ContainsAny(in.text, ".,") {
			continue
		}
		number := narrow(string(in.text))
		if c.Cell == ir.NumberCell {
			number, _ = bareNumber(number)
		}
		c.points[pointOf(number, c.Cell == ir.NumberCell)] = true
	}
}

// dateOrder returns whether the table's dates begin with the day, and how that is known.
func (b *builder) dateOrder() (ir.DateOrder, string) {
	if b.orderReason == "" {
		b.order, b.orderReason = b.surveyDates()
	}
	return b.order, b.orderReason
}

// surveyDates goes by a declaration, else by the first cell of a column of dates
// that has only one reading, else by such cells elsewhere, if they agree.
func (b *builder) surveyDates() (ir.DateOrder, string) {
	for _, c := range b.columns {
		if c.Order != ir.EitherOrder {
			return c.Order, "as " + c.label + " is declared"
		}
	}
	var elsewhere [ir.MonthFirst + 1]string
	for index, in := range b.survey {
		order := orderOf(in)
		switch {
		case order == ir.EitherOrder:
		case index != ignored && (b.columns[index].Cell == ir.DateCell || b.columns[index].Cell == ir.DateTimeCell):
			return order, "as in " + quote(in.text)
		case bytes.ContainsRune(in.text, '/') || fullYear().Match(in.text):
			elsewhere[order] = "as in " + quote(in.text)
		}
	}
	switch dayFirst, monthFirst := elsewhere[ir.DayFirst], elsewhere[ir.MonthFirst]; {
	case dayFirst != "" && monthFirst == "":
		return ir.DayFirst, dayFirst
	case dayFirst == "" && monthFirst != "":
		return ir.MonthFirst, monthFirst
	}
	return ir.EitherOrder, "no cell settles it"
}

// orderOf returns the order that a cell shows, be it a date or a list of dates.
func orderOf(in cell) ir.DateOrder {
	if len(in.text) < len("1/13/27") || !bytes.ContainsAny(in.text, "/.- ") || !bytes.ContainsAny(in.text, "123") {
		return ir.EitherOrder
	}
	for item := range bytes.FieldsFuncSeq(in.text, func(r rune) bool { return r == ',' || bytes.ContainsRune([]byte(listMarks), r) }) {
		if date, _, ok := spellDateTime(string(item)); ok && date.order() != ir.EitherOrder {
			return date.order()
		}
	}
	if date, _, ok := spellDateTime(string(in.text)); ok {
		return date.order()
	}
	return ir.EitherOrder
}
