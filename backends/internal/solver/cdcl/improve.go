package cdcl

import (
	"math"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/plcc"
)

// improve looks for one cheaper solution after another. Every other turn stays
// near the best one; the rest are free, which is better for a proof.
func (o *optimiser) improve() {
	o.boundReformulation()
	o.improveTurns++
	var guide plcc.Assignment
	for o.inTurn() {
		if o.improveTurns%2 == 1 {
			guide = o.nearBest(guide)
			o.solver.Guide(guide)
		}
		if o.solve([]plcc.Lit{o.cheaper}, math.MaxInt64) == sat.Unsatisfiable {
			o.refuted = true
		}
	}
	o.solver.Guide(nil)
}

// nearBest fills guide with the best solution, changed to grant every wish.
func (o *optimiser) nearBest(guide plcc.Assignment) plcc.Assignment {
	guide = append(guide[:0], o.best...)
	for _, wish := range o.initialWishes {
		for int(wish.Atom()) >= len(guide) {
			guide = append(guide, false)
		}
		guide[wish.Atom()] = wish > 0
	}
	return guide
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
