package data

import (
	"bytes"
	"errors"
	"strconv"
	"unicode/utf8"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

var (
	sheetError      = pattern(`^#(N/A|(DIV/0|VALUE|REF|NUM|NULL|SPILL|CALC)!|NAME\?)`)
	temporalLiteral = pattern(`^#(\d{4}-\d\d-\d\d(T\d+:\d\d)?|-?\d+:\d\d)$`)
)

// valueError is text that is ambiguous, or cannot be a value.
type valueError struct{ message, hint string }

func (e valueError) Error() string { return e.message + " (" + e.hint + ")" }

// ParseValue turns the text of a flag into a value, as a cell's is. Besides,
// text in double quotes is a symbol, and #2027-03-01 or #07:30 is a literal.
func ParseValue(values *ir.Values, text string) (ir.Value, error) {
	if !utf8.ValidString(text) {
		return 0, valueError{quote(text) + " is not UTF-8", "check the terminal's encoding"}
	}
	trimmed := bytes.TrimSpace(source.Normalise([]byte(text)))
	if symbol, err := strconv.Unquote(string(trimmed)); err == nil && trimmed[0] == '"' {
		return values.Symbol(symbol), nil
	}
	if bytes.HasPrefix(trimmed, []byte("#")) && temporalLiteral().Match(trimmed) {
		literal, err := ir.ParseLiteral(string(trimmed))
		return values.Intern(literal), err
	}
	return parseCell(values, trimmed, notation{})
}

// parseCell reads the text of a cell whose column has no kind: a number if it
// spells one, an error if it spells one ambiguously, and otherwise a symbol.
func parseCell(values *ir.Values, text []byte, known notation) (ir.Value, error) {
	if n, end := scanNatural(text, 0); end > 0 && end == len(text) {
		return n, nil
	}
	switch {
	case len(text) == 0:
		return 0, valueError{"the value is empty", "fill it in"}
	case isSheetError(text):
		return 0, sheetFault(text)
	case text[0] == '\'' && followsTextMark(text[1:]):
		return values.SymbolBytes(text[1:]), nil
	}
	n, isNumber, err := parseNumber(text, known)
	switch {
	case err != nil:
		return 0, err
	case isNumber:
		return values.Intern(n), nil
	}
	return values.SymbolBytes(text), nil
}

func isSheetError(text []byte) bool {
	return len(text) > 0 && text[0] == '#' && sheetError().Match(text)
}

func sheetFault(text []byte) error {
	return valueError{quote(text) + " is a spreadsheet's error", "mend the formula, and save the sheet again"}
}

// followsTextMark reports whether an apostrophe before text only says, as in a
// spreadsheet, that it is neither a formula nor a number.
func followsTextMark(text []byte) bool {
	return source.NeedsTextMark(string(text)) || looksNumeric(text) || paddedInteger().Match(text)
}

// reportValue places a valueError; context says whose value it is.
func (r *reader) reportValue(at source.Span, context string, err error) {
	r.report(valueFault(at, context, err))
}

func valueFault(at source.Span, context string, err error) source.Diagnostic {
	problem, _ := errors.AsType[valueError](err)
	return at.Error(context + ": " + problem.message).WithHint(problem.hint)
}

// columnLabels names a predicate's columns for messages.
func columnLabels(pred ir.Pred) []string {
	labels := make([]string, len(pred.Columns))
	for i, column := range pred.Columns {
		labels[i] = "column " + column.Name
		if column.Name == "" {
			labels[i] += strconv.Itoa(i + 1)
		}
	}
	return labels
}
