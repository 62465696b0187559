package cdcl

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// record runs a job to its end, and returns its solutions after checking them.
func record(t rapid.TB, run engine.Run, job *engine.Job) ([]plcc.Assignment, engine.Outcome) {
	t.Helper()
	var found []plcc.Assignment
	job.Meter = new(engine.Meter)
	job.Found = func(a plcc.Assignment) bool {
		if !job.Theory.Satisfied(a) {
			t.Fatalf("%v is no solution of %s", a, theorytest.String(job.Theory))
		}
		found = append(found, slices.Clone(a[:job.Theory.NumAtoms()+1]))
		return true
	}
	outcome, err := run(context.Background(), job)
	if err != nil {
		t.Fatal(err)
	}
	return found, outcome
}

func TestOneSolution(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.Draw(t, theorytest.Shape{Atoms: 8, Clauses: 14, Cards: true, Weights: true})
		found, outcome := record(t, Run, &engine.Job{Theory: theory})
		if want := min(1, len(theorytest.Solutions(theory))); len(found) != want || outcome.Exhausted != (want == 0) {
			t.Fatalf("%d solutions and %+v for %s", len(found), outcome, theorytest.String(theory))
		}
	})
}

func TestEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.Draw(t, theorytest.Shape{Atoms: 8, Clauses: 8, Cards: true, Weights: true, Objective: true})
		shown := rapid.IntRange(0, theory.NumAtoms()).Draw(t, "shown")
		projections := func(solutions []plcc.Assignment) (keys []string) {
			for _, a := range solutions {
				keys = append(keys, fmt.Sprint(a[1:shown+1]))
			}
			slices.Sort(keys)
			return keys
		}
		found, outcome := record(t, Run, &engine.Job{Theory: theory, Enumerate: true, Distinct: firstAtoms(shown)})
		got, want := projections(found), slices.Compact(projections(theorytest.Solutions(theory)))
		if !outcome.Exhausted || !slices.Equal(got, want) {
			t.Fatalf("%+v with %v, want %v", outcome, got, want)
		}
	})
}

func firstAtoms(n int) []plcc.Lit {
	atoms := make([]plcc.Lit, n)
	for i := range atoms {
		atoms[i] = plcc.Lit(i + 1)
	}
	return atoms
}

func TestRefusals(t *testing.T) {
	counted, weighed := plcc.NewBuilder(3), plcc.NewBuilder(1)
	counted.Add(nil, plcc.Card{Lits: firstAtoms(3), Hi: 1})
	weighed.AddCost(1, 1)
	for want, job := range map[string]*engine.Job{
		"needs plain clauses": {Theory: theorytest.Build(t, counted), Proof: io.Discard},
		"of an objective":     {Theory: theorytest.Build(t, weighed), Proof: io.Discard},
		"the strategy must":   {Theory: theorytest.Build(t, weighed), Strategy: "guess"},
	} {
		if _, err := Run(context.Background(), job); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
