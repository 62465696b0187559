package syntax

import (
	"regexp"
	"sync"
)

// idiom is a way to say something in another modelling language.
type idiom struct {
	pattern       string // its first group is the place to blame
	message, hint string
}

const (
	// generator is MiniZinc's `(i, j in`.
	generator = `\s*\(\s*\w+(?:\s*,\s*\w+)*\s+in\b`
	// ownLine is the rest of a statement's first line.
	ownLine = `[^;%\n]*`
)

// idioms are mostly those of MiniZinc, clingo and clingcon. The first that fits explains a faulty statement.
var idioms = []idiom{
	{`^` + ownLine + `\b(all_?different)\b`, "there is no alldifferent",
		`for ints, write 't(A), t(B), A < B -> x(A) != x(B).'; for a pred, apply all_different of "std/assign"`},
	{`^` + ownLine + `\b(forall)` + generator, "there is no forall", "a clause holds for all values of its variables: 'item(I) -> x(I) <= 3.'"},
	{`^` + ownLine + `\b(exists)` + generator, "there is no exists", "count the cases: '1 { p(I) : item(I) }', or '#count { I : item(I), x(I) > 3 } >= 1'"},
	{`^` + ownLine + `\b(sum|min|max)` + generator, "an aggregate is written with '#' and braces", "write it like this: #sum { W * x(I) : weight(I, W) }"},
	{`^(?:constraint\s+)(disjunctive|cumulative)\b`, "tasks are written with '#' and braces",
		"write '#disjoint { start(T), L : length(T, L) }.' or '#cumulative { start(T), L, N : needs(T, L, N) } 3.'"},
	{`^(constraint)\s`, "no statement starts with 'constraint'", "write the constraint alone, and end it with '.': 'x + y <= 10.'"},
	{`^(solve)\s+satisfy`, "no statement starts with 'solve'", "delete it: a model without an objective asks for any solution"},
	{`^(solve)\s`, "no statement starts with 'solve'", "write the objective alone: 'minimize x + y.'"},
	{`^(?:array\s*\[` + ownLine + `)?\b(var\s+bool)\s*:`, "this is not how a decision is declared", "write 'pred p.', or 'pred p(item).' for one for each item"},
	{`^(array)\s*\[` + ownLine + `\bof\s+var\b`, "there are no arrays", "state the indices as facts, 'index(1..n).', and write 'int x(index) in 1..9.'"},
	{`^(var)\s` + ownLine + `:`, "var only gives a type to the variables of clauses", "for an integer that the solver chooses, write 'int x in 1..9.'"},
	{`^(array\s*\[|set\s+of\b|enum\s)`, "there are no arrays, sets or enums", "state facts, 'colour(red; green).', or declare a table, 'data weight(item, amount).'"},
	{`^((?:par\s+)?(?:int|float|bool))\s*:`, "this is not how a constant is declared", "write 'const n = 8.', or 'const n.' to set it with -c"},
	{`^(include)\s*"`, "no statement starts with 'include'", `write it like this: import "std/assign".`},
	{`^(output)\s*\[`, "no statement starts with 'output'", "name what to print: 'show x, y.'"},
	{`^` + ownLine + `\b(if)\s.*\bthen\b`, "there is no if", "write a clause for each case: 'x > 2 -> y = 1.' and 'x <= 2 -> y = 0.'"},
	{`^(min|max)\s+[\w#]`, "an objective starts with minimize or maximize", "write it like this: maximize x + y."},
	{`^` + ownLine + `\d(%)`, "'%' starts a comment", "write 15% as 0.15, and a remainder as 'X mod 5'"},
	{`^(:~)`, "':~' is not part of the language", "for ':~ a, b. [3@2]', write 'soft@2 3 : a, b -> .'"},
	{`^(#minimi[sz]e)\b`, "an objective takes no '#'", "for '#minimize { W@2, X : p(X), cost(X, W) }', write 'minimize@2 #sum { W : p(X), cost(X, W) }.'"},
	{`^(#maximi[sz]e)\b`, "an objective takes no '#'", "for '#maximize { W@2, X : p(X), value(X, W) }', write 'maximize@2 #sum { W : p(X), value(X, W) }.'"},
	{`^(&(?:dom|sum|diff|distinct|minimize))\s*\{`, "there are no theory atoms", "declare 'int x in 1..9.', and compare it like any value: 'x + 3 <= y.'"},
}

// idiomPatterns is compiled at the first syntax error, so that it costs a sound file nothing.
var idiomPatterns = sync.OnceValue(func() []*regexp.Regexp {
	patterns := make([]*regexp.Regexp, len(idioms))
	for i, idiom := range idioms {
		patterns[i] = regexp.MustCompile(idiom.pattern)
	}
	return patterns
})

// foreignEnd finds where a statement of another language ends: at MiniZinc's ';', or after clingo's weight.
var foreignEnd = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?m);[ \t]*(?:%.*)?$|\.[ \t]*\[[^\]\n]*\]`)
})

// explainForeign replaces the errors of the statement just read, from the
// index first on, by one that translates it, if it is in another language.
func (p *parser) explainForeign(start, first int) {
	const longest = 2000
	text := p.text[start:min(start+longest, len(p.text))]
	own := text[:min(p.at-start, len(text))]
	for i, pattern := range idiomPatterns() {
		match := pattern.FindSubmatchIndex(own)
		if match == nil {
			continue
		}
		at := p.file.Source.Span(start+match[2], start+match[3])
		p.problems = append(p.problems[:first], at.Error(idioms[i].message).WithHint(idioms[i].hint))
		if end := foreignEnd().FindIndex(text); end != nil && end[0] < len(own) {
			p.at = start + end[1]
		}
		return
	}
}
