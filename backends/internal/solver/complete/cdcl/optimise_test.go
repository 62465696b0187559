package cdcl

import (
	"context"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// inTurnsOf optimises in turns so short that even small theories take many.
func inTurnsOf(ticks int64) engine.Run {
	return func(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
		exhausted, err := (&search{job: job, turn: ticks}).run(ctx)
		return engine.Outcome{Exhausted: exhausted}, err
	}
}

func checkOptimum(t rapid.TB, run engine.Run, theory *plcc.Theory, optimum int64, solvable bool) {
	t.Helper()
	for _, strategy := range []string{"", "core", "improve"} {
		lower := int64(math.MinInt64)
		job := &engine.Job{Theory: theory, Strategy: strategy, Bounded: func(bound int64) { lower = max(lower, bound) }}
		found, outcome := record(t, run, job)
		if !outcome.Exhausted || solvable != (len(found) > 0) {
			t.Fatalf("strategy %q: %d solutions and %+v for %s", strategy, len(found), outcome, theorytest.String(theory))
		}
		for i := 1; i < len(found); i++ {
			if theory.Cost(found[i]) >= theory.Cost(found[i-1]) {
				t.Fatalf("strategy %q: solution %d is no better", strategy, i)
			}
		}
		if solvable && (theory.Cost(found[len(found)-1]) != optimum || lower != optimum) {
			t.Fatalf("strategy %q: cost %d and bound %d, want %d for %s",
				strategy, theory.Cost(found[len(found)-1]), lower, optimum, theorytest.String(theory))
		}
	}
}

var withObjective = theorytest.Shape{Atoms: 9, Clauses: 14, Cards: true, Weights: true, Objective: true}

func TestOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.Draw(t, withObjective)
		optimum, solvable := theorytest.Optimum(theory)
		checkOptimum(t, Run, theory, optimum, solvable)
		checkOptimum(t, inTurnsOf(1), theory, optimum, solvable)
	})
}

// randomCovering has many overlapping cores, and binary conflicts too.
func randomCovering(t *testing.T, random *engine.Rand, atoms int, heaviest int64) *plcc.Theory {
	b := plcc.NewBuilder(atoms)
	draw := func(n int, sign plcc.Lit) []plcc.Lit {
		lits := make([]plcc.Lit, n)
		for i := range lits {
			lits[i] = sign * plcc.Lit(1+random.Intn(atoms))
		}
		return lits
	}
	weight := func() int64 { return 1 + int64(random.Uint64()%uint64(heaviest)) }
	for _, atom := range firstAtoms(atoms) {
		b.AddCost(weight(), atom)
		b.Add(draw(2+random.Intn(2), 1))
		b.Add(draw(4, 1))
		b.AddSoft(weight(), draw(2, -1))
	}
	b.AddSoft(weight(), nil, plcc.Card{Lits: draw(8, 1), Lo: 5, Hi: 6})
	return theorytest.Build(t, b)
}

func TestOptimumOfCoverings(t *testing.T) {
	for seed := range uint64(150) {
		random := engine.NewRand(seed, 0)
		theory := randomCovering(t, &random, 12, []int64{1, 5, 1000, plcc.MaxSum / 25}[seed%4])
		optimum, solvable := theorytest.Optimum(theory)
		checkOptimum(t, inTurnsOf(int64(1+seed)), theory, optimum, solvable)
	}
}

// Beyond brute force, the strategies check one another. Their turns end at all
// sorts of places, and the solver simplifies in between.
func TestStrategiesAgree(t *testing.T) {
	for seed := range uint64(60) {
		random := engine.NewRand(seed, 1)
		theory := randomCovering(t, &random, 30, []int64{1, 4, 100}[seed%3])
		found, _ := record(t, Run, &engine.Job{Theory: theory, Strategy: "improve"})
		checkOptimum(t, inTurnsOf(int64(50*seed+1)), theory, theory.Cost(found[len(found)-1]), true)
	}
}

func TestFoundStopsOptimisation(t *testing.T) {
	random := engine.NewRand(1, 0)
	calls := 0
	job := &engine.Job{Theory: randomCovering(t, &random, 60, 100), Found: func(plcc.Assignment) bool { calls++; return calls < 2 }}
	if outcome, err := Run(context.Background(), job); err != nil || outcome.Exhausted || calls != 2 {
		t.Errorf("%+v and %v after %d solutions", outcome, err, calls)
	}
}
