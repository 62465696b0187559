package syntax

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/psc-lang/psc/internal/source"
)

func isForeignQuote(r rune) bool {
	return strings.ContainsRune("“”„‟‘’‚‛«»‹›″′＂「」'`´", r)
}

// lookalikes lists, for what to type, the signs of mathematics, word
// processors and other languages that people write instead.
var lookalikes = [...]struct{ meant, signs string }{
	{"->", "→ ⇒ ⟶ ⟹ ➔ ➜ ➝ ➞ ➡ ⇨ ↦ ⊃ \uf0e0 =>"},
	{":-", "← ⇐ ⟵ ⟸"},
	{"<=", "≤ ⩽ ≦ =<"},
	{">=", "≥ ⩾ ≧"},
	{"!=", "≠ <> /="},
	{"not", "¬ ~ !"},
	{",", "∧ & && 、 ،"},
	{"|", "∨ ∣ │ ¦ ||"},
	{"*", "× · ∗ ⋅"},
	{"/", "÷ ∕ ⁄"},
	{"-", "− – — ‐ ‑ ‒"},
	{"..", "… ‥"},
	{".", "。"},
	{"mod", `\`},
}

// directives says what stands for each of clingo's directives.
var directives = map[string]string{
	"#const":   "const k = 4.",
	"#show":    "show p.",
	"#include": `import "file.ps".`,
}

// explainInvalid says what is wrong with an invalid token, and what to type.
func explainInvalid(at source.Span) source.Diagnostic {
	text := at.Text()
	first, size := utf8.DecodeRuneInString(text)
	if meant := lookalike(text); meant != "" {
		return at.Error(fmt.Sprintf("'%s' is not part of the language", text)).WithHint("type '" + meant + "' instead")
	}
	switch {
	case strings.HasPrefix(text, "%*"):
		return at.Error("this comment is never closed").WithHint("end it with *%")
	case isForeignComment(text):
		return at.Error("this is not how a comment starts").WithHint("use % for the rest of a line, or %* and *% around a block")
	case first == '#':
		return explainDirective(at)
	case first == '"':
		return explainQuoted(at)
	case first == '_':
		return at.Error("a word cannot start with '_'").WithHint("'_' alone stands for any value; a variable starts with an upper-case letter")
	case isDigit(text[0]):
		return explainNumber(at)
	case isForeignQuote(first) && len(text) > size:
		_, closer := utf8.DecodeLastRuneInString(text)
		return at.Error("these are not the quotes of the language").
			WithHint("type straight double quotes: " + strconv.Quote(text[size:len(text)-closer]))
	case isForeignQuote(first):
		return at.Error(text + " is not part of the language").WithHint(`symbols take straight double quotes ("); a word holds letters, digits and '_'`)
	case text == "**", text == "^":
		return at.Error("there is no power operator").WithHint("multiply: X * X")
	case text == "[", text == "]":
		return at.Error("square brackets are not part of the language").WithHint("arguments go in ( ), and elements to count in { }")
	case !unicode.IsGraphic(first) || unicode.IsMark(first):
		return at.Error(fmt.Sprintf("there is an invisible character here (%U)", first)).WithHint("delete it")
	}
	return at.Error(fmt.Sprintf("'%s' is not part of the language", text)).WithHint("to use it in a symbol, put the symbol in double quotes")
}

func lookalike(text string) string {
	const fullWidthShift = '！' - '!'
	if r, _ := utf8.DecodeRuneInString(text); r >= '！' && r <= '～' && !isForeignQuote(r) {
		return string(r - fullWidthShift)
	}
	for _, entry := range lookalikes {
		for sign := range strings.FieldsSeq(entry.signs) {
			if sign == text {
				return entry.meant
			}
		}
	}
	return ""
}

func isForeignComment(text string) bool {
	if rest, hash := strings.CutPrefix(text, "#"); hash {
		return rest == "" || !isWordByte(rest[0])
	}
	return strings.HasPrefix(text, "//") || strings.HasPrefix(text, "/*")
}

func explainDirective(at source.Span) source.Diagnostic {
	problem := at.Error(at.Text() + " is not part of the language")
	if example, known := directives[at.Text()]; known {
		return problem.WithHint("write it like this: " + example)
	}
	if hint := source.DidYouMean(at.Text(), slices.Sorted(maps.Keys(hashWords))); hint != "" {
		return problem.WithHint(hint)
	}
	return problem.WithHint("'#' starts a date, a time, a column's kind, or one of " + strings.Join(BuiltIns(), ", ") + "; a comment starts with %")
}

func explainQuoted(at source.Span) source.Diagnostic {
	if isUnclosedQuote(at.Text()) {
		return at.Error("this quoted symbol is not closed on its line").WithHint(`end it with a straight double quote (")`)
	}
	return at.Error("this quoted symbol has an unknown escape").WithHint(`write \\ for a backslash and \" for a quote`)
}

func isUnclosedQuote(text string) bool {
	inner, opened := strings.CutPrefix(text, `"`)
	inner, closed := strings.CutSuffix(inner, `"`)
	backslashes := len(inner) - len(strings.TrimRight(inner, `\`))
	return opened && (!closed || backslashes%2 == 1)
}

const temporalHint = "a date is written #2027-03-01, a time #07:30, and both #2027-03-01T07:30"

var unmarkedTemporal = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(\d{4}-\d\d-\d\d(?:T\d\d:\d\d)?|\b\d\d?:\d\d)\b|\b\d\d?[./-]\d\d?[./-]\d{4}\b`)
})

// explainUnmarked explains a number that is part of a date or a time without '#', or returns nil.
func explainUnmarked(at source.Span) *source.Diagnostic {
	const reach = len("2027-03-01T07:30")
	from := max(at.Start-reach, 0)
	text := at.File.Text[from:min(at.End+reach, len(at.File.Text))]
	for _, match := range unmarkedTemporal().FindAllSubmatchIndex(text, -1) {
		if whole := at.File.Span(from+match[0], from+match[1]); whole.Start <= at.Start && at.Start < whole.End {
			hint := temporalHint
			if match[2] >= 0 {
				hint = "write #" + whole.Text()
			}
			if whole.Start > 0 && at.File.Text[whole.Start-1] == '#' {
				return new(whole.Error("a date is written year first, with dashes").WithHint(temporalHint))
			}
			return new(whole.Error("a date or a time starts with '#'").WithHint(hint))
		}
	}
	return nil
}

func explainNumber(at source.Span) source.Diagnostic {
	if problem := explainUnmarked(at); problem != nil {
		return *problem
	}
	text := clip(at.Text())
	whole, fraction, _ := strings.Cut(text, ".")
	if strings.Trim(whole+fraction, "0123456789") == "" {
		plain := strings.TrimLeft(whole[:len(whole)-1], "0") + text[len(whole)-1:]
		return at.Error("the number " + text + " starts with a zero").WithHint(fmt.Sprintf("write %s for the number, or %q for a symbol", plain, text))
	}
	return at.Error(text + " is neither a number nor a name").WithHint(fmt.Sprintf("write %q for a symbol; multiplication needs '*'", text))
}

// clip shortens text that is quoted in a message.
func clip(text string) string {
	const longest = 40
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:longest], "") + "..."
}
