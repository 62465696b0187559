package cube

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/plcc"
)

// firstBudget is the conflicts that a cube gets in the first round.
const firstBudget = 1 << 12

// Conquer is solver.Solve without assumptions, but refutes the cubes one by one
// first, which is much less work than finding them again by clause learning.
// The cubes only steer: the answer is that of the solver's own clauses.
//
// It goes round with a growing budget, so that one hard cube hides no easy solution.
func Conquer(ctx context.Context, solver *sat.Solver, cubes [][]plcc.Lit) sat.Status {
	for _, cube := range cubes {
		solver.Freeze(cube...)
	}
	for budget := int64(firstBudget); len(cubes) > 0; budget *= 4 {
		var unsettled [][]plcc.Lit
		for _, cube := range cubes {
			limit := solver.Stats().Conflicts + budget
			switch status := solver.SolveWithin(ctx, cube, budget); {
			case status == sat.Unsatisfiable:
				solver.Add(negated(solver.Core()))
			case status == sat.Unknown && solver.Stats().Conflicts >= limit:
				unsettled = append(unsettled, cube)
			default:
				return status
			}
		}
		cubes = unsettled
	}
	return solver.Solve(ctx, nil)
}
