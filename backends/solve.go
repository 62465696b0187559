// Package backends solves PL^cc theories. [Solve] finds solutions, [Explain]
// says why there is none, and [Complete] extends a partial assignment.
//
// They only read the theory, so several calls may share one.
package backends

import (
	"context"
	"errors"
	"runtime"
	"time"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/shared/simplify"
	"github.com/psc-lang/psc/backends/internal/solver/cube"
	"github.com/psc-lang/psc/internal/plcc"
)

// Solve searches the theory. The end of ctx is no error: it ends the search,
// and the result holds what was found until then. When a rule keeps the back
// end from applying, the error is a [*plcc.RuleError].
func Solve(ctx context.Context, theory *plcc.Theory, options Options) (*Result, error) {
	if err := errors.Join(options.Validate(), options.validateFor(theory)); err != nil {
		return nil, err
	}
	chosen, err := lookUp(options.Backend)
	if err != nil {
		return nil, err
	}
	return solveWith(ctx, chosen, theory, options)
}

// search is one call of Solve.
type search struct {
	backend
	options Options
	ledger  *ledger
	rounds  uint64
	outcome engine.Outcome // of the last round

	cubes      [][]plcc.Lit
	budgetRule *plcc.Rule
}

func solveWith(ctx context.Context, chosen backend, theory *plcc.Theory, options Options) (*Result, error) {
	s := &search{backend: chosen, options: options, ledger: newLedger(theory, &options)}
	stopWatching := s.ledger.watch(options.OnProgress, time.Second/10)
	err := s.run(ctx, theory)
	stopWatching()
	if ctx.Err() != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, context.Cause(ctx))) {
		err = nil
	}
	if err == nil {
		err = s.ledger.close()
	}
	if err != nil {
		return nil, err
	}
	result := s.ledger.result()
	result.Backend, result.Winner, result.Structure = chosen.name, s.outcome.Winner, s.outcome.Structure
	if result.Status == Unknown && s.outcome.Nearest != nil {
		result.Nearest = s.outcome.Nearest[:theory.NumAtoms()+1]
	}
	return result, nil
}

func (s *search) run(ctx context.Context, theory *plcc.Theory) error {
	if s.cutsTheory() {
		share, err := cube.Cut(ctx, theory, s.distinct(), s.options.Shard.Index, s.options.Shard.Count)
		if err != nil {
			return err
		}
		theory, s.cubes = share.Theory, share.Cubes
	}
	if theory.Sense() == plcc.Satisfy {
		return s.enumerate(ctx, theory)
	}
	if err := s.optimise(ctx, theory); err != nil || s.options.wanted() == 1 || !s.ledger.provedOptimal() {
		return err
	}
	return s.enumerateOptima(ctx, theory)
}

// cutsTheory reports whether the shard is a restricted theory, as opposed to
// another seed or a portfolio's own business.
func (s *search) cutsTheory() bool {
	return s.options.Shard.Count > 1 && (s.options.wanted() != 1 || s.has(complete) && !s.has(portfolio))
}

// distinct returns the atoms that tell solutions apart.
func (s *search) distinct() []plcc.Lit {
	if s.options.Project != nil && s.options.wanted() != 1 {
		return uniqueAtoms(s.options.Project)
	}
	atoms := make([]plcc.Lit, s.ledger.theory.NumPublic())
	for i := range atoms {
		atoms[i] = plcc.Lit(i + 1)
	}
	return atoms
}

// round runs the back end once. With distinct atoms it enumerates.
func (s *search) round(ctx context.Context, theory *plcc.Theory, distinct []plcc.Lit, found func(plcc.Assignment) bool) (exhausted bool, err error) {
	job := s.job(ctx)
	reduction := simplify.None(theory)
	if s.has(simplified) && job.Proof == nil {
		if reduction, err = simplify.Propagate(ctx, theory); err != nil {
			return false, err
		}
		if reduction.Theory == nil {
			return true, nil
		}
	} else {
		job.Cubes = s.cubes
	}
	job.Theory = reduction.Theory
	job.Enumerate, job.Distinct = distinct != nil, reduction.Atoms(distinct)
	job.Found = func(a plcc.Assignment) bool { return found(reduction.Expand(a)) }
	s.outcome, err = s.backend.run(ctx, job)
	if s.outcome.Nearest != nil {
		s.outcome.Nearest = reduction.Expand(s.outcome.Nearest)
	}
	if s.ledger.err != nil {
		return false, s.ledger.err
	}
	return s.outcome.Exhausted && err == nil, err
}

func (s *search) job(ctx context.Context) *engine.Job {
	o := &s.options
	job := &engine.Job{
		Meter: &s.ledger.meter, Seed: o.Seed, Threads: o.Threads, Budget: s.budgetRule,
		Tries: o.Tries, Flips: o.Flips, Noise: o.Noise,
		K: o.K, Branching: o.Branching, Encoding: o.Encoding, Solver: o.Solver, Strategy: o.Strategy, Proof: o.Proof,
	}
	if stream := uint64(max(o.Shard.Index-1, 0))<<40 + s.rounds; stream != 0 {
		random := engine.NewRand(o.Seed, stream)
		job.Seed = random.Uint64()
	}
	s.rounds++
	if job.Threads == 0 {
		job.Threads = runtime.GOMAXPROCS(0)
	}
	if _, limited := ctx.Deadline(); job.Tries == 0 && (!limited || !s.has(persistent)) {
		job.Tries = s.defaultTries
	}
	if o.Shard.Count > 1 && s.has(portfolio) && !s.cutsTheory() {
		job.Shard, job.Shards = o.Shard.Index, o.Shard.Count
	}
	return job
}
