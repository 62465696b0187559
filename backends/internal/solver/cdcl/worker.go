package cdcl

import (
	"context"
	"math"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/cube"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/backends/internal/solver/structure"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// workPerTick converts the solver's ticks to the portfolio's work.
	workPerTick = 16
	// exchangeTicks lie between two looks at the incumbent.
	exchangeTicks = 1 << 15
	// firstHint is the work before the engines first exchange assignments that are
	// no solutions. The wait doubles each time, so that neither is kept from its course.
	firstHint = 50_000_000
	// hintWaitPerLiteral lengthens the first wait by about the time of setting up.
	hintWaitPerLiteral = 40
)

// Work is the search as a worker of a portfolio. It alone keeps to a shard's cubes.
func Work(ctx context.Context, env *portfolio.Env) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	job := *env.Job
	if env.Theory.Kinds() == 0 {
		theory, refuted, err := env.Structure.Strengthen(ctx)
		if err != nil {
			return err
		}
		if refuted {
			env.Incumbent.Exhaust(structure.Counting)
			return nil
		}
		job.Theory = theory
	}
	if err := keepToShard(ctx, &job); err != nil {
		return err
	}
	job.Bounded = func(bound int64) { env.Incumbent.RaiseBound(env.Name, bound) }
	job.Found = func(a plcc.Assignment) bool {
		env.Incumbent.Claim(env.Name, a, job.Theory.Cost(a))
		return !env.Incumbent.Closed()
	}
	x := &exchange{env: env, stop: stop, told: portfolio.NoCost, fewest: math.MaxInt64}
	x.nextHint = firstHint + hintWaitPerLiteral*int64(env.Theory.Skeleton().Hard().Size())
	outcome, err := RunLinked(ctx, &job, Link{Every: exchangeTicks, Exchange: x.meet})
	if outcome.Exhausted && err == nil {
		env.Incumbent.Exhaust(env.Name)
	}
	return err
}

// exchange is what the search has told the incumbent, and been told.
type exchange struct {
	env      *portfolio.Env
	stop     func()
	spent    int64
	told     int64 // the cost of the last solution that the search was given
	nextHint int64
	fewest   int64 // violated clauses of the last phases that the search was given
}

func (x *exchange) meet(view View) (advice Advice) {
	incumbent, work := x.env.Incumbent, view.Work()*workPerTick
	if !x.env.Spend(work - x.spent) {
		x.stop()
	}
	x.spent = work
	if best, cost := incumbent.Best(); cost < x.told && x.env.Theory.Kinds() == 0 {
		advice.Solution, x.told = best.Atoms, cost
	}
	if work >= x.nextHint {
		x.nextHint = 2 * work
		if x.env.Job.Shards <= 1 { // a shard's units hold only within it
			incumbent.Fix(view.Units())
		}
		incumbent.SetPhases(view.BestPhases())
		if nearest, fewest := incumbent.Nearest(); x.told == portfolio.NoCost && fewest < x.fewest {
			advice.Phases, x.fewest = nearest, fewest
		}
	}
	return advice
}

// keepToShard cuts a job's theory down to the part that it must exhaust.
func keepToShard(ctx context.Context, job *engine.Job) error {
	if job.Shards <= 1 {
		return nil
	}
	share, err := cube.Cut(ctx, job.Theory, nil, job.Shard, job.Shards)
	if err == nil {
		job.Theory, job.Cubes, job.Shard, job.Shards = share.Theory, share.Cubes, 0, 0
	}
	return err
}
