package ir

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// AppendText writes any value but a symbol as JSON, CSV and grids have it:
// 7.5, 2027-03-01, 07:30 or 2027-03-01T07:30.
func (s Scalar) AppendText(text []byte) []byte {
	switch s.Kind {
	case DateValue:
		return s.Time().AppendFormat(text, "2006-01-02")
	case DateTimeValue:
		return s.Time().AppendFormat(text, "2006-01-02T15:04")
	case DecimalValue, TimeValue:
		size := uint64(s.N)
		if s.N < 0 {
			text, size = append(text, '-'), -size
		}
		if s.Kind == TimeValue {
			return fmt.Appendf(text, "%02d:%02d", size/60, size%60)
		}
		unit := uint64(powersOfTen[s.Places])
		return fmt.Appendf(text, "%d.%0*d", size/unit, int(s.Places), size%unit)
	}
	return strconv.AppendInt(text, s.N, 10)
}

// AppendLiteral is AppendText as the language has it, with # before a date or a time.
func (s Scalar) AppendLiteral(text []byte) []byte {
	if s.Kind.IsTemporal() {
		text = append(text, '#')
	}
	return s.AppendText(text)
}

// String returns the literal of any value but a symbol.
func (s Scalar) String() string { return string(s.AppendLiteral(nil)) }

// ParseLiteral reads what AppendLiteral writes: -3, 7.5, #2027-03-01, #07:30,
// #2027-03-01T07:30, and also #25:00 and #-00:30, since times do not wrap.
// An hour may have one digit. The error is a whole message.
func ParseLiteral(text string) (Scalar, error) {
	if rest, marked := strings.CutPrefix(text, "#"); marked {
		s, err := ParseTemporal(rest)
		if err != nil {
			return Scalar{}, fmt.Errorf("%s %w", text, err)
		}
		return s, nil
	}
	whole, fraction, pointed := strings.Cut(text, ".")
	if !isDigits(strings.TrimPrefix(whole, "-")) || pointed && !isDigits(fraction) {
		return Scalar{}, fmt.Errorf("%s is not a number", text)
	}
	fraction = strings.TrimRight(fraction, "0")
	if len(fraction) > MaxPlaces {
		return Scalar{}, fmt.Errorf("%s has more than %d decimal places", text, MaxPlaces)
	}
	digits, err := strconv.ParseInt(whole+fraction, 10, 64)
	if err != nil {
		return Scalar{}, fmt.Errorf("%s does not fit in 64 bits", text)
	}
	return Decimal(digits, len(fraction)), nil
}

var (
	errTemporal = errors.New("is not a date or a time such as #2027-03-01, #07:30 or #2027-03-01T07:30")
	errDay      = errors.New("is not a day of the calendar")
	errClock    = errors.New("is not a time of day")
)

// ParseTemporal reads what AppendText writes of a date, a time or both. The
// error reads on from the text.
func ParseTemporal(text string) (Scalar, error) {
	day, clock, both := strings.Cut(text, "T")
	if !both && strings.Contains(text, ":") {
		return parseTime(text)
	}
	if len(day) != len("2027-03-01") || day[4] != '-' || day[7] != '-' || !isDigits(day[:4]+day[5:7]+day[8:]) {
		return Scalar{}, errTemporal
	}
	date, exists := Date(atoi(day[:4]), atoi(day[5:7]), atoi(day[8:]))
	if !exists {
		return Scalar{}, errDay
	}
	if !both {
		return date, nil
	}
	time, err := parseTime(clock)
	if err != nil {
		return Scalar{}, err
	}
	if time.N >= MinutesPerDay || clock[0] == '-' {
		return Scalar{}, errClock
	}
	return Apply(Add, date, time)
}

func parseTime(text string) (Scalar, error) {
	unsigned, negative := strings.CutPrefix(text, "-")
	hours, minutes, _ := strings.Cut(unsigned, ":")
	if !isDigits(hours) || !isDigits(minutes) || len(minutes) != 2 {
		return Scalar{}, errTemporal
	}
	h, err := strconv.ParseInt(hours, 10, 64)
	n, fits := multiply(h, 60)
	n += int64(atoi(minutes))
	if err != nil || !fits || n < 0 || atoi(minutes) >= 60 {
		return Scalar{}, errClock
	}
	if negative {
		n = -n
	}
	return Scalar{N: n, Kind: TimeValue}, nil
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// atoi takes a few digits.
func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
