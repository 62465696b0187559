package query

import (
	"regexp"
	"strings"
	"sync"
)

const longestSpelling = 40

type spelling struct {
	kind    string
	pattern *regexp.Regexp
}

// spellings are compiled on first use, as most runs never ask.
var spellings = sync.OnceValue(func() []spelling {
	const (
		month = `(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?`
		date  = `(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d|\d\d?[- ]` + month + `[- ]\d{2,4}|` + month + ` \d\d?,? \d{4})`
		clock = `(\d\d?:\d\d(:\d\d)?( ?[ap]m)?|\d\d? ?[ap]m)`
	)
	whole := func(pattern string) *regexp.Regexp { return regexp.MustCompile(`(?i)\A` + pattern + `\z`) }
	return []spelling{
		{"#date", whole(date)},
		{"#time", whole(clock)},
		{"#datetime", whole(date + `[T ]` + clock)},
		{"#number", whole(`-?\p{Sc}? ?-?\d+([.,]\d+)* ?[%\p{Sc}]?`)},
	}
})

// Resembles returns the kind of column, such as #date, that would read a
// symbol's text as a value, or "" if it looks like none.
func Resembles(symbol string) string {
	if len(symbol) > longestSpelling || !strings.ContainsAny(symbol, "0123456789") {
		return ""
	}
	for _, s := range spellings() {
		if s.pattern.MatchString(symbol) {
			return s.kind
		}
	}
	return ""
}
