package schedule

// The serial schedule generation scheme (Kelley 1963), with forward-backward
// improvement (Li and Willis 1992; Valls, Ballestín and Quintanilla 2005).

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/search/residual"
)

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
	inCycle   int32 // the one being placed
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
	for i := range d.cycles {
		d.cycles[i].nodes = d.cycles[i].nodes[:0]
	}
	for i := 0; i < len(p.list) && len(d.cycles) > 0; i++ {
		if c := d.nodes[p.list[i]].cycle; c != 0 {
			d.cycles[c-1].nodes = append(d.cycles[c-1].nodes, p.list[i])
		}
	}
	d.pass(p, forward)
	violation = float64(d.overloads)
	for i := range d.limits {
		e := &d.limits[i]
		violation += float64(max(0, p.times[e.from]+e.lag(d.modes)-p.times[e.to]))
	}
	d.work += 15 * int64(len(d.limits))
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
