// Vivification of learnt clauses (Piette, Hamadi and Saïs, 2008; Luo et al., 2017).

package sat

import (
	"cmp"
	"slices"
)

const (
	vivifyInterval = 2000 // conflicts; it grows slowly. Fewer shortens clauses sooner, and restarts more
	vivifyPercent  = 10   // of the work: shorter clauses against fewer conflicts
)

// vivify shortens the best learnt clauses: it supposes their literals false,
// one after another, and keeps only those that a contradiction needs.
func (s *Solver) vivify() {
	plan := &s.schedule
	plan.vivify.postpone(s.stats.Conflicts, vivifyInterval+500*plan.vivify.rounds)
	s.backtrack(0)
	limit := s.ticks + (s.ticks-plan.vivified)*vivifyPercent/100
	for _, c := range s.vivifyCandidates() {
		if s.ticks > limit || s.refuted || s.cancelled() {
			break
		}
		s.vivifyClause(c.clause, c.lits)
	}
	s.retract(0)
	s.collect()
	plan.vivified = s.ticks
}

type vivifyCandidate struct {
	clause reason
	lits   []lit
}

// vivifyCandidates sorts the literals of each clause by frequency, and the
// clauses by their literals, so that neighbours share decisions.
func (s *Solver) vivifyCandidates() []vivifyCandidate {
	var candidates []vivifyCandidate
	occurrences := make([]int32, len(s.values))
	total := 0
	for c := range s.arena.live(vivified) {
		if st := s.arena.status(c); st&learnt != 0 && st.glue() <= middleGlue {
			candidates = append(candidates, vivifyCandidate{clause: c})
			total += len(s.arena.lits(c))
			for _, l := range s.arena.lits(c) {
				occurrences[l]++
			}
		}
	}
	s.effort.noteSort(total)
	commoner := func(a, b lit) int { return cmp.Or(cmp.Compare(occurrences[b], occurrences[a]), cmp.Compare(a, b)) }
	copies := make([]lit, 0, total)
	for i, c := range candidates {
		start := len(copies)
		copies = append(copies, s.arena.lits(c.clause)...)
		candidates[i].lits = copies[start:]
		slices.SortFunc(copies[start:], commoner)
	}
	slices.SortFunc(candidates, func(a, b vivifyCandidate) int { return slices.CompareFunc(a.lits, b.lits, commoner) })
	return candidates
}

func (s *Solver) vivifyClause(c reason, lits []lit) {
	s.arena.mark(c, vivified)
	implied, consistent := s.falsify(lits)
	a := &s.analysis
	switch {
	case !consistent:
		a.learnt = s.decisionsBehind(a.learnt[:0], s.conflict, s.conflictBounds)
		s.retract(s.level() - 1)
	case implied == never:
		return
	case s.vars[implied.variable()].level == 0:
		s.arena.mark(c, garbage)
		return
	default:
		a.learnt = s.decisionsBehind(append(a.learnt[:0], implied.not()), []lit{implied}, nil)
	}
	if len(a.learnt) >= len(lits) {
		return
	}
	for i, l := range a.learnt {
		a.learnt[i] = l.not()
	}
	s.retract(0)
	s.proof.add(a.learnt)
	st := s.arena.status(c)
	s.arena.mark(c, garbage)
	s.install(a.learnt, st.usedWith(min(st.glue(), len(a.learnt)-1)))
	s.propagateRoot()
}

// falsify supposes the literals false until one is implied true or there is a
// conflict. It keeps the decisions of the last call where they agree.
func (s *Solver) falsify(lits []lit) (implied lit, consistent bool) {
	level := 0
	for _, l := range lits {
		if level < s.level() && s.decisionAt(level+1) == l.not() {
			level++
			continue
		}
		if s.values[l] == isFalse && int(s.vars[l.variable()].level) <= level {
			continue
		}
		s.retract(level)
		if s.values[l] == isTrue {
			return l, true
		}
		s.suppose(l.not())
		level++
		if !s.propagate() {
			return never, false
		}
		if s.err != nil {
			break
		}
	}
	return never, true
}
