package schedule

// The disjunctive graph (Roy and Sussmann 1964): the edges, and an arc from each
// task to the next on its machine. A topological order is kept from move to move
// (Marchetti-Spaccamela, Nanni and Rohnert 1996), so that heads change only after
// the part of it that a move touches, and tails only before.

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
)

// none is the neighbour of the first and the last task on a machine, and the
// machine of a node that has none. As a node, it is the origin.
const none = origin

// operation is a node on a machine.
type operation struct {
	prev, next int32
	machine    int32 // one more than its bank
	position   int32 // in the topological order
	gap        int64 // from its start to that of the next
	// head is its earliest time, and tail the longest path from there. edgeHead
	// and edgeTail leave out the arcs of its machine.
	head, tail, edgeHead, edgeTail int64
	release, lastTail              int64 // their least values
	length                         int64
	index                          int32 // among the tasks of its machine
	choice                         int32 // that moves only this node; or -1
}

type shop struct {
	*decoder
	rand     *engine.Rand
	ops      []operation
	firsts   []int32 // by machine
	sorted   []int32
	makespan int64
	// complete says that moves reach every mode.
	complete bool
	setups   bool
	marks    []bool
	spare    []int32
	tabuList
}

// newShop returns nil unless all resources are machines and no node has two at once.
func newShop(d *decoder, rand *engine.Rand) *shop {
	n := len(d.nodes)
	h := &shop{decoder: d, rand: rand, ops: make([]operation, n), firsts: make([]int32, len(d.banks)+1), marks: make([]bool, n), complete: true}
	for _, r := range d.resources {
		h.setups = h.setups || r.gaps != nil
		if !r.disjoint {
			return nil
		}
	}
	modes := make([]int32, len(d.choices))
	for v := 1; v < n; v++ {
		var offsets []amount
		for _, u := range d.nodes[v].uses {
			offsets = append(offsets, u.offset)
		}
		_, most := d.extremes(offsets, modes, func() (count int64) {
			for _, a := range offsets {
				if offset := a.at(modes); offset > absent {
					count += 1 + max(offset, -offset)
				}
			}
			return count
		})
		h.ops[v].choice = -1
		if most > 1 {
			return nil
		}
	}
	for i, c := range d.choices {
		switch {
		case len(c.allowed) == 1:
		case len(c.nodes) == 1 && c.nodes[0] != origin && h.ops[c.nodes[0]].choice < 0:
			h.ops[c.nodes[0]].choice = int32(i)
		default:
			h.complete = false
		}
	}
	return h
}

// load takes the orders of a decoded plan. A node's deadline counts as a path that
// is as long as the target if the node is just in time.
func (h *shop) load(p *plan, target int64) bool {
	h.setModes(p.modes)
	clear(h.firsts)
	h.sorted = append(h.sorted[:0], p.list...)
	sortBy(h.sorted, p.times)
	for _, v := range slices.Backward(h.sorted) {
		op := &h.ops[v]
		op.release, op.lastTail = h.nodes[v].release, target-h.nodes[v].latest
		if v == h.sink {
			op.lastTail = max(op.lastTail, 0)
		}
		h.assign(v)
		h.link(v, none)
	}
	// With lags that are not positive, the order of times may go against an edge.
	h.sorted = h.sorted[:0]
	waiting := make([]int, len(h.ops))
	release := func(v int32) {
		waiting[v]--
		if waiting[v] == 0 && v != none {
			h.ops[v].position, h.sorted = int32(len(h.sorted)), append(h.sorted, v)
		}
	}
	for _, v := range p.list {
		waiting[v] = len(h.arcs[forward][v]) + 1
	}
	for _, a := range h.arcs[backward][origin] {
		release(a.node)
	}
	for _, v := range p.list {
		if h.ops[v].prev == none {
			release(v)
		}
	}
	for i := 0; i < len(h.sorted); i++ {
		release(h.ops[h.sorted[i]].next)
		for _, a := range h.arcs[backward][h.sorted[i]] {
			release(a.node)
		}
	}
	h.work += 150 * int64(len(h.ops))
	if len(h.sorted) < len(p.list) {
		return false
	}
	h.update(0, len(h.sorted)-1)
	return true
}

// assign reads a node's machine from its current mode.
func (h *shop) assign(v int32) {
	op := &h.ops[v]
	op.machine, op.length = none, 0
	for _, c := range h.claims[v] {
		op.machine, op.length, op.index = c.bank+1, c.length, c.index
	}
}

// gap returns the least time between the starts of two tasks on one machine.
func (h *shop) gap(first, second *operation) int64 {
	if h.setups {
		if gaps := h.banks[first.machine-1].gaps; gaps != nil {
			return gaps[first.index][second.index]
		}
	}
	return first.length
}

func (h *shop) join(machine, a, b int32) {
	if a == none {
		h.firsts[machine] = b
	} else {
		h.ops[a].next = b
	}
	if b != none {
		h.ops[b].prev = a
	}
	if a != none && b != none {
		h.ops[a].gap = h.gap(&h.ops[a], &h.ops[b])
	}
}

// link puts a node on its machine, after another or first.
func (h *shop) link(v, after int32) {
	op := &h.ops[v]
	op.prev, op.next = none, none
	if op.machine == none {
		return
	}
	next := h.firsts[op.machine]
	if after != none {
		next = h.ops[after].next
	}
	h.join(op.machine, after, v)
	h.join(op.machine, v, next)
}

// relocate moves a node to a mode and a place, and returns the move that undoes it.
func (h *shop) relocate(m move) move {
	op := &h.ops[m.node]
	undo := move{node: m.node, after: op.prev, mode: sameMode}
	h.join(op.machine, op.prev, op.next)
	if m.mode != sameMode {
		undo.mode = h.modes[op.choice]
		h.setMode(op.choice, m.mode)
		h.assign(m.node)
	}
	h.link(m.node, m.after)
	return undo
}

// apply makes a move, unless it would close a cycle.
func (h *shop) apply(m move) bool {
	op := &h.ops[m.node]
	was, left := *op, [2]int32{op.prev, op.next}
	undo := h.relocate(m)
	if !h.reorder(op.prev, m.node) || !h.reorder(m.node, op.next) {
		h.relocate(undo)
		return false
	}
	from, to := min(op.position, was.position), max(op.position, was.position)
	touch := func(v int32) {
		if v != none {
			from, to = min(from, h.ops[v].position), max(to, h.ops[v].position)
		}
	}
	touch(left[0])
	touch(left[1])
	if m.mode != sameMode {
		for _, i := range h.choices[op.choice].edges {
			from, to = min(from, h.ops[h.edges[i].to].position), max(to, h.ops[h.edges[i].from].position)
		}
	}
	h.update(int(from), int(to))
	return true
}

// reorder mends the topological order for a new arc, by moving what the arc leads
// to behind its tail. It changes nothing if that includes the tail.
func (h *shop) reorder(tail, head int32) bool {
	from, to := h.ops[head].position, h.ops[tail].position
	if tail == none || head == none || to < from {
		return true
	}
	window, later := h.sorted[from:to+1], h.spare[:0]
	clear(h.marks)
	h.marks[head] = true
	for _, v := range window {
		if h.marks[v] {
			h.marks[h.ops[v].next], later = true, append(later, v)
			for _, a := range h.arcs[backward][v] {
				h.marks[a.node] = true
			}
		}
	}
	h.spare = later
	if h.marks[tail] {
		return false
	}
	kept := slices.DeleteFunc(window, func(v int32) bool { return h.marks[v] })
	copy(window[len(kept):], later)
	for i, v := range window {
		h.ops[v].position = from + int32(i)
	}
	h.work += 6 * int64(len(window))
	return true
}
