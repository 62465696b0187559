// Package local is tabu search with constraint weights, over many-valued
// variables, for theories in plain PL^cc.
//
// A theory becomes a model: many-valued variables, and constraints on the slots
// (values) that they take. A state is an assignment with incremental scores. A
// search lets tactics take turns, each on its own state: repair for any model
// (once more with swaps, given a permutation), exchange for a budget of prices, and
// the searches of package pairwise for conflicts without costs.
package local

import (
	"context"
	"math"
	"sync"
	"sync/atomic"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/internal/plcc"
)

// Name is what a portfolio calls the search.
const Name = "local"

// The length of a try, when only the number of tries is set.
const leastFlips, flipsPerVariable = 100_000, 500

// NewWorker returns a worker for one job. Its copies share one model, and the
// job's tries. Its only proof is a lower bound from at-most-one groups.
func NewWorker() portfolio.Worker {
	var (
		compiled sync.Once
		model    *Model // nil if the theory is too large, or the search has ended
		started  atomic.Int64
	)
	return func(ctx context.Context, env *portfolio.Env) error {
		job := env.Job
		compiled.Do(func() {
			if m, err := Compile(ctx, env.Structure); err == nil {
				model = m
				model.Announce(env.Incumbent)
			}
		})
		for more := model != nil; more; {
			try := started.Add(1)
			if job.Tries > 0 && try > job.Tries {
				break
			}
			job.Meter.Tries.Add(1)
			search := NewSearch(model, env.Incumbent, job.Meter, engine.NewRand(job.Seed, uint64(try)))
			if nearest, _ := env.Incumbent.Nearest(); try == 1 && job.Start != nil && nearest != nil {
				search.origin = model.slots(nearest)
			}
			search.flipsLeft = tryLength(job, model)
			more = search.takeTurns(ctx, env)
		}
		return nil
	}
}

// takeTurns runs a try to its end, and returns whether to go on.
func (s *Search) takeTurns(ctx context.Context, env *portfolio.Env) (more bool) {
	defer s.Post()
	var learnt plcc.Assignment
	for more = true; more && !s.Finished(); {
		work := s.Advance(ctx, turn)
		if s.Probing() {
			work /= probeDiscount
		}
		more = env.Spend(work)
		if phases := s.incumbent.Phases(); phases != nil && (learnt == nil || &phases[0] != &learnt[0]) {
			s.Learn(s.incumbent.Units(), phases)
			learnt = phases
		}
	}
	return more && s.model.variables() > 0 && !s.incumbent.Closed()
}

func tryLength(job *engine.Job, m *Model) int64 {
	switch {
	case job.Flips > 0:
		return job.Flips
	case job.Tries > 0:
		return leastFlips + flipsPerVariable*int64(m.variables())
	}
	return math.MaxInt64
}
