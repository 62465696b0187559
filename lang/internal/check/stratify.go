package check

import (
	"slices"
	"strings"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// dependency is a use of a data predicate or a constant in defining another.
type dependency struct {
	pred       ir.PredID  // or ir.None
	constant   ir.ConstID // or ir.None
	at         source.Span
	applied    []source.Span
	negated    bool
	aggregated bool
}

// strict reports whether what is used must be complete before its user starts.
func (d dependency) strict() bool { return d.negated || d.aggregated || d.constant != ir.None }

func (r *resolver) need(d dependency) {
	d.applied, d.aggregated = r.applied, r.aggregating > 0
	r.needs = append(r.needs, d)
}

// dataGraph has a node for each constant and then one for each predicate.
type dataGraph struct {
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

// stratify fills Program.Order, and reports the cycles that have no meaning.
func (c *checker) stratify() {
	g := dataGraph{checker: c, visits: make([]visit, len(c.constInfo)+len(c.predInfo))}
	for node := range g.visits {
		isDecision := !g.isConstant(node) && c.program.Preds[g.pred(node)].Kind == ir.Decision
		if g.visits[node].entered == 0 && !isDecision {
			g.search(node)
		}
	}
}

func (g *dataGraph) isConstant(node int) bool { return node < len(g.constInfo) }

func (g *dataGraph) pred(node int) ir.PredID { return ir.PredID(node - len(g.constInfo)) }

func (g *dataGraph) target(d dependency) int {
	if d.constant != ir.None {
		return int(d.constant)
	}
	return len(g.constInfo) + int(d.pred)
}

func (g *dataGraph) needsOf(node int) []dependency {
	if g.isConstant(node) {
		return g.constInfo[node].needs
	}
	return g.predInfo[g.pred(node)].needs
}

func (g *dataGraph) name(node int) string {
	if g.isConstant(node) {
		return g.constInfo[node].symbol.Name
	}
	return g.predInfo[g.pred(node)].symbol.Name
}

func (g *dataGraph) search(node int) {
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

func (g *dataGraph) addStratum(members []int) {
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
	g.program.Order = append(g.program.Order, stratum)
	for _, node := range members {
		for _, d := range g.needsOf(node) {
			if d.strict() && g.visits[g.target(d)].component == g.component {
				g.reportCycle(node, d)
				return
			}
		}
	}
}

func (g *dataGraph) reportCycle(node int, strict dependency) {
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
	case strict.aggregated:
		how, hint = " through an aggregate", "an aggregate needs its data to be complete first"
	case strict.negated:
		how, hint = " through 'not'", "'not' needs its data to be complete first; if this is a choice for the solver, declare it with pred"
	}
	problem := strict.at.Error(g.name(node) + " depends on itself" + how + ": " + strings.Join(names, " -> ")).WithHint(hint)
	for i, step := range steps[:min(len(steps), mostSteps)] {
		problem = problem.WithNote(step.at.Place(), names[i+1]+" depends on "+g.name(g.target(step))+" here")
	}
	g.report(withApplications(problem, strict.applied))
}

// path returns a shortest chain of dependencies between two nodes of the latest component.
func (g *dataGraph) path(from, to int) []dependency {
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
