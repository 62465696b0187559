package kflip

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

var encodings = []string{"", "bc"}

func countViolated(theory *plcc.Theory, a plcc.Assignment) int64 {
	return int64(len(slices.Collect(theory.Hard().Violated(a))))
}

// run returns the best assignment of a search, having checked what it reported.
func run(t rapid.TB, job *engine.Job) (plcc.Assignment, engine.Outcome) {
	var best plcc.Assignment
	job.Meter = &engine.Meter{}
	job.Found = func(a plcc.Assignment) bool {
		if !job.Theory.Satisfied(a) || best != nil && job.Theory.Cost(a) >= job.Theory.Cost(best) {
			t.Fatalf("%v is no better solution of\n%s", a, theorytest.String(job.Theory))
		}
		best = slices.Clone(a)
		return true
	}
	outcome, err := Run(context.Background(), job)
	if err != nil || (best == nil) == (outcome.Nearest == nil) {
		t.Fatalf("got %v, %+v, %v", best, outcome, err)
	}
	if best == nil {
		best = outcome.Nearest
	}
	if reported, _ := job.Meter.Unsatisfied.Get(); reported != countViolated(job.Theory, best) {
		t.Fatalf("%v does not violate %d clauses of\n%s", best, reported, theorytest.String(job.Theory))
	}
	return best, outcome
}

func checkEndPoint(t rapid.TB, job *engine.Job) {
	theory := job.Theory
	end, outcome := run(t, job)
	violated := countViolated(theory, end)
	if outcome.Exhausted && (violated > 0 || theory.Sense() == plcc.Satisfy) {
		t.Fatalf("exhausted without an optimum:\n%s", theorytest.String(theory))
	}
	for a := range theorytest.Assignments(theory.NumAtoms()) {
		theirs := countViolated(theory, a)
		better := theirs < violated || theirs == 0 && theory.Cost(a) < theory.Cost(end)
		if better && (outcome.Exhausted || distance(end, a) <= int64(job.K)) {
			t.Fatalf("%v beats %v (%+v) with k = %d in\n%s", a, end, outcome, job.K, theorytest.String(theory))
		}
	}
}

func TestNoBetterNeighbourRemains(t *testing.T) {
	for name, shape := range map[string]theorytest.Shape{
		"plain":     {Atoms: 9, Clauses: 40},
		"c-atoms":   {Atoms: 9, Clauses: 20, Cards: true, Weights: true},
		"objective": {Atoms: 9, Clauses: 8, Cards: true, Weights: true, Objective: true},
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			checkEndPoint(t, &engine.Job{
				Theory: theorytest.Draw(t, shape), K: rapid.IntRange(1, 10).Draw(t, "k"),
				Seed: rapid.Uint64().Draw(t, "seed"), Tries: rapid.Int64Range(1, 3).Draw(t, "tries"),
				Encoding: rapid.SampledFrom(encodings).Draw(t, "encoding"),
			})
		}))
	}
}

// needle has so many clauses, which the goal satisfies and all else violates.
func needle(t *testing.T, goal plcc.Assignment, clauses int) *plcc.Theory {
	b := plcc.NewBuilder(len(goal) - 1)
	for range clauses {
		b.Add(nil, plcc.Card{Lits: agreement(goal, 1), Lo: int64(len(goal) - 1), Hi: int64(len(goal) - 1)})
	}
	return theorytest.Build(t, b)
}

// Counters fill their top bit only at powers of two, and flips count both ways.
func TestAStepReachesExactlyKFlips(t *testing.T) {
	for _, encoding := range encodings {
		for _, atoms := range []int{2, 3, 4, 5, 7, 8, 9, 16, 17} {
			for n, clauses := range []int{1, 2, 3, 4, 8, 16} {
				// By turns, the flips all go up, all go down, and go both ways.
				from, goal := make(plcc.Assignment, atoms+1), make(plcc.Assignment, atoms+1)
				for atom := 1; atom <= atoms; atom++ {
					from[atom] = [...]bool{false, true, atom%2 == 0}[n%3]
					goal[atom] = !from[atom]
				}
				job := &engine.Job{Theory: needle(t, goal, clauses), Encoding: encoding}
				for k := atoms - 1; k <= atoms; k++ {
					checkStep(t, job, k, from, k == atoms)
				}
				from[1] = goal[1]
				checkStep(t, job, atoms-1, from, true)
			}
		}
	}
}

func checkStep(t *testing.T, job *engine.Job, k int, from plcc.Assignment, want bool) {
	t.Helper()
	steps, err := newNeighbourhood(t.Context(), job, k)
	if err != nil {
		t.Fatal(err)
	}
	if next, _, err := steps.improve(t.Context(), evaluate(job.Theory, from)); err != nil || (next != nil) != want {
		t.Errorf("encoding %q, k = %d, from %v: got %v, %v in\n%s", job.Encoding, k, from, next, err, theorytest.String(job.Theory))
	}
}

// equalities asks that all atoms be alike: single flips stick wherever two blocks meet.
func equalities(t *testing.T, atoms int) *plcc.Theory {
	b := plcc.NewBuilder(atoms)
	for atom := plcc.Lit(1); int(atom) < atoms; atom++ {
		b.Add([]plcc.Lit{-atom, atom + 1})
		b.Add([]plcc.Lit{atom, -atom - 1})
	}
	return theorytest.Build(t, b)
}

// Steps here are hard enough for the solver to run out of its first budgets.
func TestALongerDescentEndsAtALocalOptimum(t *testing.T) {
	const atoms, k = 18, 6
	for seed := range uint64(3) {
		random, b := engine.NewRand(seed, 1), plcc.NewBuilder(atoms)
		lit := func() plcc.Lit { return plcc.Lit((1 + random.Intn(atoms)) * (2*random.Intn(2) - 1)) }
		for range 200 {
			b.Add([]plcc.Lit{lit(), lit(), lit()})
		}
		job := &engine.Job{Theory: theorytest.Build(t, b), K: k, Tries: 1, Seed: seed}
		end, _ := run(t, job)
		if conflicts := job.Meter.Conflicts.Load(); conflicts < 4*firstBudget {
			t.Errorf("seed %d took only %d conflicts", seed, conflicts)
		}
		violated := countViolated(job.Theory, end)
		for a := range theorytest.Assignments(atoms) {
			if distance(end, a) <= k && countViolated(job.Theory, a) < violated {
				t.Fatalf("seed %d: %v beats %v", seed, a, end)
			}
		}
	}
}

func TestTriesRestart(t *testing.T) {
	job := &engine.Job{Theory: equalities(t, 12), K: 1, Tries: 1000}
	if end, _ := run(t, job); !job.Theory.Satisfied(end) || job.Meter.Tries.Load() < 2 {
		t.Errorf("ended at %v after %d tries", end, job.Meter.Tries.Load())
	}
}

func TestAStartMeetsDisjointCardinalityAtoms(t *testing.T) {
	const width = 40
	cards := []plcc.Card{{Lo: 1, Hi: 1}, {Lo: 37, Hi: width}, {Lo: 3, Hi: 36, Negated: true}}
	b := plcc.NewBuilder(width * len(cards))
	for i, card := range cards {
		card.Lits = agreement(make(plcc.Assignment, width+1), plcc.Lit(1+i*width))
		b.Add(nil, card)
	}
	theory := theorytest.Build(t, b)
	for seed := range uint64(20) {
		if start := randomStart(theory, engine.NewRand(seed, 0)); !theory.Satisfied(start) {
			t.Fatalf("seed %d starts at %v", seed, start)
		}
	}
}

func TestAStepThatReachesEverywhereProvesTheOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.Draw(t, theorytest.Shape{Atoms: 7, Clauses: 8, Cards: true, Objective: true})
		end, outcome := run(t, &engine.Job{Theory: theory, K: 7, Encoding: rapid.SampledFrom(encodings).Draw(t, "encoding")})
		if optimum, solvable := theorytest.Optimum(theory); outcome.Exhausted != solvable || solvable && theory.Cost(end) != optimum {
			t.Fatalf("ended at %v, %+v in\n%s", end, outcome, theorytest.String(theory))
		}
	})
}

func TestTheEndOfTheContextStopsEndlessTries(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	job := &engine.Job{Theory: equalities(t, 300), K: 1, Meter: &engine.Meter{}}
	go func() {
		for job.Meter.Tries.Load() < 3 && ctx.Err() == nil {
			time.Sleep(time.Millisecond)
		}
		cancel()
	}()
	if outcome, err := Run(ctx, job); !errors.Is(err, context.Canceled) || outcome.Nearest == nil {
		t.Errorf("got %+v, %v", outcome, err)
	}
}

func TestOtherEncodingsAreRefused(t *testing.T) {
	if _, err := Run(t.Context(), &engine.Job{Theory: theorytest.Build(t, plcc.NewBuilder(1)), Encoding: "uc"}); err == nil {
		t.Error("no error")
	}
}
