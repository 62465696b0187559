package schedule

import (
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
)

// mostCombinations bounds the modes that are tried to find the extremes of a lag.
const mostCombinations = 1 << 12

// extremes returns the least and the greatest value of a function of the choices
// that some amounts have. If those are too many, it claims nothing.
func (m *model) extremes(amounts []amount, modes []int32, f func() int64) (least, most int64) {
	var choices []int32
	combinations := 1
	for _, a := range amounts {
		for _, t := range a.tables {
			if slices.Contains(choices, t.choice) {
				continue
			}
			combinations *= len(m.choices[t.choice].allowed)
			if combinations > mostCombinations {
				return never, endless
			}
			choices = append(choices, t.choice)
		}
	}
	least, most = hybrid.Unbounded, never
	for combination := range combinations {
		for _, c := range choices {
			allowed := m.choices[c].allowed
			modes[c], combination = allowed[combination%len(allowed)], combination/len(allowed)
		}
		value := f()
		least, most = min(least, value), max(most, value)
	}
	return least, most
}

// components returns the nodes, each before those that edges lead to from it
// unless they are on a cycle, and a number for each that those on a cycle share.
func (m *model) components() (order, component []int32) {
	before := make([][]int32, len(m.nodes))
	for _, e := range m.edges {
		before[e.to] = append(before[e.to], e.from)
	}
	component = make([]int32, len(m.nodes))
	for members := range hybrid.Components(len(m.nodes), func(list []int32, v int) []int32 { return append(list, before[v]...) }) {
		for _, v := range members {
			component[v] = int32(len(order))
		}
		order = append(order, members...)
	}
	return order, component
}

// breakCycles turns edges on cycles into limits, those that look back in time first.
func (m *model) breakCycles() {
	modes := make([]int32, len(m.choices))
	_, tied := m.components()
	cycleOf, first := map[int32]int32{}, len(m.limits)
	for _, threshold := range []int64{0, 1, hybrid.Unbounded} {
		_, component := m.components()
		m.edges = slices.DeleteFunc(m.edges, func(e edge) bool {
			if component[e.from] != component[e.to] {
				return false
			}
			_, most := m.extremes(e.cases, modes, func() int64 { return e.lag(modes) })
			if most < threshold {
				m.limits = append(m.limits, e)
			}
			return most < threshold
		})
	}
	for i := first; i < len(m.limits); i++ {
		key := tied[m.limits[i].to]
		if cycleOf[key] == 0 {
			m.cycles = append(m.cycles, cycle{})
			cycleOf[key] = int32(len(m.cycles))
		}
		c := &m.cycles[cycleOf[key]-1]
		c.limits = append(c.limits, int32(i))
	}
	for v := range m.nodes {
		m.nodes[v].cycle = cycleOf[tied[v]]
	}
}

// index notes what depends on each choice and bank, and finds the sink.
func (m *model) index() {
	note := func(list *[]int32, i int) {
		if len(*list) == 0 || (*list)[len(*list)-1] != int32(i) {
			*list = append(*list, int32(i))
		}
	}
	for i, e := range m.edges {
		for _, a := range e.cases {
			for _, t := range a.tables {
				note(&m.choices[t.choice].edges, i)
			}
		}
	}
	var weighted []int32
	for v, n := range m.nodes {
		if n.weight > 0 {
			note(&weighted, v)
		}
		for _, u := range n.uses {
			for _, t := range u.offset.tables {
				note(&m.choices[t.choice].nodes, v)
			}
			if v != origin {
				note(&m.tasked, v)
				note(&m.banks[m.resources[u.resource].bank].nodes, v)
			}
		}
	}
	if len(weighted) == 1 {
		m.sink = weighted[0]
	}
}

// onlyMakespan reports whether the cost is the time of one node, or nothing.
func (m *model) onlyMakespan() bool {
	for _, c := range m.choices {
		if slices.ContainsFunc(c.allowed, func(mode int32) bool { return c.costs[mode] != c.costs[c.allowed[0]] }) {
			return false
		}
	}
	weighted := m.sink == origin && slices.ContainsFunc(m.nodes, func(n node) bool { return n.weight > 0 })
	return !weighted && m.part.Left.Linear.Constant() && len(m.part.Left.Clauses) == 0
}
