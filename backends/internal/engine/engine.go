// Package engine is the contract between backends.Solve and each back end.
//
// Solve checks every solution, counts them, and keeps the best. For a back end
// that cannot enumerate or optimise by itself, it runs the back end again on a
// theory with one more clause.
package engine

import (
	"context"
	"io"

	"github.com/psc-lang/psc/internal/plcc"
)

// Run searches job.Theory. When ctx ends it returns within milliseconds, with
// what it has and either no error or ctx's. One seed and one thread give one run.
type Run func(ctx context.Context, job *Job) (Outcome, error)

// Job is one search. A zero setting leaves the choice to the back end.
type Job struct {
	// Theory has at most one rank. For a back end that takes more than PL^cc it
	// may be a deferred one, to be read through hybrid.Of.
	Theory *plcc.Theory

	// Found takes each solution, and returns whether to search on. It copies
	// the assignment, which may run past the theory's atoms. Calls must not
	// overlap. When optimising, each solution must cost less than the last.
	Found func(plcc.Assignment) (more bool)
	// Bounded, unless nil, takes each proof that no solution costs less than
	// bound. Calls may overlap. Engines call it through [Job.RaiseBound].
	Bounded func(bound int64)

	// Start, unless nil, is an assignment to search from. It may be no solution.
	Start plcc.Assignment
	// Poll, unless nil, returns an assignment that was found elsewhere, or nil.
	// It may be no solution. Calls must not overlap.
	Poll func() plcc.Assignment
	// Work, unless 0, ends a portfolio's search once each thread has done so much.
	Work int64

	// Enumerate asks for every solution that differs on Distinct, whatever its cost.
	Enumerate bool
	Distinct  []plcc.Lit

	// Shard, from 1, of Shards is the part of the job for a portfolio to do:
	// its complete search keeps to that part's cubes, while its local search
	// may roam. Exhausted then speaks of that part alone. Other back ends get a
	// restricted Theory instead, and 0 here.
	Shard, Shards int
	// Cubes, if any, are where the solutions of a shard's Theory lie. They are
	// only a hint at the order of search.
	Cubes [][]plcc.Lit

	// Budget is the rule of the clause that bounds the cost, if Solve added one.
	Budget *plcc.Rule

	Meter *Meter

	Seed    uint64
	Threads int // at least 1

	Tries int64    // 0: until ctx ends
	Flips int64    // in each try
	Noise *float64 // probability of a random-walk step

	K         int
	Branching string    // "two" or "max"
	Encoding  string    // a name of package encode
	Solver    []string  // the external program and its arguments
	Strategy  string    // of exact optimisation: "improve" or "core"
	Proof     io.Writer // receives DRAT
}

// RaiseBound reports a proof that no solution costs less than bound.
func (j *Job) RaiseBound(bound int64) {
	if j.Bounded != nil {
		j.Bounded(bound)
	}
}

// Outcome is what a search learnt besides its solutions.
type Outcome struct {
	// Exhausted is a proof: there is no solution besides those found or, when
	// optimising, none that costs less than the last.
	Exhausted bool
	// Nearest is the best assignment of a search that found no solution, if
	// the back end keeps one.
	Nearest plcc.Assignment
	// Winner is the part of a portfolio that gave the answer.
	Winner string
	// Structure describes, a phrase each, what was recognised in the theory.
	Structure []string
}

// Refuse blames the rule that made hard clause i.
func Refuse(theory *plcc.Theory, i int, message, hint string) *plcc.RuleError {
	return &plcc.RuleError{Rule: theory.Rules()[theory.Hard().Rule(i)], Message: message, Hint: hint}
}
