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
		fresh = false
		if !p.score.Less(s.trial.score) {
			p.set(&s.trial)
		}
	}
	for quiet := 0; ; quiet++ {
		h.path = h.criticalPath(h.path[:0])
		if h.makespan < h.record {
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
		m = h.fallback
		if h.forbidden == 0 {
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
		h.forbidden++
		if h.rand.Intn(h.forbidden) == 0 {
			h.fallback = m
		}
	case estimate < h.estimate:
		h.chosen, h.estimate, h.ties = m, estimate, 1
	case estimate == h.estimate:
		h.ties++
		if h.rand.Intn(h.ties) == 0 {
			h.chosen = m
		}
	}
}
