// Bounds in conflict analysis. A bound stands for the first event that gave it,
// and only as much of that event is explained or kept as the clause needs.

package sat

import "slices"

// keptBound is a bound whose negation goes into the learnt clause.
type keptBound struct {
	Bound
	event uint32
}

// eventHeap has the latest event first.
type eventHeap []uint32

func (h *eventHeap) push(event uint32) {
	*h = append(*h, event)
	entries, place := *h, len(*h)-1
	for ; place > 0 && entries[(place-1)/2] < event; place = (place - 1) / 2 {
		entries[place] = entries[(place-1)/2]
	}
	entries[place] = event
}

func (h *eventHeap) pop() uint32 {
	entries, size := *h, len(*h)-1
	top, last, place := entries[0], entries[size], 0
	for child := 1; child < size; child = 2*place + 1 {
		if child+1 < size && entries[child+1] > entries[child] {
			child++
		}
		if entries[child] < last {
			break
		}
		entries[place], place = entries[child], child
	}
	entries[place], *h = last, entries[:size]
	return top
}

// touchEvent marks an event, if it is one, and reports whether it had no mark.
func (s *Solver) touchEvent(i uint32) bool {
	e := &s.integers.events[i]
	if i == 0 || e.mark != 0 {
		return false
	}
	e.mark, e.need = seen, e.old
	s.analysis.touched = append(s.analysis.touched, i)
	return true
}

func (s *Solver) markBound(b Bound) {
	a := &s.analysis
	i := s.integers.eventFor(b)
	e := &s.integers.events[i]
	s.ticks++
	if e.level <= s.scope {
		return
	}
	if s.touchEvent(i) {
		a.pending.push(i)
		if int(e.level) == s.level() {
			a.open++
		}
	}
	e.need = max(e.need, b.Least)
}

// latestPending returns the latest event to resolve on the current level, and its
// position; or 0 and 0.
func (s *Solver) latestPending() (event, position uint32) {
	if pending := s.analysis.pending; len(pending) > 0 {
		if e := &s.integers.events[pending[0]]; int(e.level) == s.level() {
			return pending[0], e.position
		}
	}
	return 0, 0
}

func (s *Solver) mayKeep(e *event) bool {
	return e.reason == decided || !s.integers.all[e.x/2].resolved
}

// settleEvents keeps each event of the lower levels, or replaces it by its reason.
func (s *Solver) settleEvents() {
	a := &s.analysis
	a.kept = a.kept[:0]
	for len(a.pending) > 0 {
		i := a.pending.pop()
		if e := &s.integers.events[i]; s.mayKeep(e) {
			a.kept = append(a.kept, keptBound{Bound{e.x, e.need}, i})
		} else {
			s.markPremises(s.eventAntecedents(i, e.need))
		}
	}
	a.resolvedEvents = len(a.touched)
}

// boundIsRedundant reports whether the learnt clause accounts for a true bound.
func (s *Solver) boundIsRedundant(b Bound, depth int) bool {
	a := &s.analysis
	i := s.integers.eventFor(b)
	e := &s.integers.events[i]
	if e.level <= s.scope || e.mark != 0 && b.Least <= e.need {
		return true
	}
	if e.mark&poisoned != 0 || a.levels[e.level].stamp != a.stamp || depth > maxMinimizeDepth {
		return false
	}
	s.touchEvent(i)
	if !s.eventFollows(i, b.Least, depth+1) {
		e.mark |= poisoned
		return false
	}
	e.need = b.Least
	return true
}

func (s *Solver) eventFollows(i uint32, need int64, depth int) bool {
	if s.integers.events[i].reason == decided || s.ticks > s.analysis.limit {
		return false
	}
	stack := &s.analysis.stack
	start := stack.height()
	lits, bounds := s.eventAntecedents(i, need)
	follows := s.allRedundant(lits, bounds, depth)
	stack.cut(start)
	return follows
}

// addKeptBounds gives literals to the bounds that the rest does not imply, and
// leaves the clause only its weakest literal on each side of an integer.
func (s *Solver) addKeptBounds() {
	a := &s.analysis
	a.kept = slices.DeleteFunc(a.kept, func(k keptBound) bool { return s.uses.minimize && s.eventFollows(k.event, k.Least, 0) })
	a.learnt = slices.DeleteFunc(a.learnt, func(l lit) bool {
		if s.flags[l.variable()]&bounding == 0 || l == a.learnt[0] {
			return false
		}
		a.kept = append(a.kept, keptBound{Bound: s.meaning(l.not())})
		return true
	})
	slices.SortFunc(a.kept, func(k, l keptBound) int {
		if k.X != l.X {
			return int(k.X) - int(l.X)
		}
		return int(min(max(l.Least-k.Least, -1), 1))
	})
	asserted := ^Int(0)
	if s.flags[a.learnt[0].variable()]&bounding != 0 {
		asserted = s.meaning(a.learnt[0].not()).X
	}
	for i, k := range a.kept {
		if k.X != asserted && (i == 0 || k.X != a.kept[i-1].X) {
			a.learnt = append(a.learnt, s.literalFor(k.Bound).not())
		}
	}
	for i := 2; i < len(a.learnt); i++ {
		if s.vars[a.learnt[i].variable()].level > s.vars[a.learnt[1].variable()].level {
			a.learnt[1], a.learnt[i] = a.learnt[i], a.learnt[1]
		}
	}
	s.markThresholds()
}

// markThresholds adds the literals of the analysed bounds to those that get bumped.
func (s *Solver) markThresholds() {
	a := &s.analysis
	s.markSeen(a.learnt)
	for _, i := range a.touched[:a.resolvedEvents] {
		e := &s.integers.events[i]
		if l, _, _ := s.integers.locate(Bound{e.x, e.need}); l != never {
			s.markSeen([]lit{l})
		}
	}
}
