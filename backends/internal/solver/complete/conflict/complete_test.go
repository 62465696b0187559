package conflict

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

func drawFixed(t *rapid.T, atoms int) (fixed []plcc.Lit) {
	for atom := range plcc.Lit(atoms) {
		if sign := rapid.IntRange(-1, 1).Draw(t, "sign"); sign != 0 {
			fixed = append(fixed, (atom+1)*plcc.Lit(sign))
		}
	}
	return fixed
}

func agrees(a plcc.Assignment, fixed []plcc.Lit) bool {
	return !slices.ContainsFunc(fixed, func(lit plcc.Lit) bool { return !a.Holds(lit) })
}

// checkClaims compares a completion with every other.
func checkClaims(t *rapid.T, theory *plcc.Theory, fixed []plcc.Lit, got Completion) {
	if !agrees(got.Assignment, fixed) || !slices.Equal(got.Broken, slices.Collect(theory.Hard().Violated(got.Assignment))) {
		t.Fatalf("got %+v for %v in\n%s", got, fixed, theorytest.String(theory))
	}
	for a := range theorytest.Assignments(theory.NumAtoms()) {
		broken := slices.Collect(theory.Hard().Violated(a))
		better := len(broken) < len(got.Broken) && isSubset(broken, got.Broken) ||
			broken == nil && theory.Cost(a) < theory.Cost(got.Assignment)
		if agrees(a, fixed) && (got.Proved && better || got.Refuted && broken == nil) {
			t.Fatalf("%v beats %+v for %v in\n%s", a, got, fixed, theorytest.String(theory))
		}
	}
}

func TestCompleteAgainstBruteForce(t *testing.T) {
	withCosts := theorytest.Shape{Atoms: 8, Clauses: 8, Cards: true, Weights: true, Objective: true}
	for name, draw := range map[string]func(*rapid.T) *plcc.Theory{
		"loose": func(t *rapid.T) *plcc.Theory { return theorytest.Draw(t, withCosts) },
		"tight": func(t *rapid.T) *plcc.Theory { return drawTight(t, cardShape) },
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			theory := draw(t)
			fixed := drawFixed(t, theory.NumAtoms())
			got, err := Complete(context.Background(), theory, fixed)
			if err != nil || !got.Proved || got.Refuted != (got.Broken != nil) {
				t.Fatalf("got %+v, %v", got, err)
			}
			checkClaims(t, theory, fixed, got)
			if got, err = Complete(&fuse{context.Background(), rapid.IntRange(0, 20).Draw(t, "looks")}, theory, fixed); err != nil {
				t.Fatal(err)
			}
			checkClaims(t, theory, fixed, got)
		}))
	}
}

func TestCompleteBlamesTheConstraintAndNotTheDefinition(t *testing.T) {
	const pairs = maxCores + 50
	b := plcc.NewBuilder(pairs + 1)
	for hidden := plcc.Lit(2); hidden <= pairs+1; hidden++ {
		b.Add([]plcc.Lit{-1, hidden})
	}
	for hidden := plcc.Lit(2); hidden <= pairs+1; hidden++ {
		b.Add([]plcc.Lit{-hidden})
	}
	got, err := Complete(t.Context(), theorytest.Build(t, b), []plcc.Lit{1})
	if err != nil || !got.Proved || len(got.Broken) != pairs || got.Broken[0] != pairs {
		t.Errorf("got %v, %v", got.Broken, err)
	}
}

func TestCompleteCounts(t *testing.T) {
	got, err := Complete(t.Context(), roster(t, 31, 30), []plcc.Lit{1})
	if err != nil || !got.Proved || len(got.Broken) != 1 {
		t.Errorf("got %v, %v", got.Broken, err)
	}
}

func TestCompleteRefusesBadLiterals(t *testing.T) {
	for _, fixed := range [][]plcc.Lit{{0}, {5}, {-5}, {1, -1}} {
		if _, err := Complete(t.Context(), roster(t, 2, 2), fixed); err == nil {
			t.Errorf("%v was accepted", fixed)
		}
	}
}
