package walk

import (
	"context"
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/papers/walk/walktest"
	"github.com/psc-lang/psc/internal/plcc"
)

func TestTrailKeepsTheBestAssignment(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		trail, rand := NewTrail(60), engine.NewRand(rapid.Uint64().Draw(t, "seed"), 0)
		var best plcc.Assignment
		for step, fewest := 0, 1000; step < 200; step++ {
			if step%50 == 0 {
				trail.Randomise(&rand)
			}
			trail.Flip(plcc.Lit(1 + rand.Intn(60)))
			unsatisfied := 500 - step + rand.Intn(20)
			if trail.Note(unsatisfied); unsatisfied < fewest {
				best, fewest = slices.Clone(trail.Values), unsatisfied
			}
			if !slices.Equal(trail.best, best) {
				t.Fatalf("step %d: kept %v, want %v", step, trail.best, best)
			}
		}
	})
}

func TestLeastBreaksTiesEvenly(t *testing.T) {
	rand, wins := engine.NewRand(1, 0), [5]int{}
	for range 3000 {
		var least Least[int32]
		winner := 0
		for i, score := range []int32{4, 2, 2, 3, 2} {
			if least.Offer(score, &rand) {
				winner = i
			}
		}
		wins[winner]++
	}
	if wins[0]+wins[3] > 0 || min(wins[1], wins[2], wins[4]) < 900 {
		t.Errorf("wins are %v", wins)
	}
}

func TestLuby(t *testing.T) {
	for i, want := range []int64{1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8, 1} {
		if got := luby(uint64(i + 1)); got != want {
			t.Errorf("term %d is %d, want %d", i+1, got, want)
		}
	}
}

// scripted is a walker that gets nowhere until a given try.
type scripted struct {
	trail Trail
	at    int64
	then  func(*Trail, *Try)
}

func (s *scripted) Trail() *Trail { return &s.trail }

func (s *scripted) Start(*Try) { s.trail.Note(3) }

func (s *scripted) Walk(try *Try, limit int64) int64 {
	if try.Number == s.at {
		s.then(&s.trail, try)
	}
	return limit
}

func runScript(ctx context.Context, t *testing.T, job engine.Job, at int64, then func(*Trail, *Try)) walktest.Result {
	job.Theory = walktest.Build(t, 1, func(*plcc.Builder) {})
	return walktest.Solve(t, func(_ context.Context, job *engine.Job) (engine.Outcome, error) {
		Run(ctx, job, func() Walker { return &scripted{trail: NewTrail(1), at: at, then: then} })
		return engine.Outcome{}, nil
	}, job)
}

func TestRunSharesTriesAmongThreads(t *testing.T) {
	for _, threads := range []int{1, 3, 16} {
		got := runScript(t.Context(), t, engine.Job{Threads: threads, Tries: 7, Flips: 2*batch + 1}, -1, nil)
		if got.Tries != 7 || got.Flips != 7*(2*batch+1) || got.Unsatisfied != 3 || got.Solution != nil {
			t.Errorf("%d threads: got %+v", threads, got)
		}
	}
}

func TestRunStopsEveryThreadAtASolution(t *testing.T) {
	got := runScript(t.Context(), t, engine.Job{Threads: 4}, 9, func(trail *Trail, _ *Try) { trail.Note(0) })
	if got.Solution == nil || got.Unsatisfied != 0 {
		t.Errorf("got %+v", got)
	}
}

func TestRunGoesOnUntilItsContextEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if got := runScript(ctx, t, engine.Job{Flips: 1}, 500, func(*Trail, *Try) { cancel() }); got.Tries != 501 {
		t.Errorf("made %d tries, want 501", got.Tries)
	}
}

func TestRunStopsInTheMiddleOfATry(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if got := runScript(ctx, t, engine.Job{Flips: 1 << 62}, 0, func(*Trail, *Try) { cancel() }); got.Tries != 1 || got.Flips == 1<<62 {
		t.Errorf("got %+v", got)
	}
}

func TestIndexingHeedsItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := NewFormula(ctx, walktest.Planted3SAT(t, 10, 20, 1)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
