// The totalizer (Bailleux and Boufkhad, 2003), built incrementotalizer (Martins et al., 2014).

package cdcl

import (
	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/plcc"
)

// counter charges a weight for each true literal of a core beyond the first.
type counter struct {
	root   *totalizer
	weight int64
}

// totalizer is a node of a tree of counts that grows on demand. A native bound would be
// smaller, but learnt clauses are much stronger when they can name partial counts.
type totalizer struct {
	inputs      int
	left, right *totalizer
	outputs     []plcc.Lit // outputs[i] holds if more than i inputs do
}

func newTotalizer(lits []plcc.Lit) *totalizer {
	if len(lits) == 1 {
		return &totalizer{inputs: 1, outputs: lits}
	}
	half := len(lits) / 2
	return &totalizer{inputs: len(lits), left: newTotalizer(lits[:half]), right: newTotalizer(lits[half:])}
}

// atLeast returns a literal that holds if count inputs do, for a count from 1 to t.inputs.
func (t *totalizer) atLeast(solver *sat.Solver, count int) plcc.Lit {
	for len(t.outputs) < count {
		total, output := len(t.outputs)+1, solver.NewAtoms(1)
		solver.Freeze(output)
		for left := max(0, total-t.right.inputs); left <= min(total, t.left.inputs); left++ {
			clause := append(make([]plcc.Lit, 0, 3), output)
			if left > 0 {
				clause = append(clause, -t.left.atLeast(solver, left))
			}
			if left < total {
				clause = append(clause, -t.right.atLeast(solver, total-left))
			}
			solver.Add(clause)
		}
		t.outputs = append(t.outputs, output)
	}
	return t.outputs[count-1]
}
