package eval

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// generator writes small random programs that lang accepts.
type generator struct {
	t                           *rapid.T
	rand                        *rand.Rand
	symbols                     bool // the data has symbols
	huge                        bool // it has integers that overflow
	decimals                    bool
	fresh                       int
	data, decisions, quantities []signature
}

type signature struct {
	name  string
	arity int
}

var decisions = []signature{{"a", 0}, {"p", 1}, {"q", 2}, {"q", 2}, {"u", 2}, {"w", 1}}

// drawProgram draws a seed for each statement, so that rapid shrinks a failure
// by dropping statements, while the choices within one stay evenly spread.
func drawProgram(t *rapid.T) string {
	g := &generator{t: t, data: []signature{{"s", 1}, {"t", 1}, {"e", 2}, {"e", 2}, {"f", 3}}, decisions: decisions}
	g.reseed()
	g.symbols, g.huge = g.chance(3), g.chance(5)
	g.decimals = !g.huge && g.chance(4)
	lines := []string{
		"data s(id). data t(id). data e(x, y). data f(x, y, z). data r(x, y). data g(x). const k = " + g.small() + ".",
		g.typeFacts("s"), g.typeFacts("t"), g.facts("e", 2, 20), g.facts("f", 3, 14),
		"pred a. pred p(s). pred q(s, t). pred u(s, t) : e. pred w(t) : g. var s S, S2. var t T.",
	}
	for range rapid.IntRange(0, 3).Draw(t, "rules") {
		g.reseed()
		lines = append(lines, g.rule())
	}
	g.data = append(g.data, signature{"r", 2}, signature{"g", 1})
	for range rapid.IntRange(1, 4).Draw(t, "statements") {
		g.reseed()
		lines = append(lines, g.statement())
	}
	return strings.Join(lines, "\n")
}

func (g *generator) reseed() {
	g.rand = rand.New(rand.NewPCG(rapid.Uint64().Draw(g.t, "seed"), uint64(g.fresh)))
}

func (g *generator) chance(oneIn int) bool { return g.rand.IntN(oneIn) == 0 }

func (g *generator) oneOf(choices ...string) string { return choices[g.rand.IntN(len(choices))] }

func (g *generator) several(least, most int, separator string, one func() string) string {
	parts := make([]string, least+g.rand.IntN(most-least+1))
	for i := range parts {
		parts[i] = one()
	}
	return strings.Join(parts, separator)
}

func (g *generator) small() string { return fmt.Sprint(g.rand.IntN(6) - 1) }

func (g *generator) number() string {
	if g.huge && g.chance(6) {
		return g.oneOf("2147483647", "2147483648", "-1073741825", "3037000500", "1152921504606846976", "9223372036854775807", "-9223372036854775807")
	}
	if g.decimals && g.chance(5) {
		return g.oneOf("0.5", "1.5", "-0.5", "2.25")
	}
	return g.small()
}

func (g *generator) value() string {
	if g.symbols && g.chance(4) {
		return g.oneOf("red", "blue", `"Ab c"`)
	}
	return g.number()
}

func (g *generator) facts(name string, arity, most int) string {
	return g.several(min(1, g.rand.IntN(12)), most, " ", func() string { return name + "(" + g.several(arity, arity, ", ", g.value) + ")." })
}

func (g *generator) typeFacts(name string) string {
	if g.chance(2) {
		return fmt.Sprintf("%s(%d..%d).", name, g.rand.IntN(3)-1, min(g.rand.IntN(12), 3+g.rand.IntN(2)))
	}
	return g.facts(name, 1, 9)
}

func (g *generator) variable() string {
	g.fresh++
	return fmt.Sprint("V", g.fresh)
}

func (g *generator) expr(vars []string, depth int) string {
	if depth == 0 || g.chance(3) {
		if len(vars) > 0 && !g.chance(4) {
			return g.oneOf(vars...)
		}
		return g.oneOf(g.number(), g.number(), "k")
	}
	if g.chance(8) {
		return g.aggregate(vars, depth-1)
	}
	form := g.oneOf("(A + B)", "(A + B)", "(A + B)", "(A - B)", "(A - B)", "(A * B)", "(A * B)", "(A / B)", "(A mod B)",
		"min(A, B)", "max(A, B)", "abs(A - B)", "(abs(A) + abs(B))", "(-(A))")
	return strings.NewReplacer("A", g.expr(vars, depth-1), "B", g.expr(vars, depth-1)).Replace(form)
}

// span keeps ranges short.
func (g *generator) span(vars []string) string {
	if g.huge || g.chance(3) {
		return fmt.Sprintf("max(%s, -1)..min(%s, 3)", g.expr(vars, 1), g.expr(vars, 1))
	}
	return g.expr(vars, 0) + ".." + g.expr(vars, 0) + g.oneOf("", " + 1")
}

func (g *generator) aggregate(outer []string, depth int) string {
	vars, body := g.body(outer, depth, false)
	fold, terms := g.oneOf("#count", "#count", "#sum", "#sum", "#min", "#max"), 1
	if fold == "#count" {
		terms = 2
	}
	return fmt.Sprintf("%s { %s : %s }", fold, g.several(1, terms, ", ", func() string { return g.expr(vars, g.rand.IntN(2)) }), strings.Join(body, ", "))
}

// atom binds new variables if binds is not nil.
func (g *generator) atom(from []signature, vars []string, binds *[]string, depth int) string {
	s := from[g.rand.IntN(len(from))]
	if s.arity == 0 {
		return s.name
	}
	return s.name + "(" + g.several(s.arity, s.arity, ", ", func() string {
		switch {
		case g.chance(7):
			return "_"
		case binds != nil && g.chance(2):
			*binds = append(*binds, g.variable())
			return (*binds)[len(*binds)-1]
		case binds != nil && len(*binds) > 0 && g.chance(2):
			return g.oneOf(*binds...)
		case g.chance(12):
			return g.value()
		}
		return g.expr(vars, g.rand.IntN(2)*depth)
	}) + ")"
}

func (g *generator) not() string { return g.oneOf("", "", "not ") }

func (g *generator) test(vars []string, depth int) string {
	switch g.rand.IntN(6) {
	case 0, 1:
		return g.oneOf("", "not ") + g.atom(g.data, vars, nil, depth)
	case 2:
		return g.expr(vars, depth) + g.oneOf(" = ", " != ") + g.span(vars)
	}
	return g.expr(vars, depth) + g.oneOf(" = ", " = ", " != ", " != ", " < ", " <= ", " > ", " >= ") + g.expr(vars, depth)
}

// body returns conditions in random order, and the variables bound after them.
func (g *generator) body(outer []string, depth int, ofClause bool) (vars, items []string) {
	vars = slices.Clone(outer)
	for range 1 + g.rand.IntN(2) {
		switch kind := g.rand.IntN(7); {
		case kind == 0:
			v := g.variable()
			items, vars = append(items, v+" = "+g.span(vars)), append(vars, v)
		case kind == 1:
			v, e := g.variable(), g.expr(vars, depth)
			items, vars = append(items, g.oneOf(v+" = "+e, e+" = "+v)), append(vars, v)
		case kind == 2 && ofClause:
			items = append(items, g.atom(g.decisions, vars, &vars, depth))
		default:
			items = append(items, g.atom(g.data, vars, &vars, depth))
		}
	}
	for range g.rand.IntN(5) / 2 {
		items = append(items, g.test(vars, depth))
	}
	g.rand.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return vars, items
}

// rule is stratified and finite: only positive atoms at the top are recursive,
// and then the head stays within a few values.
func (g *generator) rule() string {
	var outer, items []string
	for range g.rand.IntN(3) {
		items = append(items, g.atom([]signature{{"r", 2}, {"r", 2}, {"g", 1}}, outer, &outer, 1))
	}
	recursive := len(items) > 0
	vars, more := g.body(outer, 2, false)
	head := []signature{{"r", 2}, {"r", 2}, {"g", 1}}[g.rand.IntN(3)]
	args := g.several(head.arity, head.arity, ", ", func() string {
		switch {
		case g.chance(8):
			return fmt.Sprintf("max(%s, 0)..min(%s, 2)", g.expr(vars, 1), g.expr(vars, 1))
		case len(outer) > 0 && g.chance(2):
			return g.oneOf(outer...)
		case recursive || g.chance(2):
			return g.expr(vars, 1) + " mod 4"
		}
		return g.expr(vars, 0)
	})
	seed := g.oneOf("", "r(X, Y) :- e(X, Y). ", "g(X) :- t(X). ")
	return fmt.Sprintf("%s%s(%s) :- %s.", seed, head.name, args, strings.Join(append(more, items...), ", "))
}

func (g *generator) elements(outer []string) string {
	return "{ " + g.several(1, 3, "; ", func() string {
		vars, conditions := outer, ""
		if !g.chance(3) {
			var items []string
			vars, items = g.body(outer, 1, false)
			conditions = " : " + strings.Join(items, ", ")
		}
		weight := g.oneOf("", "", " = "+g.expr(vars, 1))
		return g.not() + g.atom(g.decisions, vars, nil, 1) + weight + conditions
	}) + " }"
}

func (g *generator) decision(vars []string) string {
	if g.chance(3) {
		return g.not() + g.oneOf("", "1", g.expr(vars, 1)) + " " + g.elements(vars) + " " + g.oneOf("", "2", g.expr(vars, 1))
	}
	return g.not() + g.atom(g.decisions, vars, nil, 2)
}

func (g *generator) statement() string {
	typed := []string{"S", "T", "S2"}[:g.rand.IntN(7)/2]
	switch g.rand.IntN(12) {
	case 0, 1:
		return g.oneOf("minimize ", "maximize ") + g.elements(typed) + "."
	case 2:
		return g.oneOf(g.facts("q", 2, 2), g.facts("u", 2, 2), g.oneOf("", "soft 2 : ")+g.not()+"q("+g.span(nil)+", "+g.value()+").")
	}
	vars, left := typed, []string(nil)
	if !g.chance(4) {
		vars, left = g.body(typed, 2, true)
	}
	for range g.rand.IntN(4) / 2 {
		left = append(left, g.decision(vars))
	}
	text := g.several(max(1-len(left), 0), 2, " | ", func() string {
		if g.chance(6) {
			left = append(left, "k = k") // or it might be read as a fact
			return g.test(vars, 1)
		}
		return g.decision(vars)
	}) + "."
	if len(left) > 0 {
		text = strings.Join(left, ", ") + " -> " + text
	}
	if g.chance(4) {
		text = "soft " + g.oneOf("3", "abs("+g.expr(vars, 1)+")", g.expr(vars, 0)) + " : " + text
	}
	return text
}
