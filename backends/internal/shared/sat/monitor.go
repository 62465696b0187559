package sat

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/engine"
)

// pollInterval is the ticks between looks at the context: about a millisecond.
const pollInterval = 1 << 16

// longStep is the ticks between looks at the context within one propagation or
// analysis, which cannot be resumed if it has ended.
const longStep = 2 * pollInterval

// monitor is the search's contact with its caller.
type monitor struct {
	ctx      context.Context // of the current search
	nextPoll int64
	end      int64 // the ticks at which the search gives up

	meter    *engine.Meter
	reported Stats

	hook      func() (more bool)
	hookEvery int64
	nextHook  int64
}

// SetHook has the search call hook after every so many ticks, or a little
// later. The hook may block, read the solver, set phases and add constraints,
// but not search. If it returns false, the search ends Unknown.
func (s *Solver) SetHook(every int64, hook func() (more bool)) {
	m := &s.monitor
	m.hook, m.hookEvery, m.nextHook = hook, every, s.ticks+every
	m.nextPoll = s.ticks
}

// poll reports whether the search may go on.
func (s *Solver) poll() bool {
	m := &s.monitor
	s.report()
	m.nextPoll = min(s.ticks+pollInterval, m.end)
	if m.hook != nil {
		if s.ticks >= m.nextHook {
			m.nextHook = s.ticks + m.hookEvery
			if !m.hook() {
				return false
			}
		}
		m.nextPoll = min(m.nextPoll, max(m.nextHook, s.ticks+1))
	}
	return !s.cancelled() && s.ticks < m.end
}

func (s *Solver) cancelled() bool { return s.err != nil || s.monitor.ctx.Err() != nil }

// interrupted is cancelled for a step that cannot be resumed: it fails the solver.
func (s *Solver) interrupted() bool {
	if err := s.monitor.ctx.Err(); err != nil {
		s.fail(err)
	}
	return s.err != nil
}

// Within says whose end interrupts the work that comes before the first search,
// and whose switches choose the techniques.
func (s *Solver) Within(ctx context.Context) {
	s.monitor.ctx = ctx
	if !s.uses.read {
		s.uses = readSwitches(ctx)
		if !s.uses.vmtf && s.uses.vsids {
			s.stable = true
			s.reorder()
		}
	}
}

// begin reports whether a search may start.
func (s *Solver) begin(ctx context.Context) bool {
	s.Within(ctx)
	s.core = nil
	return !s.cancelled()
}

func (s *Solver) finish(status Status) Status {
	s.report()
	if s.err != nil {
		return Unknown
	}
	return status
}

// report brings the meter and the proof up to date.
func (s *Solver) report() {
	s.flushProof()
	m := &s.monitor
	if m.meter == nil {
		return
	}
	m.meter.Decisions.Add(s.stats.Decisions - m.reported.Decisions)
	m.meter.Conflicts.Add(s.stats.Conflicts - m.reported.Conflicts)
	m.meter.Propagations.Add(s.stats.Propagations - m.reported.Propagations)
	m.reported = s.stats
}
