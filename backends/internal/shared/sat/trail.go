package sat

// assignment says when and why a variable got its value.
type assignment struct {
	level    uint32
	position uint32 // on the trail
	reason   reason
}

// frame is where a decision level starts. The level of an assumption that
// already held is empty.
type frame struct {
	trail, events uint32
}

func (s *Solver) level() int { return len(s.frames) }

// rootSize returns how many literals hold without any decision.
func (s *Solver) rootSize() int {
	if s.level() == 0 {
		return len(s.trail)
	}
	return int(s.frames[0].trail)
}

// decisionAt returns never for a decision on an integer.
func (s *Solver) decisionAt(level int) lit {
	if s.integerDecidedAt(level) != nil {
		return never
	}
	return s.trail[s.frames[level-1].trail]
}

func (s *Solver) assign(l lit, why reason) {
	s.values[l], s.values[l.not()] = isTrue, isFalse
	n := len(s.trail)
	s.vars[l.variable()] = assignment{uint32(len(s.frames)), uint32(n), why}
	s.trail = s.trail[:n+1]
	s.trail[n] = l
}

func (s *Solver) openLevel() {
	s.frames = append(s.frames, frame{uint32(len(s.trail)), uint32(len(s.integers.events))})
}

// suppose decides l on a new level.
func (s *Solver) suppose(l lit) {
	s.openLevel()
	s.assign(l, decided)
}

// backtrack undoes the levels above the given one, and saves their phases.
func (s *Solver) backtrack(level int) {
	if level >= s.level() {
		return
	}
	for _, l := range s.trail[s.frames[level].trail:] {
		s.phases.saved[l.variable()] = l.sign()
	}
	s.retract(level)
}

// retract undoes the levels above the given one, and leaves the phases alone.
func (s *Solver) retract(level int) {
	if level >= s.level() {
		return
	}
	start := s.frames[level]
	s.unassign(s.trail[start.trail:])
	if len(s.integers.all) > 0 {
		s.retractLate(level)
		s.integers.undo(int(start.events))
	}
	s.trail, s.frames = s.trail[:start.trail], s.frames[:level]
	s.propagated, s.conflictBounds = len(s.trail), nil
	s.propagators.backtrack(level)
}

func (s *Solver) unassign(lits []lit) {
	for _, l := range lits {
		s.values[l], s.values[l.not()] = unassigned, unassigned
	}
	if s.stable {
		for _, l := range lits {
			s.heap.offer(l.variable())
		}
	} else {
		s.queue.offerAll(lits)
	}
}
