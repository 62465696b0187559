package source

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Diagnostic is an error or a warning about the user's input.
//
// Package lang exports it, with Diagnostics, Note and Place. Their fields and
// methods are therefore public API, and must mention no other internal type.
type Diagnostic struct {
	Place
	Warning bool // as opposed to an error
	Message string
	Hint    string // the fix, where there is one
	Notes   []Note
}

// Note is a second place that explains a diagnostic.
type Note struct {
	Place
	Message string
}

// Prefix returns "file:line:col: ", or as much of it as is known.
func (p Place) Prefix() string {
	switch {
	case p.File == "":
		return ""
	case p.Cell != "":
		return p.File + ":" + p.Cell + ": "
	case p.Line == 0:
		return p.File + ": "
	}
	return fmt.Sprintf("%s:%d:%d: ", p.File, p.Line, max(p.Col, 1))
}

// Severity returns "error" or "warning".
func (d Diagnostic) Severity() string {
	if d.Warning {
		return "warning"
	}
	return "error"
}

// Error returns the diagnostic on one line, without the source.
func (d Diagnostic) Error() string {
	text := d.Prefix() + d.Severity() + ": " + d.Message
	if d.Hint != "" {
		text += " (" + d.Hint + ")"
	}
	return text
}

// Error returns an error at the span.
func (s Span) Error(message string) Diagnostic {
	return Diagnostic{Place: s.Place(), Message: message}
}

// Warn returns a warning at the span.
func (s Span) Warn(message string) Diagnostic {
	return Diagnostic{Place: s.Place(), Message: message, Warning: true}
}

// WithHint returns the diagnostic with a suggested fix.
func (d Diagnostic) WithHint(hint string) Diagnostic {
	d.Hint = hint
	return d
}

// WithNote returns the diagnostic with one more place.
func (d Diagnostic) WithNote(at Place, message string) Diagnostic {
	d.Notes = append(slices.Clip(d.Notes), Note{Place: at, Message: message})
	return d
}

// Diagnostics is the errors and warnings of one run, in order.
type Diagnostics []Diagnostic

// Error returns one line for each diagnostic.
func (list Diagnostics) Error() string {
	lines := make([]string, len(list))
	for i, d := range list {
		lines[i] = d.Error()
	}
	return strings.Join(lines, "\n")
}

// Err returns the whole list if it holds an error, and nil if only warnings.
func (list Diagnostics) Err() error {
	if slices.ContainsFunc(list, func(d Diagnostic) bool { return !d.Warning }) {
		return list
	}
	return nil
}

// Nearest returns the candidate that word most likely misspells, or "".
func Nearest(word string, candidates []string) string {
	best, bestDistance := "", min(max(len(word)/2, 1), 3)+1
	for _, candidate := range slices.Sorted(slices.Values(candidates)) {
		if len(candidate) > len(word)+16 || len(word) > len(candidate)+16 {
			continue
		}
		distance := levenshtein.ComputeDistance(strings.ToLower(word), strings.ToLower(candidate))
		if distance == 2 && swapped(word, candidate) {
			distance = 1
		}
		if distance < bestDistance && distance < max(len(word), len(candidate)) {
			best, bestDistance = candidate, distance
		}
	}
	return best
}

// swapped reports whether two words differ by one exchange of neighbours.
func swapped(a, b string) bool {
	for i := 0; i+1 < len(a) && len(a) == len(b); i++ {
		if a[i] != b[i] {
			return a[i] == b[i+1] && a[i+1] == b[i] && a[i+2:] == b[i+2:]
		}
	}
	return false
}

// DidYouMean returns a hint that names the nearest candidate, or "".
func DidYouMean(word string, candidates []string) string {
	if nearest := Nearest(word, candidates); nearest != "" {
		return "did you mean " + nearest + "?"
	}
	return ""
}

// Unknown returns the error for a word that is none of the choices.
func Unknown(what, word string, choices []string) error {
	return Diagnostic{
		Message: fmt.Sprintf("unknown %s %q: choose from %s", what, word, strings.Join(choices, ", ")),
		Hint:    DidYouMean(word, choices),
	}
}
