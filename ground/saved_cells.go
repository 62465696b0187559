package ground

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/psc-lang/psc/ground/internal/data"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// planColumn is what the model says about a column of a plan.
type planColumn struct {
	spellings map[string]Value
	byScalar  map[ir.Scalar]Value // also the symbols that spell a date or a time
	kinds     []ir.Cell           // the ways to read a cell that is in none of the spellings
	strict    bool                // a cell that is of none of the kinds is an error
	quantity  bool                // it holds the values of an int or a let
	places    int                 // of a quantity
}

var cellKinds = map[Kind]ir.Cell{KindDate: ir.DateCell, KindTime: ir.TimeCell, KindDateTime: ir.DateTimeCell}

func (p *namedPred) planColumn(i int) planColumn {
	if p.number != nil && i == len(p.columns)-1 && p.count > 0 {
		number := p.number(p.first)
		return planColumn{kinds: []ir.Cell{cmp.Or(cellKinds[number.Kind], ir.NumberCell)}, strict: true, quantity: true, places: number.Places}
	}
	domain := p.columns[i].Domain
	for row := p.first; p.columns[i].Domain == nil && row < p.end(); row++ {
		domain = append(domain, p.appendArgs(nil, row)[i])
	}
	c := planColumn{spellings: looseSpellings(domain), byScalar: map[ir.Scalar]Value{}, strict: len(domain) > 0}
	for _, value := range domain {
		scalar := value.scalar
		if moment, err := ir.ParseTemporal(value.symbol); err == nil {
			scalar = moment
		}
		c.strict = c.strict && scalar.Kind.IsTemporal()
		if scalar.Kind == KindSymbol {
			continue
		}
		if c.byScalar[scalar] = value; !slices.Contains(c.kinds, cellKinds[scalar.Kind]) {
			c.kinds = append(c.kinds, cellKinds[scalar.Kind])
		}
	}
	// Numbers come first, since 8.25 would also pass for a time.
	slices.Sort(c.kinds)
	return c
}

// looseSpellings gives values by their text, in quotes and, where that is unambiguous, in their plain spelling.
func looseSpellings(domain []Value) map[string]Value {
	spellings, alike := map[string]Value{}, map[string]bool{}
	for _, value := range domain {
		plain := plainSpelling(value.Text())
		other, taken := spellings[plain]
		spellings[plain], alike[plain] = value, alike[plain] || taken && other != value
	}
	for plain, several := range alike {
		if several {
			delete(spellings, plain)
		}
	}
	for _, value := range domain {
		spellings[value.String()] = value
	}
	for _, value := range domain {
		if other, taken := spellings[value.Text()]; !taken || other.Text() != value.Text() || value.Kind() != KindSymbol {
			spellings[value.Text()] = value
		}
	}
	return spellings
}

// plainSpelling drops letter case, and the zeros that a spreadsheet takes off 007.
func plainSpelling(text string) string {
	if len(text) > 1 && strings.Trim(text, "0123456789") == "" {
		return cmp.Or(strings.TrimLeft(text, "0"), "0")
	}
	return strings.ToLower(strings.TrimSpace(text))
}

func (c *planColumn) spelt(text string) (Value, bool) {
	if value, known := c.spellings[text]; known {
		return value, true
	}
	value, known := c.spellings[plainSpelling(text)]
	return value, known
}

// readings reads a cell as the first of the column's kinds that it can be.
func (c *planColumn) readings(cell data.Cell) (readings data.Readings, err error) {
	for _, kind := range c.kinds {
		if readings, err = cell.Readings(kind); err == nil {
			break
		}
	}
	return readings, err
}

func (c *planColumn) fits(scalar ir.Scalar) bool {
	_, known := c.byScalar[scalar]
	return known || c.quantity && int(scalar.Places) <= c.places
}

// has reports whether a cell is one of the column's values, in either convention.
func (c *planColumn) has(cell data.Cell) bool {
	if _, known := c.spelt(cell.Text); known {
		return true
	}
	r, _ := c.readings(cell)
	return r.Possible[0] && c.fits(r.Values[0]) || r.Possible[1] && c.fits(r.Values[1])
}

// convention is whether a table's dates begin with the day, or its numbers have a decimal point. See data.Readings.
type convention struct {
	shown  [2]bool // by the cells that can be read in only one way
	doubts []doubt
	chosen int
}

// doubt is a cell with two readings.
type doubt struct {
	cell   data.Cell
	column int
	values [2]ir.Scalar
	fits   [2]bool
}

// settle goes by the cells that have one reading, as a table of data does, or else takes
// the only convention in which the model has all the values. The two must not
// disagree. It returns a cell that stays in doubt, or nil.
func (c *convention) settle() *doubt {
	allFit := [2]bool{true, true}
	asPrinted := true
	for _, d := range c.doubts {
		allFit = [2]bool{allFit[0] && d.fits[0], allFit[1] && d.fits[1]}
		asPrinted = asPrinted && d.cell.Text == d.values[0].String()
	}
	byTable, byModel := onlyTrue(c.shown), onlyTrue(allFit)
	switch {
	case byTable >= 0 && byModel != 1-byTable:
		c.chosen = byTable
	case byModel >= 0 && !c.shown[1-byModel]:
		c.chosen = byModel
	case !asPrinted:
		return &c.doubts[max(slices.IndexFunc(c.doubts, func(d doubt) bool { return d.fits[0] == d.fits[1] }), 0)]
	}
	return nil
}

// onlyTrue returns the index of the one that holds, or -1 if both do or neither.
func onlyTrue(pair [2]bool) int {
	if pair[0] == pair[1] {
		return -1
	}
	return slices.Index(pair[:], true)
}

// cellReader turns the cells of one predicate's table into values.
type cellReader struct {
	titles         []string
	columns        []planColumn
	dates, numbers convention
	fault          error // the first
}

func newCellReader(pred *namedPred) *cellReader {
	r := &cellReader{titles: pred.titles()}
	for i := range pred.columns {
		r.columns = append(r.columns, pred.planColumn(i))
	}
	return r
}

func (r *cellReader) fail(err error) {
	if r.fault == nil {
		r.fault = err
	}
}

// settled runs read, and runs it again if the table turns out to have the other convention.
func (r *cellReader) settled(read func() [][]Value) ([][]Value, error) {
	rows := read()
	for _, c := range []*convention{&r.dates, &r.numbers} {
		if d := c.settle(); d != nil {
			r.fail(r.unsettled(d))
		}
	}
	if r.fault == nil && r.dates.chosen+r.numbers.chosen > 0 {
		rows = read()
	}
	return rows, r.fault
}

func (r *cellReader) unsettled(d *doubt) error {
	message := fmt.Sprintf("column %s: %q may be %v or %v, and the table and the model do not settle it",
		r.titles[d.column], d.cell.Text, Value{scalar: d.values[0]}.Text(), Value{scalar: d.values[1]}.Text())
	hint := "write the dates as 2027-03-01 or 1 March 2027"
	if d.values[0].Kind.IsNumber() {
		hint = "write it with a decimal point, and without a separator of thousands"
	}
	return source.Diagnostics{d.cell.At.Error(message).WithHint(hint)}
}

// value reads a cell that is not blank.
func (r *cellReader) value(column int, cell data.Cell) Value {
	c := &r.columns[column]
	if value, known := c.spelt(cell.Text); known {
		return value
	}
	r.fail(cell.Fault())
	readings, err := c.readings(cell)
	if slices.Contains(readings.Possible[:], true) {
		scalar := r.choose(column, cell, readings)
		return cmp.Or(c.byScalar[scalar], Value{scalar: scalar})
	}
	if c.strict {
		r.fail(cell.Explain("column "+r.titles[column], err))
	}
	if moment, err := ir.ParseTemporal(cell.Text); err == nil {
		return Value{scalar: moment}
	}
	if value, err := ParseValue(cell.Text); err == nil {
		return value
	}
	return Symbol(cell.Text)
}

func (r *cellReader) choose(column int, cell data.Cell, readings data.Readings) ir.Scalar {
	first := slices.Index(readings.Possible[:], true)
	c, values := &r.dates, readings.Values
	if values[first].Kind.IsNumber() {
		c = &r.numbers
	}
	switch {
	case readings.Possible[0] != readings.Possible[1]:
		c.shown[first] = true
		return values[first]
	case values[0] != values[1]:
		c.doubts = append(c.doubts, doubt{cell, column, values, [2]bool{r.columns[column].fits(values[0]), r.columns[column].fits(values[1])}})
	}
	return values[c.chosen]
}

// values reads a cell of a grid, which may list several.
func (r *cellReader) values(column int, cell data.Cell) (values []Value) {
	c, separator := &r.columns[column], ","
	if value, known := c.spelt(cell.Text); known && isFilled(cell) {
		return []Value{value}
	}
	for _, stronger := range []string{";", "\n"} {
		if strings.Contains(cell.Text, stronger) {
			separator = stronger
		}
	}
	var items []data.Cell
	for text := range strings.SplitSeq(cell.Text, separator) {
		item := cell
		if item.Text = strings.TrimSpace(text); item.Text != "" && item.Text != "." && item.Text != "-" {
			items = append(items, item)
		}
	}
	// A comma may also be part of one value, as in 7,5 or "March 1, 2027".
	if _, err := c.readings(cell); separator == "," && len(items) > 1 && (c.has(cell) || c.strict && err == nil) {
		if !c.quantity && !slices.ContainsFunc(items, func(item data.Cell) bool { return !c.has(item) }) {
			r.fail(source.Diagnostics{cell.At.Error(fmt.Sprintf("column %s: %q may be one value or several", r.titles[column], cell.Text)).
				WithHint("separate values with ; and write a decimal with a point")})
		}
		items = []data.Cell{cell}
	}
	for _, item := range items {
		values = append(values, r.value(column, item))
	}
	return values
}
