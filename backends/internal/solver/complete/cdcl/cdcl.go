// Package cdcl is the complete back end: it finds one solution, all of them or
// a best one with the solver of package sat, or proves that there is none.
package cdcl

import (
	"context"
	"errors"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/backends/internal/solver/complete/cube"
	"github.com/psc-lang/psc/backends/internal/solver/complete/lcg"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// Run is the back end. It first adds the bounds that follow from counting,
// which clause learning is very slow to find.
func Run(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
	s := &search{job: job}
	if job.Proof == nil {
		var err error
		if s.skeleton, err = structure.Strengthen(ctx, hybrid.Of(job.Theory).Skeleton()); err != nil {
			return engine.Outcome{}, err
		}
	}
	exhausted, err := s.run(ctx)
	return engine.Outcome{Exhausted: exhausted}, err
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
	const hint = "write the theory with ground.Export and Format.Name = \"cnf\", and solve that file"
	if hybrid.Of(job.Theory).Kinds() != 0 {
		return errors.New("a DRAT proof needs plain clauses, and this model has quantities or definitions; " + hint)
	}
	hard := job.Theory.Hard()
	for i := range hard.Len() {
		if hard.NumCards(i) > 0 {
			return engine.Refuse(job.Theory, i, "a DRAT proof needs plain clauses, and this rule has a cardinality atom", hint)
		}
	}
	return nil
}

// search is one job on one solver.
type search struct {
	job      *engine.Job
	skeleton *plcc.Theory // see lcg.Options
	partners *partners    // nil outside a portfolio
	turn     int64        // the ticks of an optimisation's first turns; 0 goes by the theory's size

	model  *lcg.Model
	solver *sat.Solver
	latest int64 // the cost of the last solution that the job was given
}

// run reports whether it exhausted the search. With partners, that speaks of their solutions too.
func (s *search) run(ctx context.Context) (exhausted bool, err error) {
	job := s.job
	if err := check(job); err != nil {
		return false, err
	}
	options := lcg.Options{Skeleton: s.skeleton, Costs: !job.Enumerate && job.Theory.Sense() != plcc.Satisfy}
	if job.Enumerate {
		options.Exact = job.Distinct
	}
	s.solver = sat.New(sat.Options{Seed: job.Seed, Meter: job.Meter, Proof: job.Proof})
	if s.model, err = lcg.Load(ctx, s.solver, hybrid.Of(job.Theory), options); err != nil {
		return false, err
	}
	switch {
	case job.Enumerate:
		exhausted = s.enumerate(ctx)
	case options.Costs:
		exhausted = optimise(ctx, s)
	default:
		exhausted = s.satisfy(ctx)
	}
	err = s.solver.Err()
	return exhausted && err == nil, err
}

// start moves the search to the job's start, and returns its values; or nil.
func (s *search) start() *hybrid.Values {
	if s.job.Start == nil {
		return nil
	}
	start := make(plcc.Assignment, s.model.Theory.NumAtoms()+1)
	copy(start, s.job.Start)
	values := s.model.Theory.Evaluate(start)
	s.model.MoveTo(values)
	return values
}

func (s *search) satisfy(ctx context.Context) (exhausted bool) {
	s.start()
	if s.partners != nil {
		s.solver.SetHook(exchangeTicks, func() bool {
			s.partners.meet(s, nil)
			return true
		})
	}
	status := cube.Conquer(ctx, s.solver, s.job.Cubes)
	if status == sat.Satisfiable {
		s.job.Found(s.model.Solution())
	}
	return status == sat.Unsatisfiable
}

func (s *search) enumerate(ctx context.Context) (exhausted bool) {
	theory := s.model.Theory
	var atoms []plcc.Lit
	for _, atom := range s.job.Distinct {
		if theory.Role(atom) != hybrid.Bit {
			atoms = append(atoms, atom)
		}
	}
	var ints []sat.Int
	for _, v := range theory.VarsOf(s.job.Distinct) {
		x, _ := s.model.Int(v)
		ints = append(ints, x)
	}
	return s.solver.Enumerate(ctx, atoms, ints, func(plcc.Assignment) bool { return s.job.Found(s.model.Solution()) })
}
