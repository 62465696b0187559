package portfolio

import (
	"context"
	"errors"
	"testing"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

const atoms, step = 1000, 100_000

// costing returns a solution of the theory in which each true atom costs 1.
func costing(cost int) plcc.Assignment {
	a := make(plcc.Assignment, atoms+1)
	for atom := range cost {
		a[atom+1] = true
	}
	return a
}

func search(t *testing.T, job engine.Job, entries ...Entry) (engine.Outcome, error) {
	b := plcc.NewBuilder(atoms)
	for atom := range plcc.Lit(atoms) {
		b.AddCost(1, atom+1)
	}
	job.Theory, job.Meter, job.Found = theorytest.Build(t, b), &engine.Meter{}, func(plcc.Assignment) bool { return true }
	return Run(t.Context(), &job, func(*hybrid.Theory, *structure.Structure) []Entry { return entries })
}

// counting is a worker that counts its steps, and calls act at each.
func counting(steps *int, act func(*Env)) Worker {
	return func(_ context.Context, env *Env) error {
		for env.Spend(step) {
			*steps++
			act(env)
		}
		return nil
	}
}

func idle(*Env) {}

func TestWorkFollowsSharesAndGains(t *testing.T) {
	var one, three, gaining int
	gain := func(env *Env) { env.Incumbent.Offer(env.Name, costing(atoms-gaining/20)) }
	_, err := search(t, engine.Job{Work: 10_000 * step},
		Entry{Name: "one", Worker: counting(&one, idle), Share: 1},
		Entry{Name: "three", Worker: counting(&three, idle), Share: 3},
		Entry{Name: "gaining", Worker: counting(&gaining, gain), Share: 1})
	if total := one + three + gaining; err != nil || total < 9_900 || total > 10_200 || three < 5*one/2 || three > 7*one/2 || gaining < 3*one {
		t.Errorf("steps %d, %d and %d; error %v", one, three, gaining, err)
	}
}

func TestALateWorkerWaitsForASolution(t *testing.T) {
	var first, late int
	_, err := search(t, engine.Job{Work: 2000 * step},
		Entry{Name: "late", Share: 1, Late: 1, Worker: counting(&late, func(env *Env) {
			if best, _ := env.Incumbent.Best(); best == nil {
				t.Error("it ran before there was a solution")
			}
		})},
		Entry{Name: "first", Share: 1, Worker: counting(&first, func(env *Env) {
			if first == 1000 {
				env.Incumbent.Offer(env.Name, costing(5))
			}
		})})
	if err != nil || late == 0 || late > 600 {
		t.Errorf("it made %d of the last 1000 steps; error %v", late, err)
	}
}

func TestABoundAndASolutionFromElsewhereMakeAProof(t *testing.T) {
	for threads := 1; threads <= 3; threads++ {
		var steps int
		job := engine.Job{Threads: threads, Poll: func() plcc.Assignment { return costing(7) }}
		outcome, err := search(t, job, Entry{Name: "bound", Share: 1, Worker: counting(&steps, func(env *Env) { env.Incumbent.RaiseBound(env.Name, int64(min(steps, 7))) })})
		if err != nil || !outcome.Exhausted || steps != 7 {
			t.Errorf("%d threads: %+v after %d steps; error %v", threads, outcome, steps, err)
		}
	}
}

func TestAWorkersErrorEndsTheSearch(t *testing.T) {
	var steps int
	broken := errors.New("broken")
	_, err := search(t, engine.Job{Threads: 2},
		Entry{Name: "endless", Share: 1, Worker: counting(&steps, idle)},
		Entry{Name: "broken", Share: 1, Worker: func(context.Context, *Env) error { return broken }})
	if !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}
