package syntax

import (
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/psc-lang/psc/internal/source"
)

// misplaced explains a word or a sign that has only one place.
func (m mishap) misplaced() *source.Diagnostic {
	switch k := m.culprit.kind; {
	case k == '@':
		return m.problem("a rank follows minimize, maximize or soft", "write 'minimize@2 { p(X) = W : cost(X, W) }.' or 'soft@2 W : ...'")
	case m.before.kind == '@':
		return m.problem("a rank is an integer, a constant or a variable", "write it like this: minimize@2 x + y.")
	case k == columnKind && m.word(m.tokens[0]) != "data":
		return m.problem(m.word(m.culprit)+" only describes a column of a data statement", "write 'data leave(who, day: #date).'; "+temporalHint)
	case k == columnKind:
		return m.problem("a column's kind follows its name and ':'", "write it like this: data leave(who, day: #date).")
	case k == resource:
		return m.problem(m.word(m.culprit)+" has no value", "it stands alone on the right of a clause")
	case m.before.kind == resource, m.owner == resource && k == '}':
		return m.problem("tasks stand between braces, each with its start and its length", "write it like this: #disjoint { start(T), L : length(T, L) }")
	case k == relation && m.before.kind == '}' && len(m.open) == 0 && slices.ContainsFunc(m.tokens, func(t token) bool { return t.kind == resource }):
		return m.problem("a capacity takes no comparison sign", "write it like this: #cumulative { start(T), L, N : needs(T, L, N) } 3")
	case k == '.' && !endsValue(m.before.kind) && m.index > 0 && m.culprit.end < len(m.text) && unicode.IsDigit(rune(m.text[m.culprit.end])):
		m.skipLine() // what follows is no statement of its own
		return m.problem("a decimal starts with a digit", "write 0.5 for .5")
	case k == ':' && m.before.kind == number:
		return explainUnmarked(m.span(m.before))
	}
	return nil
}

// quantity explains the slips in an int, a let and an objective.
func (m mishap) quantity() *source.Diagnostic {
	var word string
	if m.tokens[0].kind == keyword {
		word = m.word(m.tokens[0])
	}
	before, k, outer := m.before.kind, m.culprit.kind, len(m.open) == 0
	isGoal := word == "minimize" || word == "maximize"
	switch {
	case k == '{' && before == name && hashWords["#"+m.word(m.before)] == fold:
		return new(m.span(m.before).Error("an aggregate starts with '#'").WithHint("write #" + m.word(m.before)))
	case word == "int" && outer && k == neck:
		return m.problem("an int takes no conditions, and its range is the same for all its rows",
			"list its rows in a predicate, 'int x(item) : stocked in 0..100.', and narrow it with a clause: 'most(I, N) -> x(I) <= N.'")
	case k == '{' && (isOperator(before) || word == "let" && outer && before == relation), before == '}' && isOperator(k) && isGoal:
		return m.problem("braces alone have no value", "write '#count { X : p(X) }', or '#sum { W : p(X), cost(X, W) }'")
	case isGoal && outer && k == ':':
		return m.problem("an objective takes no conditions", "add up its cases: 'minimize #sum { cost(I) : item(I) }.'")
	case isGoal && outer && k == ',':
		return m.problem("an objective is one quantity", "join them with '+', or rank them: 'minimize@2 x. minimize@1 y.'")
	case word == "int" && outer && k == ',':
		return m.problem("int declares one name", "write one statement for each")
	case word == "int" && k == variable && m.index == 3 && before == '(':
		return m.problem("an int's arguments are types, and its range is the same for all its rows",
			"write 'int x(item) in 0..100.', and narrow it with a clause: 'most(I, N) -> x(I) <= N.'")
	}
	return nil
}

// habit explains what other languages allow and this one writes differently.
func (m mishap) habit() *source.Diagnostic {
	before, k := m.before.kind, m.culprit.kind
	switch {
	case k == '(' && before == variable:
		first, size := utf8.DecodeRuneInString(m.word(m.before))
		meant := string(unicode.ToLower(first)) + clip(m.word(m.before)[size:])
		return new(m.span(m.before).Error(m.quote(m.before) + " is a variable, so it cannot take arguments").
			WithHint("a predicate starts with a lower-case letter: " + meant))
	case k == arrow && m.word(m.before) == "<":
		return m.problem("'<->' is not an operator", "write two clauses, 'a -> b.' and 'b -> a.'")
	case k == '{' && before == relation, k == relation && before == '}':
		return m.problem("the bounds of a cardinality atom take no comparison sign", "write '1 { ... } 3' for between 1 and 3, and '2 { ... } 2' for exactly 2")
	case before == fold, m.owner == fold && (k == '}' && endsValue(before) || k == ';' || before == '{'):
		return m.problem("an aggregate holds terms, ':' and conditions", "write it like this: #count { Y : edge(X, Y) }, or #sum { W * x(I) : weight(I, W) }")
	case k == relation && endsValue(before) && !m.inside('('):
		return m.problem("comparisons cannot be chained", "among conditions, write 'A < B, B < C'; to demand both, write two clauses, or 'x = 1..9'")
	case k == ';' && len(m.open) == 0:
		return m.problem("';' only separates rows and elements", "end a statement with '.'; write ',' for 'and' and '|' for 'or'")
	case k == neck && m.tokens[0].kind == keyword && m.word(m.tokens[0]) != "let":
		return m.problem("only a rule or a let takes ':-'", "write it like this: "+forms[m.word(m.tokens[0])])
	case k == ':' && len(m.open) == 0:
		return m.problem("':' only starts the conditions of an element between braces", "a rule or a let takes ':-', and a clause has its conditions on the left of '->'")
	case (k == arrow || k == neck) && endsValue(before):
		return m.problem("a statement has only one '->' or ':-'", "join conditions with ',', and end each statement with '.'")
	case k == not && before == not:
		return m.problem("'not' stands twice", "remove both")
	case (k == not || k == mod) && m.inside('(') && !endsValue(before):
		return m.problem(m.quote(m.culprit)+" is a reserved word", `as a symbol it takes quotes: "`+m.word(m.culprit)+`"`)
	case k == name && endsValue(before) && (m.word(m.culprit) == "and" || m.word(m.culprit) == "or"):
		return m.problem(m.quote(m.culprit)+" is not an operator", "write ',' for 'and' on the left of '->', and '|' for 'or' on the right")
	case k == fold && endsValue(before), before == '}' && startsValue(k) && len(m.open) == 0 && !m.startsLine(m.index):
		return m.problem("an aggregate is a value, and takes no bounds", "compare it: '#count { X : p(X) } <= 3'")
	case k == name && endsValue(before) && m.word(m.culprit) == "in":
		return m.problem("'in' is not an operator", "write 'X = 1..9' for a range, and 'vtx(X)' for a predicate's values")
	}
	return nil
}
