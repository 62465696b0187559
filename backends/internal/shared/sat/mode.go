// Alternation between a focused and a stable mode (Oh, 2015; Biere and Fleury, 2020).

package sat

// firstTurnConflicts sets the length of all turns. Longer ones let a mode finish
// its work; shorter ones waste less on the wrong mode.
const firstTurnConflicts = 1000

// The search alternates between focused and stable mode, in ever longer turns
// of equal work. Where beliefs suit the theory, a turn of theirs comes between
// any two; it is stable mode but for its decisions and its restarts.
type turns struct {
	end      int64 // in ticks
	unit     int64 // the ticks of the first turn; 0 during it
	count    int64 // not counting those of beliefs
	believed bool  // there has been one of those
}

// StayStable gives up focused mode, and restarts stable mode more often. That suits
// schedules, whose descents are dear and which a solution guides anyway.
func (s *Solver) StayStable() {
	s.backtrack(0)
	s.uses.vmtf, s.restartPeriod = false, guidedPeriod
	if s.uses.vsids {
		s.stable = true
		s.reorder()
	}
}

func (s *Solver) turnEnded() bool {
	t := &s.schedule.turns
	if t.unit == 0 {
		return s.stats.Conflicts >= firstTurnConflicts
	}
	return s.ticks >= t.end || s.beliefs != nil && s.steered()
}

// steered reports whether the caller has a say in the decisions.
func (s *Solver) steered() bool {
	return len(s.assumptions) > 0 || len(s.phases.guide) > 0 || len(s.integers.guide) > 0
}

func (s *Solver) nextTurn() {
	s.backtrack(0)
	t := &s.schedule.turns
	if t.unit == 0 {
		t.unit = s.ticks
	}
	round := (t.count+1)/2 + 1
	length := t.unit * round * round
	if s.beliefs != nil || !s.adoptBeliefs(length) {
		s.beliefs = nil
		t.count++
	}
	t.believed = t.believed || s.beliefs != nil
	s.stable = s.beliefs != nil || s.uses.vsids && (t.count%2 == 1 || !s.uses.vmtf)
	s.reorder()
	s.restarts = newRestarts()
	s.phases.forgetTarget()
	t.end = s.ticks + length
}

// adoptBeliefs reports whether beliefs suit the theory, and could lead to a
// full assignment within so many ticks.
func (s *Solver) adoptBeliefs(ticks int64) bool {
	if len(s.groups) == 0 || s.steered() || !s.uses.belief {
		return false
	}
	if len(s.trail) > s.schedule.simplifiedUnits {
		s.simplify()
	}
	s.beliefs = s.newBeliefs()
	return s.beliefs != nil && s.beliefs.descentTicks() <= ticks
}
