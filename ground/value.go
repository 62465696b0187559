package ground

import (
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/psc-lang/psc/internal/ir"
)

// Value is a number, a date, a time, a date and time, or a symbol. Values can
// be compared with ==.
type Value struct {
	symbol string
	scalar ir.Scalar // of a symbol, only the Kind
}

// Kind tells the kinds of values apart. Its String names one for a message.
type Kind = ir.ValueKind

// The kinds of values.
const (
	KindInt      = ir.IntegerValue
	KindDecimal  = ir.DecimalValue
	KindDate     = ir.DateValue
	KindTime     = ir.TimeValue
	KindDateTime = ir.DateTimeValue
	KindSymbol   = ir.SymbolValue
)

// Int returns the value of an integer.
func Int(n int64) Value { return Value{scalar: ir.Scalar{N: n}} }

// Decimal returns digits / 10^places: Decimal(75, 1) is 7.5, and Decimal(70, 1)
// is Int(7). It panics unless places is from 0 to 9.
func Decimal(digits int64, places int) Value {
	if places < 0 || places > ir.MaxPlaces {
		panic("ground.Decimal: places must be from 0 to 9")
	}
	return Value{scalar: ir.Decimal(digits, places)}
}

// Date returns the day that t is on, in t's own location.
func Date(t time.Time) Value {
	return Value{scalar: ir.Scalar{N: DateTime(t).scalar.Day(), Kind: KindDate}}
}

// Time returns a time of day, in whole minutes. It does not wrap at midnight.
func Time(sinceMidnight time.Duration) Value {
	return Value{scalar: ir.Scalar{N: int64(sinceMidnight / time.Minute), Kind: KindTime}}
}

// DateTime returns what the calendar and the clock show at t, in t's own location, in whole minutes.
func DateTime(t time.Time) Value {
	wall := time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), 0, 0, time.UTC)
	return Value{scalar: ir.Scalar{N: wall.Unix() / 60, Kind: KindDateTime}}
}

// Symbol returns the value of a symbol.
func Symbol(name string) Value { return Value{name, ir.Scalar{Kind: KindSymbol}} }

// Kind returns the kind of v.
func (v Value) Kind() Kind { return v.scalar.Kind }

// Int returns the integer that v is, if it is one.
func (v Value) Int() (int64, bool) {
	if v.Kind() != KindInt {
		return 0, false
	}
	return v.scalar.N, true
}

// Float returns an integer or a decimal as nearly as a float64 can.
func (v Value) Float() (float64, bool) {
	if !v.Kind().IsNumber() {
		return 0, false
	}
	return float64(v.scalar.N) / float64(ir.Pow10(int(v.scalar.Places))), true
}

// Date returns a date, or a date and time, in UTC.
func (v Value) Date() (time.Time, bool) {
	if v.Kind() != KindDate && v.Kind() != KindDateTime {
		return time.Time{}, false
	}
	return v.scalar.Time(), true
}

// Time returns how long after midnight a time is.
func (v Value) Time() (time.Duration, bool) {
	if v.Kind() != KindTime {
		return 0, false
	}
	return time.Duration(v.scalar.N) * time.Minute, true
}

// Text returns v as a cell has it: a symbol's own text, 7.5, 2027-03-01 or 07:30.
func (v Value) Text() string {
	if v.Kind() == KindSymbol {
		return v.symbol
	}
	return string(v.scalar.AppendText(nil))
}

// String writes v as the language does, with quotes or a # where it needs them.
func (v Value) String() string {
	switch {
	case v.Kind() != KindSymbol:
		return v.scalar.String()
	case ir.IsName(v.symbol):
		return v.symbol
	}
	return ir.Quote(v.symbol)
}

// Compare orders numbers, dates, times, dates with times, and last symbols, by code point.
func (v Value) Compare(other Value) int {
	if v.Kind() == KindSymbol && other.Kind() == KindSymbol {
		return strings.Compare(v.symbol, other.symbol)
	}
	return v.scalar.Compare(other.scalar)
}

// MarshalJSON writes a number, or else the Text as a string.
func (v Value) MarshalJSON() ([]byte, error) {
	if v.Kind().IsNumber() {
		return v.scalar.AppendText(nil), nil
	}
	return json.Marshal(v.Text())
}

// UnmarshalJSON reads a number or a string. JSON has no dates, so a string is always a symbol.
func (v *Value) UnmarshalJSON(text []byte) error {
	if len(text) > 0 && text[0] == '"' {
		*v = Symbol("")
		return json.Unmarshal(text, &v.symbol)
	}
	scalar, err := ir.ParseLiteral(string(text))
	*v = Value{scalar: scalar}
	return err
}

// Relation is the true atoms of one predicate.
type Relation struct {
	Name    string
	Columns []Column
	Rows    [][]Value // sorted by Value.Compare; a true atom without arguments is one empty row

	Quantity bool  // the last column is the value of an int or a let
	Per      []int // the columns that 'show ... per' names
}

// Column is one argument of a predicate.
type Column struct {
	Name   string  // its type's name; two columns may share one
	Domain []Value // its type's values, in the order that the data gave them; may be nil
}

func valueOf(values *ir.Values, v ir.Value) Value {
	if symbol, isSymbol := values.AsSymbol(v); isSymbol {
		return Symbol(symbol)
	}
	return Value{scalar: values.Scalar(v)}
}

func (v Value) intern(values *ir.Values) ir.Value {
	if v.Kind() == KindSymbol {
		return values.Symbol(v.symbol)
	}
	return values.Intern(v.scalar)
}

func (v Value) find(values *ir.Values) (ir.Value, bool) {
	if v.Kind() == KindSymbol {
		return values.FindSymbol(v.symbol)
	}
	return values.Find(v.scalar)
}

func appendValues(list []Value, values *ir.Values, interned []ir.Value) []Value {
	list = slices.Grow(list, len(interned))
	for _, v := range interned {
		list = append(list, valueOf(values, v))
	}
	return list
}
