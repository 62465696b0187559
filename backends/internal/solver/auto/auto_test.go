package auto

import (
	"context"
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// solve runs a job, and checks that each solution is one and beats the last.
func solve(ctx context.Context, t rapid.TB, job engine.Job) (best plcc.Assignment, outcome engine.Outcome, meter *engine.Meter) {
	t.Helper()
	cost := int64(math.MaxInt64)
	job.Meter = &engine.Meter{}
	job.Found = func(a plcc.Assignment) bool {
		if !job.Theory.Satisfied(a) || job.Theory.Cost(a) >= cost {
			t.Errorf("%v is no better solution", a)
		}
		best, cost = slices.Clone(a), job.Theory.Cost(a)
		return true
	}
	outcome, err := Run(ctx, &job)
	if err != nil {
		t.Fatal(err)
	}
	return best, outcome, job.Meter
}

func TestAgreesWithBruteForce(t *testing.T) {
	for range 10 {
		rapid.Check(t, func(t *rapid.T) {
			theory := theorytest.Draw(t, theorytest.Shape{Atoms: 10, Clauses: 16, Cards: true, Weights: true, Objective: rapid.Bool().Draw(t, "objective")})
			want, solvable := theorytest.Optimum(theory)
			job := engine.Job{Theory: theory, Threads: rapid.IntRange(1, 3).Draw(t, "threads"), Shards: rapid.IntRange(1, 3).Draw(t, "shards")}
			got := int64(math.MaxInt64)
			for job.Shard = 1; job.Shard <= job.Shards; job.Shard++ {
				best, outcome, _ := solve(t.Context(), t, job)
				if outcome.Exhausted != (best == nil || theory.Sense() != plcc.Satisfy) || outcome.Winner == "" {
					t.Fatalf("outcome %+v with %v in\n%s", outcome, best, theorytest.String(theory))
				}
				if best != nil {
					got = min(got, theory.Cost(best))
				}
			}
			if solvable != (got != math.MaxInt64) || solvable && got != want {
				t.Fatalf("cost %d, want %d (%v), in\n%s", got, want, solvable, theorytest.String(theory))
			}
		})
	}
}

// colouring asks for four colours on a random graph that has such a colouring.
func colouring(t *testing.T, vertices, edges int) *plcc.Theory {
	const colours = 4
	b, random := plcc.NewBuilder(vertices*colours), engine.NewRand(1, 0)
	atom := func(vertex, colour int) plcc.Lit { return plcc.Lit(1 + vertex*colours + colour) }
	for v := range vertices {
		b.Add(nil, plcc.Card{Lits: []plcc.Lit{atom(v, 0), atom(v, 1), atom(v, 2), atom(v, 3)}, Lo: 1, Hi: 1})
	}
	for edges > 0 {
		if u, v := random.Intn(vertices), random.Intn(vertices); u%colours != v%colours {
			edges--
			for colour := range colours {
				b.Add([]plcc.Lit{-atom(u, colour), -atom(v, colour)})
			}
		}
	}
	return theorytest.Build(t, b)
}

func TestOneThreadReproducesItsRun(t *testing.T) {
	job := engine.Job{Theory: colouring(t, 600, 2540), Threads: 1, Seed: 3}
	first, outcome, meter := solve(t.Context(), t, job)
	second, _, again := solve(t.Context(), t, job)
	if meter.Flips.Load() == 0 || meter.Conflicts.Load() == 0 {
		t.Errorf("%s won after %d flips and %d conflicts; want both engines to run", outcome.Winner, meter.Flips.Load(), meter.Conflicts.Load())
	}
	if !slices.Equal(first, second) || meter.Flips.Load() != again.Flips.Load() || meter.Conflicts.Load() != again.Conflicts.Load() {
		t.Error("two runs differ")
	}
}

func TestStopsWhenCancelled(t *testing.T) {
	for threads := 1; threads <= 2; threads++ {
		ctx, cancel := context.WithCancel(t.Context())
		job := &engine.Job{Theory: colouring(t, 2000, 9400), Threads: threads, Meter: &engine.Meter{}}
		job.Found = func(plcc.Assignment) bool { return false }
		go func() {
			for job.Meter.Flips.Load() == 0 && ctx.Err() == nil {
				time.Sleep(time.Millisecond)
			}
			cancel()
		}()
		if outcome, err := Run(ctx, job); err != nil || outcome.Exhausted || outcome.Nearest == nil {
			t.Errorf("%d threads: exhausted %v, error %v, or no nearest assignment", threads, outcome.Exhausted, err)
		}
		cancel()
	}
}

// The graph hides an independent set with one vertex of each of its cliques.
func TestReachesTheBoundOfHiddenCliques(t *testing.T) {
	const cliques, size = 20, 11
	b, random := plcc.NewBuilder(cliques*size), engine.NewRand(1, 0)
	for u := range plcc.Lit(cliques * size) {
		b.AddCost(1, u+1)
		for v := range u {
			hidden := u/cliques == u%cliques%size && v/cliques == v%cliques%size
			if u%cliques == v%cliques || !hidden && random.Intn(100) < 20 {
				b.Add([]plcc.Lit{u + 1, v + 1})
			}
		}
	}
	theory := theorytest.Build(t, b)
	best, outcome, _ := solve(t.Context(), t, engine.Job{Theory: theory, Threads: 1})
	if cost := theory.Cost(best); cost != cliques*(size-1) || !outcome.Exhausted {
		t.Errorf("cost %d, outcome %+v", cost, outcome)
	}
}
