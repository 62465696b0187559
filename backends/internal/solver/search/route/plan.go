package route

import "slices"

// trip is one route, without the depot at its ends.
type trip struct {
	nodes  []int32
	length float64 // by the guide
	cost   int64
	faults int // missing arcs, and dimensions that it breaks
	loads  [mostDimensions]int64
}

// plan is a set of routes, with what an insertion needs to be checked in constant
// time (Savelsbergh 1992). It can go back to its last commit.
type plan struct {
	*model
	// guide has the lengths that the search goes by: the costs, and penalty for a missing arc.
	guide   []float64
	penalty float64

	trips   []trip // some may be empty
	used    int
	tripOf  []int32 // by node
	serving []int32 // by stop: its visited node, or the depot
	// By dimension and node: the values that the route before it allows, and those that the route after it does.
	before, after [][]span
	totals        []int64 // by budget

	saved   []savedTrip
	touched []bool // by trip
	work    int64
}

type savedTrip struct {
	index int32
	nodes []int32
}

func newPlan(m *model) *plan {
	p := &plan{
		model: m, guide: make([]float64, len(m.costs)), trips: make([]trip, len(m.fleet)-1), touched: make([]bool, len(m.fleet)-1),
		tripOf: make([]int32, m.n), serving: make([]int32, len(m.stops)), totals: make([]int64, len(m.limits)),
	}
	for range m.dimensions {
		p.before, p.after = append(p.before, make([]span, m.n)), append(p.after, make([]span, m.n))
	}
	p.setGuide()
	return p
}

// setGuide goes by the costs. If those do not tell arcs apart, as when only visits
// count, it adds a little for what an arc uses up.
func (p *plan) setGuide() {
	flat, dearest, cheapest := true, 1.0, 0.0
	uses, most := make([]float64, len(p.costs)), 1.0
	for u := range int32(p.n) {
		seen := -1
		for v := range int32(p.n) {
			c := p.cell(u, v)
			if p.lits[c] == missing {
				continue
			}
			flat, seen = flat && (seen < 0 || p.costs[seen] == p.costs[c]), c
			dearest, cheapest = max(dearest, float64(p.costs[c])), min(cheapest, float64(p.costs[c]))
			for _, k := range p.charges[p.lits[c]] {
				uses[c] += float64(k.amount) / float64(p.limits[k.budget]+1)
			}
			for _, d := range p.dimensions {
				if step := max(d.steps[c].lo, -d.steps[c].hi); step > 0 && u != depot && v != depot {
					uses[c] += float64(step) / float64(max(step, min(widest, d.windows[v].hi)))
				}
			}
			most = max(most, uses[c])
		}
	}
	for _, o := range p.fleet[1:] {
		dearest = max(dearest, float64(o.cost-p.fleet[0].cost))
	}
	p.penalty = float64(4*p.n) * (dearest - cheapest)
	for c, cost := range p.costs {
		p.guide[c] = float64(cost)
		switch {
		case p.lits[c] == missing:
			p.guide[c] = p.penalty
		case flat:
			p.guide[c] += uses[c] / most * (dearest - cheapest)
		}
	}
	p.guide[p.cell(depot, depot)] = 0
}

// touch saves a trip before its first change, and takes it out of the totals.
func (p *plan) touch(i int32) *trip {
	t := &p.trips[i]
	if !p.touched[i] {
		p.touched[i] = true
		p.saved = slices.Grow(p.saved, 1)[:len(p.saved)+1]
		s := &p.saved[len(p.saved)-1]
		s.index, s.nodes = i, append(s.nodes[:0], t.nodes...)
	}
	p.count(t, -1)
	return t
}

func (p *plan) count(t *trip, sign int64) {
	if len(t.nodes) == 0 {
		return
	}
	p.used += int(sign)
	if len(p.totals) == 0 {
		return
	}
	from := int32(depot)
	for _, v := range t.nodes {
		p.book(p.nodes[v].charges, sign)
		p.book(p.arcCharges(from, v), sign)
		from = v
	}
	p.book(p.arcCharges(from, depot), sign)
	p.work += 8 * int64(len(t.nodes))
}

func (p *plan) arcCharges(from, to int32) []charge {
	return p.charges[max(p.lits[p.cell(from, to)], 0)]
}

// book reports whether the budgets that it adds to are kept.
func (p *plan) book(charges []charge, sign int64) (kept bool) {
	kept = true
	for _, c := range charges {
		p.totals[c.budget] += sign * c.amount
		kept = kept && p.totals[c.budget] <= p.limits[c.budget]
	}
	return kept
}

// refresh works out all that follows from the nodes of a trip that was touched.
func (p *plan) refresh(i int32) {
	t := &p.trips[i]
	*t = trip{nodes: t.nodes}
	p.count(t, 1)
	if len(t.nodes) == 0 {
		return
	}
	from := int32(depot)
	for j := 0; j <= len(t.nodes); j++ {
		v := int32(depot)
		if j < len(t.nodes) {
			v = t.nodes[j]
			p.tripOf[v], p.serving[p.nodes[v].stop] = i, v
		}
		c := p.cell(from, v)
		t.length, t.cost, from = t.length+p.guide[c], t.cost+p.costs[c], v
		if p.lits[c] == missing {
			t.faults++
		}
	}
	if p.undirected && len(t.nodes) == 1 {
		t.length, t.faults = t.length+p.penalty, t.faults+1
	}
	for k := range p.dimensions {
		if !p.propagate(k, t) {
			t.length, t.faults = t.length+p.penalty*float64(3*len(t.nodes)), t.faults+1
		}
	}
	p.work += int64((len(t.nodes) + 2) * (5 + 8*len(p.dimensions)))
}

// propagate reports whether a trip can keep a dimension.
func (p *plan) propagate(k int, t *trip) bool {
	d, before, after := &p.dimensions[k], p.before[k], p.after[k]
	from, to, kept := int32(depot), int32(depot), true
	for j, v := range t.nodes {
		before[v] = before[from].plus(d.steps[p.cell(from, v)]).meet(d.windows[v])
		if before[v].empty() {
			kept = false
		}
		w := t.nodes[len(t.nodes)-1-j]
		after[w] = after[to].minus(d.steps[p.cell(w, to)]).meet(d.windows[w])
		from, to, t.loads[k] = v, w, t.loads[k]+d.weights[v]
	}
	return kept && !before[from].meet(after[from]).empty()
}

// fits reports whether the dimensions and the budgets allow v between two neighbours.
func (p *plan) fits(from, v, to int32) bool {
	in, out := p.cell(from, v), p.cell(v, to)
	p.work += 8
	for k := range p.dimensions {
		d := &p.dimensions[k]
		if d.steps[in].empty() || d.steps[out].empty() ||
			p.before[k][from].plus(d.steps[in]).meet(d.windows[v]).meet(p.after[k][to].minus(d.steps[out])).empty() {
			return false
		}
	}
	if len(p.totals) == 0 {
		return true
	}
	kept := true
	for _, sign := range [2]int64{1, -1} {
		p.book(p.arcCharges(from, to), -sign)
		for _, charges := range [3][]charge{p.nodes[v].charges, p.arcCharges(from, v), p.arcCharges(v, to)} {
			kept = (p.book(charges, sign) || sign < 0) && kept
		}
	}
	p.work += 30
	return kept
}

// full reports whether the weights show that a trip has no place for v.
func (p *plan) full(t *trip, v int32) bool {
	for k := range p.dimensions {
		if d := &p.dimensions[k]; t.loads[k]+d.weights[v] > d.room {
			return true
		}
	}
	return false
}

func (p *plan) commit() {
	for _, s := range p.saved {
		p.touched[s.index] = false
	}
	p.saved = p.saved[:0]
}

func (p *plan) undo() {
	for _, s := range p.saved {
		p.empty(s.index)
	}
	for _, s := range p.saved {
		p.trips[s.index].nodes = append(p.trips[s.index].nodes, s.nodes...)
		p.refresh(s.index)
	}
	p.commit()
}

// empty unserves the stops of a trip, which must then be refreshed.
func (p *plan) empty(i int32) {
	t := p.touch(i)
	for _, v := range t.nodes {
		p.serving[p.nodes[v].stop] = depot
	}
	t.nodes = t.nodes[:0]
}

// load replaces the routes.
func (p *plan) load(routes [][]int32) {
	for i := range p.trips {
		p.empty(int32(i))
	}
	for i := range p.trips {
		if i < len(routes) {
			p.trips[i].nodes = append(p.trips[i].nodes, routes[i]...)
		}
		p.refresh(int32(i))
	}
	p.commit()
}

func (p *plan) routes() (routes [][]int32) {
	for _, t := range p.trips {
		if len(t.nodes) > 0 {
			routes = append(routes, slices.Clone(t.nodes))
		}
	}
	p.work += int64(5*p.n + 50*p.used)
	return routes
}
