// The loop of conflict-driven clause learning, under assumptions (Eén and Sörensson, 2003).

package sat

import (
	"context"
	"math"

	"github.com/psc-lang/psc/internal/plcc"
)

// Status is the answer of a search.
type Status uint8

// The answers of a search.
const (
	Unknown Status = iota // stopped by the context, the budget, the hook or an error
	Satisfiable
	Unsatisfiable
)

func (st Status) String() string { return [...]string{"unknown", "satisfiable", "unsatisfiable"}[st] }

// schedule says when each technique next runs.
type schedule struct {
	reduce, rephase, vivify, eliminate timer // in conflicts
	simplify                           timer // in ticks
	turns                              turns
	simplifiedUnits                    int
	// The ticks at which the techniques that get a share of the work last ended.
	walked, vivified, eliminated int64
}

type timer struct{ next, rounds int64 }

func (t *timer) postpone(now, interval int64) { t.next, t.rounds = now+interval, t.rounds+1 }

func newSchedule() schedule {
	return schedule{
		reduce:    timer{next: firstReduction},
		rephase:   timer{next: rephaseInterval},
		vivify:    timer{next: vivifyInterval},
		eliminate: timer{next: eliminateInterval},
	}
}

// Solve searches for a solution in which the assumptions hold.
func (s *Solver) Solve(ctx context.Context, assumptions []plcc.Lit) Status {
	return s.SolveWithin(ctx, assumptions, math.MaxInt64)
}

// SolveWithin is Solve, but gives up after so many conflicts.
func (s *Solver) SolveWithin(ctx context.Context, assumptions []plcc.Lit, conflicts int64) Status {
	if !s.begin(ctx) {
		return Unknown
	}
	s.assume(assumptions)
	status := s.search(s.stats.Conflicts + min(conflicts, math.MaxInt64-s.stats.Conflicts))
	if status == Unsatisfiable && !s.refuted && s.err == nil {
		s.core = s.coreOf(s.assumptions[s.level()])
	}
	return s.finish(status)
}

// Model returns the last solution. The next one overwrites it.
func (s *Solver) Model() plcc.Assignment { return s.model }

// Core returns assumptions that cannot hold together, after a search that
// ended Unsatisfiable. It is empty only if there is no solution at all.
func (s *Solver) Core() []plcc.Lit { return s.core }

// assume sets the assumptions, and keeps the levels of those that stay the same.
func (s *Solver) assume(assumptions []plcc.Lit) {
	s.Freeze(assumptions...)
	same := 0
	for same < min(len(assumptions), len(s.assumptions)) && s.assumptions[same] == internal(assumptions[same]) {
		same++
	}
	s.backtrack(same)
	s.assumptions = s.assumptions[:same]
	for _, l := range assumptions[same:] {
		s.assumptions = append(s.assumptions, internal(l))
	}
	s.ticks += int64(len(assumptions) / 4)
	s.phases.targetSize, s.phases.bestSize = 0, 0
}

// search runs until an answer or until the count of conflicts reaches the limit.
// Unless s.refuted, Unsatisfiable means that the assumption of the next level
// is false.
func (s *Solver) search(limit int64) Status {
	for !s.refuted {
		if s.err != nil {
			return Unknown
		}
		switch {
		case !s.propagate():
			if !s.resolveConflict() {
				return Unsatisfiable
			}
		case s.err != nil:
			return Unknown
		case s.ticks >= s.monitor.nextPoll:
			if !s.poll() {
				return Unknown
			}
		case s.stats.Conflicts > limit:
			return Unknown
		case s.maintain():
		case s.level() < len(s.assumptions):
			switch l := s.assumptions[s.level()]; s.values[l] {
			case isFalse:
				return Unsatisfiable
			case isTrue:
				s.openLevel()
			default:
				s.suppose(l)
			}
		case s.decide():
		case s.propagators.accept():
			s.saveModel()
			return Satisfiable
		case !s.resolveConflict():
			return Unsatisfiable
		}
	}
	return Unsatisfiable
}

// resolveConflict reports whether the search can go on.
func (s *Solver) resolveConflict() bool {
	s.stats.Conflicts++
	for s.level() > s.floor {
		s.rememberTrail()
		s.blameDecision()
		if s.learn() || s.err != nil {
			return true
		}
	}
	if s.level() == 0 {
		s.refute()
	} else {
		s.backtrack(s.level() - 1)
	}
	return false
}

// decide reports whether a variable was left to decide.
func (s *Solver) decide() bool {
	decision := never
	if s.beliefs != nil {
		decision = s.likeliest()
	}
	if decision == never {
		v := s.nextVariable()
		if v == 0 {
			return s.decideInteger()
		}
		decision = v.with(s.phaseOf(v))
	}
	s.stats.Decisions++
	s.suppose(decision)
	return true
}

// maintain runs one technique that is due, and reports whether there was one.
func (s *Solver) maintain() bool {
	conflicts, plan := s.stats.Conflicts, &s.schedule
	switch {
	case s.restartDue() && s.uses.restarts:
		s.restart()
	case s.level() == 0 && s.simplifyDue():
		s.simplify()
	case conflicts >= plan.reduce.next && s.uses.reduce:
		s.reduce()
	case s.turnEnded():
		s.nextTurn()
	case s.sweepDue():
		s.sweepThresholds()
	case s.scope > 0: // the rest does not pay within one short search
		return false
	case conflicts >= plan.rephase.next && s.uses.rephase:
		s.rephase()
	case conflicts >= plan.vivify.next && s.uses.vivify:
		s.vivify()
	case conflicts >= plan.eliminate.next && s.uses.eliminate:
		s.eliminate()
	default:
		return false
	}
	return true
}

func (s *Solver) saveModel() {
	s.model = extended(s.model, len(s.vars))
	for v := range s.model {
		s.model[v] = s.values[variable(v).positive()] == isTrue
	}
	s.eliminated.extend(s.model)
	s.integers.saveModel()
	s.ticks += int64(len(s.model)/16 + len(s.eliminated.clauses)/8)
}
