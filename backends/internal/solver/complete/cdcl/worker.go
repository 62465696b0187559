package cdcl

import (
	"context"
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/backends/internal/solver/complete/cube"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// exchangeTicks lie between two looks at the incumbent. Fewer take up a better
	// solution sooner, and break the search's run more often.
	exchangeTicks = 1 << 15
	// firstHint is the work before the engines first exchange assignments that are
	// no solutions. The wait doubles each time, so that neither is kept from its course.
	firstHint = 50_000_000
	// hintWaitPerLiteral lengthens the first wait by about the time of setting up.
	hintWaitPerLiteral = 40
	// softSetUp is about the work of reading the objective, for each literal of a soft clause.
	softSetUp = 300
	// countingTime is about the work of Strengthen for each literal.
	countingTime = 10
	// Above usefulGlue the share falls, to leastWeight of the usual. Less of either
	// finds solutions sooner, and proves later that there is none.
	usefulGlue, leastWeight = 20, 0.2
)

// Work is the search as a worker of a portfolio. It alone keeps to a shard's cubes.
func Work(ctx context.Context, env *portfolio.Env) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	// Paying for a large objective in advance lets the others go first.
	if !env.Spend(softSetUp*int64(env.Theory.Skeleton().Soft().Size()) + countingTime*int64(env.Theory.Skeleton().Hard().Size())) {
		return nil
	}
	skeleton, refuted, err := env.Structure.Strengthen(ctx)
	if err != nil {
		return err
	}
	if refuted {
		env.Incumbent.Exhaust(structure.Counting)
		return nil
	}
	job := *env.Job
	p := &partners{env: env, stop: stop, fewest: math.MaxInt64}
	p.nextHint = firstHint + hintWaitPerLiteral*int64(skeleton.Hard().Size())
	s := &search{job: &job, skeleton: skeleton, partners: p}
	if job.Shards > 1 {
		if err := s.keepToShard(ctx); err != nil {
			return err
		}
	}
	job.Start = nil // the incumbent has it
	job.Bounded = func(bound int64) { env.Incumbent.RaiseBound(env.Name, bound) }
	job.Found = func(a plcc.Assignment) bool {
		env.Incumbent.Claim(env.Name, a, s.latest)
		return !env.Incumbent.Closed()
	}
	exhausted, err := s.run(ctx)
	if exhausted {
		env.Incumbent.Exhaust(env.Name)
	}
	return err
}

// keepToShard cuts the theory down to the part that the search must exhaust.
func (s *search) keepToShard(ctx context.Context) error {
	if hybrid.Of(s.job.Theory).Kinds() == 0 {
		s.job.Theory = s.skeleton
	}
	share, err := cube.Cut(ctx, s.job.Theory, nil, s.job.Shard, s.job.Shards)
	s.job.Theory, s.job.Cubes, s.skeleton = share.Theory, share.Cubes, nil
	return err
}

// partners is what a search has told the other workers, and been told.
type partners struct {
	env      *portfolio.Env
	stop     func()
	spent    int64
	nextHint int64
	fewest   int64 // violated clauses of the last phases that the search was given
	units    int   // how many of the incumbent's it has taken
}

// meet lets the others work, and trades with them. The optimiser may be nil.
func (p *partners) meet(s *search, o *optimiser) {
	incumbent, work := p.env.Incumbent, s.solver.Effort()
	if !p.env.Spend(work - p.spent) {
		p.stop()
	}
	p.spent = work
	units := incumbent.Units() // before the solution that they may rest on
	best, cost := incumbent.Best()
	if o != nil {
		o.take(best, cost, incumbent.Bound())
	}
	for _, unit := range units[p.units:] {
		if s.model.Shares(unit) && !s.solver.Fixed(unit) {
			s.solver.AddClause(unit)
		}
	}
	p.units = len(units)
	if work >= p.nextHint {
		p.nextHint = 2 * work
		p.tradeHints(s, best == nil)
		p.weigh(s.solver)
	}
}

// weigh gives way to local search where that suits the theory, and the learnt clauses
// span so many decisions that they prune next to nothing.
func (p *partners) weigh(solver *sat.Solver) {
	if glue := solver.Glue(); solver.Believes() {
		p.env.Weigh(1)
	} else if glue > 0 && p.env.Theory.Sense() == plcc.Satisfy && p.env.Theory.Kinds() == 0 && p.env.Structure.MostlyChoices() {
		p.env.Weigh(min(1, max(leastWeight, usefulGlue*usefulGlue/(glue*glue))))
	}
}

func (p *partners) tradeHints(s *search, unsolved bool) {
	incumbent, theory := p.env.Incumbent, p.env.Theory
	if p.env.Job.Shards <= 1 { // a shard's units hold only within it
		incumbent.Fix(slices.DeleteFunc(s.solver.Units(), func(l plcc.Lit) bool { return !s.model.Shares(l) }))
	}
	incumbent.SetPhases(s.solver.BestPhases()[:theory.NumAtoms()+1])
	if nearest, fewest := incumbent.Nearest(); unsolved && fewest < p.fewest {
		s.model.MoveTo(theory.Evaluate(nearest))
		p.fewest = fewest
	}
}
