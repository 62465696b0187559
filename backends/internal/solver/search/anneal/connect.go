package anneal

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/flat"
)

// connect turns the terms of all sums into effects of their sources. Nodes that
// no constraint and no cost depends on get none.
func (c *compiler) connect() {
	c.listAllowed()
	live := make([]bool, len(c.nodes))
	revive := func(terms []term) {
		for _, t := range terms {
			if t.source < 0 {
				live[^t.source] = true
			}
		}
	}
	for i := range c.rules {
		revive(c.rules[i].terms)
	}
	for i := range slices.Backward(c.nodes) {
		if live[i] = live[i] || c.nodes[i].cost != 0; live[i] {
			revive(c.functions[i].terms)
		}
	}
	// A source has two lists: its effects on constraints, and then those on nodes.
	key := func(source int32) int32 {
		if source < 0 {
			return 2 * (int32(len(c.slots)) + ^source)
		}
		return 2 * source
	}
	each := func(visit func(key int32, e effect)) {
		for i := 0; i < len(c.rules) && c.goOn(10*int64(len(c.rules[i].terms))); i++ {
			for _, t := range c.rules[i].terms {
				visit(key(t.source), effect{int32(i), t.coef})
			}
		}
		for i := range c.nodes {
			if live[i] && c.nodes[i].kind != greatest && c.goOn(10*int64(len(c.functions[i].terms))) {
				for _, t := range c.functions[i].terms {
					visit(key(t.source)+1, effect{int32(i), t.coef})
				}
			}
		}
	}
	lists := flat.NewLists[effect](2 * (len(c.slots) + len(c.nodes)))
	each(func(key int32, _ effect) { lists.Count(key) })
	lists.Allocate()
	if each(lists.Put); c.stopped {
		return
	}
	c.effects = lists.Items
	locate := func(key int32) fanout { return fanout{lists.Starts[key], lists.Starts[key+1], lists.Starts[key+2]} }
	for i := range c.nodes {
		c.nodes[i].fanout = locate(key(^int32(i)))
	}
	for at := range c.slots {
		c.slots[at].fanout = locate(key(slot(at)))
		c.slots[at].column = c.widestColumn(c.slots[at].fanout)
	}
}

func (c *compiler) listAllowed() {
	var allowed []slot
	for v := range c.variables {
		variable := &c.variables[v]
		allowed = allowed[:0]
		for at := variable.first; at < variable.end(); at++ {
			if !c.forbidden[at] {
				allowed = append(allowed, at)
			}
		}
		slices.SortStableFunc(allowed, func(a, b slot) int { return cmp.Compare(c.slots[a].cost, c.slots[b].cost) })
		if c.allowed.Push(allowed); len(allowed) > 1 {
			c.movable = append(c.movable, int32(v))
		}
		if variable.empty != none && c.forbidden[variable.empty] {
			variable.empty = none
		}
		c.stopped = c.stopped || len(allowed) == 0
	}
}

// widestColumn returns the longest at-most-one constraint that a slot fills, or none.
func (c *compiler) widestColumn(of fanout) int32 {
	column := int32(none)
	for _, e := range c.effects[of.start:of.mid] {
		r := &c.rules[e.target]
		if e.delta == 1 && r.role == hard && r.direct && c.constraints[e.target].hi == r.vacant+1 &&
			(column == none || len(r.terms) > len(c.rules[column].terms)) {
			column = e.target
		}
	}
	return column
}
