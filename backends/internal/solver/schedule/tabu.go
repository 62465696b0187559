package schedule

// Tabu search on the blocks of a critical path, with the neighbourhood N7 (Zhang,
// Li, Guan and Rao 2007), the estimates of Balas and Vazacopoulos (1998), and
// moves to other machines as in Mastrolilli and Gambardella (2000).

import "slices"

const (
	sameMode = -1
	// tabuBits sizes the table of forbidden orders. A collision only forbids one more.
	tabuBits = 14
	// What a move undoes stays forbidden for one to two tenures. Each search draws its
	// own, from leastTenure to that plus a part of the critical path's nodes. Longer
	// ones escape deeper valleys and search them less well.
	leastTenure, nodesPerTenure = 3, 4
	// lengthBias divides the extra length of a task on another machine, to add it to the estimate.
	lengthBias = 4
	// settleAfter is how many iterations a record waits for a better one before it is reported.
	settleAfter = 200
)

// move puts a node after another on a machine.
type move struct {
	node, after, mode int32
	// passed is the part of the path that it moves over, if it stays on its machine.
	passed []int32
	later  bool
}

type tabuList struct {
	iteration int64
	tenure    int
	until     [1 << tabuBits]int64
	record    int64 // the least makespan of this search

	path, segment []int32
	heads         []int64
	// The best allowed move so far, and a random forbidden one.
	chosen, fallback move
	estimate         int64
	ties, forbidden  int
}

// slot is the entry for a coming before b, or for a in the mode -1-b.
func (t *tabuList) slot(a, b int32) *int64 {
	return &t.until[(uint64(a)<<32|uint64(uint32(b)))*0x9e3779b97f4a7c15>>(64-tabuBits)]
}

func (t *tabuList) entry(m *move, other int32, reversed bool) *int64 {
	if m.later != reversed {
		return t.slot(other, m.node)
	}
	return t.slot(m.node, other)
}

// tabuSearch improves an evaluated plan, and reports whether it saw all that matters.
func (s *search) tabuSearch(p *plan, work int64) bool {
	h, found := s.shop, &s.current
	// The target is just below the best makespan, where deadlines must hold too.
	target := s.nodes[s.sink].latest
	if s.best.times != nil && s.sink != origin {
		target = s.best.times[s.sink] - 1
	} else if p.score.Violation == 0 {
		target = p.times[s.sink]
	}
	if !h.load(p, target) {
		return false
	}
	found.set(p)
	h.iteration += int64(2 * h.tenure)
	h.tenure = leastTenure + h.rand.Intn(1+len(h.criticalPath(h.path[:0]))/nodesPerTenure)
	h.record = endless
	end, fresh, faithful := s.Spent+work, false, true
	// A record is decoded when the search has stopped setting them.
	settle := func() {
		claimed := found.times[s.sink]
		s.trial.set(found)
		modes := slices.Clone(s.modes)
		s.evaluate(&s.trial)
		s.setModes(modes)
		faithful = s.trial.times[s.sink] <= claimed && s.trial.score.Violation == 0
		if fresh = false; !p.score.Less(s.trial.score) {
			p.set(&s.trial)
		}
	}
	for quiet := 0; ; quiet++ {
		if h.path = h.criticalPath(h.path[:0]); h.makespan < h.record {
			h.record, fresh, quiet = h.makespan, true, 0
			h.save(found)
		}
		if fresh && quiet == settleAfter {
			settle()
		}
		if s.Spent >= end || !s.pay() || !h.step() {
			break
		}
	}
	if fresh {
		settle()
	}
	s.sort(p.list, p.times)
	return faithful && h.complete
}

func (h *shop) save(p *plan) {
	copy(p.modes, h.modes)
	copy(p.list, h.sorted)
	for v := range h.ops {
		p.times[v] = h.ops[v].head
	}
	h.work += 3 * int64(len(h.ops))
}

// step makes the best allowed move on the path, and reports whether there was any.
func (h *shop) step() bool {
	h.iteration++
	h.estimate, h.ties, h.forbidden = endless, 0, 0
	path := h.path
	slices.Reverse(path)
	for from, to := 0, 1; from < len(path); from, to = to, to+1 {
		for to < len(path) && h.ops[path[to-1]].next == path[to] {
			to++
		}
		h.tryBlock(path[from:to])
	}
	for _, v := range path {
		if h.ops[v].choice >= 0 {
			h.tryModes(v)
		}
	}
	m := h.chosen
	if h.ties == 0 {
		if m = h.fallback; h.forbidden == 0 {
			return false
		}
	}
	until, undoing := h.iteration+int64(h.tenure+h.rand.Intn(h.tenure+1)), true
	mode := m.mode
	if mode != sameMode {
		mode = h.modes[h.ops[m.node].choice]
	}
	if !h.apply(m) {
		mode, undoing = m.mode, false
	}
	if mode != sameMode {
		*h.slot(m.node, -1-mode) = until
	}
	for _, other := range m.passed {
		*h.entry(&m, other, undoing) = until
	}
	return true
}

func (h *shop) consider(m move, estimate int64, tabu bool) {
	switch {
	case tabu && estimate >= h.record:
		if h.forbidden++; h.rand.Intn(h.forbidden) == 0 {
			h.fallback = m
		}
	case estimate < h.estimate:
		h.chosen, h.estimate, h.ties = m, estimate, 1
	case estimate == h.estimate:
		if h.ties++; h.rand.Intn(h.ties) == 0 {
			h.chosen = m
		}
	}
}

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
		if m = (move{run[last], before, sameMode, run[:last], false}); h.precedes(run[0], m.node) {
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
