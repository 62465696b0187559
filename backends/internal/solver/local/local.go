// Package local is a local search that keeps a theory's structure satisfied.
//
// A theory becomes a model: many-valued variables, and constraints on the slots
// (values) that they take. A state is an assignment with incremental scores. A
// search lets tactics take turns, each on its own state: repair for any model
// (once more with swaps, given a permutation), exchange for a budget of prices,
// and anneal to improve solutions.
package local

import (
	"context"
	"math"
	"sync"
	"sync/atomic"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/structure"
)

// Name is the back end's name, and what a portfolio calls it.
const Name = "local"

// The length of a try, when only the number of tries is set.
const leastFlips, flipsPerVariable = 100_000, 500

// Run is the back end. It finds one solution or, given an objective, ever better
// ones. Its only proofs are those of presolve and of a lower bound on the cost.
func Run(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
	outcome, err := structure.Presolved(run)(ctx, job)
	outcome.Winner = ""
	return outcome, err
}

func run(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
	found, err := structure.Analyse(ctx, job.Theory)
	if err != nil {
		return engine.Outcome{}, err
	}
	model, err := Compile(ctx, found)
	if err != nil {
		return engine.Outcome{}, err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	board := NewBoard(job, stop)
	model.Announce(board)
	var (
		workers sync.WaitGroup
		started atomic.Int64
	)
	for range job.Threads {
		workers.Go(func() {
			for try := started.Add(1); ctx.Err() == nil && (job.Tries == 0 || try <= job.Tries); try = started.Add(1) {
				job.Meter.Tries.Add(1)
				search := NewSearch(model, board, engine.NewRand(job.Seed, uint64(try)))
				search.flipsLeft = tryLength(job, model)
				search.Advance(ctx, math.MaxInt64)
				search.Post()
			}
		})
	}
	workers.Wait()
	outcome := board.Outcome()
	outcome.Structure = found.Describe()
	return outcome, nil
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
