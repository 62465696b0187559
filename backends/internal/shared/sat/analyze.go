// Conflict analysis to the first unique implication point (Marques-Silva and
// Sakallah, 1999; Zhang et al., 2001), with glue (Audemard and Simon, 2009).

package sat

// analysis is the working memory of conflict analysis.
type analysis struct {
	marks    []mark     // by variable; all clear between conflicts
	analysed []variable // those marked seen
	judged   []variable // those that minimisation marked
	levels   []levelUse // by level
	stamp    uint64     // tells the current entries of levels from stale ones
	learnt   []lit
	limit    int64    // the ticks at which minimisation gives up
	open     int      // literals and events of the current level that are still to resolve
	keys     []uint64 // for sorting
	stack    Reason   // the reasons that are not in the arena
	pair     [2]lit   // a false binary clause

	pending        eventHeap // events that are still to resolve, or to keep
	touched        []uint32  // events that have a mark
	kept           []keptBound
	chain          []uint32
	resolvedEvents int // how many of touched come from before minimisation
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

// learn derives a clause from the conflict, jumps back and asserts it. If the
// conflict turns out to hold on a lower level, it moves there and reports false.
func (s *Solver) learn() bool {
	a := &s.analysis
	a.levels = extended(a.levels, s.level()+1)
	if !s.resolveToFirstUIP() {
		if s.err == nil {
			s.lowerConflict()
		}
		return false
	}
	s.settleEvents()
	glue := s.surveyLevels()
	s.minimize()
	if len(s.integers.all) > 0 {
		s.addKeptBounds()
	}
	if s.scope > 0 {
		a.learnt = append(a.learnt, s.assumptions[0].not())
	}
	s.restarts.observe(glue)
	s.bumpAnalysed()
	s.clearMarks()
	s.proof.add(a.learnt)
	if len(a.learnt) == 1 {
		s.backtrack(0)
		s.assign(a.learnt[0], decided)
		return true
	}
	s.backtrack(max(s.floor, int(s.vars[a.learnt[1].variable()].level)))
	s.assign(a.learnt[0], s.attach(a.learnt, learnt.usedWith(glue)))
	return true
}

// resolveToFirstUIP resolves the conflict until one literal of the current
// level is left, which comes first in the learnt clause. A propagator's reason
// may lie wholly on lower levels; it reports false if that leaves none, or if it
// is interrupted.
func (s *Solver) resolveToFirstUIP() bool {
	a := &s.analysis
	a.learnt, a.open = append(a.learnt[:0], never), 0
	position, pause := uint32(len(s.trail)), s.ticks+longStep
	lits, bounds, why := s.conflict, s.conflictBounds, s.conflictReason
	for {
		if why.isClause() && s.arena.is(why, learnt) {
			s.noteUse(why)
		}
		s.markPremises(lits, bounds)
		if a.open == 0 || s.ticks > pause && s.interrupted() {
			return false
		}
		a.open--
		i, since := s.latestPending()
		for position > since && a.marks[s.trail[position-1].variable()] == 0 {
			position--
		}
		if i != 0 && position <= since {
			a.pending.pop()
			e := &s.integers.events[i]
			if a.open == 0 && s.mayKeep(e) {
				a.learnt[0] = s.literalFor(Bound{e.x, e.need}).not()
				return true
			}
			lits, bounds = s.eventAntecedents(i, e.need)
			why = e.reason
			continue
		}
		position--
		pivot := s.trail[position]
		if a.open == 0 {
			a.learnt[0] = pivot.not()
			return true
		}
		lits, bounds = s.antecedents(pivot.variable())
		why = s.vars[pivot.variable()].reason
	}
}

// markPremises adds false literals and true bounds to the clause that is being resolved.
func (s *Solver) markPremises(lits []lit, bounds []Bound) {
	a := &s.analysis
	level := uint32(s.level())
	s.ticks++
	for _, l := range lits {
		v := l.variable()
		when := &s.vars[v]
		if a.marks[v] != 0 || when.level <= s.scope {
			continue
		}
		if when.reason == byBound {
			s.markBound(s.meaning(l.not()))
			continue
		}
		a.marks[v] = seen
		a.analysed = append(a.analysed, v)
		if when.level == level {
			a.open++
		} else {
			a.learnt = append(a.learnt, l)
		}
	}
	for _, b := range bounds {
		s.markBound(b)
	}
	a.stack.cut(height{})
}

// lowerConflict makes what is left of the analysis the conflict, on its deepest level.
func (s *Solver) lowerConflict() {
	a := &s.analysis
	why, level := s.statements.begin(), s.scope
	for _, l := range a.learnt[1:] {
		why.lits, level = append(why.lits, l), max(level, s.vars[l.variable()].level)
	}
	for _, i := range a.pending {
		e := &s.integers.events[i]
		why.bounds, level = append(why.bounds, Bound{e.x, e.need}), max(level, e.level)
	}
	a.pending = a.pending[:0]
	s.clearMarks()
	s.backtrack(int(level))
	s.conflict, s.conflictBounds, s.conflictReason = why.lits, why.bounds, propagatorKind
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
			use := &a.levels[max(assumed, s.vars[l.variable()].level)]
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
	note := func(level, position uint32) {
		use := &a.levels[level]
		if use.stamp != a.stamp {
			*use = levelUse{a.stamp, position}
			if level > assumed {
				glue++
			} else {
				underAssumptions = 1
			}
		}
		use.earliest = min(use.earliest, position)
	}
	for _, l := range a.learnt[1:] {
		when := &s.vars[l.variable()]
		note(when.level, when.position)
	}
	for _, kept := range a.kept {
		e := &s.integers.events[kept.event]
		note(e.level, e.position)
	}
	return glue + underAssumptions
}

func (s *Solver) clearMarks() {
	a := &s.analysis
	for _, v := range a.analysed {
		a.marks[v] = 0
	}
	for _, v := range a.judged {
		a.marks[v] = 0
	}
	for _, i := range a.touched {
		s.integers.events[i].mark = 0
	}
	a.analysed, a.judged, a.touched = a.analysed[:0], a.judged[:0], a.touched[:0]
}

// decisionsBehind appends the decisions from which the literals' values and the
// bounds follow. No decision may be on an integer.
func (s *Solver) decisionsBehind(decisions, lits []lit, bounds []Bound) []lit {
	a := &s.analysis
	for variables, events := 0, 0; ; {
		s.markSeen(lits)
		for _, b := range bounds {
			s.touchEvent(s.integers.eventFor(b))
		}
		a.stack.cut(height{})
		lits, bounds = nil, nil
		if events < len(a.touched) {
			i := a.touched[events]
			lits, bounds = s.eventAntecedents(i, s.integers.events[i].bound)
			events++
			continue
		}
		if variables == len(a.analysed) {
			break
		}
		v := a.analysed[variables]
		variables++
		switch when := s.vars[v]; when.reason {
		case decided:
			decisions = append(decisions, s.trail[when.position])
		case byBound:
			s.touchEvent(s.integers.eventFor(s.meaning(v.with(s.values[v.positive()]))))
		default:
			lits, bounds = s.antecedents(v)
		}
	}
	s.ticks += int64(len(a.analysed) + len(a.touched))
	s.clearMarks()
	return decisions
}

func (s *Solver) markSeen(lits []lit) {
	a := &s.analysis
	for _, l := range lits {
		if v := l.variable(); a.marks[v]&seen == 0 && s.vars[v].level > 0 {
			a.marks[v] |= seen
			a.analysed = append(a.analysed, v)
		}
	}
}
