// Package run takes a ground problem through a search to a printed answer.
package run

import (
	"context"
	"time"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/cmd/psc/internal/output"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/plcc"
)

// Run is one search and where its answer goes.
type Run struct {
	Problem *ground.Problem
	Options backends.Options
	Printer output.Printer
	Summary output.Summary // Shard and the grounder's statistics come from the caller

	CountOnly bool // print no solutions
	WithBits  bool // print whole assignments too

	First   plcc.Assignment // the first solution printed, or else the nearest miss
	History []Improvement
	Failure error // what ended a cluster's job early; it follows the answer so far

	earlier *earlier // the solution to stay close to
}

// Improvement is a better objective and when the search reached it.
type Improvement struct {
	At        time.Duration
	Objective int64
}

// Solve searches on this machine. It prints the solutions and fills the summary.
func (r *Run) Solve(ctx context.Context) error {
	result, err := backends.Solve(ctx, r.Problem.Theory, r.watched())
	if err != nil {
		return err
	}
	r.Summary.Record(r, result)
	if r.Summary.Shard != nil {
		r.Summary.Shard.Settled = result.ShardSettled
	}
	if result.Nearest == nil {
		return nil
	}
	return r.nearest(ctx, result.Nearest)
}

// watched returns the options with which a search prints its solutions and keeps its history.
func (r *Run) watched() backends.Options {
	started, options := time.Now(), r.Options
	options.OnSolution = r.print
	options.OnImprovement = func(solution backends.Solution) error {
		r.History = append(r.History, Improvement{time.Since(started), solution.Objective})
		if r.Options.OnImprovement != nil {
			return r.Options.OnImprovement(solution)
		}
		return r.Printer.Improvement(solution.Objective)
	}
	return options
}

// Model names the atoms of a solution.
func (r *Run) Model(solution backends.Solution) output.Model {
	theory := r.Problem.Theory
	model := output.Model{Atoms: r.Problem.Names.Relations(solution.Assignment), Assignment: solution.Assignment[:theory.NumPublic()+1]}
	if theory.Sense() != plcc.Satisfy {
		model.Objective, model.Objectives = output.Objective(r, &solution.Objective), output.Objectives(r, solution.Objectives)
	}
	if r.WithBits {
		model.Bits = output.Bits(solution.Assignment)
	}
	return model
}

func (r *Run) print(solution backends.Solution) error {
	if r.First == nil {
		r.First, r.Summary.Changes = solution.Assignment, r.changes(solution.Assignment)
	}
	if r.CountOnly {
		return nil
	}
	model := r.Model(solution)
	if r.Summary.Shard != nil {
		r.Summary.Shard.NoteTemporal(model.Atoms)
	}
	return r.Printer.Solution(model)
}

func (r *Run) nearest(ctx context.Context, a plcc.Assignment) error {
	rules, broken, err := brokenBy(ctx, r.Problem, a, nearestTime)
	r.First = a
	r.Summary.Stats.Unsatisfied = &broken
	r.Summary.Nearest = &output.Nearest{Atoms: r.Problem.Names.Relations(a), Broken: rules}
	return err
}
