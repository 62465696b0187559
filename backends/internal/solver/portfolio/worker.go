// Package portfolio runs workers on one theory, around one incumbent and one bound.
package portfolio

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/internal/hybrid"
)

// Worker is one method of search, written as a plain loop that calls
// [Env.Spend]. It returns when Spend says so, when it has nothing more to give,
// or at once if the theory does not suit it. It reports to the [Incumbent].
type Worker func(ctx context.Context, env *Env) error

// Env is what a worker has to go on.
type Env struct {
	Theory *hybrid.Theory // of at most one rank
	// Structure is what was recognised in the theory's skeleton.
	Structure *structure.Structure
	Incumbent *Incumbent
	Job       *engine.Job

	Name string // of the worker, to report under
	// Copy counts, from 0, the workers of this name: there may be one for each thread.
	Copy int
	Rand engine.Rand

	turn *turn
}

// Spend counts work, in units of about a nanosecond, and may let other workers
// run before it returns. It returns whether to go on. Call it at least every few
// milliseconds, while setting up too. The count must not depend on the clock.
func (e *Env) Spend(work int64) bool { return e.turn.spend(work) }

// Lead says that the worker has recognised the whole theory as its kind of
// problem, and so should have most of the time.
func (e *Env) Lead() { e.Weigh(leadFactor) }

// Weigh multiplies the worker's share by a positive factor, in place of the last.
// It is for a worker that can tell, as it goes, what more time would bring.
func (e *Env) Weigh(factor float64) { e.turn.weight = factor }

// Describe adds a phrase, such as "3 routes", to what --stats says was recognised.
func (e *Env) Describe(phrase string) { e.Incumbent.describe(phrase) }
