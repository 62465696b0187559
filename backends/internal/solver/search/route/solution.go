package route

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/search/residual"
	"github.com/psc-lang/psc/internal/hybrid"
)

// write gives the rest of the theory the decisions of some routes, with the least values of their dimensions.
func (m *model) write(rest *residual.Rest, routes [][]int32) {
	rest.Clear()
	state := make([]uint8, m.n)
	for _, d := range m.dimensions {
		for v, x := range d.vars {
			if x != 0 {
				rest.SetVar(x, d.idle[v])
			}
		}
	}
	for x, value := range m.pinned {
		rest.SetVar(x, value)
	}
	var after []span
	for _, nodes := range routes {
		from := int32(depot)
		for _, v := range nodes {
			rest.Set(m.lits[m.cell(from, v)])
			rest.Set(m.nodes[v].atom)
			from, state[v] = v, through
		}
		rest.Set(m.lits[m.cell(from, depot)])
		if m.lits[m.cell(from, depot)] == 0 {
			state[from] = last
		}
		for _, d := range m.dimensions {
			after = after[:0]
			to, allowed := int32(depot), span{}
			for _, v := range slices.Backward(nodes) {
				to, allowed = v, allowed.minus(d.steps[m.cell(v, to)]).meet(d.windows[v])
				after = append(after, allowed)
			}
			from, value := int32(depot), int64(0)
			for j, v := range nodes {
				from, value = v, max(value+d.steps[m.cell(from, v)].lo, after[len(nodes)-1-j].lo)
				if d.vars[v] != 0 {
					rest.SetVar(d.vars[v], value)
				}
			}
		}
	}
	for v, s := range state {
		for _, flag := range m.nodes[v].states[s].flags {
			rest.Set(flag)
		}
	}
}

// routesOf follows the true arcs from the depot, as far as the model has them.
func (m *model) routesOf(values *hybrid.Values) (routes [][]int32) {
	served := make([]bool, len(m.stops))
	next := func(u int32) int32 {
		for v := int32(1); int(v) < m.n; v++ {
			if lit := m.lits[m.cell(u, v)]; lit > 0 && values.Atoms[lit] && !served[m.nodes[v].stop] {
				served[m.nodes[v].stop] = true
				return v
			}
		}
		return depot
	}
	for v := next(depot); v != depot && len(routes) < len(m.fleet)-1; v = next(depot) {
		var nodes []int32
		for ; v != depot; v = next(v) {
			nodes = append(nodes, v)
		}
		routes = append(routes, nodes)
	}
	return routes
}
