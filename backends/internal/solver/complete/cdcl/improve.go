// Linear search from above, on the objective as the cores have rewritten it:
// core-boosted linear search (Berg, Demirović and Stuckey, 2019).

package cdcl

import (
	"math"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
)

// improve looks for one cheaper solution after another. Every other turn stays
// near the best one; the rest are free, which is better for a proof.
func (o *optimiser) improve() {
	o.boundReformulation()
	o.improveTurns++
	for o.inTurn() {
		if o.improveTurns%2 == 1 {
			o.follow(o.best)
		}
		if o.solve(math.MaxInt64, o.cheaper) == sat.Unsatisfiable {
			o.refuted = true
		}
	}
	o.follow(nil)
}

// boundReformulation bounds the objective as the cores have rewritten it. What
// they have proved is gone from its slack, so it prunes much earlier.
func (o *optimiser) boundReformulation() {
	previous := o.original
	if o.reformulated != nil {
		previous = o.reformulated
	}
	if !o.open() || previous.constant == o.cost.constant {
		return
	}
	o.countPendingCores() // may find a solution, which tightens the old bound
	if o.reformulated != nil {
		o.solver.Release(o.reformulated.sum)
	}
	o.reformulated = newBound(o.solver, o.cost, o.cheaper)
	o.reformulated.keepBelow(o.solver, o.upper)
}
