package ir

import (
	"cmp"
	"math/bits"
	"time"
)

// ValueKind tells the kinds of values apart. They sort in this order, except
// that integers and decimals sort together, by size.
type ValueKind uint8

// The kinds of values.
const (
	IntegerValue ValueKind = iota
	DecimalValue
	DateValue
	TimeValue
	DateTimeValue
	SymbolValue
)

// String names the kind for a message, with its article.
func (k ValueKind) String() string {
	return [...]string{"an integer", "a decimal", "a date", "a time", "a date and time", "a symbol"}[k]
}

// IsNumber reports whether the kind is an integer or a decimal.
func (k ValueKind) IsNumber() bool { return k <= DecimalValue }

// IsTemporal reports whether the kind is a date, a time or both.
func (k ValueKind) IsTemporal() bool { return DateValue <= k && k <= DateTimeValue }

// Scalar is a value outside its table, so that arithmetic writes to no shared
// memory. Equal values are ==, and the zero Scalar is the integer 0.
type Scalar struct {
	// N is an integer; a decimal's digits; the days of a date since 1970-01-01;
	// the minutes of a time since midnight, or of a date and time since
	// 1970-01-01T00:00; or the bits of a symbol's Value.
	N      int64
	Kind   ValueKind
	Places uint8 // of a decimal: from 1 to MaxPlaces, and its last digit is not 0
}

// MaxPlaces is the most digits that a decimal has after its point.
const MaxPlaces = 9

// MinutesPerDay converts between the N of dates and of times.
const MinutesPerDay = 24 * 60

// The dates are those with four digits in their year: 0001-01-01 to 9999-12-31.
const (
	firstDay = -719162
	lastDay  = 2932896
)

var powersOfTen = [MaxPlaces + 1]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9}

// Pow10 returns ten to the power of places, which is at most MaxPlaces.
func Pow10(places int) int64 { return powersOfTen[places] }

// Decimal returns digits / 10^places, which is an integer if it is whole.
// Without its trailing zeros it must have at most MaxPlaces.
func Decimal(digits int64, places int) Scalar {
	for places > 0 && digits%10 == 0 {
		digits, places = digits/10, places-1
	}
	if places == 0 {
		return Scalar{N: digits}
	}
	return Scalar{N: digits, Kind: DecimalValue, Places: uint8(places)}
}

// Date returns a day of the calendar, if there is such a day.
func Date(year, month, day int) (Scalar, bool) {
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	y, m, d := t.Date()
	date := Scalar{N: t.Unix() / (MinutesPerDay * 60), Kind: DateValue}
	return date, y == year && int(m) == month && d == day && date.inCalendar()
}

func (s Scalar) inCalendar() bool {
	return s.Kind == TimeValue || firstDay <= s.Day() && s.Day() <= lastDay
}

// Day returns the days since 1970-01-01 of a date, or of a date and time.
func (s Scalar) Day() int64 {
	if s.Kind == DateValue {
		return s.N
	}
	day, _ := floorDivide(s.N, MinutesPerDay)
	return day
}

// Time returns a date, or a date and time, in UTC.
func (s Scalar) Time() time.Time {
	if s.Kind == DateValue {
		return time.Unix(s.N*MinutesPerDay*60, 0).UTC()
	}
	return time.Unix(s.N*60, 0).UTC()
}

// Weekday is 1 for Monday and 7 for Sunday. Like Week and Month, it takes a date, or a date and time.
func (s Scalar) Weekday() int64 {
	_, sinceMonday := floorDivide(s.Day()+3, 7)
	return sinceMonday + 1
}

// Week returns the week of the year, by ISO 8601.
func (s Scalar) Week() int64 {
	_, week := s.Time().ISOWeek()
	return int64(week)
}

// Month is 1 for January.
func (s Scalar) Month() int64 { return int64(s.Time().Month()) }

// Compare orders values of any kinds, but not two symbols: their text is in the table.
func (s Scalar) Compare(other Scalar) int {
	switch {
	case s.Kind == other.Kind && s.Places == other.Places:
		return cmp.Compare(s.N, other.N)
	case !s.Kind.IsNumber() || !other.Kind.IsNumber():
		return cmp.Compare(s.Kind, other.Kind)
	}
	whole, billionths := s.split()
	otherWhole, otherBillionths := other.split()
	return cmp.Or(cmp.Compare(whole, otherWhole), cmp.Compare(billionths, otherBillionths))
}

// split returns a number's floor, and the rest in units of the last place that a decimal can have.
func (s Scalar) split() (whole, rest int64) {
	whole, rest = floorDivide(s.N, powersOfTen[s.Places])
	return whole, rest * powersOfTen[MaxPlaces-s.Places]
}

// Round returns the integer nearest to a number; halves go away from 0.
func (s Scalar) Round() int64 {
	const half = 5e8
	whole, rest := s.split()
	if rest > half || rest == half && whole >= 0 {
		whole++
	}
	return whole
}

// Scaled returns a number times 10^places, if that is whole and fits in 64 bits.
func (s Scalar) Scaled(places int) (int64, bool) {
	if !s.Kind.IsNumber() || places < int(s.Places) || places > MaxPlaces {
		return 0, false
	}
	return multiply(s.N, powersOfTen[places-int(s.Places)])
}

func multiply(a, b int64) (int64, bool) {
	high, low := bits.Mul64(uint64(a), uint64(b))
	signedHigh := int64(high) - a>>63&b - b>>63&a
	return int64(low), signedHigh == int64(low)>>63
}

// floorDivide takes a positive divisor.
func floorDivide(n, divisor int64) (quotient, rest int64) {
	quotient, rest = n/divisor, n%divisor
	if rest < 0 {
		return quotient - 1, rest + divisor
	}
	return quotient, rest
}
