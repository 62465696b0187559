package output

import (
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/ir"
)

// Objective turns the solver's integer for the highest rank into the model's
// own number, which may be a decimal. It keeps nil.
func Objective(problem *ground.Problem, n *int64) *ground.Value {
	if n == nil {
		return nil
	}
	return new(ground.Decimal(*n, problem.Places(0)))
}

// Objectives is Objective for each rank.
func Objectives(problem *ground.Problem, byRank []int64) (values []ground.Value) {
	for rank, n := range byRank {
		values = append(values, ground.Decimal(n, problem.Places(rank)))
	}
	return values
}

// Number returns an objective's digits and places.
func Number(objective ground.Value) ir.Scalar {
	number, _ := ir.ParseLiteral(objective.Text())
	return number
}
