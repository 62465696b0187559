package unit

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// Propagation may lose no solution, and must refute every full assignment that is none.
func TestPropagationAgreesWithTheChecker(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.Draw(t, theorytest.Shape{Atoms: 8, Clauses: 8, Cards: true, Weights: true})
		n, err := New(t.Context(), theory)
		if err == nil {
			err = n.Index()
		}
		if err != nil {
			t.Fatal(err)
		}
		consistent := n.Assume()
		root := len(n.Trail)
		atoms := make([]plcc.Lit, theory.NumAtoms())
		for i := range atoms {
			atoms[i] = plcc.Lit(i + 1)
		}
		order := rapid.Permutation(atoms).Draw(t, "order")
		for a := range theorytest.Assignments(theory.NumAtoms()) {
			accepted := consistent
			for _, lit := range order {
				if !a[lit] {
					lit = -lit
				}
				accepted = accepted && n.Assume(lit)
			}
			if accepted != theory.Satisfied(a) {
				t.Fatalf("accepted %v is %v in\n%s", a, accepted, theorytest.String(theory))
			}
			if consistent {
				n.Undo(root)
			}
		}
	})
}
