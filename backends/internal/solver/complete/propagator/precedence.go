// The energy precedence rule (Laborie, 2003): a task waits for all the work that
// is known to come before it.

package propagator

import (
	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/plcc"
)

// Precedences has, for each two disjoint tasks, a frozen literal that implies
// that the first ends before the second starts.
type Precedences [][]plcc.Lit

// widestCrowd is the most tasks that the rule is applied to. It takes quadratic time.
const widestCrowd = 128

// precedes returns the literal for two present tasks of the crowd, or 0 unless it is true.
func (e *EdgeFinder) precedes(side int, a, b *window) plcc.Lit {
	if side == 1 {
		a, b = b, a
	}
	if l := e.precedences[a.index][b.index]; e.solver.IsTrue(l) && a.due != optional && b.due != optional {
		return l
	}
	return 0
}

func (e *EdgeFinder) waitForPredecessors(side int) bool {
	crowd := e.crowd
	if e.precedences == nil || len(crowd) > widestCrowd {
		return true
	}
	e.port.Spend(len(crowd) * len(crowd) / 4)
	for i := 2; i < len(crowd); i++ {
		w := &crowd[i]
		work, finish, critical := int64(0), w.from, -1
		for j := i - 1; j >= 0 && w.due != optional; j-- {
			if e.precedes(side, &crowd[j], w) == 0 {
				continue
			}
			work += crowd[j].length
			if crowd[j].from+work > finish {
				finish, critical = crowd[j].from+work, j
			}
		}
		if critical < 0 {
			continue
		}
		why := e.port.Because()
		for j := critical; j < i; j++ {
			if l, task := e.precedes(side, &crowd[j], w), crowd[j].task; l != 0 {
				why.Holds(l)
				why.Holds(task.Present)
				why.AtLeast(task.X, crowd[critical].from-task.Offset)
			}
		}
		if !e.port.Raise(w.task.X, finish-w.task.Offset, sat.Stated) {
			return false
		}
	}
	return true
}
