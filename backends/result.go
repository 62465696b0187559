package backends

import (
	"time"

	"github.com/psc-lang/psc/internal/plcc"
)

// Status is what a search established.
type Status string

// The statuses. Optimal and Unsatisfiable are proved, and always speak of the
// whole theory, so one shard of several never has them.
const (
	Unknown       Status = "unknown"
	Satisfiable   Status = "satisfiable"
	Optimal       Status = "optimal"
	Unsatisfiable Status = "unsatisfiable"
)

// Solution is an assignment that was checked against the theory as given.
type Solution struct {
	Assignment plcc.Assignment
	Objective  int64   // of the highest rank; 0 when the theory has none
	Objectives []int64 // with several ranks, that of each, the highest first
}

// Progress is the state of a search.
type Progress struct {
	Elapsed time.Duration
	Count   int64 // distinct solutions; with an objective, those that share the best

	Objective   *int64 // the best so far
	Bound       *int64 // no solution has a better objective than this
	Unsatisfied *int64 // until there is a solution, the fewest clauses that local search violated
	// With several ranks, ByRank has the Objective of each, the highest first.
	// It is a pointer so that a Progress can be compared.
	ByRank *[]int64

	Flips, Tries                       int64 // of local search
	Decisions, Conflicts, Propagations int64 // of complete search
	Depth                              int64 // the deepest level of a search tree
}

// Result is the end of a search.
type Result struct {
	Progress
	// With several ranks, these have the Objective and the Bound of each, the highest
	// first. A bound holds for the solutions that are optimal at the ranks above.
	Objectives, Bounds []int64

	Status    Status
	Solutions []Solution // nil when Options.OnSolution took them
	// Exhausted is true when no further solution exists; with an objective, no
	// further optimal one.
	Exhausted bool
	// ShardSettled is true when the shard's part holds no further solution;
	// with an objective, no better one.
	ShardSettled bool
	// Nearest is not a solution. When the status is Unknown, it is the best
	// assignment that the search reached, if the back end keeps one.
	Nearest plcc.Assignment

	Backend   string   // the one that ran
	Winner    string   // the part of auto that gave the answer
	Structure []string // what the back end recognised, in words that may change
}
