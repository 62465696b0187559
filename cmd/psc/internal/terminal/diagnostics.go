package terminal

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/fatih/color"
	"golang.org/x/text/width"

	"github.com/psc-lang/psc/internal/flagname"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

// Error prints an error, with its source lines if it has any.
func (t *Terminal) Error(err error) { t.Diagnostics(diagnosticsOf(err)) }

// Diagnostics prints errors and, unless Quiet, warnings.
func (t *Terminal) Diagnostics(list source.Diagnostics) {
	for _, d := range list {
		if !d.Warning || !t.Quiet {
			t.Print(t.render(d))
		}
	}
}

func diagnosticsOf(err error) source.Diagnostics {
	if joined, several := err.(interface{ Unwrap() []error }); several {
		var list source.Diagnostics
		for _, one := range joined.Unwrap() {
			list = append(list, diagnosticsOf(one)...)
		}
		return list
	}
	if list, ok := errors.AsType[source.Diagnostics](err); ok {
		return list
	}
	if d, ok := errors.AsType[source.Diagnostic](err); ok {
		return source.Diagnostics{d}
	}
	if e, ok := errors.AsType[*plcc.RuleError](err); ok {
		d := source.Diagnostic{Place: placeOf(e.Rule), Message: e.Message, Hint: e.Hint}
		if e.Rule.Via != "" {
			d.Message += " (applied at " + e.Rule.Via + ")"
		}
		return source.Diagnostics{d}
	}
	return source.Diagnostics{{Message: err.Error()}}
}

func placeOf(rule plcc.Rule) source.Place {
	place := source.Place{File: rule.File, Line: rule.Line, Col: rule.Col}
	if first, _, _ := strings.Cut(rule.Text, "\n"); first != "" {
		place.Source, place.Width = strings.Repeat(" ", max(rule.Col-1, 0))+first, len([]rune(first))
	}
	return place
}

func (t *Terminal) render(d source.Diagnostic) string {
	var text strings.Builder
	hue := color.FgRed
	if d.Warning {
		hue = color.FgYellow
	}
	t.section(&text, d.Place, d.Severity(), hue, flagname.Reword(d.Message))
	if d.Hint != "" {
		fmt.Fprintf(&text, "  %s %s\n", t.paint("hint:", color.FgGreen, color.Bold), printable(flagname.Reword(d.Hint)))
	}
	for _, note := range d.Notes {
		t.section(&text, note.Place, "note", color.FgCyan, note.Message)
	}
	return text.String()
}

func (t *Terminal) section(text *strings.Builder, at source.Place, label string, hue color.Attribute, message string) {
	prefix := at.Prefix()
	if prefix == "" {
		prefix = "psc: "
	}
	fmt.Fprintf(text, "%s%s %s\n", t.paint(printable(prefix), color.Bold), t.paint(label+":", hue, color.Bold), printable(message))
	if strings.TrimSpace(at.Source) == "" {
		return
	}
	before, marked, after := excerpt(at)
	number := strconv.Itoa(at.Line)
	caret := "^" + strings.Repeat("~", max(cells(marked)-1, 0))
	fmt.Fprintf(text, "  %s | %s%s%s\n", number, before, marked, after)
	fmt.Fprintf(text, "  %*s | %*s%s\n", len(number), "", cells(before), "", t.paint(caret, hue, color.Bold))
}

// excerpt cuts the line around the place, and shortens a very long one.
func excerpt(at source.Place) (before, marked, after string) {
	const context = 100
	line := []rune(at.Source)
	start := min(max(at.Col-1, 0), len(line))
	end := min(start+min(at.Width, context), len(line))
	from, to := max(start-context, 0), min(end+context, len(line))
	shown := func(part []rune) string { return printable(strings.ReplaceAll(string(part), "\t", "    ")) }
	before, marked, after = shown(line[from:start]), shown(line[start:end]), shown(line[end:to])
	if from > 0 {
		before = "..." + before
	}
	if to < len(line) {
		after += "..."
	}
	return before, marked, after
}

// printable keeps the user's text from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// cells returns the columns that text takes on a terminal.
func cells(text string) int {
	total := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			total += 2
		case !unicode.Is(unicode.Mn, r):
			total++
		}
	}
	return total
}
