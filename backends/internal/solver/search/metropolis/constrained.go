package metropolis

import (
	"math"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/search/residual"
)

// The price of violation rises with each step outside the solutions, and falls with each
// gain that it bars (Gendreau, Hertz and Laporte 1994). A larger factor returns sooner.
const priceFactor, leastPrice, mostPrice = 1.002, 1e-9, 1e18

// Constrained judges steps that may violate constraints. Until it has seen a
// solution, it looks at the cost only where the violation stays the same.
type Constrained struct {
	cost, violation Rule
	price           float64
	solved          bool
}

// NewConstrained returns one that cools as the given rule does.
func NewConstrained(r Rule) Constrained { return Constrained{cost: r, violation: r, price: 1} }

// Reset prepares for a new start. Problems differ in the heat that they need, so
// it draws one from a quarter of the usual to four times that.
func (c *Constrained) Reset(rand *engine.Rand) {
	heat := math.Exp2(4*rand.Float64() - 2)
	c.solved, c.cost.Hot, c.cost.Cold = false, heat*c.violation.Hot, math.Sqrt(heat)*c.violation.Cold
}

// Accept decides on a step.
func (c *Constrained) Accept(rand *engine.Rand, from, to residual.Score, progress float64) bool {
	cost, violation := float64(to.Cost-from.Cost), to.Violation-from.Violation
	c.solved = c.solved || from.Violation == 0
	switch {
	case c.solved && from.Violation > 0:
		c.price = min(c.price*priceFactor, mostPrice)
	case to.Violation > 0 && cost < 0:
		c.price = max(c.price/priceFactor, leastPrice)
	}
	switch {
	case violation == 0:
		return c.cost.Accept(rand, cost, progress)
	case !c.solved:
		return c.violation.Accept(rand, violation, progress)
	}
	return cost+c.price*violation < c.cost.Allowance(rand, progress)
}
