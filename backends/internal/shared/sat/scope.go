package sat

import (
	"context"
	"math"

	"github.com/psc-lang/psc/internal/plcc"
)

// SolveOnce searches, for about so many ticks, where a new atom is true, and then
// makes that atom false for good. It suits many assumptions that are made once:
// as consequences of the atom they share one level, and learnt clauses name the
// atom in place of all that follows from it.
func (s *Solver) SolveOnce(ctx context.Context, atom plcc.Lit, ticks int64) Status {
	defer s.AddClause(-atom)
	if !s.begin(ctx) {
		return Unknown
	}
	s.assume([]plcc.Lit{atom})
	s.scope, s.floor, s.monitor.end = 1, 1, s.ticks+min(ticks, math.MaxInt64-s.ticks)
	s.monitor.nextPoll = min(s.monitor.nextPoll, s.monitor.end)
	status := s.search(math.MaxInt64)
	s.scope, s.floor, s.monitor.end = 0, 0, math.MaxInt64
	s.assume(nil)
	return s.finish(status)
}

// Refuted reports whether the constraints are known to have no solution.
func (s *Solver) Refuted() bool { return s.refuted }
