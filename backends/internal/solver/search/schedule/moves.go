package schedule

// The moves of tabu search, and their estimates.

import "slices"

// tryBlock moves each task of a block to its ends, and its ends inside. Without
// setups, only a change at an end that the path does not start or stop at can pay.
func (h *shop) tryBlock(block []int32) {
	last := len(block) - 1
	for i := range last {
		h.tryShift(block[i:], true)
		if i > 0 {
			h.tryShift(block[:i+1], true)
		}
		if i < last-1 {
			h.tryShift(block[i:], false)
		}
		if i > 1 {
			h.tryShift(block[:i+1], false)
		}
		if h.setups && i > 0 && i < last-1 {
			h.tryShift(block[i:i+2], true)
		}
	}
}

// tryShift moves the first task of a run behind the last, or the last before the first.
func (h *shop) tryShift(run []int32, later bool) {
	last := len(run) - 1
	before, behind := h.ops[run[0]].prev, h.ops[run[last]].next
	m := move{run[0], run[last], sameMode, run[1:], true}
	if later {
		if last > 1 && h.follows(m.node, m.after) || slices.ContainsFunc(h.arcs[backward][m.node], func(a arc) bool { return a.node == m.after }) {
			return
		}
		h.segment = append(append(h.segment[:0], m.passed...), m.node)
	} else {
		m = (move{run[last], before, sameMode, run[:last], false})
		if h.precedes(run[0], m.node) {
			return
		}
		h.segment = append(append(h.segment[:0], m.node), m.passed...)
	}
	h.work += int64(40 + 10*len(run))
	estimate := h.longestThrough(before, h.segment, behind)
	if estimate > h.estimate {
		return
	}
	h.consider(m, estimate, slices.ContainsFunc(m.passed, func(other int32) bool { return *h.entry(&m, other, false) > h.iteration }))
}

// longestThrough estimates the longest path through tasks, if they stood in this order between two others.
func (h *shop) longestThrough(before int32, tasks []int32, behind int32) int64 {
	longest, head := int64(never), int64(never)
	previous := &h.ops[before]
	if before != none {
		head = previous.head + h.gap(previous, &h.ops[tasks[0]])
	}
	for i, v := range tasks {
		op := &h.ops[v]
		if i > 0 {
			head += h.gap(previous, op)
		}
		head = max(head, op.edgeHead)
		longest, previous = max(longest, head+op.edgeTail), op
	}
	if behind != none {
		longest = max(longest, head+h.gap(previous, &h.ops[behind])+h.ops[behind].tail)
	}
	return longest
}

// mayReach is false if heads and tails show that no path leads from one node to another.
func (h *shop) mayReach(from, to int32) bool {
	a, b := &h.ops[from], &h.ops[to]
	return from == to || a.position < b.position && a.head+a.length <= b.head && a.tail >= b.tail+a.length
}

// follows reports whether other may have to come after v because of v's edges.
func (h *shop) follows(v, other int32) bool {
	for _, a := range h.arcs[backward][v] {
		if h.mayReach(a.node, other) {
			return true
		}
	}
	return false
}

// precedes reports whether other may have to come before v because of v's edges.
func (h *shop) precedes(other, v int32) bool {
	for _, a := range h.arcs[forward][v] {
		if a.node != origin && h.mayReach(other, a.node) {
			return true
		}
	}
	return false
}

// tryModes tries a node at each place on each of its other machines.
func (h *shop) tryModes(v int32) {
	op := &h.ops[v]
	was, current := *op, h.modes[op.choice]
	// The path that closes behind it is a floor for all its moves.
	closed := int64(never)
	if op.prev != none && op.next != none {
		closed = h.ops[op.prev].head + h.gap(&h.ops[op.prev], &h.ops[op.next]) + h.ops[op.next].tail
	}
	if closed > h.estimate {
		return
	}
	for _, mode := range h.choices[op.choice].allowed {
		if mode == current {
			continue
		}
		h.setMode(op.choice, mode)
		h.assign(v)
		head, tail := op.release, op.lastTail
		for _, a := range h.arcs[forward][v] {
			head = max(head, h.ops[a.node].head+a.lag)
		}
		for _, a := range h.arcs[backward][v] {
			tail = max(tail, h.ops[a.node].tail+a.lag)
		}
		// Longer work has to be done by some machine, which the path does not show.
		bias := (op.length - was.length) / lengthBias
		if max(closed, head+tail)+bias > h.estimate || h.oversize[v] {
			continue
		}
		tabu := *h.slot(v, -1-mode) > h.iteration
		for after, next := int32(none), h.firsts[op.machine]; ; after, next = next, h.ops[next].next {
			start, rest := head, tail
			if after != none {
				start = max(start, h.ops[after].head+h.gap(&h.ops[after], op))
			}
			if next != none && next != v {
				rest = max(rest, h.gap(op, &h.ops[next])+h.ops[next].tail)
			}
			h.work += 12
			estimate := max(closed, start+rest) + bias
			if estimate <= h.estimate && after != v && (after == none || !h.follows(v, after)) && (next == none || !h.precedes(next, v)) {
				h.consider(move{node: v, after: after, mode: mode}, estimate, tabu)
			}
			if next == none || start+tail+bias > h.estimate {
				break
			}
		}
	}
	h.setMode(op.choice, current)
	*op = was
}
