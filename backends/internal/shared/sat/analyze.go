package sat

// analysis is the working memory of conflict analysis.
type analysis struct {
	marks    []mark     // by variable; all clear between conflicts
	analysed []variable // those marked seen
	judged   []variable // those that minimisation marked
	levels   []levelUse // by level
	stamp    uint64     // tells the current entries of levels from stale ones
	learnt   []lit
	keys     []uint64 // for sorting
	reasons  []lit    // a stack of the reasons that are not in the arena
	pair     [2]lit   // a false binary clause
	overflow []lit    // the clause that a knapsack violates
}

type mark uint8

const (
	seen      mark = 1 << iota
	redundant      // in the learnt clause, or implied by it
	poisoned       // known not to be
	shrinking      // in the level that is being shrunk
)

// levelUse describes the literals that a clause has on one level.
type levelUse struct {
	stamp    uint64
	earliest uint32 // position on the trail
}

// antecedents returns the false literals that implied v. They may lie on the
// stack of reasons, which the caller pops.
func (s *Solver) antecedents(v variable) []lit {
	why := at(s.vars, v).reason
	if why.isClause() {
		return s.arena.lits(why)[1:]
	}
	a := &s.analysis
	start := len(a.reasons)
	if why.kind() == binaryKind {
		a.reasons = append(a.reasons, lit(why.index()))
	} else {
		t := s.knapsacks.terms[why.index()]
		k := &s.knapsacks.all[t.knapsack]
		a.reasons = s.explain(a.reasons, k, k.capacity-t.weight)
	}
	return a.reasons[start:]
}

// learn derives a clause from the conflict, jumps back and asserts it.
func (s *Solver) learn() {
	a := &s.analysis
	a.levels = extended(a.levels, s.level()+1)
	s.resolveToFirstUIP()
	glue := s.surveyLevels()
	s.minimize()
	s.restarts.observe(glue)
	s.bumpAnalysed()
	s.clearMarks()
	s.proof.add(a.learnt)
	if len(a.learnt) == 1 {
		s.backtrack(0)
		s.assign(a.learnt[0], decided)
		return
	}
	s.backtrack(max(s.floor, int(s.vars[a.learnt[1].variable()].level)))
	s.assign(a.learnt[0], s.attach(a.learnt, learnt.usedWith(glue)))
}

// resolveToFirstUIP resolves the conflict until one literal of the current
// level is left, which comes first in the learnt clause.
func (s *Solver) resolveToFirstUIP() {
	a := &s.analysis
	a.learnt = append(a.learnt[:0], never)
	level, position, open := uint32(s.level()), len(s.trail), 0
	lits, why := s.conflict, s.conflictReason
	for {
		if why.isClause() && s.arena.is(why, learnt) {
			s.noteUse(why)
		}
		s.ticks++
		for _, l := range lits {
			v := l.variable()
			if *at(a.marks, v) != 0 || at(s.vars, v).level == 0 {
				continue
			}
			*at(a.marks, v) = seen
			a.analysed = append(a.analysed, v)
			if at(s.vars, v).level == level {
				open++
			} else {
				a.learnt = append(a.learnt, l)
			}
		}
		a.reasons = a.reasons[:0]
		for position--; *at(a.marks, s.trail[position].variable()) == 0; {
			position--
		}
		pivot := s.trail[position]
		if open--; open == 0 {
			a.learnt[0] = pivot.not()
			return
		}
		lits, why = s.antecedents(pivot.variable()), s.vars[pivot.variable()].reason
	}
}

// assumedLevels returns how many levels do not count as glue: under many
// assumptions, every clause would look useless.
func (s *Solver) assumedLevels() uint32 { return uint32(min(len(s.assumptions)-s.floor, s.level())) }

// noteUse prolongs the life of a learnt clause, and lowers its glue if it can.
func (s *Solver) noteUse(c reason) {
	st := s.arena.status(c)
	glue := st.glue()
	if glue > coreGlue {
		a := &s.analysis
		a.stamp++
		levels, assumed := 0, s.assumedLevels()
		for _, l := range s.arena.lits(c) {
			use := at(a.levels, max(assumed, at(s.vars, l.variable()).level))
			if use.stamp != a.stamp {
				use.stamp = a.stamp
				levels++
			}
		}
		glue = min(glue, levels-1)
	}
	s.arena.setStatus(c, st.usedWith(glue))
}

// surveyLevels describes the lower levels of the learnt clause, and returns its glue.
func (s *Solver) surveyLevels() (glue int) {
	a := &s.analysis
	a.stamp++
	assumed, underAssumptions := s.assumedLevels(), 0
	for _, l := range a.learnt[1:] {
		when := at(s.vars, l.variable())
		use := at(a.levels, when.level)
		if use.stamp != a.stamp {
			*use = levelUse{a.stamp, when.position}
			if when.level > assumed {
				glue++
			} else {
				underAssumptions = 1
			}
		}
		use.earliest = min(use.earliest, when.position)
	}
	return glue + underAssumptions
}

func (s *Solver) clearMarks() {
	a := &s.analysis
	for _, v := range a.analysed {
		*at(a.marks, v) = 0
	}
	for _, v := range a.judged {
		*at(a.marks, v) = 0
	}
	a.analysed, a.judged = a.analysed[:0], a.judged[:0]
}

// decisionsBehind appends the decisions from which the literals' values follow.
func (s *Solver) decisionsBehind(decisions, lits []lit) []lit {
	a := &s.analysis
	s.markSeen(lits)
	for i := 0; i < len(a.analysed); i++ {
		v := a.analysed[i]
		if s.vars[v].reason == decided {
			decisions = append(decisions, s.trail[s.vars[v].position])
			continue
		}
		s.markSeen(s.antecedents(v))
		a.reasons = a.reasons[:0]
	}
	s.ticks += int64(len(a.analysed))
	s.clearMarks()
	return decisions
}

func (s *Solver) markSeen(lits []lit) {
	a := &s.analysis
	for _, l := range lits {
		if v := l.variable(); *at(a.marks, v)&seen == 0 && at(s.vars, v).level > 0 {
			*at(a.marks, v) |= seen
			a.analysed = append(a.analysed, v)
		}
	}
}
