package route

import (
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
)

// mostDimensions bounds the tables; the integers of others are left open.
const mostDimensions = 8

// placeIntegers finds the node of each integer: the end that all the arcs that bind it share.
func (r *reader) placeIntegers(clauses []guarded) (nodeOf []int32, neighbours [][]int32) {
	candidates := make([][]int32, r.theory.NumVars()+1)
	neighbours = make([][]int32, len(candidates))
	for _, g := range clauses {
		if g.guard <= 0 || !r.isArc(g.guard) {
			continue
		}
		for _, l := range g.forms {
			for i, term := range l.Terms {
				ends, list := r.ends[g.guard][:], &candidates[term.Var]
				if *list == nil {
					*list = slices.Clone(ends)
				}
				*list = slices.DeleteFunc(*list, func(v int32) bool { return !slices.Contains(ends, v) })
				if len(l.Terms) == 2 {
					neighbours[term.Var] = append(neighbours[term.Var], int32(l.Terms[1-i].Var))
				}
			}
		}
	}
	nodeOf = slices.Repeat([]int32{unknown}, len(candidates))
	for size := 1; size <= 2; size++ {
		for v, list := range candidates {
			if len(list) != size {
				continue
			}
			taken := func(other int32) bool { return nodeOf[other] == list[0] }
			nodeOf[v] = list[0]
			if size == 2 && (list[0] == depot || slices.ContainsFunc(neighbours[v], taken)) {
				nodeOf[v] = list[1]
			}
		}
	}
	// The depot's integers do not join those of different dimensions.
	for v := range neighbours {
		neighbours[v] = slices.DeleteFunc(neighbours[v], func(w int32) bool { return nodeOf[v] <= depot || nodeOf[w] <= depot })
	}
	return nodeOf, neighbours
}

// readDimensions takes the integers that arcs tie together, and the bounds on them.
func (r *reader) readDimensions() {
	if r.undirected {
		return
	}
	clauses := slices.Collect(differences(r.theory, r.meanings))
	hard := r.theory.Skeleton().Hard()
	for i, covered := range r.part.Clauses {
		if lits := hard.Lits(i); !covered && len(lits) == 1 && hard.NumCards(i) == 0 && r.theory.Role(lits[0]) == hybrid.Compared {
			clauses = append(clauses, r.byArcs(i, r.meanings.AtMostZero(lits[0])[0])...)
		}
	}
	nodeOf, neighbours := r.placeIntegers(clauses)
	ranges := make([]span, len(nodeOf))
	for v := 1; v < len(ranges); v++ {
		q := r.theory.Quantity(hybrid.Var(v))
		ranges[v] = span{q.Lo, q.Hi}.meet(anything)
	}
	for _, g := range clauses {
		for _, l := range g.forms {
			if v := l.Terms[0].Var; g.guard == 0 && len(l.Terms) == 1 {
				ranges[v] = ranges[v].meet(bound(l.Terms[0].Coef, l.Const))
			}
		}
	}
	r.pin(clauses, nodeOf, ranges)
	dimensionOf := r.addDimensions(nodeOf, neighbours, ranges)
	partial := map[int]bool{}
	for _, g := range clauses {
		for _, l := range g.forms {
			if !r.addForm(g, l, nodeOf, dimensionOf, ranges) {
				partial[g.clause] = true
			}
		}
	}
	for _, g := range clauses {
		r.part.Clauses[g.clause] = r.part.Clauses[g.clause] || !partial[g.clause]
	}
}

// pin fixes the integers of the depot that cost nothing and that all arcs want at
// the same end of their range, such as the time of leaving.
func (r *reader) pin(clauses []guarded, nodeOf []int32, ranges []span) {
	signs := map[hybrid.Var]span{}
	for _, g := range clauses {
		for _, l := range g.forms {
			for _, term := range l.Terms {
				if s := signs[term.Var]; nodeOf[term.Var] == depot && g.guard != 0 {
					signs[term.Var] = span{min(s.lo, term.Coef), max(s.hi, term.Coef)}
				}
			}
		}
	}
	r.pinned = map[hybrid.Var]int64{}
	for v, s := range signs {
		costs := slices.ContainsFunc(r.part.Left.Linear.Terms, func(term hybrid.Term) bool { return term.Var == v })
		if values := ranges[v]; values.lo == values.hi || !costs && s.lo*s.hi == 0 {
			r.pinned[v], r.part.Vars[v] = values.lo, true
			if s.hi == 0 {
				r.pinned[v] = min(values.hi, values.lo+widest)
			}
		}
	}
}

// bound returns the values of x for which coef, which is 1 or -1, times x, plus constant, is at most 0.
func bound(coef, constant int64) span {
	if coef > 0 {
		return span{-unlimited, -constant}
	}
	return span{constant, unlimited}
}

// addDimensions returns the dimension of each integer, or unknown. Sets of integers
// that hang together share a dimension if they are at different nodes.
func (r *reader) addDimensions(nodeOf []int32, neighbours [][]int32, ranges []span) []int {
	members := make([][]hybrid.Var, len(nodeOf))
	for v, part := range parts(neighbours) {
		if nodeOf[v] > depot && len(neighbours[v]) > 0 {
			members[part] = append(members[part], hybrid.Var(v))
		}
	}
	dimensionOf := slices.Repeat([]int{unknown}, len(nodeOf))
	for _, vars := range members {
		nodes := map[int32]bool{}
		for _, v := range vars {
			nodes[nodeOf[v]] = true
		}
		i := slices.IndexFunc(r.dimensions, func(d dimension) bool {
			return !slices.ContainsFunc(vars, func(v hybrid.Var) bool { return d.vars[nodeOf[v]] != 0 })
		})
		if len(vars) == 0 || len(nodes) < len(vars) || i < 0 && len(r.dimensions) == mostDimensions {
			continue
		}
		if i < 0 {
			i, r.dimensions = len(r.dimensions), append(r.dimensions, dimension{
				vars: make([]hybrid.Var, r.n), windows: make([]span, r.n), idle: make([]int64, r.n),
				steps: slices.Repeat([]span{anything}, r.n*r.n),
			})
		}
		for _, v := range vars {
			d, node := &r.dimensions[i], nodeOf[v]
			d.vars[node], d.windows[node], d.idle[node] = v, ranges[v], ranges[v].lo
			dimensionOf[v], r.part.Vars[v] = i, true
		}
	}
	return dimensionOf
}

// addForm narrows a window or a step by a form of a clause, and reports whether that says all of it.
func (r *reader) addForm(g guarded, l hybrid.Linear, nodeOf []int32, dimensionOf []int, ranges []span) bool {
	exact, onArc := true, g.guard > 0 && r.isArc(g.guard)
	var terms []hybrid.Term
	for _, term := range l.Terms {
		value, pinned := r.pinned[term.Var]
		switch v := term.Var; {
		case pinned:
			l.Const += term.Coef * value
		case dimensionOf[v] != unknown:
			terms = append(terms, term)
		case nodeOf[v] != depot || !onArc:
			return false
		case term.Coef > 0:
			// An integer of the depot that stays open is taken at its best, and then checked.
			l.Const, exact = l.Const+ranges[v].lo, false
		default:
			l.Const, exact = l.Const-min(ranges[v].hi, widest), false
		}
	}
	if len(terms) == 0 {
		return exact && l.Const <= 0
	}
	first := terms[0]
	d, node := &r.dimensions[dimensionOf[first.Var]], nodeOf[first.Var]
	if !onArc {
		visited := g.guard > 0 && r.owned(r.atoms[g.guard]).node == node
		if len(terms) > 1 || g.guard != 0 && !visited {
			return false
		}
		d.windows[node] = d.windows[node].meet(bound(first.Coef, l.Const))
		return true
	}
	ends := r.ends[g.guard]
	other := ends[head]
	if node == other {
		other = ends[tail]
	} else {
		first.Coef = -first.Coef
	}
	if len(terms) == 1 && d.vars[other] != 0 || len(terms) == 2 && d.vars[other] != terms[1].Var {
		return false
	}
	c := r.cell(ends[tail], ends[head])
	d.steps[c] = d.steps[c].meet(bound(first.Coef, l.Const))
	return exact
}

// weigh looks for weights that show at once that a route is full. A dimension may
// count up or down, and a step may be that of the node that it enters or leaves.
func (r *reader) weigh(d *dimension) {
	d.weights = make([]int64, r.n)
	fullness := 0.0
	for variant := range 4 {
		view := func(s span) span {
			if variant&1 == 1 {
				return span{}.minus(s)
			}
			return s
		}
		end := variant >> 1
		weights, total := slices.Repeat([]int64{widest}, r.n), 0.0
		for u := int32(1); int(u) < r.n; u++ {
			for v := int32(1); int(v) < r.n; v++ {
				if c, at := r.cell(u, v), [2]int32{u, v}[end]; r.lits[c] != missing {
					weights[at] = min(weights[at], view(d.steps[c]).lo)
				}
			}
		}
		var extremes = span{unlimited, -unlimited}
		for v := int32(1); int(v) < r.n; v++ {
			if weights[v] == widest {
				weights[v] = 0
			}
			first := view(d.windows[v].meet(d.steps[r.cell(depot, v)])).lo
			final := view(d.windows[v].meet(span{}.minus(d.steps[r.cell(v, depot)]))).hi
			if end == head {
				first -= weights[v]
			} else {
				final += weights[v]
			}
			extremes, total = span{min(extremes.lo, first), max(extremes.hi, final)}, total+float64(weights[v])
		}
		room := extremes.hi - extremes.lo
		if slices.Min(weights) >= 0 && room > 0 && total/float64(room) > fullness {
			d.weights, d.room, fullness = weights, room, total/float64(room)
		}
	}
}
