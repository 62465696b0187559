package backends

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

func TestNoSolutionCostsMoreThanItsShownAtomsNeed(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.Draw(t, theorytest.Shape{Atoms: 6, Clauses: 4, Cards: true, Weights: true, Objective: true})
		solutions, shown := theorytest.Solutions(theory), drawProjection(t, theory)
		if len(solutions) == 0 {
			return
		}
		found := rapid.SampledFrom(solutions).Draw(t, "found")
		look := func(a plcc.Assignment) string { return seen([]plcc.Assignment{a}, shown)[0] }
		least := theory.Cost(found)
		for _, a := range solutions {
			if look(a) == look(found) {
				least = min(least, theory.Cost(a))
			}
		}
		hasty := backend{takes: native, traits: optimises, run: func(_ context.Context, job *engine.Job) (engine.Outcome, error) {
			job.Found(found)
			return engine.Outcome{}, nil
		}}
		result, err := solveWith(t.Context(), hasty, theory, Options{Project: shown})
		if err != nil {
			t.Fatal(err)
		}
		if a := result.Solutions[0].Assignment; look(a) != look(found) || theory.Cost(a) != least {
			t.Fatalf("%v became %v, want cost %d, in\n%s", found, a, least, theorytest.String(theory))
		}
	})
}
