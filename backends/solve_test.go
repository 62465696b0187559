package backends

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

var anyTheory = theorytest.Shape{Atoms: 6, Clauses: 7, Cards: true, Weights: true}

// eachBackend runs a property for every row of the table, with small limits.
func eachBackend(t *testing.T, property func(*rapid.T, backend, Options)) {
	for _, b := range table {
		t.Run(b.name, func(t *testing.T) {
			options := Options{Backend: b.name}
			if b.honours&solver != 0 {
				if _, err := exec.LookPath("picosat"); err != nil && os.Getenv("CI") != "true" {
					t.Skip("picosat is not installed")
				}
				options.Solver = []string{"picosat"}
			}
			if b.honours&tries != 0 {
				options.Tries = 5
			}
			if b.honours&flips != 0 {
				options.Flips = 200
			}
			rapid.Check(t, func(t *rapid.T) {
				options.Seed, options.Threads = rapid.Uint64().Draw(t, "seed"), rapid.IntRange(1, 2).Draw(t, "threads")
				property(t, b, options)
			})
		})
	}
}

// solve returns nil if a back end that needs a structure refuses the theory.
func solve(t *rapid.T, theory *plcc.Theory, options Options) *Result {
	result, err := Solve(t.Context(), theory, options)
	if _, refused := errors.AsType[*plcc.RuleError](err); refused && (options.Backend == "df" || options.Backend == "pf") {
		return nil
	}
	if err != nil {
		t.Fatalf("%v in\n%s", err, theorytest.String(theory))
	}
	return result
}

// seen returns what the solutions look like on the atoms, sorted.
func seen(solutions []plcc.Assignment, atoms []plcc.Lit) []string {
	var looks []string
	for _, a := range solutions {
		looks = append(looks, fmt.Sprint(slices.DeleteFunc(slices.Clone(atoms), func(atom plcc.Lit) bool { return !a[atom] })))
	}
	slices.Sort(looks)
	return looks
}

func assignments(solutions []Solution) (list []plcc.Assignment) {
	for _, solution := range solutions {
		list = append(list, solution.Assignment)
	}
	return list
}

func drawProjection(t *rapid.T, theory *plcc.Theory) []plcc.Lit {
	atoms := []plcc.Lit{}
	for atom := 1; atom <= theory.NumAtoms(); atom++ {
		if rapid.IntRange(0, 2).Draw(t, "shown") > 0 {
			atoms = append(atoms, plcc.Lit(atom))
		}
	}
	return atoms
}

func TestOneSolutionAgreesWithBruteForce(t *testing.T) {
	eachBackend(t, func(t *rapid.T, b backend, options Options) {
		theory := theorytest.Draw(t, anyTheory)
		result, solvable := solve(t, theory, options), len(theorytest.Solutions(theory)) > 0
		if result == nil || result.Status == Unknown && !b.has(complete) {
			return
		}
		want := map[bool]Status{true: Satisfiable, false: Unsatisfiable}[solvable]
		if result.Status != want || solvable != (len(result.Solutions) == 1) || solvable && result.Exhausted {
			t.Fatalf("got %+v, want %s, in\n%s", result, want, theorytest.String(theory))
		}
	})
}

func TestEnumerationAgreesWithBruteForce(t *testing.T) {
	eachBackend(t, func(t *rapid.T, b backend, options Options) {
		theory := theorytest.Draw(t, theorytest.Shape{Atoms: 4, Clauses: 4, Cards: true, Weights: true})
		options.Project, options.Models = drawProjection(t, theory), 3
		if b.has(complete) {
			options.Models = All
		}
		result := solve(t, theory, options)
		if result == nil {
			return
		}
		got, want := seen(assignments(result.Solutions), options.Project), slices.Compact(seen(theorytest.Solutions(theory), options.Project))
		repeated := len(slices.Compact(slices.Clone(got))) != len(got)
		if repeated || result.Count != int64(len(got)) || b.has(complete) && !result.Exhausted || result.Exhausted && !slices.Equal(got, want) {
			t.Fatalf("got %v, exhausted %v, want %v, in\n%s", got, result.Exhausted, want, theorytest.String(theory))
		}
	})
}

func TestOptimaAgreeWithBruteForce(t *testing.T) {
	shape := anyTheory
	shape.Objective = true
	eachBackend(t, func(t *rapid.T, b backend, options Options) {
		theory := theorytest.Draw(t, shape)
		cost, solvable := theorytest.Optimum(theory)
		result, sense := solve(t, theory, options), theory.Sense()
		var right bool
		switch {
		case result == nil:
			return
		case result.Status == Unsatisfiable:
			right = !solvable
		case result.Status == Optimal:
			right = *result.Objective == sense.Objective(cost) && theory.Cost(result.Solutions[0].Assignment) == cost
		default:
			right = !b.has(complete) && (!solvable || sense.Objective(*result.Bound) <= cost)
		}
		if !right {
			t.Fatalf("got %+v, want cost %d, in\n%s", result, cost, theorytest.String(theory))
		}
	})
}

func TestFurtherSolutionsOfAnObjectiveAreOptimal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.Draw(t, theorytest.Shape{Atoms: 6, Clauses: 4, Cards: true, Weights: true, Objective: true})
		cost, _ := theorytest.Optimum(theory)
		atoms := drawProjection(t, theory)
		optima := slices.DeleteFunc(theorytest.Solutions(theory), func(a plcc.Assignment) bool { return theory.Cost(a) != cost })
		result := solve(t, theory, Options{Models: All, Project: atoms})
		if got, want := seen(assignments(result.Solutions), atoms), slices.Compact(seen(optima, atoms)); !slices.Equal(got, want) || !result.Exhausted {
			t.Fatalf("got %v, want %v, in\n%s", got, want, theorytest.String(theory))
		}
	})
}

func TestShardsCoverTheSolutionsOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.Draw(t, theorytest.Shape{Atoms: 9, Clauses: 8, Cards: true, Weights: true})
		options := Options{Backend: rapid.SampledFrom([]string{"auto", "cdcl", "klit"}).Draw(t, "backend"), Models: All, Project: drawProjection(t, theory)}
		count := rapid.IntRange(2, 5).Draw(t, "shards")
		var all []plcc.Assignment
		for index := 1; index <= count; index++ {
			options.Shard, options.Seed = Shard{index, count}, uint64(index)
			result := solve(t, theory, options)
			if !result.ShardSettled || result.Exhausted || result.Status == Unsatisfiable {
				t.Fatalf("a shard must settle its own part and claim no more: %+v", result)
			}
			all = append(all, assignments(result.Solutions)...)
		}
		if got, want := seen(all, options.Project), slices.Compact(seen(theorytest.Solutions(theory), options.Project)); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v, in\n%s", got, want, theorytest.String(theory))
		}
	})
}

func TestTheBestShardHoldsTheOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.Draw(t, theorytest.Shape{Atoms: 9, Clauses: 8, Cards: true, Weights: true, Objective: true})
		options := Options{Backend: rapid.SampledFrom([]string{"auto", "cdcl", "klit"}).Draw(t, "backend")}
		var costs []int64
		for index := 1; index <= 3; index++ {
			options.Shard = Shard{index, 3}
			result := solve(t, theory, options)
			if !result.ShardSettled || result.Status == Optimal || result.Status == Unsatisfiable || result.Bound != nil {
				t.Fatalf("a shard must settle its own part and claim no more: %+v", result)
			}
			if result.Objective != nil {
				costs = append(costs, theory.Sense().Objective(*result.Objective))
			}
		}
		if want, solvable := theorytest.Optimum(theory); solvable != (costs != nil) || solvable && slices.Min(costs) != want {
			t.Fatalf("got %v, want %d, in\n%s", costs, want, theorytest.String(theory))
		}
	})
}

func unitTheory(t *testing.T) *plcc.Theory {
	b := plcc.NewBuilder(3)
	b.Add([]plcc.Lit{1, 2})
	return theorytest.Build(t, b)
}

func TestAWrongSolutionIsNeverPassedOn(t *testing.T) {
	for _, proposal := range []plcc.Assignment{{false, false, false, true}, {false, true}} {
		liar := backend{run: func(_ context.Context, job *engine.Job) (engine.Outcome, error) {
			job.Found(proposal)
			return engine.Outcome{}, nil
		}}
		options := Options{OnSolution: func(Solution) error { t.Error("a wrong solution reached the caller"); return nil }}
		if _, err := solveWith(t.Context(), liar, unitTheory(t), options); err == nil {
			t.Errorf("%v was accepted", proposal)
		}
	}
}

func TestAnEndedContextIsUnknownNotAnError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	b := plcc.NewBuilder(2)
	for _, clause := range [][]plcc.Lit{{1, 2}, {-1, 2}, {1, -2}, {-1, -2}} {
		b.Add(clause)
	}
	for _, name := range Names() {
		options := Options{Backend: name}
		if name == "external" {
			options.Solver = []string{os.Args[0]}
		}
		if result, err := Solve(ctx, theorytest.Build(t, b), options); err != nil || result.Status == Satisfiable {
			t.Errorf("%s: got %+v, %v", name, result, err)
		}
	}
}

func TestTheCallersErrorEndsTheSearch(t *testing.T) {
	full, calls := errors.New("disk full"), 0
	_, err := Solve(t.Context(), unitTheory(t), Options{Models: All, OnSolution: func(Solution) error { calls++; return full }})
	if !errors.Is(err, full) || calls != 1 {
		t.Errorf("got %v after %d calls", err, calls)
	}
}

func TestOptionsThatCannotBeHonouredAreErrors(t *testing.T) {
	for want, options := range map[string]Options{
		"cdcl back end cannot honour Options.Noise":      {Backend: "cdcl", Noise: new(0.5)},
		"vb back end cannot honour Options.Models = All": {Backend: "vb", Models: All},
		"did you mean cdcl?":                             {Backend: "cdlc"},
		"Options.Noise is a probability":                 {Backend: "vb", Noise: new(1.5)},
		"unknown encoding":                               {Backend: "klit", Encoding: "binary"},
		"Options.Target needs an objective":              {Target: new(int64(3))},
		"Index from 1 to Count":                          {Shard: Shard{0, 2}},
		"atom that the theory lacks":                     {Project: []plcc.Lit{4}},
	} {
		if _, err := Solve(t.Context(), unitTheory(t), options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
