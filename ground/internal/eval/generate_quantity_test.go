package eval

import (
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// This file adds definitions, quantities, tasks, ranks and decimals to the generator.

// drawQuantities is drawProgram for them. A tiny program has few enough worlds to try them all.
func drawQuantities(t *rapid.T, tiny bool) string {
	g := &generator{t: t, data: []signature{{"s", 1}, {"t", 1}, {"e", 2}, {"b", 1}}, decisions: decisions}
	g.reseed()
	g.symbols, g.decimals = !tiny && g.chance(8), g.chance(3)
	types := g.typeFacts("s") + " " + g.typeFacts("t") + " " + g.facts("e", 2, 8)
	if tiny {
		types, g.decisions = "s(0..1). t(1). e(0, 1; 1, 2).", decisions[:4]
	}
	lines := []string{
		"data s(id). data t(id). data e(x, y). b(0..1). const k = " + g.small() + ". " + types,
		"pred a. pred p(s). pred q(s, t). var s S, S2. var t T.",
		fmt.Sprintf("int x(b) in %d..1. int y in -1..%d. let f(X) = X + %s :- b(X).", g.rand.IntN(2), g.rand.IntN(4)-1, g.number()),
	}
	if !tiny {
		lines = append(lines, "pred u(s, t) : e. pred w(t) : b.")
	}
	g.quantities = []signature{{"x", 1}, {"x", 1}, {"y", 0}}
	for i := range rapid.IntRange(0, 3).Draw(t, "definitions") {
		g.reseed()
		lines = append(lines, g.definition(fmt.Sprint("d", i)))
	}
	for range rapid.IntRange(1, 3).Draw(t, "statements") {
		g.reseed()
		lines = append(lines, g.demand())
	}
	return strings.Join(lines, "\n")
}

// definition names only what is defined already, and itself in positive atoms.
func (g *generator) definition(name string) string {
	if g.chance(3) {
		text := fmt.Sprintf("let %s(X) = %s :- b(X).", name, g.quantity([]string{"X"}, 2))
		if g.chance(3) {
			text = fmt.Sprintf("let %[1]s(0) = %[1]s(1) + %[2]s. let %[1]s(1) = %[3]s.", name, g.quantity(nil, 1), g.quantity(nil, 1))
		}
		g.quantities = append(g.quantities, signature{name, 1})
		return text + g.oneOf("", " show a, p, q, x, y, "+name+".")
	}
	own := signature{name, 1}
	text := g.oneOf("", "", name+"(0). ") + fmt.Sprintf("%s(X) :- %s. ", name, g.oneOf("p(X)", "q(X, _)", "b(X), a"))
	text += g.several(1, 2, " ", func() string {
		var outer, items []string
		for range g.rand.IntN(3) {
			items = append(items, g.atom([]signature{own}, outer, &outer, 0))
		}
		vars, more := g.openBody(outer, 1, true)
		return fmt.Sprintf("%s(%s) :- %s.", name, g.oneOf(g.index(vars), "#round("+g.expr(vars, 1)+") mod 3"), strings.Join(append(items, more...), ", "))
	})
	g.decisions = append(slices.Clip(g.decisions), own, own)
	return text
}

// index is mostly a row that exists.
func (g *generator) index(vars []string) string {
	if g.chance(25) {
		return g.expr(vars, 0)
	}
	return "#round(" + g.expr(vars, 0) + ") mod 2"
}

// premises mostly have bindings, as few bodies of chance do.
func (g *generator) premises(outer []string) (vars, items []string) {
	if g.chance(3) {
		return g.body(outer, 0, true)
	}
	v := g.variable()
	return append(slices.Clip(outer), v), []string{fmt.Sprintf(g.oneOf("b(%s)", "b(%s)", "s(%s)", "p(%s)", "q(%s, _)"), v)}
}

func (g *generator) openBody(outer []string, depth int, braces bool) (vars, items []string) {
	vars, items = g.premises(outer)
	for range g.rand.IntN(3) {
		switch kind := g.rand.IntN(5); {
		case kind == 0 && braces:
			items = append(items, g.decision(vars))
		case kind <= 1:
			items = append(items, g.comparison(vars, depth))
		default:
			items = append(items, g.not()+g.atom(g.decisions, vars, nil, 0))
		}
	}
	return vars, items
}

func (g *generator) quantity(vars []string, depth int) string {
	if depth == 0 || g.chance(4) {
		s := g.quantities[g.rand.IntN(len(g.quantities))]
		if s.arity == 0 {
			return s.name
		}
		return s.name + "(" + g.index(vars) + ")"
	}
	if g.chance(2) {
		inner, body := g.openBody(vars, depth-1, false)
		fold, term := g.oneOf("#count", "#sum", "#sum", "#min", "#max"), g.expr(inner, 1)
		if fold != "#count" && g.chance(2) {
			term = g.quantity(inner, depth-1)
		} else {
			body = append(body, g.oneOf("a", "not a", "p(_)", g.atom(g.decisions, inner, nil, 0)))
		}
		return fmt.Sprintf("%s { %s : %s }", fold, term, strings.Join(body, ", "))
	}
	form := g.oneOf("(A + B)", "(A - B)", "(B - A)", "(A * N)", "(N * A)", "(A / N)", "(A mod N)", "min(A, B)", "max(B, A)", "abs(A)", "(-A)")
	factor := g.oneOf("2", "3", "-2", g.number(), "f(1)")
	return strings.NewReplacer("A", g.quantity(vars, depth-1), "B", g.either(vars, depth-1), "N", factor).Replace(form)
}

func (g *generator) either(vars []string, depth int) string {
	if g.chance(2) {
		return g.oneOf(g.expr(vars, 0), "f("+g.index(vars)+")")
	}
	return g.quantity(vars, depth)
}

func (g *generator) comparison(vars []string, depth int) string {
	if g.chance(8) {
		return g.quantity(vars, depth) + g.oneOf(" = ", " != ") + fmt.Sprintf("%d..%d", g.rand.IntN(3)-1, g.rand.IntN(3))
	}
	return g.quantity(vars, depth) + g.oneOf(" = ", " != ", " < ", " <= ", " > ", " >= ") + g.either(vars, depth)
}

func (g *generator) item(vars []string) string {
	switch g.rand.IntN(6) {
	case 0:
		return g.decision(vars)
	case 1:
		return g.not() + g.oneOf("", "1", "("+g.quantity(vars, 1)+")") + " " + g.elements(vars) + " " + g.oneOf("", g.quantity(vars, 1))
	}
	return g.comparison(vars, 2)
}

func (g *generator) tasks(outer []string) string {
	cumulative := g.chance(2)
	tasks := g.several(1, 2, "; ", func() string {
		vars, body := g.openBody(outer, 0, false)
		task := g.quantity(vars, 1) + ", abs(" + g.expr(vars, 0) + ")"
		if cumulative {
			task += ", abs(" + g.expr(vars, 0) + ")"
		}
		return task + " : " + strings.Join(body, ", ")
	})
	if cumulative {
		return "#cumulative { " + tasks + " } " + g.expr(outer, 0)
	}
	return "#disjoint { " + tasks + " }"
}

func (g *generator) demand() string {
	rank := g.oneOf("", "", "@1", "@-1")
	switch g.rand.IntN(10) {
	case 0, 1:
		return g.oneOf("minimize", "maximize") + rank + " " + g.oneOf(g.quantity(nil, 2), g.quantity(nil, 1)+" - "+g.quantity(nil, 2), g.elements(nil)) + "."
	case 2:
		return g.oneOf(g.tasks(nil), "b(M) -> "+g.tasks([]string{"M"})) + "."
	case 3:
		s := g.quantities[g.rand.IntN(len(g.quantities))]
		return s.name + "(" + strings.Repeat(g.oneOf("0, ", "1, ", "1, ", "2, "), s.arity) + g.oneOf("0", "1", g.number()) + ")."
	case 4:
		return g.statement()
	}
	vars, left := g.premises(nil)
	if g.chance(3) {
		left = append(left, g.item(vars))
	}
	text := strings.Join(left, ", ") + " -> " + g.several(1, 2, " | ", func() string { return g.item(vars) }) + "."
	if g.chance(3) {
		if len(vars) > 0 && g.chance(3) {
			rank = "@" + g.oneOf(vars...)
		}
		text = "soft" + rank + " " + g.oneOf("3", "abs("+g.expr(vars, 0)+")") + " : " + text
	}
	return text
}
