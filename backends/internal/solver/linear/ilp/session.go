package ilp

import (
	"math"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/hybrid"
)

// noCost is what a host says while it has no solution.
const noCost = math.MaxInt64

// Host owns the problem that a program stands for. Slices are by column of the
// program, and serve only during the call.
type Host interface {
	// Spend counts work, in units of about a nanosecond, and says whether to go on.
	Spend(work int64) bool
	// Cost returns that of the best solution, or math.MaxInt64. It never rises.
	Cost() int64
	// Best writes the decisions of the best solution.
	Best(values []int64)
	// Offer takes decisions that may be a solution. If they are a better one, Cost falls.
	Offer(values []int64)
	// RaiseBound takes a proof that no solution costs less.
	RaiseBound(bound int64)
	// Narrow takes bounds that every better solution keeps, and may narrow them further.
	Narrow(lo, hi []int64)
	// Advise takes an optimum of the relaxation, with its reduced costs.
	Advise(values, reduced []float64)
	// Expect takes the search's own estimate of what more time would bring.
	Expect(Prospect)
}

// Prospect is how likely the search is to find better solutions or a proof.
type Prospect uint8

// The prospects.
const (
	Poor Prospect = iota
	Unknown
	Fair
	Good
)

// Options switch techniques off.
type Options struct {
	NoCuts, NoBranching, NoSubsearch, NoFirstOrder bool

	Seed uint64
}

// session is what all the searches of one program share.
type session struct {
	Options
	program *Program
	host    Host
	random  engine.Rand

	best    int64 // the host's cost, when it was last asked
	used    int64 // work
	stopped bool
	// improvedAt is the work at which an offer last lowered the cost, or 0.
	improvedAt int64

	point []float64
	whole []int64
}

// spend counts steps of inner loops, which take about a nanosecond and a half.
func (s *session) spend(work int64) bool {
	s.used += work
	s.stopped = s.stopped || !s.host.Spend(work+work/2)
	s.best = s.host.Cost()
	return !s.stopped
}

func (s *session) offer(m *model, values []int64) {
	before := s.host.Cost()
	s.whole = expand(m, s.whole, values)
	s.host.Offer(s.whole)
	if s.best = s.host.Cost(); s.best < before {
		s.improvedAt = s.used + 1
	}
}

// limitFor returns the greatest cost of a model, less its offset, that is better than the best.
func (s *session) limitFor(m *model) int64 {
	if s.best > m.offset+m.most {
		return m.most
	}
	return hybrid.FloorDiv(s.best-1-m.offset, m.step) * m.step
}

// raise reports a bound on the better solutions of a model that has them all.
func (s *session) raise(m *model, bound int64) {
	if bound <= s.limitFor(m) {
		s.host.RaiseBound(m.offset + max(bound, m.least))
	}
}
