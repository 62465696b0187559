package data

import (
	"bytes"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/workbook"
)

var (
	decimalNumber = pattern(`^([-+]?)(\d*)(?:[.,](\d+)|\.)?(?:[eE]([-+]?\d+))?$`)
	groupedNumber = pattern(`^[-+]?[1-9]\d{0,2}(([.,'’ \x{2009}]\d{3})+|(,\d\d)+,\d{3})([.,]\d+)?$`)
	paddedInteger = pattern(`^[-+]?0\d+$`)
	currencyCode  = pattern(`^(?:[A-Z]{3}|[A-Z]{1,2}\$|Fr\.|kr\.?|zł|Kč) ?([-+\d.].*)$|^(.*\d) ?(?:[A-Z]{3}|Fr\.|kr\.?|zł|Kč)$`)
)

// notation is what is known of how a column writes its numbers.
type notation struct {
	point   byte // the decimal mark, '.' or ','; 0 if it is not settled
	numbers bool // every cell is a number, so 1 200 is no list and 10.100.200.255 no address
}

// ambiguousNumber is a number that the notation of its column may yet settle.
type ambiguousNumber struct{ valueError }

func (e ambiguousNumber) Unwrap() error { return e.valueError }

func looksNumeric(text []byte) bool {
	_, isNumber, _ := parseNumber(text, notation{})
	return isNumber
}

// scanNatural reads up to nine digits without a leading zero: the common case.
// It returns end == start when there are none.
func scanNatural(text []byte, start int) (n ir.Value, end int) {
	for end = start; end < len(text) && text[end]-'0' <= 9; end++ {
		n = n*10 + ir.Value(text[end]-'0')
	}
	if digits := end - start; digits > 9 || digits > 1 && text[start] == '0' {
		return 0, start
	}
	return n, end
}

// parseNumber reads a number as a person or a spreadsheet spells it. A code
// such as 007 is not a number, so that it stays apart from 7.
func parseNumber(text []byte, known notation) (n ir.Scalar, isNumber bool, err error) {
	first, _ := utf8.DecodeRune(text)
	if !strings.ContainsRune("0123456789+-.−０１２３４５６７８９＋－", first) {
		return n, false, nil
	}
	if _, end := scanNatural(text, 0); end > 0 && end+1 < len(text) && end+3 >= len(text) && text[end] == '.' {
		// The common case, as in 7.5 or 62.50, needs no pattern.
		if n, err := ir.ParseLiteral(string(text)); err == nil {
			return n, true, nil
		}
	}
	if n, err := strconv.ParseInt(string(text), 10, 64); err == nil && bytes.TrimLeft(text, "+-")[0] != '0' {
		return ir.Scalar{N: n}, true, nil
	}
	plain := narrow(string(text))
	switch {
	case paddedInteger().MatchString(plain) && !known.numbers:
		return n, false, nil
	case groupedNumber().MatchString(plain):
		plain, isNumber = ungroup(plain, known)
		if !isNumber {
			return n, true, ambiguousNumber{valueError{
				quote(text) + " is ambiguous: its separator may mark thousands, decimals or a list",
				"write thousands without a separator, and a decimal with other than three places, as in 1200 or 1.2",
			}}
		}
	}
	return parseDecimal(plain)
}

// narrow replaces the digits and signs of other scripts and of typography.
func narrow(text string) string { return strings.Replace(width.Fold.String(text), "−", "-", 1) }

// separators returns what stands between the groups of digits of a number.
func separators(number string) []rune {
	return []rune(strings.Map(func(r rune) rune {
		if unicode.IsDigit(r) || r == '-' || r == '+' {
			return -1
		}
		return r
	}, number))
}

// pointOf returns the decimal mark that a number shows by itself, or 0.
func pointOf(number string, numbers bool) byte {
	marks := separators(number)
	if len(marks) == 0 {
		return 0
	}
	first, last := marks[0], marks[len(marks)-1]
	switch {
	case !groupedNumber().MatchString(number):
		if parts := decimalNumber().FindStringSubmatch(number); parts != nil && parts[3] != "" {
			return byte(first)
		}
	case last != '.' && last != ',':
	case first != last:
		return byte(last)
	case len(marks) > 1 && numbers:
		return '.' + ',' - byte(last)
	}
	return 0
}

// ungroup takes the thousands separators out of a grouped number, if it is clear which they are.
func ungroup(number string, known notation) (string, bool) {
	point := pointOf(number, known.numbers)
	if point == 0 {
		point = known.point
	}
	whole, fraction := number, ""
	if at := strings.IndexByte(number, point); at >= 0 {
		whole, fraction = number[:at], number[at:]
	}
	marks := separators(whole)
	if len(separators(fraction)) > 1 {
		return "", false
	}
	if len(marks) == 0 {
		return number, true
	}
	mark := string(marks[0])
	groups := strings.Split(whole, mark)
	settled := point != 0 || known.numbers && mark != "." && mark != ","
	return strings.Join(groups, "") + fraction, settled && len(groups) == len(marks)+1 && len(groups[len(groups)-1]) == 3
}

// parseDecimal reads digits with an optional fraction and exponent, exactly.
func parseDecimal(text string) (n ir.Scalar, isNumber bool, err error) {
	parts := decimalNumber().FindStringSubmatch(text)
	if parts == nil || parts[2]+parts[3] == "" {
		return n, false, nil
	}
	sign, fraction := parts[1], parts[3]
	written := strings.TrimLeft(parts[2]+fraction, "0")
	digits := strings.TrimRight(written, "0")
	// An absent exponent parses as 0, and a huge one as the nearest that fits.
	exponent, _ := strconv.ParseInt(parts[4], 10, 32)
	unwritten := exponent - int64(len(fraction))
	zeros := unwritten + int64(len(written)-len(digits))
	switch {
	case digits == "":
		return n, true, nil
	case zeros < -ir.MaxPlaces:
		return withoutNoise(text, len(digits))
	case unwritten > 0 && len(digits) > 2 && int64(len(digits))+zeros > 11:
		return n, true, valueError{quote(text) + " may have lost digits, as long numbers do in a spreadsheet", "write it out in full"}
	}
	whole, err := strconv.ParseInt(sign+digits+strings.Repeat("0", int(min(max(zeros, 0), 20))), 10, 64)
	if err != nil {
		return n, true, valueError{quote(text) + " does not fit in 64 bits", "if it is a name, put ' before it"}
	}
	return ir.Decimal(whole, int(max(-zeros, 0))), true, nil
}

// withoutNoise takes a number with too many places. It is still read if that is
// only how programs print floating point, as in 0.30000000000000004.
func withoutNoise(text string, digits int) (n ir.Scalar, isNumber bool, err error) {
	if float, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64); err == nil && float != 0 && 15 < digits && digits < 20 {
		if n, form := workbook.Number(float); form == workbook.Exact {
			return n, true, nil
		}
	}
	return n, true, valueError{quote(text) + " has more than 9 decimal places", "round it"}
}

// bareNumber takes the currency and the percent sign off an amount, and turns an accountant's (5) into -5.
func bareNumber(amount string) (number string, percent bool) {
	number = narrow(amount)
	if len(number) > 2 && number[0] == '(' && number[len(number)-1] == ')' {
		number = "-" + number[1:len(number)-1]
	}
	number, percent = strings.CutSuffix(number, "%")
	number, negative := strings.CutPrefix(number, "-")
	if parts := currencyCode().FindStringSubmatch(number); parts != nil {
		number = parts[1] + parts[2]
	}
	number = strings.TrimFunc(number, func(r rune) bool { return unicode.Is(unicode.Sc, r) || unicode.IsSpace(r) })
	if negative {
		number = "-" + number
	}
	return number, percent
}

// parseAmount reads a cell of a #number column.
func parseAmount(text []byte, point byte) (ir.Scalar, error) {
	number, percent := bareNumber(string(text))
	n, isNumber, err := parseNumber([]byte(number), notation{point, true})
	switch {
	case !isNumber:
		return n, valueError{quote(text) + " is not a number", "write it as 7.5, 80% or €62.50, without a unit"}
	case err != nil || !percent:
		return n, err
	}
	n, err = ir.Apply(ir.Mul, n, ir.Decimal(1, 2))
	if err != nil {
		return n, valueError{quote(text) + " has more than 9 decimal places", "round it"}
	}
	return n, nil
}
