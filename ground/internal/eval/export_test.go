package eval

import (
	"maps"
	"math/big"
	"slices"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/ir"
)

// Truth is what trying every world of a program finds.
type Truth struct {
	Text      string
	Solutions int
	Best      []*big.Rat // the costs of the best solution, the highest rank first
}

// DrawTruth draws a tiny program, and reports false if it has an error.
func DrawTruth(t *rapid.T) (Truth, bool) {
	truth := Truth{Text: drawQuantities(t, true)}
	want, ok := groundNaively(load(t, truth.Text))
	if !ok || want.steps > mostSteps {
		return truth, false
	}
	for w := range want.worlds {
		violated, costs := want.judge(w)
		if slices.Contains(slices.Collect(maps.Values(violated)), hardViolation) {
			continue
		}
		if truth.Solutions++; truth.Solutions == 1 || slices.CompareFunc(costs.list(), truth.Best, (*big.Rat).Cmp) < 0 {
			truth.Best = costs.list()
		}
	}
	return truth, true
}

func (c refCosts) list() (costs []*big.Rat) {
	for _, rank := range slices.Backward(slices.Sorted(maps.Keys(c))) {
		costs = append(costs, c[rank])
	}
	return costs
}

// worlds yields every way to decide.
func (t *refTheory) worlds(yield func(world) bool) {
	var atoms []string
	for id, pred := range t.program.Preds {
		for _, row := range t.rows[ir.PredID(id)] {
			if pred.Kind == ir.Decision {
				atoms = append(atoms, t.name(ir.PredID(id), row))
			}
		}
	}
	for number := 0; ; number++ {
		w, rest := newWorld(), number
		for _, atom := range atoms {
			w.atoms[atom], rest = rest%2 == 1, rest/2
		}
		for _, n := range t.integers {
			size := int(n.hi-n.lo) + 1
			w.integers[n.name], rest = n.lo+int64(rest%size), rest/size
		}
		if t.complete(w); rest > 0 || !yield(w) {
			return
		}
	}
}
