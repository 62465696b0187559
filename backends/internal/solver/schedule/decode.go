package schedule

// The serial schedule generation scheme (Kelley 1963), with forward-backward
// improvement (Li and Willis 1992; Valls, Ballestín and Quintanilla 2005).

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/residual"
)

// delayPasses bounds the attempts to meet the limits by starting nodes later.
const delayPasses = 8

// plan is a candidate: the order in which nodes get their times, and the modes.
// The order need not respect the edges, since a node waits for those before it.
type plan struct {
	list, modes []int32
	times       []int64
	score       residual.Score
}

func (p *plan) set(from *plan) {
	p.list, p.modes = append(p.list[:0], from.list...), append(p.modes[:0], from.modes...)
	p.times, p.score = append(p.times[:0], from.times...), from.score
}

func (p *plan) clone() *plan {
	twin := &plan{}
	twin.set(p)
	return twin
}

type arc struct {
	node int32
	lag  int64
}

// The directions of time.
const forward, backward = 0, 1

// decoder holds the network under the current modes, and gives lists their times.
type decoder struct {
	*model
	modes []int32
	// arcs[forward][v] lead into v and arcs[backward][v] out of it; slots place each edge there.
	arcs     [2][][]arc
	slots    [][2]int32
	claims   [][]claim // by node
	ends     []int64   // by node: the offset at which its last claim ends
	oversize []bool    // by node: a use needs more than its resource has
	profiles []profile

	direction int
	earliest  []int64
	times     []int64
	placed    []bool
	order     []int32
	overloads int
	keys      []int64
	work      int64
}

func newDecoder(m *model) *decoder {
	n := len(m.nodes)
	d := &decoder{
		model: m, modes: make([]int32, len(m.choices)), arcs: [2][][]arc{make([][]arc, n), make([][]arc, n)},
		claims: make([][]claim, n), ends: make([]int64, n), oversize: make([]bool, n),
		earliest: make([]int64, n), placed: make([]bool, n), keys: make([]int64, n),
	}
	// The arcs of all nodes lie in one array, for the sake of the cache.
	for direction, arcs := range d.arcs {
		degree, store := make([]int, n), make([]arc, len(m.edges))
		for _, e := range m.edges {
			degree[[2]int32{e.to, e.from}[direction]]++
		}
		for v := range arcs {
			arcs[v], store = store[:0], store[degree[v]:]
		}
	}
	for _, e := range m.edges {
		in, out := &d.arcs[forward][e.to], &d.arcs[backward][e.from]
		d.slots = append(d.slots, [2]int32{int32(len(*in)), int32(len(*out))})
		*in, *out = append(*in, arc{e.from, e.lag(d.modes)}), append(*out, arc{e.to, e.lag(d.modes)})
	}
	for v := range m.nodes {
		d.setClaims(int32(v))
	}
	for i := range m.banks {
		d.profiles = append(d.profiles, profile{bank: &m.banks[i]})
	}
	return d
}

func (d *decoder) setModes(modes []int32) {
	for c, mode := range modes {
		if d.modes[c] != mode {
			d.setMode(int32(c), mode)
		}
	}
}

func (d *decoder) setMode(c, mode int32) {
	d.modes[c] = mode
	for _, i := range d.choices[c].edges {
		e := &d.edges[i]
		lag := e.lag(d.modes)
		d.arcs[forward][e.to][d.slots[i][forward]].lag, d.arcs[backward][e.from][d.slots[i][backward]].lag = lag, lag
		d.work += 10 * int64(len(e.cases))
	}
	for _, v := range d.choices[c].nodes {
		d.setClaims(v)
	}
}

func (d *decoder) setClaims(v int32) {
	claims := d.claims[v][:0]
	d.ends[v], d.oversize[v] = 0, false
	for i := range d.nodes[v].uses {
		u := &d.nodes[v].uses[i]
		r, offset := &d.resources[u.resource], u.offset.at(d.modes)
		if offset < absent {
			continue
		}
		if u.demand > r.capacity {
			d.oversize[v] = true
			continue
		}
		c := claim{r.bank, u.index, offset, u.length, uint64(u.demand) << r.shift}
		// Uses come in the order of their resources, so the lanes of a claim ascend.
		joins := func(o claim) bool {
			return o.bank == c.bank && o.offset == c.offset && o.length == c.length && o.demand>>r.shift == 0
		}
		if j := slices.IndexFunc(claims, joins); j >= 0 {
			claims[j].demand |= c.demand
		} else {
			claims = append(claims, c)
		}
		d.ends[v] = max(d.ends[v], offset+u.length)
	}
	d.claims[v] = claims
	d.work += 8 * int64(len(d.nodes[v].uses))
}

// decode gives a plan the earliest times that its list allows, and returns by how
// much they miss the limits and deadlines. The list becomes the true order of placing.
func (d *decoder) decode(p *plan) (violation float64) {
	d.setModes(p.modes)
	for v := range d.nodes {
		d.earliest[v] = d.nodes[v].release
	}
	for pass, delayed := 1, true; delayed; pass++ {
		d.pass(p, forward)
		violation, delayed = float64(d.overloads), false
		for i := range d.limits {
			e := &d.limits[i]
			if due := p.times[e.from] + e.lag(d.modes); due > p.times[e.to] {
				violation += float64(due - p.times[e.to])
				if e.to != origin && e.to != e.from && !d.nodes[e.to].derived && pass < delayPasses {
					d.earliest[e.to], delayed = max(d.earliest[e.to], due), true
				}
			}
		}
		d.work += 15 * int64(len(d.limits))
	}
	for v, time := range p.times {
		if late := time - d.nodes[v].latest; late > 0 {
			violation += float64(late)
		}
	}
	return violation
}

// justify moves everything as late as it can be at no cost, and leaves the list
// in the order of those times. Decoding that list closes the gaps.
func (d *decoder) justify(p *plan) {
	d.setModes(p.modes)
	for v, time := range p.times {
		d.keys[v], d.earliest[v] = -time-d.ends[v], -max(time, d.nodes[v].latest)
		if d.nodes[v].weight > 0 || len(d.arcs[backward][v]) == 0 && d.sink != origin {
			d.earliest[v] = -time
		}
	}
	slices.Reverse(p.list)
	d.sort(p.list, d.keys)
	d.pass(p, backward)
	for v, time := range p.times {
		p.times[v] = -time
	}
	slices.Reverse(p.list)
	d.sort(p.list, p.times)
}

// sort is stable, and fast on a list that is nearly in order.
func (d *decoder) sort(list []int32, keys []int64) {
	moves := 0
	for i, v := range list {
		j, key := i, keys[v]
		for ; j > 0 && keys[list[j-1]] > key; j-- {
			list[j] = list[j-1]
		}
		list[j], moves = v, moves+i-j
	}
	d.work += int64(moves + 12*len(list))
}

func (d *decoder) pass(p *plan, direction int) {
	for i := range d.profiles {
		d.profiles[i].clear()
	}
	clear(d.placed)
	d.direction, d.times, d.order, d.overloads = direction, p.times, d.order[:0], 0
	d.placed[origin] = true
	d.book(origin, 0)
	for _, v := range p.list {
		if !d.placed[v] {
			d.place(v)
		}
	}
	copy(p.list, d.order)
	d.work += int64(3*len(d.edges) + 10*len(d.nodes))
}

func (d *decoder) place(v int32) {
	time := d.earliest[v]
	for _, a := range d.arcs[d.direction][v] {
		if !d.placed[a.node] {
			d.place(a.node)
		}
		time = max(time, d.times[a.node]+a.lag)
	}
	d.placed[v], d.order = true, append(d.order, v)
	claims := d.claims[v]
	if len(claims) == 1 && d.banks[claims[0].bank].gaps == nil && !d.oversize[v] {
		c := &claims[0]
		p, offset := &d.profiles[c.bank], d.offset(c)
		start, at := p.fit(time+offset, c)
		d.work += int64(45 + 4*(len(p.segments)-at))
		p.take(start, at, c)
		d.times[v] = start - offset
		return
	}
	for i, agreed := 0, 0; agreed < len(claims); i = (i + 1) % len(claims) {
		c := &claims[i]
		p, offset := &d.profiles[c.bank], d.offset(c)
		var start int64
		if p.gaps != nil {
			start = p.fitSetups(time+offset, c, d.direction == backward)
		} else {
			start, _ = p.fit(time+offset, c)
		}
		if agreed++; start-offset > time {
			time, agreed = start-offset, 1
		}
		d.work += int64(40 + 5*len(p.placed))
	}
	d.book(v, time)
}

// offset returns where a claim starts, in the current direction of time.
func (d *decoder) offset(c *claim) int64 {
	switch {
	case d.direction == forward:
		return c.offset
	case d.banks[c.bank].gaps != nil:
		return -c.offset
	}
	return -c.offset - c.length
}

// book takes a node's claims. They may collide with each other, which no time would mend.
func (d *decoder) book(v int32, time int64) {
	d.times[v] = time
	fits := !d.oversize[v]
	for i := range d.claims[v] {
		c := &d.claims[v][i]
		p, start := &d.profiles[c.bank], time+d.offset(c)
		if p.gaps != nil {
			fits = fits && (len(d.claims[v]) == 1 || p.fitSetups(start, c, d.direction == backward) == start)
			p.placed = append(p.placed, placement{start, c.index})
		} else {
			fits = p.take(start, p.locate(start), c) && fits
		}
		d.work += 30
	}
	if !fits {
		d.overloads++
	}
}
