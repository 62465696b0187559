package external

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/encode"
	"github.com/psc-lang/psc/internal/encode/encodetest"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// watchTemporaryFiles fails the test if it leaves any.
func watchTemporaryFiles(t *testing.T) {
	folder := t.TempDir()
	for _, variable := range []string{"TMPDIR", "TMP"} {
		t.Setenv(variable, folder)
	}
	t.Cleanup(func() {
		if left, err := os.ReadDir(folder); err != nil || len(left) > 0 {
			t.Errorf("left behind: %v, %v", left, err)
		}
	})
}

func run(ctx context.Context, job engine.Job) (model plcc.Assignment, outcome engine.Outcome, err error) {
	job.Found = func(a plcc.Assignment) bool {
		model = slices.Clone(a)
		return false
	}
	outcome, err = Run(ctx, &job)
	return model, outcome, err
}

// runOnUnits solves the theory whose one solution is 1 -2, and says what came of it.
func runOnUnits(ctx context.Context, t *testing.T, solver []string) string {
	b := plcc.NewBuilder(2)
	b.SetRule(plcc.Rule{File: "model.ps", Line: 3})
	b.Add([]plcc.Lit{1})
	b.Add([]plcc.Lit{-2})
	model, outcome, err := run(ctx, engine.Job{Theory: theorytest.Build(t, b), Solver: solver})
	switch {
	case model != nil:
		return fmt.Sprint("model ", model[1:])
	case err != nil:
		return strings.TrimPrefix(err.Error(), "the solver "+os.Args[0]+" ")
	case outcome.Exhausted:
		return "unsatisfiable"
	}
	return "unknown"
}

func TestFakeSolvers(t *testing.T) {
	watchTemporaryFiles(t)
	for _, c := range []struct {
		solver []string
		want   string
	}{
		{fake("say", "s SATISFIABLE\nv 1 -2 0\n", "", "10"), "model [true false]"},
		{fake("say", "s SATISFIABLE\nv 1 -2 0\n", "", "0"), "model [true false]"},
		{fake("say", "s UNSATISFIABLE\n", "", "20"), "unsatisfiable"},
		{fake("say", "s UNKNOWN\n", "", "0"), "unknown"},
		{fake("say", "c UNKNOWN\n", "", "0"), "unknown"},
		{fake("say", "s INDETERMINATE\n", "", "15"), "unknown"},
		{fake("say", "s UNKNOWN\n", "", "1"), "unknown"},
		{fake("say", "s UNKNOWN\n", "parse error", "65"), "failed (exit status 65)"},
		{fake("say", "s SATISFIABLE\nv 1 -2 0\n", "", "11"), "model [true false]"},
		{fake("minisat"), "model [true false]"},
		{fake("minisat", "{cnf}", "{result}"), "model [true false]"},
		{fake("minisat", "{cnf}"), "says that there is a solution, but printed no model"},
		{fake("say", "c 1\nc 2\nc 3\nc 4\nc 5\n", "out of\x1b memory\n", "1"),
			"failed (exit status 1); its last words:\n  c 2\n  c 3\n  c 4\n  c 5\n  out of  memory"},
		{fake("crash"), "failed ("},
		{fake("say", "", "", "0"), "gave no answer (exit status 0); it printed nothing"},
		{fake("say", "hello\n", "", "20"), "gave no answer (exit status 20); its last words:\n  hello"},
		{fake("chatter"), `gave an answer that cannot be read: line 1: "PERHAPS" is not a status`},
		{fake("say", "s SATISFIABLE\nv 1", "", "10"), "gave an answer that cannot be read: line 2: the model is cut off"},
		{fake("say", "s SATISFIABLE\n", "", "10"), "says that there is a solution, but printed no model"},
		{fake("say", "s SATISFIABLE\nv 1 2 0\n", "", "10"), "gave a wrong model, which breaks a clause of model.ps:3; its last words:"},
		{fake("say", "s UNSATISFIABLE\n", "", "10"), "gave an answer that contradicts its exit status 10"},
		{[]string{"no-such-solver"}, "error: cannot run the solver no-such-solver: executable file not found"},
	} {
		if got := runOnUnits(t.Context(), t, c.solver); !strings.HasPrefix(got, c.want) {
			t.Errorf("%q:\n got %s\nwant %s", c.solver, got, c.want)
		}
	}
}

func TestWithoutASolver(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	if got := runOnUnits(t.Context(), t, nil); !strings.Contains(got, "apt install cadical") {
		t.Fatal(got)
	}
}

func TestTheFirstKnownSolverIsTheDefault(t *testing.T) {
	encodetest.NeedProgram(t, "cadical")
	if got := runOnUnits(t.Context(), t, nil); got != "model [true false]" {
		t.Fatal(got)
	}
}

func TestRealSolversAgreeWithBruteForce(t *testing.T) {
	for _, solver := range [][]string{{"cadical", "-q"}, {"minisat"}, {"picosat"}, {"clasp"}} {
		t.Run(solver[0], func(t *testing.T) {
			encodetest.NeedProgram(t, solver[0])
			watchTemporaryFiles(t)
			rapid.Check(t, func(t *rapid.T) {
				theory := theorytest.Draw(t, theorytest.Shape{Atoms: 8, Clauses: 10, Cards: true, Weights: true, Objective: true})
				encoding := rapid.SampledFrom(encode.Names()).Draw(t, "encoding")
				model, outcome, err := run(t.Context(), engine.Job{Theory: theory, Solver: solver, Encoding: encoding})
				_, solvable := theorytest.Optimum(theory)
				if err != nil || theory.Satisfied(model) != solvable || outcome.Exhausted == solvable {
					t.Fatalf("got %v, %+v, %v for %s", model, outcome, err, theorytest.String(theory))
				}
			})
		})
	}
}
