package syntax

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/psc-lang/psc/internal/source"
)

// mishap is the place where a statement left the grammar.
type mishap struct {
	*parser
	index           int
	before, culprit token   // before is zero at the start of the statement
	open            []token // the brackets open at the culprit, innermost last
	owner           kind    // of the token before the innermost of them
}

// explain says, in the user's terms, why the token at index does not fit.
func (p *parser) explain(index int) source.Diagnostic {
	m := mishap{parser: p, index: index, culprit: p.tokens[index]}
	var owners []kind
	for _, t := range p.tokens[:index] {
		switch t.kind {
		case '(', '{':
			m.open, owners = append(m.open, t), append(owners, m.before.kind)
		case ')', '}':
			m.open, owners = m.open[:len(m.open)-1], owners[:len(m.open)-1]
		}
		m.before = t
	}
	if len(owners) > 0 {
		m.owner = owners[len(owners)-1]
	}
	for _, diagnose := range []func() *source.Diagnostic{m.misplaced, m.keyword, m.brackets, m.declaration, m.habit, m.gap} {
		if problem := diagnose(); problem != nil {
			return *problem
		}
	}
	return *m.problem(m.quote(m.culprit)+" cannot follow "+m.quote(m.before), "")
}

func (m mishap) problem(message, hint string) *source.Diagnostic {
	at := m.span(m.culprit)
	if m.culprit.kind == endOfFile {
		at = m.span(m.before)
	}
	return new(at.Error(message).WithHint(hint))
}

func (m mishap) quote(t token) string {
	if t.kind == endOfFile {
		return "the end of the file"
	}
	return "'" + clip(m.word(t)) + "'"
}

func (m mishap) inside(bracket kind) bool {
	return len(m.open) > 0 && m.open[len(m.open)-1].kind == bracket
}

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
	case k == ':' && m.before.kind == number:
		return explainUnmarked(m.span(m.before))
	}
	return nil
}

// keyword explains a statement that starts wrongly.
func (m mishap) keyword() *source.Diagnostic {
	first := m.tokens[0]
	switch {
	case m.index == 0 && first.kind == '.':
		return m.problem("this '.' ends no statement", "delete it")
	case m.index == 0:
		return m.problem("a statement cannot start with "+m.quote(first), "")
	case first.kind != name && first.kind != variable:
		return nil
	}
	afterFirstWord := m.index == 1 && m.culprit.kind != '(' && startsValue(m.culprit.kind)
	if nearest := source.Nearest(m.word(first), Keywords()); nearest != "" && afterFirstWord {
		return new(m.span(first).Error("no statement starts with " + m.quote(first)).WithHint("did you mean " + nearest + "?"))
	}
	return nil
}

func (m mishap) brackets() *source.Diagnostic {
	k := m.culprit.kind
	closes := k == ')' || k == '}'
	if len(m.open) == 0 {
		if closes {
			return m.problem(m.quote(m.culprit)+" closes no bracket", "")
		}
		return nil
	}
	opener, closer := m.open[len(m.open)-1], kind(')')
	if opener.kind == '{' {
		closer = '}'
	}
	switch {
	case k == ')' && m.before.kind == '(':
		return m.problem("there is nothing between these brackets", "a name without arguments takes no brackets")
	case k == '.' && m.closedLater():
		m.skipLine() // what follows is no statement of its own
		return m.problem("'.' ends the statement inside brackets", "separate values with ','; a range takes two dots, and a symbol with a dot takes double quotes")
	case k == neck && m.inside('{'):
		return m.problem("':-' cannot stand between braces", "conditions follow ':'")
	case closes && k != closer, k == '.', k == endOfFile, k == arrow, k == neck, startsValue(k) && endsValue(m.before.kind) && m.startsLine(m.index) && !m.balanced():
		return new(m.span(opener).Error(m.quote(opener) + " is never closed").WithHint(fmt.Sprintf("add '%c' before %s", closer, m.quote(m.culprit))))
	}
	return nil
}

// closedLater reports whether the rest of the culprit's line closes a bracket that it does not open.
func (m mishap) closedLater() bool {
	rest := scanner{text: m.text, at: m.culprit.end}
	rest.skipLine()
	rest = scanner{text: m.text[:rest.at], at: m.culprit.end}
	for depth := 0; depth >= 0; {
		k := rest.next().kind
		if k == endOfFile {
			return false
		}
		depth += depthChange(k)
	}
	return true
}

func (m mishap) balanced() bool {
	depth := 0
	for _, t := range m.tokens {
		depth += depthChange(t.kind)
	}
	return depth == 0
}

// declaration explains the fixed part of a statement that starts with a keyword.
func (m mishap) declaration() *source.Diagnostic {
	if m.tokens[0].kind != keyword {
		return nil
	}
	word := m.word(m.tokens[0])
	switch word {
	case "const", "apply", "minimize", "maximize":
		if m.index > 2 || len(m.open) > 0 || m.index == 2 && word != "const" && word != "apply" {
			return nil
		}
	case "int", "let": // an expression follows 'in' or '='
		if slices.ContainsFunc(m.tokens[1:m.index], func(t token) bool { return t.kind == keyword || t.kind == relation }) || word == "let" && len(m.open) > 0 {
			return nil
		}
	case "soft":
		if hasOuterColon(m.tokens[:m.index]) || len(m.open) > 0 {
			return nil
		}
	}
	hint := "write it like this: " + forms[word]
	switch k := m.culprit.kind; {
	case k == not || k == mod:
		return m.problem(m.quote(m.culprit)+" is a reserved word", "choose another name")
	case word == "var" && k == name && m.before.kind != variable:
		return m.problem("a variable starts with an upper-case letter", hint)
	case k == variable && word != "var" && word != "soft" && !endsValue(m.before.kind):
		return m.problem(m.quote(m.culprit)+" is a variable, but a name belongs here", "a name starts with a lower-case letter; "+hint)
	case word == "int" && k == '.':
		return m.problem("an int needs a range", hint+" A wide range costs nothing.")
	case word == "int" && k == relation:
		return m.problem("an int is chosen by the solver, from a range", hint+" To name a value, use const or let.")
	case (word == "pred" || word == "int") && (k == number || k == dots) && len(m.open) > 0:
		return m.problem("a type is the name of a data predicate", "state the values as facts, 'index(1..8).', and write '"+word+" p(index)'")
	case word == "pred" && k == ',' && len(m.open) == 0:
		return m.problem("pred declares one predicate", "write one statement for each")
	case word == "int" && k == ',' && len(m.open) == 0:
		return m.problem("int declares one name", "write one statement for each")
	}
	return m.problem(fmt.Sprintf("%s cannot follow %s in this %s statement", m.quote(m.culprit), m.quote(m.before), word), hint)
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
		return m.problem("an aggregate holds terms, ':' and conditions", "write it like this: #count { Y : edge(X, Y) }")
	case k == relation && endsValue(before) && !m.inside('('):
		return m.problem("comparisons cannot be chained", "write 'A < B, B < C'")
	case k == ';' && len(m.open) == 0:
		return m.problem("';' only separates rows and elements", "end a statement with '.'; write ',' for 'and' and '|' for 'or'")
	case k == ':' && len(m.open) == 0 && (m.word(m.tokens[0]) == "minimize" || m.word(m.tokens[0]) == "maximize"):
		return m.problem("an objective takes no conditions", "add up its cases: 'minimize #sum { cost(I) : item(I) }.'")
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

// gap explains a missing separator or operand.
func (m mishap) gap() *source.Diagnostic {
	before, culprit := m.quote(m.before), m.quote(m.culprit)
	k := m.culprit.kind
	switch {
	case !endsValue(m.before.kind):
		wanted := "a value"
		if !m.inside('(') && (m.before.kind == not || strings.ContainsRune(",|;:{", rune(m.before.kind))) {
			wanted = "an atom"
		}
		return m.problem(wanted+" is missing between "+before+" and "+culprit, "")
	case !startsValue(k) && k != not && k != '{':
		return nil
	case m.inside('('):
		return m.problem("something is missing between "+before+" and "+culprit, "separate arguments with ','; a symbol with spaces takes double quotes")
	case m.inside('{'):
		return m.problem("something is missing between "+before+" and "+culprit, "conditions follow ':' and are separated by ','; elements are separated by ';'")
	}
	return m.problem("something is missing between "+before+" and "+culprit, "add ',', '|' or '->', or end the statement with '.'")
}
