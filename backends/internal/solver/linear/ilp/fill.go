// Filling knapsacks one at a time: each gets its best load at the relaxation's
// prices, and the relaxation is solved again. It is the dive of column generation
// (Sadykov and others 2019) without the columns. Branching on single items leaves
// gaps in every knapsack, and finds that out only at the bottom of its tree.

package ilp

import (
	"cmp"
	"math"
	"slices"
)

const (
	// The last lastKnapsacks are left to a tree, which gets lastWork.
	lastKnapsacks, lastWork = 2, 1_000_000
	// A fill that loses more than usualShare of what is usual at its depth gives way
	// to that of another knapsack, up to mostRetries times.
	usualShare, mostRetries = 0.8, 4
	// Only the openItems that are nearest to indifference may change, and at most
	// mostLoads partial loads are kept. More fill better, and take longer.
	openItems, mostLoads = 32, 1024
)

// knapsacks returns the weighted rows with an upper side, if no two share a column.
func (m *model) knapsacks() (rows []*row) {
	taken := make([]bool, len(m.columns))
	for _, r := range m.rows {
		if !r.weighted || !r.hasHi {
			continue
		}
		for _, j := range r.Columns {
			if taken[j] && m.columns[j].Hi-m.columns[j].Lo == 1 {
				return nil
			}
			taken[j] = true
		}
		rows = append(rows, r)
	}
	return rows
}

// fillPart fills the knapsacks of a model in random orders. After each attempt it
// takes back a random number of them, mostly the last few, where most is lost.
func (s *search) fillPart(m *model, work int64) {
	r := newRelaxation(s.session, m)
	c := &cutter{relaxation: r, lo: r.lo, hi: r.hi}
	order := m.knapsacks()
	if r.converge(rootWork) != solved {
		return
	}
	var marks []int // the length of the trail before each knapsack that is filled
	for end, attempts := s.used+work, 0; !s.stopped && (s.used < end || attempts == 0); attempts++ {
		result := r.converge(rootWork)
		for result == solved && len(order)-len(marks) > lastKnapsacks && !s.stopped {
			marks = append(marks, len(r.trail))
			result = s.fillOne(c, order[len(marks)-1:])
		}
		if result == solved {
			s.searchPart(r.shrink(), lastWork, noCuts, 0)
		}
		if len(marks) == 0 {
			return
		}
		kept := max(0, len(marks)-int(math.Pow(float64(len(marks)+1), s.random.Float64())))
		r.undo(marks[kept])
		marks = marks[:kept]
	}
}

// fillOne fills one of the knapsacks that are left, which it moves to the front.
func (s *search) fillOne(c *cutter, left []*row) outcome {
	mark, before, usual := len(c.trail), c.simplex.Objective(), &s.fillLosses[min(len(left), len(s.fillLosses))-1]
	for retries := 0; ; retries++ {
		drawn := s.random.Intn(len(left))
		left[0], left[drawn] = left[drawn], left[0]
		c.fill(left[0])
		result := c.converge(rootWork)
		loss := c.simplex.Objective() - before
		good := result == solved && loss <= usualShare*usual.or(loss)+tolerance
		if result == solved {
			usual.add(loss)
		}
		if good || retries == min(mostRetries, len(left)-1) {
			return result
		}
		c.undo(mark)
		if result = c.converge(rootWork); result != solved {
			return result
		}
	}
}

// priced is an item with what taking it would add to the cost, if room were free of charge.
type priced struct {
	item
	// margin is the same with room at the relaxation's price.
	cost, margin float64
}

// fill fixes the columns of two values in a row of a solved relaxation.
func (c *cutter) fill(r *row) {
	c.x, c.y = c.values(), c.simplex.Duals(c.y)
	price := 0.0
	if at := slices.Index(c.active, r); at >= 0 {
		price = -c.y[at]
	}
	items, room := c.knapsack(r, 1)
	all := make([]priced, len(items))
	for i, it := range items {
		margin := c.certificate.reducedCost(int(it.column)) - c.alternative(it.column, r)
		if it.complement {
			margin = -margin
		}
		margin += tolerance * (0.5 - it.value)
		all[i] = priced{it, margin - price*float64(it.weight), margin}
	}
	slices.SortFunc(all, func(a, b priced) int {
		return cmp.Or(cmp.Compare(math.Abs(a.margin), math.Abs(b.margin)), cmp.Compare(b.value, a.value), cmp.Compare(a.column, b.column))
	})
	open := min(len(all), openItems)
	taken := make([]bool, len(all))
	for i := len(all) - 1; i >= open; i-- {
		if taken[i] = all[i].margin < 0 && all[i].weight <= room; taken[i] {
			room -= all[i].weight
		}
	}
	chosen := c.bestLoad(all[:open], room)
	for i, it := range all {
		value := c.lo[it.column]
		if (taken[i] || chosen>>i&1 == 1) != it.complement {
			value = c.hi[it.column]
		}
		c.narrow(change{it.column, value, value})
	}
	c.work += 300 * int64(len(all))
}

// alternative returns the least reduced cost of the columns that could stand in
// for one, in another equation that has it.
func (c *cutter) alternative(j int32, except *row) float64 {
	for _, o := range c.of(j) {
		if r := c.rows[o.row]; r != except && r.chooses && c.x[j] > tolerance {
			least := math.MaxFloat32
			for _, other := range r.Columns {
				if other != j && !c.fixed(int(other)) && c.x[other] < 1-tolerance {
					least = min(least, math.Abs(c.certificate.reducedCost(int(other))))
				}
			}
			c.work += 10 * int64(len(r.Columns))
			return least
		}
	}
	return 0
}

// load is a set of items, a bit for each.
type load struct {
	weight int64
	cost   float64
	items  uint64
}

// bestLoad keeps the loads that no lighter one matches in cost (Nemhauser and Ullmann 1969).
func (c *cutter) bestLoad(items []priced, room int64) uint64 {
	loads, next := []load{{}}, []load(nil)
	for i, it := range items {
		next = next[:0]
		keep := func(l load) {
			switch last := len(next) - 1; {
			case last >= 0 && l.cost >= next[last].cost:
			case last > 0 && l.weight-next[last-1].weight <= room/mostLoads:
				next[last] = l
			default:
				next = append(next, l)
			}
		}
		rest := loads
		for _, l := range loads {
			if it.weight > room-l.weight {
				break
			}
			with := load{l.weight + it.weight, l.cost + it.cost, l.items | 1<<i}
			for ; len(rest) > 0 && rest[0].weight <= with.weight; rest = rest[1:] {
				keep(rest[0])
			}
			keep(with)
		}
		for _, l := range rest {
			keep(l)
		}
		loads, next = next, loads
		c.work += 10 * int64(len(loads))
	}
	return loads[len(loads)-1].items
}
