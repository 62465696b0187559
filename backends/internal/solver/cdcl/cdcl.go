// Package cdcl is the complete back end: it finds one solution, all of them or
// a best one with the solver of package sat, or proves that there is none.
package cdcl

import (
	"context"
	"errors"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/backends/internal/solver/cube"
	"github.com/psc-lang/psc/backends/internal/solver/structure"
	"github.com/psc-lang/psc/internal/plcc"
)

// Run is the back end. It first adds the bounds that follow from counting,
// which clause learning is very slow to find.
func Run(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
	if job.Proof != nil {
		return RunLinked(ctx, job, Link{})
	}
	theory, err := structure.Strengthen(ctx, job.Theory)
	if err != nil {
		return engine.Outcome{}, err
	}
	strengthened := *job
	strengthened.Theory = theory
	return RunLinked(ctx, &strengthened, Link{})
}

// RunLinked searches the theory as it stands, in exchange with a partner.
// Exhausted then speaks of the solutions of both.
func RunLinked(ctx context.Context, job *engine.Job, link Link) (engine.Outcome, error) {
	if err := check(job); err != nil {
		return engine.Outcome{}, err
	}
	s := &search{job: job, link: link, solver: sat.New(sat.Options{Seed: job.Seed, Meter: job.Meter, Proof: job.Proof})}
	if err := s.solver.Load(ctx, job.Theory); err != nil {
		return engine.Outcome{}, err
	}
	var exhausted bool
	switch {
	case job.Enumerate:
		s.connect()
		exhausted = s.solver.Enumerate(ctx, job.Distinct, nil, job.Found)
	case job.Theory.Sense() != plcc.Satisfy:
		exhausted = optimise(ctx, s, firstTurn+turnPerLiteral*int64(job.Theory.Hard().Size()+job.Theory.Soft().Size()))
	default:
		exhausted = s.satisfy(ctx)
	}
	err := s.solver.Err()
	return engine.Outcome{Exhausted: exhausted && err == nil}, err
}

func check(job *engine.Job) error {
	if _, known := strategies[job.Strategy]; !known {
		return errors.New(`the strategy must be "improve" or "core"`)
	}
	if job.Proof == nil {
		return nil
	}
	if job.Theory.Sense() != plcc.Satisfy {
		return errors.New("a DRAT proof cannot speak of an objective")
	}
	hard := job.Theory.Hard()
	for i := range hard.Len() {
		if hard.NumCards(i) > 0 {
			return engine.Refuse(job.Theory, i, "a DRAT proof needs plain clauses, and this rule has a cardinality atom",
				"write the theory with `psc ground --format cnf`, and solve that file")
		}
	}
	return nil
}

// search is one job on one solver.
type search struct {
	job    *engine.Job
	solver *sat.Solver

	link         Link
	nextExchange int64
}

func (s *search) satisfy(ctx context.Context) (exhausted bool) {
	s.connect()
	status := cube.Conquer(ctx, s.solver, s.job.Cubes)
	if status == sat.Satisfiable {
		s.job.Found(s.solver.Model())
	}
	return status == sat.Unsatisfiable
}
