package lower_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/theorytest"
)

func TestEverySolutionExtendsToTheLoweredTheory(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.DrawHybrid(t, 1)
		lowered, err := lower.Theory(t.Context(), lower.Defer(theory, 0))
		if err != nil {
			t.Fatal(err)
		}
		for values := range theorytest.HybridSolutions(theory) {
			a := lower.Complete(theory, values.Atoms)
			if len(a) != lowered.NumAtoms()+1 || !lowered.Satisfied(a) || lowered.Cost(a) != values.Cost() {
				t.Fatalf("%v is lost, or changes its cost, in\n%s", values.Atoms, theorytest.HybridString(theory))
			}
		}
	})
}
