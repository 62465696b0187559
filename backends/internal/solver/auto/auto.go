// Package auto is the default back end: local search and CDCL on one presolved
// theory, sharing what they find. CDCL makes it complete.
package auto

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/cdcl"
	"github.com/psc-lang/psc/backends/internal/solver/cube"
	"github.com/psc-lang/psc/backends/internal/solver/knapsack"
	"github.com/psc-lang/psc/backends/internal/solver/local"
	"github.com/psc-lang/psc/backends/internal/solver/structure"
	"github.com/psc-lang/psc/internal/plcc"
)

const cdclName = "cdcl"

// Run is the back end. On one thread the engines alternate by counted work, so
// that a seed reproduces its run. On more, CDCL takes one and local searches
// take the others.
func Run(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
	if job.Enumerate || job.Proof != nil {
		outcome, err := cdcl.Run(ctx, job)
		outcome.Winner = cdclName
		return outcome, err
	}
	return structure.Presolved(run)(ctx, job)
}

// portfolio is one job's engines.
type portfolio struct {
	job   *engine.Job
	found *structure.Structure
	board *local.Board
	model func() (*local.Model, error) // compiled when first needed
}

func run(outer context.Context, job *engine.Job) (engine.Outcome, error) {
	ctx, stop := context.WithCancel(outer)
	defer stop()
	found, err := structure.Analyse(ctx, job.Theory)
	if err != nil {
		return engine.Outcome{}, err
	}
	p := &portfolio{job: job, found: found, board: local.NewBoard(job, stop)}
	p.model = sync.OnceValues(func() (*local.Model, error) {
		model, err := local.Compile(ctx, found)
		if err == nil {
			model.Announce(p.board)
		}
		return model, err
	})
	if job.Threads > 1 {
		err = p.sideBySide(ctx, stop)
	} else {
		err = p.inTurns(ctx)
	}
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		err = nil
	}
	outcome := p.board.Outcome()
	outcome.Structure = found.Describe()
	return outcome, err
}

// newSearch returns the local search of one thread, or nil if there can be none:
// ctx has ended, or the theory is too large for it. CDCL then goes on alone.
func (p *portfolio) newSearch(thread int) *local.Search {
	model, err := p.model()
	if err != nil {
		return nil
	}
	p.job.Meter.Tries.Add(1)
	return local.NewSearch(model, p.board, engine.NewRand(p.job.Seed, uint64(thread)))
}

func (p *portfolio) sideBySide(ctx context.Context, stop func()) error {
	var searches sync.WaitGroup
	lessons := make(chan lesson, 1)
	for thread := 1; thread < p.job.Threads; thread++ {
		searches.Go(func() {
			search := p.newSearch(thread)
			if search == nil {
				return
			}
			for ctx.Err() == nil && !search.Finished() {
				search.Advance(ctx, exchangeWork)
				select {
				case l := <-lessons:
					search.Learn(l.units, l.phases)
				default:
				}
			}
			search.Post()
		})
	}
	trade := newTrade(p, func(l lesson) {
		select {
		case lessons <- l:
		default:
		}
	})
	err := p.complete(ctx, trade.exchange)
	stop()
	searches.Wait()
	return err
}

func (p *portfolio) inTurns(ctx context.Context) error {
	t := newTurns(p)
	defer t.finish()
	t.open(ctx)
	trade := newTrade(p, t.learn)
	return p.complete(ctx, func(view cdcl.View) cdcl.Advice {
		t.catchUp(ctx, view.Work()*workPerTick)
		return trade.exchange(view)
	})
}

// complete tries counting and bounding, and then runs CDCL to the end.
func (p *portfolio) complete(ctx context.Context, exchange func(cdcl.View) cdcl.Advice) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	theory, refuted, err := p.found.Strengthen(ctx)
	if err != nil {
		return err
	}
	if refuted {
		p.board.Exhaust(structure.Counting)
		return nil
	}
	if theory.Sense() != plcc.Satisfy {
		bound, err := knapsack.Bound(ctx, theory)
		if err != nil {
			return err
		}
		p.board.RaiseBound(bound)
	}
	job, atoms := *p.job, theory.NumAtoms()
	job.Theory = theory
	if err := keepToShard(ctx, &job); err != nil {
		return err
	}
	job.Found = func(a plcc.Assignment) bool {
		return p.board.Solved(cdclName, slices.Clone(a[:atoms+1]), theory.Cost(a))
	}
	outcome, err := cdcl.RunLinked(ctx, &job, cdcl.Link{Every: exchangeWork / workPerTick, Exchange: exchange})
	if outcome.Exhausted && err == nil {
		p.board.Exhaust(cdclName)
	}
	return err
}

// keepToShard cuts a job's theory down to the part that it must exhaust.
func keepToShard(ctx context.Context, job *engine.Job) error {
	if job.Shards <= 1 {
		return nil
	}
	atoms := make([]plcc.Lit, job.Theory.NumAtoms())
	for i := range atoms {
		atoms[i] = plcc.Lit(i + 1)
	}
	share, err := cube.Cut(ctx, job.Theory, atoms, job.Shard, job.Shards)
	if err == nil {
		job.Theory, job.Cubes, job.Shard, job.Shards = share.Theory, share.Cubes, 0, 0
	}
	return err
}
