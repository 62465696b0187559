// Integers by lazy clause generation (Feydy and Stuckey, 2009), with their bounds
// on a trail of their own, as in CP-SAT. Nothing here grows with a range.

package sat

import "slices"

// Int is an integer variable or its negation. An upper bound is kept as the
// lower bound of the negation.
type Int uint32

// Negated returns minus x.
func (x Int) Negated() Int { return x ^ 1 }

// Bound says that X is at least Least.
type Bound struct {
	X     Int
	Least int64
}

func (b Bound) not() Bound { return Bound{b.X.Negated(), 1 - b.Least} }

// integers holds the bounds, and how they came about.
type integers struct {
	lower, root []int64    // by Int: now, and without any decision
	latest      []uint32   // by Int: its last event, or 0
	watchers    [][]reason // by Int
	all         []integer  // by Int/2
	events      []event    // from index 1
	notified    int        // how many of the events the watchers know of
	model       []int64    // by Int/2
	guide       []int64    // likewise, or empty

	grain    int64 // see SetGrain
	literals boundLiterals
	unfixed  unfixedHeap
}

type integer struct {
	thresholds []threshold // ascending
	failures   uint32      // conflicts under a decision on it
	high       bool        // decisions try its greatest value first
	deferred   bool        // see Defer
	resolved   bool        // see Resolve
}

// event is the rise of a lower bound.
type event struct {
	bound, old int64
	need       int64 // during analysis: how much of the bound the clause accounts for
	x          Int
	previous   uint32 // the event before it on x, or 0
	level      uint32
	position   uint32 // how many literals were on the trail
	reason     reason
	cause      uint32 // the event that it follows in proportion, or 0
	depth      uint32 // how many such causes lead to it
	mark       mark
}

// NewInt adds an integer. Its bounds must be in order, and less than 2^62 from 0
// and from each other.
func (s *Solver) NewInt(lo, hi int64) Int {
	s.backtrack(0)
	ints := &s.integers
	x := Int(len(ints.lower))
	ints.lower, ints.root = append(ints.lower, lo, -hi), append(ints.root, lo, -hi)
	ints.latest, ints.watchers = append(ints.latest, 0, 0), append(ints.watchers, nil, nil)
	ints.all, ints.unfixed.current = append(ints.all, integer{}), false
	return x
}

// NumInts returns the number of integers. Each is two values of Int.
func (s *Solver) NumInts() int { return len(s.integers.all) }

// Lower returns the least value that x can still take.
func (s *Solver) Lower(x Int) int64 { return s.integers.lower[x] }

// Upper returns the greatest.
func (s *Solver) Upper(x Int) int64 { return -s.integers.lower[x^1] }

// Least returns a value that x is known to reach in every solution.
func (s *Solver) Least(x Int) int64 { return s.integers.root[x] }

// ValueOf returns the value of x in the last solution.
func (s *Solver) ValueOf(x Int) int64 { return s.integers.model[x/2] * (1 - 2*int64(x&1)) }

// Resolve keeps the bounds of x out of learnt clauses, which get the reasons for
// them instead. That suits an integer that merely follows from literals, as the
// start of a task does from the order on its machine (Siala et al., 2015).
func (s *Solver) Resolve(x Int) { s.integers.all[x/2].resolved = true }

// Require makes a bound hold for good.
func (s *Solver) Require(b Bound) {
	s.backtrack(0)
	if b.Least > s.Upper(b.X) {
		s.refute()
	} else if b.Least > s.Lower(b.X) {
		s.raise(b, decided)
	}
}

// Raise lifts the lower bound of x, and reports false if it passes the upper one.
func (p *Port) Raise(x Int, value int64, tag Tag) bool {
	s := p.solver
	if value <= s.Lower(x) {
		return true
	}
	if upper := s.Upper(x); value > upper {
		p.explainNow(tag, upper+1).AtMost(x, upper)
		return p.Fail()
	}
	s.raise(Bound{x, value}, p.justify(tag))
	if s.audit != nil {
		s.auditEvent()
	}
	return true
}

// raise records a bound that is above the lower one, and not above the upper one.
func (s *Solver) raise(b Bound, why reason) {
	ints := &s.integers
	old := ints.lower[b.X]
	ints.events = append(ints.events, event{
		bound: b.Least, old: old, x: b.X, previous: ints.latest[b.X],
		level: uint32(len(s.frames)), position: uint32(len(s.trail)), reason: why,
	})
	ints.lower[b.X], ints.latest[b.X] = b.Least, uint32(len(ints.events)-1)
	if len(s.frames) == 0 {
		ints.root[b.X] = b.Least
	}
	if len(ints.all[b.X/2].thresholds) > 0 {
		s.assignThresholds(b, old)
	}
}

// notifyEvent tells the watchers of the next event, unless a later one will.
func (s *Solver) notifyEvent() bool {
	ints := &s.integers
	i := ints.notified
	ints.notified++
	x := ints.events[i].x
	if int(ints.latest[x]) != i {
		return true
	}
	s.stats.Propagations++
	s.ticks += 2 + int64(len(ints.watchers[x])/2)
	for _, watcher := range ints.watchers[x] {
		if p, tag := s.owner(watcher); !p.Notify(tag) {
			return false
		}
	}
	return true
}

// eventFor returns the first event that gave a true bound, or 0 if it holds at the root.
func (ints *integers) eventFor(b Bound) uint32 {
	if b.Least <= ints.root[b.X] {
		return 0
	}
	i := ints.latest[b.X]
	for ints.events[i].old >= b.Least {
		i = ints.events[i].previous
	}
	return i
}

// undo takes back the events from the given one on.
func (ints *integers) undo(first int) {
	for i := len(ints.events) - 1; i >= first; i-- {
		e := &ints.events[i]
		ints.lower[e.x], ints.latest[e.x] = e.old, e.previous
	}
	ints.events, ints.notified, ints.unfixed.current = ints.events[:first], first, false
}

// forgetEvents drops those of a propagated root, which nothing will ask about.
func (ints *integers) forgetEvents() {
	for i := range ints.events[1:] {
		ints.latest[ints.events[i+1].x] = 0
	}
	ints.events, ints.notified = ints.events[:1], 1
}

func (ints *integers) saveModel() {
	ints.model = slices.Grow(ints.model[:0], len(ints.all))
	for x := 0; x < len(ints.lower); x += 2 {
		ints.model = append(ints.model, ints.lower[x])
	}
}
