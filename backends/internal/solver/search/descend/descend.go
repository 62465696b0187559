// Package descend minimises the number of things in use, such as colours, bins or rooms,
// as their specialists do: it closes one more, and asks the other workers for any
// solution of what remains. That has no objective, so their strongest searches apply.
package descend

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/shared/simplify"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// setUpWork is about the work of making a question, for each literal of the theory.
	setUpWork = 40
	// The first question gets leastWork, and searchWork for each literal. Each that stays
	// open multiplies that by growth: more wastes less on starting again, and clings
	// longer to a thing that cannot be closed.
	leastWork, searchWork, growth = 100_000_000, 200, 4
	// colouringFactor multiplies the share where the questions are colourings. On
	// capacities annealing does as well without asking.
	colouringFactor = 20
	// mostRefuted questions in a row end the search.
	mostRefuted = 20
)

// NewWorker returns a worker that answers its questions by the plan. It must not start
// before there is a solution, and it proves nothing.
func NewWorker(plan portfolio.Plan) portfolio.Worker {
	return func(ctx context.Context, env *portfolio.Env) error {
		found := findCharges(env.Theory)
		if found == nil || env.Job.Tries > 0 {
			return nil // a job with tries must end with them
		}
		if env.Structure.Pairwise {
			env.Weigh(colouringFactor)
		}
		size := int64(env.Theory.Skeleton().Hard().Size())
		work := leastWork + searchWork*size
		for refuted := 0; refuted < mostRefuted && env.Spend(setUpWork*size+1); {
			best, _ := env.Incumbent.Best()
			units := found.closeOne(best, &env.Rand)
			if units == nil {
				break
			}
			switch answer, err := ask(ctx, env, plan, best, units, work); {
			case err != nil:
				return err
			case answer == no:
				refuted++
			case answer == open:
				work = min(work*growth, plcc.MaxSum/growth)
			default:
				refuted = 0
			}
		}
		return nil
	}
}

type answer int

const (
	no answer = iota
	open
	improved // by anyone
)

// ask searches for a solution in which the units hold, starting from the best.
func ask(ctx context.Context, env *portfolio.Env, plan portfolio.Plan, best *hybrid.Values, units []plcc.Lit, work int64) (answer, error) {
	rest, err := simplify.Substitute(ctx, env.Theory.Skeleton().WithoutObjective(), simplify.Substitution{Units: units})
	if err == nil {
		rest, err = rest.Propagate(ctx)
	}
	if err != nil || rest.Theory == nil {
		return no, err
	}
	inner, err := env.Nest(ctx, rest.Theory, rest.Project(best.Atoms), plan, work)
	if err != nil {
		return no, err
	}
	// The skeleton lacks the meanings of atoms, so its solution may be none, or no better.
	if solution, _ := inner.Best(); solution != nil {
		env.Incumbent.Offer(env.Name, rest.Expand(solution.Atoms))
	}
	switch latest, _ := env.Incumbent.Best(); {
	case latest != best:
		return improved, nil
	case inner.Closed():
		return no, nil
	}
	return open, nil
}
