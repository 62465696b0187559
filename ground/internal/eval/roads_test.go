package eval_test

import (
	"bytes"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/ground/internal/eval"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
)

// TestEveryRoad solves random programs as they are, lowered, and by way of
// files, and holds each answer to brute force on the reference.
func TestEveryRoad(t *testing.T) {
	var drawn, solvable, optimised int
	rapid.Check(t, func(t *rapid.T) {
		drawn++
		truth, sound := eval.DrawTruth(t)
		if t.Log(truth.Text); !sound {
			return
		}
		model := []ground.Input{{Name: "m.ps", Text: []byte(truth.Text)}}
		problem, err := ground.Load(t.Context(), model, ground.Options{})
		if err != nil {
			t.Fatal(err)
		}
		lowered, err := lower.Theory(t.Context(), problem.Theory)
		if err != nil {
			t.Fatal(err)
		}
		roads := map[string]*plcc.Theory{"native": problem.Theory, "lowered": lowered}
		formats := []string{"plcc", "cnf", "knf"}
		if problem.Theory.Sense() != plcc.Satisfy {
			formats, optimised = []string{"wcnf", "opb"}, optimised+min(truth.Solutions, 1)
		}
		format := rapid.SampledFrom(formats).Draw(t, "format")
		roads[format], solvable = exported(t, model, format), solvable+min(truth.Solutions, 1)
		for _, road := range []string{"native", "lowered", format} {
			if fault := travel(t, problem, roads[road], truth); fault != "" {
				t.Fatalf("%s: %s", road, fault)
			}
		}
	})
	// A short run, as under the race detector, draws too few to judge the generator by.
	if drawn >= 100 && (solvable < 10 || optimised < 3) {
		t.Errorf("only %d programs have a solution, and %d an optimum", solvable, optimised)
	}
}

func exported(t *rapid.T, model []ground.Input, format string) *plcc.Theory {
	var file bytes.Buffer
	if _, err := ground.Export(t.Context(), &file, ground.Format{Name: format}, model, ground.Options{}); err != nil {
		t.Fatal(err)
	}
	read, err := ground.Load(t.Context(), []ground.Input{{Name: "m." + format, Text: file.Bytes()}}, ground.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return read.Theory
}

// travel counts the solutions of a theory without an objective, and else finds the best.
func travel(t *rapid.T, problem *ground.Problem, theory *plcc.Theory, truth eval.Truth) (fault string) {
	options, want := backends.Options{Backend: "cdcl", Threads: 1, Models: backends.All}, truth.Solutions
	if problem.Theory.Sense() != plcc.Satisfy {
		options.Models, want = 1, min(want, 1)
	}
	// Not every format can say which atoms tell solutions apart.
	for atom := 1; theory != problem.Theory && atom <= problem.Theory.NumPublic(); atom++ {
		options.Project = append(options.Project, plcc.Lit(atom))
	}
	result, err := backends.Solve(t.Context(), theory, options)
	if err != nil {
		return err.Error()
	}
	if len(result.Solutions) != want {
		return fmt.Sprintf("%d solutions, want %d", len(result.Solutions), want)
	}
	if want == 0 {
		return ""
	}
	original := hybrid.Of(problem.Theory)
	found := slices.Concat(result.Solutions[0].Assignment, make(plcc.Assignment, original.NumAtoms()))
	values := original.Evaluate(found)
	for i, cost := range values.Costs() {
		got, _ := new(big.Rat).SetString(ground.Decimal(cost, problem.Places(i)).String())
		if best := append(truth.Best, new(big.Rat))[i]; got.Cmp(best) != 0 {
			return fmt.Sprintf("the best costs are %v, but rank %d costs %v", truth.Best, i, got)
		}
	}
	if !values.Satisfied() {
		return "the solution does not hold"
	}
	return ""
}
