// Optimisation of a cost that is one integer, by galloping from both ends
// (Bentley and Yao, 1976), so that it never counts through a range.

package cdcl

import (
	"math"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/backends/internal/solver/complete/lcg"
)

const (
	// leapConflicts is the budget for a cost well below the best. More finds larger
	// gains, and is wasted on the costs just below the optimum.
	leapConflicts = 50
	// ascentShare is how many times shorter a turn from below is than one from above.
	// The bound mostly pays at first, while propagation alone raises it.
	ascentShare = 16
)

// descent is the state of the search on an integer cost.
type descent struct {
	lcg.Total
	fall, rise int64 // the next steps from above and from below
	unit       int64 // steps are its multiples where they can be
	patience   int64 // conflicts for a step from below
}

// probe searches for a solution that costs at most so much.
func (o *optimiser) probe(most, conflicts int64) sat.Status {
	bound := o.descent.AtMost(o.solver, most)
	within := o.solver.AtLeast(bound.X, bound.Least)
	status := o.solve(conflicts, within)
	if status == sat.Unsatisfiable {
		o.solver.AddClause(-within)
		o.refuted = !o.solver.Propagate()
	}
	o.publishLowerBound()
	return status
}

// descend looks for cheaper solutions, in steps that double while they come easily.
func (o *optimiser) descend() {
	d := o.descent
	for o.inTurn() {
		o.follow(o.best)
		before, conflicts := o.upper, o.solver.Stats().Conflicts
		var status sat.Status
		if step := min(d.fall, (o.upper-o.cost.constant)/2) / d.unit * d.unit; step > 1 {
			status = o.probe(o.upper-1-step, leapConflicts)
		} else {
			status = o.solve(math.MaxInt64)
		}
		switch {
		case status == sat.Satisfiable && o.solver.Stats().Conflicts-conflicts <= leapConflicts:
			d.fall = 2 * min(before-o.upper, math.MaxInt64/2)
		case status == sat.Unsatisfiable:
			d.fall /= 2
		default:
			d.fall = 0
		}
	}
	o.follow(nil)
	o.publishLowerBound()
}

// ascend refutes low costs, in steps that double while that is easy.
func (o *optimiser) ascend() {
	d := o.descent
	if o.job.Strategy == "" && d.patience > leapConflicts {
		o.turnEnd = o.Work() + (o.turnEnd-o.Work())/ascentShare
	}
	for o.inTurn() {
		gap := o.upper - o.cost.constant
		d.rise = max(min(d.rise, gap/2)/d.unit*d.unit, min(d.unit, (gap+1)/2))
		switch status := o.probe(o.cost.constant+d.rise-1, d.patience); {
		case status != sat.Unknown:
			d.rise *= 2
		case d.rise > d.unit:
			d.rise /= 2
		default:
			d.patience = min(max(2*d.patience, leapConflicts+1), math.MaxInt64/2)
			return
		}
	}
}
