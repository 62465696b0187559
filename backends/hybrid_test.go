package backends

import (
	"context"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

func publicAtoms(theory *hybrid.Theory) (atoms []plcc.Lit) {
	for atom := range theory.Skeleton().NumPublic() {
		atoms = append(atoms, plcc.Lit(atom+1))
	}
	return atoms
}

// optima returns, by brute force, the solutions of the least costs, and those.
func optima(theory *hybrid.Theory) (best []plcc.Assignment, least []int64) {
	for values := range theorytest.HybridSolutions(theory) {
		if costs := values.Costs(); best == nil || slices.Compare(costs, least) < 0 {
			best, least = []plcc.Assignment{values.Atoms}, costs
		} else if slices.Equal(costs, least) {
			best = append(best, values.Atoms)
		}
	}
	return best, least
}

func TestHybridOptimaAgreeWithBruteForce(t *testing.T) {
	eachBackend(t, func(t *rapid.T, b backend, options Options) {
		whole := theorytest.DrawHybrid(t, 3)
		theory := lower.Defer(whole, 0)
		best, least := optima(whole)
		result := solve(t, theory, options)
		var right bool
		switch {
		case result == nil:
			return
		case result.Status == Unsatisfiable:
			right = best == nil
		case result.Status == Optimal:
			a := result.Solutions[0].Assignment
			right = theory.Satisfied(a) && slices.Equal(whole.Evaluate(a).Costs(), least)
		default:
			right = !b.has(complete) && (best == nil || whole.Sense().Objective(*result.Bound) <= least[0])
		}
		if !right {
			t.Fatalf("got %+v, want costs %d, in\n%s", result, least, theorytest.HybridString(whole))
		}
	})
}

func TestHybridListingsAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		whole := theorytest.DrawHybrid(t, rapid.IntRange(0, 2).Draw(t, "ranks"))
		options := Options{Backend: rapid.SampledFrom([]string{"auto", "cdcl", "klit"}).Draw(t, "backend"), Models: All, Unlowered: true}
		shards := 1
		if len(whole.Ranks()) == 0 {
			shards = rapid.IntRange(1, 3).Draw(t, "shards")
		}
		var got []plcc.Assignment
		for index := 1; index <= shards; index++ {
			options.Shard = Shard{index, shards}
			got = append(got, assignments(solve(t, lower.Defer(whole, 0), options).Solutions)...)
		}
		want, _ := optima(whole)
		if atoms := publicAtoms(whole); !slices.Equal(seen(got, atoms), seen(want, atoms)) {
			t.Fatalf("got %v, want %v, in\n%s", seen(got, atoms), seen(want, atoms), theorytest.HybridString(whole))
		}
	})
}

// A program that knows only clauses must get the whole problem, ranks included.
func TestTheClausesOfAHybridTheoryAreAllOfIt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		whole := theorytest.DrawHybrid(t, rapid.IntRange(0, 3).Draw(t, "ranks"))
		clauses := theorytest.Build(t, lower.Defer(whole, 0).Extend())
		got := assignments(solve(t, clauses, Options{Backend: "cdcl", Models: All}).Solutions)
		want, _ := optima(whole)
		if atoms := publicAtoms(whole); !slices.Equal(seen(got, atoms), seen(want, atoms)) {
			t.Fatalf("got %v, want %v, in\n%s", seen(got, atoms), seen(want, atoms), theorytest.HybridString(whole))
		}
	})
}

func TestTheBestShardHoldsTheHybridOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		whole := theorytest.DrawHybrid(t, 2)
		var costs [][]int64
		for index := 1; index <= 3; index++ {
			result := solve(t, lower.Defer(whole, 0), Options{Shard: Shard{index, 3}})
			if !result.ShardSettled {
				t.Fatalf("shard %d is not settled in\n%s", index, theorytest.HybridString(whole))
			}
			for _, solution := range result.Solutions {
				costs = append(costs, whole.Evaluate(solution.Assignment).Costs())
			}
		}
		if _, least := optima(whole); (least == nil) != (costs == nil) || least != nil && !slices.Equal(slices.MinFunc(costs, slices.Compare), least) {
			t.Fatalf("got %v, want %d, in\n%s", costs, least, theorytest.HybridString(whole))
		}
	})
}

func TestABoundThatPassesASolutionIsAnError(t *testing.T) {
	b := plcc.NewBuilder(2)
	b.AddCost(3, 1)
	b.AddCost(4, 2)
	theory, solution := theorytest.Build(t, b), plcc.Assignment{false, true, false}
	for name, run := range map[string]func(*engine.Job){
		"bound first":    func(job *engine.Job) { job.RaiseBound(4); job.Found(solution) },
		"solution first": func(job *engine.Job) { job.Found(solution); job.RaiseBound(4) },
	} {
		liar := backend{traits: optimises, run: func(_ context.Context, job *engine.Job) (engine.Outcome, error) {
			run(job)
			return engine.Outcome{}, nil
		}}
		if _, err := solveWith(t.Context(), liar, theory, Options{}); err == nil || !strings.Contains(err.Error(), "bound") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
