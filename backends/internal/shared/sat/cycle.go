// Cycle detection. Propagating x < y and y < x would count through the whole
// range. It is the negative cycle of difference logic (Cotton and Maler, 2006),
// found here along the causes of a bound, so that it may pass through any linear
// constraint.

package sat

import (
	"math/bits"
	"slices"
)

const (
	// firstCycleCheck is the length of a chain at which it is first searched; then
	// at each doubling. Less finds short cycles sooner, and slows all other chains.
	firstCycleCheck = 8
	// longestChain is the steps, beyond one for each Int, after which bounds that
	// creep without a cycle are left to the search. It caps the trail's memory.
	longestChain = 1 << 12
)

// Proportional is a propagator that raises bounds by [Port.Follow].
type Proportional interface {
	// Slope says that the inference would hold with its bound on from higher by
	// any n*run, and its conclusion higher by n*rise. Both are positive.
	Slope(tag Tag, from Int) (rise, run int64)
}

// Follow is Raise for a bound that grows in proportion to the lower bound of from.
// It may leave a bound as it is, but never misses a conflict.
func (p *Port) Follow(x Int, value int64, tag Tag, from Int) bool {
	s := p.solver
	ints := &s.integers
	cause, level := ints.latest[from], uint32(s.level())
	if value <= s.Lower(x) || value > s.Upper(x) || cause == 0 || ints.events[cause].level != level {
		return p.Raise(x, value, tag)
	}
	depth := ints.events[cause].depth + 1
	again := ints.latest[x] != 0 && ints.events[ints.latest[x]].level == level
	if again && int(depth) > longestChain+len(ints.lower) {
		return true
	}
	p.Raise(x, value, tag)
	last := ints.latest[x]
	ints.events[last].cause, ints.events[last].depth = cause, depth
	if again && depth >= firstCycleCheck && depth&(depth-1) == 0 && s.uses.cycles {
		return !s.findCycle(last) || p.Fail()
	}
	return true
}

// maxLaps is how many returns to one integer are tried as a cycle. Rounding may
// need several laps to repeat itself.
const maxLaps = 64

// findCycle looks among the causes of an event for an earlier one on the same
// integer, from which it would rise for ever. It states the reason.
func (s *Solver) findCycle(last uint32) bool {
	events := s.integers.events
	chain, laps := s.analysis.chain[:0], 0
	for i := last; events[i].cause != 0 && laps < maxLaps; i = events[i].cause {
		s.ticks++
		chain = append(chain, i)
		s.analysis.chain = chain
		if first := &events[events[i].cause]; first.x == events[last].x {
			if repeats, level := s.repeats(chain, events[last].bound-first.bound); repeats {
				s.explainCycle(chain, level)
				return true
			}
			laps++
		}
	}
	return false
}

// repeats reports whether a chain of events, the last first, passes on all of a
// gain; and whether each step does so one for one.
func (s *Solver) repeats(chain []uint32, gain int64) (repeats, oneForOne bool) {
	events := s.integers.events
	s.ticks += int64(len(chain))
	shift, oneForOne := uint64(gain), true
	for _, i := range slices.Backward(chain) {
		p, tag := s.owner(events[i].reason)
		rise, run := p.(Proportional).Slope(tag, events[events[i].cause].x)
		high, low := bits.Mul64(shift, uint64(rise))
		if high >= uint64(run) {
			return false, false
		}
		shift, _ = bits.Div64(high, low, uint64(run))
		oneForOne = oneForOne && rise == run
	}
	return shift >= uint64(gain), oneForOne
}

// explainCycle states the premises of the steps, other than the bounds that they
// pass on. Unless they do so one for one, it matters where the first lap began.
func (s *Solver) explainCycle(chain []uint32, oneForOne bool) {
	events, why := s.integers.events, s.statements.begin()
	for n, i := range chain {
		lits, bounds := s.eventAntecedents(i, events[i].bound)
		why.lits = append(why.lits, lits...)
		for _, b := range bounds {
			if b.X != events[events[i].cause].x || n == len(chain)-1 && !oneForOne {
				why.bounds = append(why.bounds, b)
			}
		}
		s.analysis.stack.cut(height{})
	}
}
