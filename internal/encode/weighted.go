package encode

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// threshold says that the weights of the true literals add up to least or
// more. Its literals are sorted by falling weight, and 0 < least <= total.
type threshold struct {
	lits    []plcc.Lit
	weights []int64 // none above least
	rest    []int64 // rest[i] is the sum of weights[i:]
	least   int64
}

func newThreshold(card plcc.Card, least int64) threshold {
	n := len(card.Lits)
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	if card.Weights != nil {
		slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(card.Weights[j], card.Weights[i]), i-j) })
	}
	t := threshold{lits: make([]plcc.Lit, n), weights: make([]int64, n), rest: make([]int64, n+1), least: least}
	for i, from := range slices.Backward(order) {
		t.lits[i], t.weights[i] = card.Lits[from], min(card.Weight(from), least)
		t.rest[i] = t.rest[i+1] + t.weights[i]
	}
	return t
}

// Bounds on a decision diagram, which is built by recursion and by insertion
// into sorted levels.
const (
	maxDiagramDepth = 1 << 16
	maxDiagramWidth = 1 << 11
)

// diagram is the reduced decision diagram of a threshold (Abío and others,
// 2012). Unit propagation on it finds every consequence, but its size can be
// exponential, so it is built in full before anything is written.
type diagram struct {
	threshold
	levels [][]interval // sorted
	nodes  []decision   // children first; the first two are false and true
	budget int
}

type decision struct{ level, with, without int32 }

// interval holds the thresholds from lo to hi, which one node stands for.
type interval struct {
	lo, hi int64
	node   int32
}

// diagram returns a literal for the threshold, unless it takes over budget nodes.
func (c *circuit) diagram(t threshold, budget int, dir direction) (reached plcc.Lit, fits bool) {
	if len(t.lits) > maxDiagramDepth {
		return never, false
	}
	d := diagram{threshold: t, levels: make([][]interval, len(t.lits)), nodes: make([]decision, 2), budget: budget}
	root := d.find(0, t.least)
	if d.budget < 0 {
		return never, false
	}
	outputs := append(make([]plcc.Lit, 0, len(d.nodes)), never, always)
	for _, node := range d.nodes[2:] {
		outputs = append(outputs, c.step(t.lits[node.level], outputs[node.with], outputs[node.without], dir))
	}
	return outputs[root.node], true
}

// find returns the node that says the literals from level on weigh least or more.
func (d *diagram) find(level int, least int64) interval {
	switch {
	case least <= 0:
		return interval{lo: -plcc.MaxSum - 1, hi: 0, node: 1}
	case least > d.rest[level] || d.budget < 0:
		return interval{lo: d.rest[level] + 1, hi: plcc.MaxSum + 1, node: 0}
	}
	known := d.levels[level]
	place, _ := slices.BinarySearchFunc(known, least, func(i interval, least int64) int { return cmp.Compare(i.hi, least) })
	if place < len(known) && known[place].lo <= least {
		return known[place]
	}
	weight := d.weights[level]
	with, without := d.find(level+1, least-weight), d.find(level+1, least)
	found := interval{lo: max(with.lo+weight, without.lo), hi: min(with.hi+weight, without.hi), node: with.node}
	if with.node != without.node {
		found.node = int32(len(d.nodes))
		d.nodes = append(d.nodes, decision{int32(level), with.node, without.node})
	}
	d.levels[level] = slices.Insert(known, place, found)
	d.budget--
	if len(known) >= maxDiagramWidth {
		d.budget = -1
	}
	return found
}

// places returns the number of binary places in the heaviest weight.
func (t threshold) places() int { return bits.Len64(uint64(t.weights[0])) }

// column returns the literals whose weights have a binary place set.
func (t threshold) column(place int) []plcc.Lit {
	var lits []plcc.Lit
	for i, lit := range t.lits {
		if t.weights[i]>>place&1 == 1 {
			lits = append(lits, lit)
		}
	}
	return lits
}

// watchdog is the polynomial watchdog (Bailleux, Boufkhad and Roussel, 2009):
// each binary place is counted in unary, and half of the count is carried. A
// constant tare rounds the threshold up, so that the last count alone decides.
func (c *circuit) watchdog(t threshold, dir direction, merge merger) plcc.Lit {
	top := t.places() - 1
	tare := -t.least & (1<<top - 1)
	var count []plcc.Lit
	for place := 0; place <= top; place++ {
		most := int(min((t.least+tare)>>place, math.MaxInt32))
		carry := everyOther(count[min(1, len(count)):])
		count = merge(c, c.sort(t.column(place), most, dir, merge), carry, most, dir)
		if tare>>place&1 == 1 {
			count = append([]plcc.Lit{always}, count...)
		}
	}
	return atLeast(count, int((t.least+tare)>>top))
}

// watchdogSize estimates the literals of a watchdog made of such counters.
func (t threshold) watchdogSize(unary counter) (size float64) {
	inputs := 0.0
	for place := range t.places() {
		inputs = inputs/2 + float64(len(t.column(place)))
		size += unary.size(inputs, 1, min(inputs, float64(t.least>>place+1)))
	}
	return size
}
