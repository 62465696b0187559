package check

import (
	"slices"
	"strings"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// dependency is a use of a predicate or a constant in defining another.
type dependency struct {
	pred       ir.PredID  // or ir.None
	constant   ir.ConstID // or ir.None
	at         source.Span
	applied    []source.Span
	negated    bool
	aggregated bool // it stands between braces
	called     bool // it is of an int or a let
}

func (r *resolver) need(d dependency) {
	if d.pred == ir.None || r.kind(d.pred) != ir.Decision && r.kind(d.pred) != ir.Int {
		d.applied, d.aggregated = r.applied, r.innermost().local()
		r.needs = append(r.needs, d)
	}
}

// dependencyGraph has a node for each constant and then one for each predicate.
type dependencyGraph struct {
	*checker
	visits    []visit
	stack     []int
	clock     int
	component int
}

// visit is a node's state in Tarjan's search for strongly connected components.
type visit struct {
	entered, low int // 0 before the visit
	component    int // 0 while on the stack
}

// stratify fills Program.Order and Program.Derived, and reports the cycles that have no meaning.
func (c *checker) stratify() {
	g := dependencyGraph{checker: c, visits: make([]visit, len(c.constInfo)+len(c.predInfo))}
	for node := range g.visits {
		if g.visits[node].entered == 0 && !g.is(node, ir.Decision) && !g.is(node, ir.Int) {
			g.search(node)
		}
	}
}

func (g *dependencyGraph) isConstant(node int) bool { return node < len(g.constInfo) }

func (g *dependencyGraph) pred(node int) ir.PredID { return ir.PredID(node - len(g.constInfo)) }

func (g *dependencyGraph) is(node int, kind ir.Kind) bool {
	return !g.isConstant(node) && g.kind(g.pred(node)) == kind
}

// strict reports whether what a node uses must be complete before it starts.
func (g *dependencyGraph) strict(node int, d dependency) bool {
	if g.is(node, ir.Let) && g.is(g.target(d), ir.Let) {
		return false // only a cycle of their rows is an error
	}
	return d.negated || d.aggregated || d.called || d.constant != ir.None
}

func (g *dependencyGraph) target(d dependency) int {
	if d.constant != ir.None {
		return int(d.constant)
	}
	return len(g.constInfo) + int(d.pred)
}

func (g *dependencyGraph) needsOf(node int) []dependency {
	if g.isConstant(node) {
		return g.constInfo[node].needs
	}
	return g.predInfo[g.pred(node)].needs
}

func (g *dependencyGraph) name(node int) string {
	if g.isConstant(node) {
		return g.constInfo[node].symbol.Name
	}
	return g.predInfo[g.pred(node)].symbol.Name
}

func (g *dependencyGraph) search(node int) {
	g.clock++
	own, base := &g.visits[node], len(g.stack)
	own.entered, own.low, g.stack = g.clock, g.clock, append(g.stack, node)
	for _, d := range g.needsOf(node) {
		next := g.target(d)
		if g.visits[next].entered == 0 {
			g.search(next)
		}
		if g.visits[next].component == 0 {
			own.low = min(own.low, g.visits[next].low)
		}
	}
	if own.low == own.entered {
		g.addStratum(g.stack[base:])
		g.stack = g.stack[:base]
	}
}

func (g *dependencyGraph) addStratum(members []int) {
	slices.Sort(members)
	g.component++
	stratum := ir.Stratum{Const: ir.None}
	for _, node := range members {
		g.visits[node].component = g.component
		if g.isConstant(node) {
			stratum.Const = ir.ConstID(node)
		} else {
			stratum.Preds = append(stratum.Preds, g.pred(node))
		}
	}
	if g.is(members[0], ir.Defined) || g.is(members[0], ir.Let) {
		g.program.Derived = append(g.program.Derived, stratum)
	} else {
		g.program.Order = append(g.program.Order, stratum)
	}
	for _, node := range members {
		for _, d := range g.needsOf(node) {
			if g.strict(node, d) && g.visits[g.target(d)].component == g.component {
				g.reportCycle(node, d)
				return
			}
		}
	}
}

func (g *dependencyGraph) reportCycle(node int, strict dependency) {
	const mostSteps = 8
	steps := g.path(g.target(strict), node)
	names := []string{g.name(node), g.name(g.target(strict))}
	for i, step := range steps {
		if i < mostSteps || i == len(steps)-1 {
			names = append(names, g.name(g.target(step)))
		} else if i == mostSteps {
			names = append(names, "...")
		}
	}
	how, hint := "", "a constant must be known before all that uses it"
	switch {
	case strict.aggregated && g.is(node, ir.Defined):
		how, hint = " through braces", "only a plain atom of a body may be recursive; for 'some', name a variable in one"
	case strict.aggregated:
		how, hint = " through an aggregate", "an aggregate needs its data to be complete first"
	case strict.called && g.is(node, ir.Function):
		hint = "a let over data cannot be recursive, but a rule can: 'total(T, S + N) :- total(T - 1, S), sold(T, N).'"
	case strict.called && !g.isConstant(node):
		how, hint = " through a let", "a let needs all that it uses to be complete first"
	case strict.negated:
		how, hint = " through 'not'", "'not' needs its predicate to be complete first; if this is a choice for the solver, declare it with pred"
	}
	problem := strict.at.Error(g.name(node) + " depends on itself" + how + ": " + strings.Join(names, " -> ")).WithHint(hint)
	for i, step := range steps[:min(len(steps), mostSteps)] {
		problem = problem.WithNote(step.at.Place(), names[i+1]+" depends on "+g.name(g.target(step))+" here")
	}
	g.report(withApplications(problem, strict.applied))
}

// path returns a shortest chain of dependencies between two nodes of the latest component.
func (g *dependencyGraph) path(from, to int) []dependency {
	type arrival struct {
		from int
		by   dependency
	}
	arrivals := map[int]arrival{from: {}}
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		for _, d := range g.needsOf(queue[0]) {
			next := g.target(d)
			if _, seen := arrivals[next]; !seen && g.visits[next].component == g.component {
				arrivals[next], queue = arrival{queue[0], d}, append(queue, next)
			}
		}
	}
	var steps []dependency
	for node := to; node != from; node = arrivals[node].from {
		steps = append(steps, arrivals[node].by)
	}
	slices.Reverse(steps)
	return steps
}
