package syntax

import (
	"maps"
	"slices"
)

// forms gives an example of each statement that starts with a keyword.
var forms = map[string]string{
	"const":    "const k = 4.",
	"data":     "data edge(from: vtx, to: vtx).",
	"pred":     "pred color(vtx, clr).",
	"int":      "int start(task) in 0..100.",
	"let":      "let finish(T) = start(T) + L :- length(T, L).",
	"var":      "var vtx X, Y.",
	"show":     "show color, use.",
	"import":   `import "std/assign".`,
	"schema":   "schema name(p/2, size).",
	"apply":    "apply name(queen, 8).",
	"minimize": "minimize { take(I) = W : cost(I, W) }.",
	"maximize": "maximize { take(I) = V : value(I, V) }.",
	"soft":     "soft 3 : a, b -> c.",
}

// innerKeywords gives the word that may follow the name in a statement.
var innerKeywords = map[string]string{"int": "in", "data": "from", "show": "per"}

// Keywords returns the words that start a statement, in order.
func Keywords() []string { return slices.Sorted(maps.Keys(forms)) }

// Form returns an example of the statement that starts with the keyword.
func Form(keyword string) string { return forms[keyword] }

// InnerKeyword returns the other word of the statement that starts with the keyword, or "".
func InnerKeyword(keyword string) string { return innerKeywords[keyword] }

// markKeywords decides which words of a statement are keywords. None is
// reserved: a word is one only where an atom or a constant of that name could not stand.
func markKeywords(text []byte, tokens []token) {
	if len(tokens) < 2 || tokens[0].kind != name {
		return
	}
	word := text[tokens[0].start:tokens[0].end]
	if forms[string(word)] == "" || !isKeyword(string(word), tokens) {
		return
	}
	tokens[0].kind = keyword
	inner := innerKeywords[string(word)]
	for i := range outerTokens(tokens) {
		if t := &tokens[i]; i > 1 && endsValue(tokens[i-1].kind) && t.kind == name && string(text[t.start:t.end]) == inner {
			t.kind = keyword
		}
	}
}

func isKeyword(word string, tokens []token) bool {
	switch next := tokens[1].kind; next {
	case '(', '-':
		return word == "soft" && hasOuterColon(tokens) || (word == "minimize" || word == "maximize") && isArithmetic(tokens)
	case '{':
		return word != "int" && word != "let" // a constant, as the lower bound
	default:
		return startsValue(next) || next == resource || next == not || next == invalid || next == ':' || next == '@'
	}
}

// outerTokens yields the indices of the tokens that stand in no brackets; opening brackets do.
func outerTokens(tokens []token) func(func(int) bool) {
	return func(yield func(int) bool) {
		depth := 0
		for i, t := range tokens {
			if depth == 0 && !yield(i) {
				return
			}
			depth += depthChange(t.kind)
		}
	}
}

func hasOuterColon(tokens []token) bool {
	for i := range outerTokens(tokens) {
		if tokens[i].kind == ':' {
			return true
		}
	}
	return false
}

// isArithmetic reports whether a statement is one expression, and not an atom or a clause.
func isArithmetic(tokens []token) bool {
	operators := 0
	for i := range outerTokens(tokens) {
		switch k := tokens[i].kind; {
		case separatesTerms(k), k == '{' && tokens[i-1].kind != fold:
			return false
		case isOperator(k):
			operators++
		}
	}
	return operators > 0
}
