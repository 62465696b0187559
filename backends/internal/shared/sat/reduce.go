// Reduction of the learnt clauses by glue (Audemard and Simon, 2009), in three tiers (Oh, 2015).

package sat

import (
	"math"
	"slices"
)

// Reducing sooner or harder speeds propagation, and has more to learn again.
const (
	firstReduction = 1000 // conflicts
	reduceInterval = 300  // conflicts; it grows with the root of the rounds
	reducePercent  = 75
)

// reduce forgets most of the learnt clauses that were not used lately: those
// with the most glue, and among them the longest.
func (s *Solver) reduce() {
	const sizeBits, refBits = 16, 32
	keys := s.analysis.keys[:0]
	for c := range s.arena.live(0) {
		switch st := s.arena.status(c); {
		case st&learnt == 0:
		case st&usedMask != 0:
			s.arena.setStatus(c, st-usedOnce)
		case st.glue() > coreGlue && !s.isReason(c):
			rank := min(st.glue(), math.MaxUint16)<<sizeBits | min(len(s.arena.lits(c)), math.MaxUint16)
			keys = append(keys, uint64(rank)<<refBits|uint64(^uint32(c)))
		}
	}
	slices.Sort(keys)
	for _, key := range keys[len(keys)-len(keys)*reducePercent/100:] {
		s.arena.mark(reason(^uint32(key)), garbage)
	}
	s.analysis.keys = keys
	s.collect()
	t := &s.schedule.reduce
	t.postpone(s.stats.Conflicts, int64(reduceInterval*math.Sqrt(float64(t.rounds+10))))
}

func (s *Solver) isReason(c reason) bool {
	implied := s.arena.lits(c)[0]
	return s.values[implied] == isTrue && s.vars[implied.variable()].reason == c
}

// collect closes the gaps that garbage leaves in the arena. No garbage may be
// a reason above the root.
func (s *Solver) collect() {
	var first reason
	for int(first) < len(s.arena) && !s.arena.is(first, garbage) {
		first = s.arena.next(first)
	}
	if int(first) == len(s.arena) {
		return
	}
	s.proveUnits()
	s.unwatchFrom(first)
	end := first
	var next reason
	for c := first; int(c) < len(s.arena); c = next {
		next = s.arena.next(c)
		if s.arena.is(c, garbage) {
			s.proof.delete(s.arena.lits(c))
			continue
		}
		if s.isReason(c) {
			s.vars[s.arena.lits(c)[0].variable()].reason = end
		}
		copy(s.arena[end:], s.arena[c:next])
		s.watchClause(end)
		end += next - c
	}
	s.arena = s.arena[:end]
}

// unwatchFrom drops the watches of the clauses from first on. It visits only
// the lists that hold one, which in a large theory are few.
func (s *Solver) unwatchFrom(first reason) {
	a := &s.analysis
	for c := first; int(c) < len(s.arena); c = s.arena.next(c) {
		for _, l := range s.arena.lits(c)[:2] {
			done := mark(1) << (l & 1)
			if a.marks[l.variable()]&done != 0 {
				continue
			}
			a.marks[l.variable()] |= done
			a.judged = append(a.judged, l.variable())
			kept := slices.DeleteFunc(s.watches.of(l), func(w watch) bool { return w.reason.isClause() && w.reason >= first })
			s.watches.lists[l].size = uint32(len(kept))
		}
	}
	s.clearMarks()
}
