package run

import (
	"context"
	"errors"
	"math"
	"sync/atomic"
	"time"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/cmd/psc/internal/revise"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// distinct returns the atoms that tell solutions apart.
func (r *Run) distinct() []plcc.Lit {
	atoms := r.Options.Project
	for atom := 1; r.Options.Project == nil && atom <= r.Problem.Theory.NumPublic(); atom++ {
		atoms = append(atoms, plcc.Lit(atom))
	}
	return atoms
}

// SolveRanked prints the best solutions in order: all optimal ones, then the
// optimal ones of the rest, and so on.
func (r *Run) SolveRanked(ctx context.Context) error {
	theory, options := r.Problem.Theory, r.watched()
	if theory.Sense() == plcc.Satisfy {
		return errors.New("--ranked needs an objective, and there is none")
	}
	var found []plcc.Assignment
	options.OnSolution = func(solution backends.Solution) error {
		found = append(found, solution.Assignment)
		return r.print(solution)
	}
	for first := true; ; first = false {
		result, err := backends.Solve(ctx, theory, options)
		if err != nil {
			return err
		}
		r.recordRound(result, first)
		if result.Status == backends.Optimal {
			r.Summary.Ranked = r.Summary.Count
		}
		if result.Status != backends.Optimal || !result.Exhausted || result.Count == options.Models {
			return nil
		}
		if options.Models != backends.All {
			options.Models -= result.Count
		}
		if theory, err = revise.Without(theory, found, r.distinct()); err != nil {
			return err
		}
		found, options.OnImprovement, options.Start = nil, nil, nil
	}
}

// recordRound adds a search to the summary. The first gives the status and the objective.
func (r *Run) recordRound(result *backends.Result, first bool) {
	s := &r.Summary
	if first {
		s.Record(r, result)
	} else {
		s.Count += result.Count
		s.Stats.Add(result)
	}
	s.Exhausted = result.Status == backends.Unsatisfiable
}

// spreadTime is how long each diverse solution may move away from the others, without a time limit.
const spreadTime = 2 * time.Second

// SolveDiverse prints a solution, and then others that are as good, each as far
// as can be found from those before it.
func (r *Run) SolveDiverse(ctx context.Context) error {
	t, wanted, options := hybrid.Of(r.Problem.Theory), r.Options.Models, r.watched()
	atoms := revise.Counted(t, r.distinct())
	var found []plcc.Assignment
	options.Models, options.Project = 1, nil
	options.OnSolution = func(solution backends.Solution) error {
		values := t.Evaluate(solution.Assignment)
		found = append(found, values.Atoms)
		return r.print(solutionOf(t, values))
	}
	result, err := solveFor(ctx, timeLeft(ctx, min(wanted, 2), math.MaxInt64), r.Problem.Theory, options)
	if err != nil {
		return err
	}
	options.Target, options.Gap, options.OnImprovement, options.Start = nil, 0, nil, nil
	for r.recordRound(result, true); result.Count > 0 && r.Summary.Count < wanted && ctx.Err() == nil; r.recordRound(result, false) {
		theory, err := revise.Apart(r.Problem.Theory, t.Evaluate(found[0]).Costs(), found, atoms)
		if err != nil {
			return err
		}
		if t.Sense() != plcc.Satisfy { // solutions that good are easiest found near one
			options = withStart(options, found[len(found)-1])
		}
		options.Seed++
		if result, err = solveFor(ctx, timeLeft(ctx, wanted-r.Summary.Count, spreadTime), theory, options); err != nil {
			return err
		}
		if result.Count > 0 && (r.Summary.Distance == 0 || *result.Objective < r.Summary.Distance) {
			r.Summary.Distance = *result.Objective
		}
	}
	return nil
}

// solveFor ends an optimisation once it has had its time and has a solution.
func solveFor(ctx context.Context, share time.Duration, theory *plcc.Theory, options backends.Options) (*backends.Result, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var solved, late atomic.Bool
	defer time.AfterFunc(share, func() {
		if late.Store(true); solved.Load() {
			cancel()
		}
	}).Stop()
	improved := options.OnImprovement
	options.OnImprovement = func(solution backends.Solution) error {
		if solved.Store(true); late.Load() {
			cancel()
		}
		if improved == nil {
			return nil
		}
		return improved(solution)
	}
	return backends.Solve(ctx, theory, options)
}
