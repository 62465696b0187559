package syntax

import (
	"fmt"
	"slices"
	"strings"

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
	for _, diagnose := range []func() *source.Diagnostic{m.misplaced, m.quantity, m.keyword, m.brackets, m.declaration, m.habit, m.gap} {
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
	}
	return m.problem(fmt.Sprintf("%s cannot follow %s in this %s statement", m.quote(m.culprit), m.quote(m.before), word), hint)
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
