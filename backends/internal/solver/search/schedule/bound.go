package schedule

// Lower bounds: the critical path, and the work on a resource between the least
// head and the least tail of any set of its tasks (Carlier 1982).

import (
	"cmp"
	"slices"
)

const (
	// mostThresholds bounds the tails that are tried on a resource; each costs a pass over its tasks.
	mostThresholds = 200
	// mostEnergy keeps sums of lengths times demands from overflowing.
	mostEnergy = 1 << 61
)

// paths returns the earliest time of each node, and how long before the sink it
// must be, whatever the modes.
func (m *model) paths() (heads, tails []int64) {
	heads, tails = make([]int64, len(m.nodes)), slices.Repeat([]int64{never}, len(m.nodes))
	order, position := m.components()
	modes, lags := make([]int32, len(m.choices)), make([]int64, len(m.edges))
	sorted := make([]int, len(m.edges))
	for i, e := range m.edges {
		lags[i], _ = m.extremes(e.cases, modes, func() int64 { return e.lag(modes) })
		sorted[i] = i
	}
	slices.SortFunc(sorted, func(i, j int) int { return cmp.Compare(position[m.edges[i].from], position[m.edges[j].from]) })
	for _, v := range order {
		heads[v] = m.nodes[v].release
	}
	for _, i := range sorted {
		heads[m.edges[i].to] = max(heads[m.edges[i].to], heads[m.edges[i].from]+lags[i])
	}
	tails[m.sink] = 0
	for _, i := range slices.Backward(sorted) {
		tails[m.edges[i].from] = max(tails[m.edges[i].from], tails[m.edges[i].to]+lags[i])
	}
	return heads, tails
}

// load is work that can begin at head at the earliest, and ends tail or more before the sink.
type load struct{ head, tail, energy int64 }

// bound returns a cost that the model's part of no solution is below.
func (m *model) bound() int64 {
	heads, tails := m.paths()
	if m.sink != origin {
		// One more resource pools all machines, for tasks that may choose among them.
		pool := len(m.resources)
		loads, machines := make([][]load, pool+1), int64(0)
		modes := make([]int32, len(m.choices))
		for _, v := range m.tasked {
			uses := slices.DeleteFunc(slices.Clone(m.nodes[v].uses), func(u use) bool { return m.resources[u.resource].assumed })
			for i, u := range uses {
				on := func(w use) bool { return w.resource == u.resource }
				if slices.IndexFunc(uses, on) == i {
					loads[u.resource] = m.appendLoad(loads[u.resource], uses, on, heads[v], tails[v], modes)
				}
			}
			loads[pool] = m.appendLoad(loads[pool], uses, func(u use) bool { return m.resources[u.resource].disjoint }, heads[v], tails[v], modes)
		}
		for i, r := range m.resources {
			capacity := r.capacity
			if r.disjoint {
				capacity, machines = 1, machines+1
			}
			heads[m.sink] = max(heads[m.sink], finish(loads[i], capacity))
		}
		heads[m.sink] = max(heads[m.sink], finish(loads[pool], machines))
	}
	bound := m.fixedCost
	for v, n := range m.nodes {
		// Past its latest time there is no solution, and the product could overflow.
		bound += n.weight * min(heads[v], max(n.release, n.latest))
	}
	for _, c := range m.choices {
		bound += c.costs[slices.MinFunc(c.allowed, func(x, y int32) int { return cmp.Compare(c.costs[x], c.costs[y]) })]
	}
	return bound
}

// appendLoad appends the least that some uses of one node take in any modes.
func (m *model) appendLoad(loads []load, uses []use, counts func(use) bool, head, tail int64, modes []int32) []load {
	uses = slices.DeleteFunc(slices.Clone(uses), func(u use) bool { return !counts(u) })
	var offsets []amount
	for _, u := range uses {
		offsets = append(offsets, u.offset)
	}
	least := load{head: endless, tail: endless}
	least.energy, _ = m.extremes(offsets, modes, func() (energy int64) {
		for _, u := range uses {
			offset, demand := u.offset.at(modes), u.demand
			if m.resources[u.resource].disjoint {
				demand = 1
			}
			if offset > absent && demand < (mostEnergy-energy)/u.length {
				energy += demand * u.length
				least.head, least.tail = min(least.head, head+offset), min(least.tail, tail-offset-u.length)
			}
		}
		return energy
	})
	if least.energy <= 0 || tail < absent {
		return loads
	}
	return append(loads, least)
}

// finish returns a time before which the sink cannot be.
func finish(loads []load, capacity int64) int64 {
	slices.SortFunc(loads, func(a, b load) int { return cmp.Compare(b.head, a.head) })
	best := int64(never)
	for i := 0; i < len(loads) && capacity > 0; i += 1 + len(loads)/mostThresholds {
		energy := int64(0)
		for _, l := range loads {
			if l.tail >= loads[i].tail && energy < mostEnergy {
				energy += l.energy
				best = max(best, l.head+(energy+capacity-1)/capacity+loads[i].tail)
			}
		}
	}
	return best
}
