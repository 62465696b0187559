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
	"github.com/psc-lang/psc/backends/internal/solver/complete/cube"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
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
	gate    *gate
	rounds  uint64
	outcome engine.Outcome // of the last round

	cubes      [][]plcc.Lit
	budgetRule *plcc.Rule
}

func solveWith(ctx context.Context, chosen backend, theory *plcc.Theory, options Options) (*Result, error) {
	s := &search{backend: chosen, options: options, gate: newGate(theory, &options)}
	stopWatching := s.gate.watch(options.OnProgress, time.Second/10)
	err := s.run(ctx, theory)
	stopWatching()
	if ended(ctx, err) {
		err = nil
	}
	if err == nil {
		s.tighten(ctx, theory)
		err = s.gate.close()
	}
	if err != nil {
		return nil, err
	}
	result := s.gate.result()
	result.Backend, result.Winner, result.Structure = chosen.name, s.outcome.Winner, s.outcome.Structure
	if result.Status == Unknown && s.outcome.Nearest != nil {
		result.Nearest = s.gate.assignment(s.gate.theory.Evaluate(s.outcome.Nearest))
	}
	return result, nil
}

// ended reports whether err only says that ctx has ended.
func ended(ctx context.Context, err error) bool {
	return ctx.Err() != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, context.Cause(ctx)))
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
	if err := s.optimise(ctx, theory); err != nil || s.options.wanted() == 1 || !s.gate.provedOptimal() {
		return err
	}
	return s.enumerateOptima(ctx, theory)
}

// cutsTheory reports whether the shard is a restricted theory, as opposed to
// another seed or a portfolio's own business. A portfolio's cubes would differ
// from one rank's stage to the next.
func (s *search) cutsTheory() bool {
	return s.options.Shard.Count > 1 && (s.options.wanted() != 1 || s.has(complete) && (!s.has(portfolio) || len(s.gate.bounds) > 1))
}

// task is what one round is to do; see [engine.Job].
type task struct {
	distinct []plcc.Lit // unless nil, the round enumerates
	found    func(plcc.Assignment) (more bool)
	bounded  func(int64)
	work     int64
}

// digestible lowers a theory that has more than the back end takes.
func (s *search) digestible(ctx context.Context, theory *plcc.Theory) (*plcc.Theory, error) {
	if hybrid.Of(theory).Kinds()&^s.takes == 0 {
		return theory, nil
	}
	return lower.Theory(ctx, theory)
}

// round runs the back end once.
func (s *search) round(ctx context.Context, theory *plcc.Theory, t task) (exhausted bool, err error) {
	if theory, err = s.digestible(ctx, theory); err != nil {
		return false, err
	}
	job, whole := s.job(ctx), hybrid.Of(theory)
	reduction := simplify.None(theory)
	if s.has(simplified) && job.Proof == nil && whole.Kinds() == 0 {
		if reduction, err = simplify.Propagate(ctx, theory); err != nil {
			return false, err
		}
		if reduction.Theory == nil {
			return true, nil
		}
	} else {
		job.Cubes = s.cubes
	}
	job.Theory, job.Bounded, job.Work = reduction.Theory, t.bounded, t.work
	job.Enumerate, job.Distinct = t.distinct != nil, reduction.Atoms(t.distinct)
	job.Start = reduction.Project(s.start(whole.NumAtoms()))
	job.Poll = func() plcc.Assignment {
		select {
		case a := <-s.options.Shared:
			return reduction.Project(resized(a, whole.NumAtoms()))
		default:
			return nil
		}
	}
	job.Found = func(a plcc.Assignment) bool { return t.found(reduction.Expand(a)) }
	s.outcome, err = s.backend.run(ctx, job)
	s.outcome.Nearest = reduction.Expand(s.outcome.Nearest)
	if failure := s.gate.failure(); failure != nil {
		return false, failure
	}
	return s.outcome.Exhausted && err == nil, err
}

// start returns the assignment to search from, if there is one.
func (s *search) start(atoms int) plcc.Assignment {
	switch {
	case s.honours&start == 0:
		return nil
	case s.gate.best != nil:
		return resized(s.gate.best.Atoms, atoms)
	}
	return resized(s.options.Start, atoms)
}

// resized returns a copy of an assignment for so many atoms, or nil for nil.
func resized(a plcc.Assignment, atoms int) plcc.Assignment {
	if a == nil {
		return nil
	}
	sized := make(plcc.Assignment, atoms+1)
	copy(sized, a)
	return sized
}

func (s *search) tries(ctx context.Context) int64 {
	if _, limited := ctx.Deadline(); s.options.Tries == 0 && (!limited || !s.has(persistent)) {
		return s.defaultTries
	}
	return s.options.Tries
}

func (s *search) job(ctx context.Context) *engine.Job {
	o := &s.options
	job := &engine.Job{
		Meter: &s.gate.meter, Seed: o.Seed, Threads: o.Threads, Budget: s.budgetRule,
		Tries: s.tries(ctx), Flips: o.Flips, Noise: o.Noise,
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
	if o.Shard.Count > 1 && s.has(portfolio) && !s.cutsTheory() {
		job.Shard, job.Shards = o.Shard.Index, o.Shard.Count
	}
	return job
}
