// Decisions on integers, once every atom has a value: the one with the least
// lower bound takes it. For tasks that is the serial schedule generation scheme.

package sat

import (
	binary "container/heap"
	"math"
)

// bisectAfter is how many conflicts an integer may cause before decisions halve
// its range instead. More keeps schedules tight; fewer stops counting sooner.
const bisectAfter = 8

// unfixedHeap orders the integers by what their preferred bound was when they
// were last looked at.
type unfixedHeap struct {
	entries []Bound
	current bool // no bound has fallen since
}

func (h *unfixedHeap) Len() int           { return len(h.entries) }
func (h *unfixedHeap) Less(i, j int) bool { return h.entries[i].Least < h.entries[j].Least }
func (h *unfixedHeap) Swap(i, j int)      { h.entries[i], h.entries[j] = h.entries[j], h.entries[i] }
func (h *unfixedHeap) Push(any)           { panic("the heap is only built whole") }

func (h *unfixedHeap) Pop() any {
	h.entries = h.entries[:len(h.entries)-1]
	return nil
}

// PreferLow makes decisions try the least value of x first, as they do at first
// for the result of NewInt.
func (s *Solver) PreferLow(x Int) { s.integers.all[x/2].high = x&1 == 1 }

// Defer makes decisions come to x after all other integers, in the order of NewInt.
// That suits one that follows from the others.
func (s *Solver) Defer(x Int) { s.integers.all[x/2].deferred = true }

// SetGrain says that the values that matter are probably so far apart. Decisions
// then cut between those first, and so do the bounds that are learnt.
func (s *Solver) SetGrain(grain int64) { s.integers.grain = grain }

// decideInteger reports whether an integer was left to decide.
func (s *Solver) decideInteger() bool {
	x, found := s.nextInteger()
	if !found {
		return false
	}
	most, grain := s.Lower(x), s.integers.grain
	if steps := (s.Upper(x) - most) / grain; steps > 0 {
		if s.integers.all[x/2].failures >= bisectAfter {
			most += steps / 2 * grain
		}
		most += grain - 1
	} else if s.integers.all[x/2].failures >= bisectAfter {
		most += (s.Upper(x) - most) / 2
	}
	s.stats.Decisions++
	s.openLevel()
	s.raise(Bound{x.Negated(), -most}, decided)
	return true
}

func (s *Solver) nextInteger() (x Int, found bool) {
	h := &s.integers.unfixed
	if !h.current {
		h.entries, h.current = h.entries[:0], true
		for i := range s.integers.all {
			x = Int(2 * i)
			if s.integers.all[i].high {
				x = x.Negated()
			}
			if s.Lower(x) < s.Upper(x) {
				key := s.Lower(x)
				if s.integers.all[i].deferred {
					key = math.MaxInt64 - int64(len(s.integers.all)-i)
				}
				h.entries = append(h.entries, Bound{x, key})
			}
		}
		binary.Init(h)
		s.ticks += int64(len(s.integers.all)/4 + len(h.entries))
	}
	for len(h.entries) > 0 {
		s.ticks += 2
		switch top := &h.entries[0]; {
		case s.Lower(top.X) == s.Upper(top.X):
			binary.Pop(h)
		case s.Lower(top.X) > top.Least:
			top.Least = s.Lower(top.X)
			binary.Fix(h, 0)
		default:
			return top.X, true
		}
	}
	return 0, false
}

// integerDecidedAt returns the event that opens a level, if a bound does.
func (s *Solver) integerDecidedAt(level int) *event {
	events, first := s.integers.events, int(s.frames[level-1].events)
	if first < len(events) && events[first].reason == decided && int(events[first].level) == level {
		return &events[first]
	}
	return nil
}

// blameDecision counts a conflict against the integer that was decided last.
func (s *Solver) blameDecision() {
	if e := s.integerDecidedAt(s.level()); e != nil {
		failures := &s.integers.all[e.x/2].failures
		*failures = min(*failures+1, bisectAfter)
	}
}

// GuideInts makes decisions on the literals of bounds agree with the values, one
// for each integer in the order of NewInt. Nil lifts the guide.
func (s *Solver) GuideInts(values []int64) {
	s.integers.guide = append(s.integers.guide[:0], values...)
}

// thresholdPhase returns the value that a decision gives to the literal of a bound.
func (s *Solver) thresholdPhase(v variable) truth {
	ints := &s.integers
	if b := ints.literals.meanings[v]; int(b.X/2) < len(ints.guide) {
		return truthOf(ints.guide[b.X/2] >= b.Least)
	}
	return s.phases.saved[v]
}
