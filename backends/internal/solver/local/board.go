package local

import (
	"math"
	"sync"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/plcc"
)

// Board is where the searches of one job meet. It passes on to job.Found only
// what is better than everything before, and stops them all when no more is
// wanted. It is safe for concurrent use.
type Board struct {
	job  *engine.Job
	stop func()

	mu      sync.Mutex
	best    plcc.Assignment
	cost    int64
	winner  string
	closed  bool
	proved  bool // that there is no solution, or no better one
	nearest plcc.Assignment
	fewest  int64 // hard clauses that nearest violates
	bound   int64 // no solution costs less
}

// NewBoard returns an empty board, which calls stop to end the searches.
func NewBoard(job *engine.Job, stop func()) *Board {
	return &Board{job: job, stop: stop, cost: math.MaxInt64, fewest: math.MaxInt64, bound: job.Theory.FixedCost()}
}

// Solved takes a solution, which must not change afterwards, from the named
// engine. It returns whether to search on.
func (b *Board) Solved(name string, solution plcc.Assignment, cost int64) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if !b.closed && cost < b.cost {
		b.best, b.cost, b.winner = solution, cost, name
		if !b.job.Found(solution) || !b.optimising() || b.optimal() {
			b.close()
		}
	}
	return !b.closed
}

// RaiseBound records a proof that no solution costs less than bound.
func (b *Board) RaiseBound(bound int64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.bound = max(b.bound, bound)
	if b.optimising() {
		b.job.Meter.LowerBound.Raise(b.bound)
	}
	if b.optimal() {
		b.close()
	}
}

// Exhaust records the named engine's proof that there is no solution, or none
// better than those on the board.
func (b *Board) Exhaust(name string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.best == nil || b.optimising() && !b.closed {
		b.proved, b.winner = true, name
	}
	b.close()
}

// Best returns the best solution, or nil, and its cost.
func (b *Board) Best() (plcc.Assignment, int64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.best, b.cost
}

// Outcome says how things stand. It has no Structure.
func (b *Board) Outcome() engine.Outcome {
	b.mu.Lock()
	defer b.mu.Unlock()
	outcome := engine.Outcome{Exhausted: b.proved || b.optimal(), Winner: b.winner}
	if b.best == nil {
		outcome.Nearest = b.nearest
	}
	return outcome
}

func violations(theory *plcc.Theory, a plcc.Assignment) (count int64) {
	for range theory.Hard().Violated(a) {
		count++
	}
	return count
}

// approached takes an assignment that is no solution.
func (b *Board) approached(near plcc.Assignment) {
	violated := violations(b.job.Theory, near)
	b.mu.Lock()
	defer b.mu.Unlock()
	if violated < b.fewest {
		b.nearest, b.fewest = near, violated
		b.job.Meter.Unsatisfied.Lower(violated)
	}
}

func (b *Board) floor() int64 {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.bound
}

func (b *Board) optimising() bool { return b.job.Theory.Sense() != plcc.Satisfy }

func (b *Board) optimal() bool { return b.optimising() && b.best != nil && b.cost <= b.bound }

func (b *Board) close() {
	b.closed = true
	b.stop()
}
