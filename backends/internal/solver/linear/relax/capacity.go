// Rounded capacity inequalities (Laporte and Nobert 1983): routes enter a set of
// stops at least as often as its demand needs vehicles. The sets are grown greedily.

package relax

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/detect/network"
	"github.com/psc-lang/psc/backends/internal/solver/linear/ilp"
	"github.com/psc-lang/psc/backends/internal/solver/search/residual"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// mostSeeds bounds the sets that a round grows.
const mostSeeds = 80

// load says that the demands of the stops along any path add up to at most a capacity.
type load struct {
	demands  []int64 // by node
	capacity int64
}

// rise says that, if an arc is used, one quantity is at least so much above another.
type rise struct {
	arc       int
	low, high hybrid.Var
	by        int64
	rule      int
	atom      plcc.Lit // that says so
}

// findLoads looks for quantities that accumulate along routes, one for each rule.
func (l *linearisation) findLoads(g *graph) {
	_, oneOut := g.Degrees(l.theory)
	if slices.Contains(g.enteredOnce[1:], false) || slices.Contains(oneOut[1:], false) {
		return
	}
	rises, ranges := l.findRises(g)
	for _, ofRule := range grouped(rises, func(r rise) int { return r.rule }) {
		for _, sign := range []int64{1, -1} {
			if found, ok := l.loadOf(g, ofRule, ranges, sign); ok {
				g.loads, g.rises = append(g.loads, found), append(g.rises, ofRule...)
			}
		}
	}
}

// deferRises keeps the rows of the loads' comparisons, whose big M makes them weak,
// out of the simplex for as long as it can.
func (l *linearisation) deferRises(g *graph) {
	deferred := make([]bool, len(l.Columns))
	for _, r := range g.rises {
		deferred[r.atom] = true
	}
	for i, row := range l.Rows {
		if slices.ContainsFunc(row.Columns, func(j int32) bool { return deferred[j] }) {
			l.Rows[i].Entry = ilp.WhenIntegral
		}
	}
}

// findRises also returns, by quantity, the range that its own clauses leave it.
func (l *linearisation) findRises(g *graph) (rises []rise, ranges [][2]int64) {
	ranges = make([][2]int64, len(l.vars))
	for v := 1; v < len(ranges); v++ {
		ranges[v] = [2]int64{l.theory.Quantity(hybrid.Var(v)).Lo, l.theory.Quantity(hybrid.Var(v)).Hi}
	}
	arcOf := make(map[plcc.Lit]int, len(g.Arcs))
	for i, a := range g.Arcs {
		arcOf[a.Lit] = i
	}
	meanings, hard := residual.NewMeanings(l.theory), l.theory.Skeleton().Hard()
	for i := range hard.Len() {
		lits := hard.Lits(i)
		for k := 0; k < len(lits) && len(lits) <= 2 && hard.NumCards(i) == 0; k++ {
			arc, isArc := arcOf[-lits[len(lits)-1-k]]
			for _, f := range meanings.AtMostZero(lits[k]) {
				switch terms := f.Terms; {
				case len(f.Lits) > 0:
				case len(lits) == 1 && len(terms) == 1 && terms[0].Coef == 1:
					ranges[terms[0].Var][1] = min(ranges[terms[0].Var][1], -f.Const)
				case len(lits) == 1 && len(terms) == 1 && terms[0].Coef == -1:
					ranges[terms[0].Var][0] = max(ranges[terms[0].Var][0], f.Const)
				case len(lits) == 1 || !isArc || len(terms) != 2:
				case terms[0].Coef == 1 && terms[1].Coef == -1:
					rises = append(rises, rise{arc, terms[0].Var, terms[1].Var, f.Const, hard.Rule(i), lits[k].Atom()})
				case terms[0].Coef == -1 && terms[1].Coef == 1:
					rises = append(rises, rise{arc, terms[1].Var, terms[0].Var, f.Const, hard.Rule(i), lits[k].Atom()})
				}
			}
		}
	}
	l.charge(100 * int64(hard.Len()))
	return rises, ranges
}

// loadOf needs each stop to have one quantity, which rises along every arc between
// stops that can be used; or, with a sign of -1, falls.
func (l *linearisation) loadOf(g *graph, rises []rise, ranges [][2]int64, sign int64) (_ load, ok bool) {
	vars, by := make([]hybrid.Var, len(g.Atoms)), slices.Repeat([]int64{-1}, len(g.Arcs))
	has := func(node int32, v hybrid.Var) bool {
		if vars[node] == 0 {
			vars[node] = v
		}
		return vars[node] == v
	}
	for _, r := range rises {
		a, from, to := g.Arcs[r.arc], r.low, r.high
		if sign < 0 {
			from, to = to, from
		}
		if a.From == network.Root || r.by < 0 {
			continue
		}
		if !has(a.From, from) || !has(a.To, to) {
			return load{}, false
		}
		by[r.arc] = max(by[r.arc], r.by)
	}
	if slices.Contains(vars[1:], 0) {
		return load{}, false
	}
	// A stop's demand is what it adds when it follows another, and when it is the first.
	demands, empty, full := make([]int64, len(vars)), int64(hybrid.Unbounded), int64(-hybrid.Unbounded)
	least := func(node int) int64 { return min(sign*ranges[vars[node]][0], sign*ranges[vars[node]][1]) }
	for v := 1; v < len(vars); v++ {
		demands[v] = hybrid.MaxMagnitude / int64(len(vars))
		for _, arc := range g.into[v] {
			if a := g.Arcs[arc]; a.From != network.Root && *l.forced(-a.Lit) == 0 {
				demands[v] = min(demands[v], by[arc])
			}
		}
		if demands[v] < 0 {
			return load{}, false
		}
		empty, full = min(empty, least(v)-demands[v]), max(full, sign*ranges[vars[v]][0], sign*ranges[vars[v]][1])
	}
	return load{demands, full - empty}, full > empty
}

// separateLoad grows a set from each seed by the stop that the values join most to
// it, and adds the inequality of the most violated size.
func (g *graph) separateLoad(x []float64, w load, add func(ilp.Row)) {
	type link struct {
		node  int32
		value float64
	}
	nodes := len(g.Atoms)
	links, joined, seen := make([][]link, nodes), make([]float64, nodes), map[string]bool{}
	for i, a := range g.Arcs {
		if value := x[g.uses[i]]; value > noFlow && a.From != network.Root {
			links[a.From], links[a.To] = append(links[a.From], link{a.To, value}), append(links[a.To], link{a.From, value})
		}
	}
	for range min(nodes-1, mostSeeds) {
		g.seed = g.seed%int32(nodes-1) + 1
		g.startSet(g.seed)
		clear(joined)
		var demand, vehicles int64
		size, worst, within := 0, 50*leastViolation, 0.0
		for v := g.seed; ; g.set, g.inside[v] = append(g.set, v), true {
			demand, within = demand+w.demands[v], within+joined[v]
			needed := -hybrid.FloorDiv(-demand, w.capacity)
			if violation := within - float64(len(g.set)) + float64(needed); violation > worst {
				size, worst, vehicles = len(g.set), violation, needed
			}
			for _, l := range links[v] {
				joined[l.node] += l.value
			}
			v = network.Root
			for u, value := range joined {
				if value > joined[v] && !g.inside[u] || v == network.Root && u != network.Root && !g.inside[u] {
					v = int32(u)
				}
			}
			if g.work += 2 * int64(nodes); v == network.Root {
				break
			}
		}
		for _, v := range g.set[size:] {
			g.inside[v] = false
		}
		g.set = g.set[:size]
		if name := string(slices.Sorted(slices.Values(g.set))); size > 0 && !seen[name] {
			seen[name] = true
			add(g.cut(g.seed, vehicles))
		}
	}
}
