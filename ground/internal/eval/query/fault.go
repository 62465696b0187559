package query

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// The causes of a fault, besides the errors of ir.Apply.
var (
	errWrongKind = errors.New("a value is of the wrong kind")
	errUnordered = errors.New("two values have no order")
	errRangeEnds = errors.New("two values make no range")
)

// fault is an expression that has no value. Most are ruled out and never
// shown, so recording one allocates nothing.
type fault struct {
	cause        error // nil if text is the whole message
	at           source.Span
	text, hint   string
	wanted       string // with errWrongKind: what the value in the role that text names must be
	first, other Value
	unary        bool
	bindings     []Binding
}

// Fail records an error in the current binding, and returns false.
func (m *Machine) Fail(at source.Span, message, hint string) bool {
	m.fault = fault{at: at, text: message, hint: hint}
	return false
}

// Reject records that a value is not what its role wants, and returns false.
func (m *Machine) Reject(at source.Span, role, wanted string, v Value) bool {
	m.fault = fault{cause: errWrongKind, at: at, text: role, wanted: wanted, first: v}
	return false
}

// Err returns why a run stopped: what Halt was given, or a source.Diagnostic.
func (m *Machine) Err() error {
	if m.halted != nil {
		return m.halted
	}
	f, values := m.fault, m.scope.env.Values
	message, hint := f.describe(values)
	slices.SortFunc(f.bindings, func(a, b Binding) int { return int(a.Slot - b.Slot) })
	separator := ", where "
	for _, b := range f.bindings {
		message += separator + b.Name + " = " + Format(values, b.Value)
		separator = ", "
	}
	return f.at.Error(message).WithHint(hint)
}

// KindsHint says what arithmetic dates and times have.
const KindsHint = "add days to a date, minutes to a time, or a time to a date; or take the difference of two of one kind, " +
	"as in T - #00:00, which is a number of minutes"

func (f *fault) describe(values *ir.Values) (message, hint string) {
	is := func(v Value) string { return Format(values, v) + " is " + v.Kind.String() }
	operands := is(f.first)
	if !f.unary {
		operands += " and " + is(f.other)
	}
	switch {
	case f.cause == nil:
		return f.text, f.hint
	case errors.Is(f.cause, errWrongKind):
		return fmt.Sprintf("%s must be %s, but %s", f.text, f.wanted, is(f.first)), f.numberHint(values)
	case errors.Is(f.cause, errUnordered):
		return fmt.Sprintf("%s cannot order values of two kinds: %s", Excerpt(f.at), operands),
			cmp.Or(columnHint(values, f.first), columnHint(values, f.other), "write a date as #2027-03-01 and a time as #07:30; a date plus a time is a date and time")
	case errors.Is(f.cause, errRangeEnds):
		return "the ends of a range must be two integers, two dates or two times, but " + operands,
			cmp.Or(columnHint(values, f.first), columnHint(values, f.other))
	case errors.Is(f.cause, ir.ErrOverflow):
		return "integer overflow in " + Excerpt(f.at), "integers have 64 bits"
	case errors.Is(f.cause, ir.ErrDivision):
		return "division by zero in " + Excerpt(f.at), "add a condition that rules out a divisor of 0"
	case errors.Is(f.cause, ir.ErrKinds):
		return fmt.Sprintf("%s has no value: %s", Excerpt(f.at), operands), KindsHint
	}
	return fmt.Sprintf("%s has no value: %v", Excerpt(f.at), f.cause), ""
}

// numberHint is for a value that stands where another kind belongs.
func (f *fault) numberHint(values *ir.Values) string {
	if f.first.Kind == ir.TimeValue && f.wanted == "a number" {
		return "for the minutes of a time T, write T - #00:00"
	}
	return columnHint(values, f.first)
}

// columnHint is for a symbol that was meant to be read as something else.
func columnHint(values *ir.Values, v Value) string {
	if v.Kind != ir.SymbolValue {
		return ""
	}
	text, _ := values.AsSymbol(ir.Value(v.N))
	if kind := Resembles(text); kind != "" {
		return "declare its column with ': " + kind + "'"
	}
	return ""
}

// Excerpt returns source text on one line, cut short if it is long.
func Excerpt(at source.Span) string {
	const longest = 60
	text := []rune(strings.Join(strings.Fields(at.Text()), " "))
	if len(text) > longest {
		return string(text[:longest]) + "..."
	}
	return string(text)
}
