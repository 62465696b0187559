package cdcl

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
	"github.com/psc-lang/psc/internal/theorytest"
)

// solveHybrid runs a job on a theory, and returns its solutions after checking them.
func solveHybrid(ctx context.Context, t rapid.TB, run engine.Run, theory *hybrid.Theory, job engine.Job) (found []*hybrid.Values, exhausted bool) {
	t.Helper()
	if job.Theory == nil {
		job.Theory = lower.Defer(theory, 0)
	}
	job.Meter = new(engine.Meter)
	job.Found = func(a plcc.Assignment) bool {
		values := theory.Evaluate(a)
		if !values.Satisfied() {
			t.Fatalf("%v is no solution of %s", values.Vars, theorytest.HybridString(theory))
		}
		found = append(found, values)
		return true
	}
	outcome, err := run(ctx, &job)
	if err != nil {
		t.Fatal(err)
	}
	return found, outcome.Exhausted
}

// leastCost returns portfolio.NoCost without a solution.
func leastCost(solutions []*hybrid.Values) int64 {
	least := int64(portfolio.NoCost)
	for _, values := range solutions {
		least = min(least, values.Cost())
	}
	return least
}

func checkHybridOptimum(ctx context.Context, t rapid.TB, run engine.Run, theory *hybrid.Theory, strategy string, optimum int64) {
	t.Helper()
	found, exhausted := solveHybrid(ctx, t, run, theory, engine.Job{Strategy: strategy, Bounded: func(bound int64) {
		if bound > optimum {
			t.Fatalf("strategy %q: the bound %d passes %d in %s", strategy, bound, optimum, theorytest.HybridString(theory))
		}
	}})
	if got := leastCost(found); !exhausted || got != optimum {
		t.Fatalf("strategy %q: cost %d, exhausted %v; want %d for %s", strategy, got, exhausted, optimum, theorytest.HybridString(theory))
	}
}

// withoutSome switches off a few techniques, which must change no answer.
func withoutSome(t *rapid.T) context.Context {
	var names []string
	for _, off := range rapid.SliceOfN(rapid.SampledFrom(technique.All()), 0, 8).Draw(t, "off") {
		names = append(names, off.Name)
	}
	ctx, err := technique.Without(context.Background(), names...)
	if err != nil {
		t.Fatal(err)
	}
	return ctx
}

func TestHybridOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.DrawHybrid(t, 1)
		optimum := leastCost(slices.Collect(theorytest.HybridSolutions(theory)))
		for strategy := range strategies {
			checkHybridOptimum(context.Background(), t, Run, theory, strategy, optimum)
		}
		checkHybridOptimum(withoutSome(t), t, inTurnsOf(1), theory, "", optimum)
	})
}

func TestHybridEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.DrawHybrid(t, 0)
		distinct := slices.DeleteFunc(firstAtoms(theory.NumAtoms()), func(atom plcc.Lit) bool {
			return theory.Role(atom) == hybrid.Fitted || rapid.IntRange(0, 2).Draw(t, "hidden") == 2
		})
		projections := func(solutions []*hybrid.Values) (keys []string) {
			for _, values := range solutions {
				var key []any
				for _, atom := range distinct {
					key = append(key, values.Atoms[atom])
				}
				for _, v := range theory.VarsOf(distinct) {
					key = append(key, values.Vars[v])
				}
				keys = append(keys, fmt.Sprint(key))
			}
			slices.Sort(keys)
			return keys
		}
		want := slices.Compact(projections(slices.Collect(theorytest.HybridSolutions(theory))))
		found, exhausted := solveHybrid(withoutSome(t), t, Run, theory, engine.Job{Enumerate: true, Distinct: distinct})
		if got := projections(found); !exhausted || !slices.Equal(got, want) {
			t.Fatalf("%v, want %v over %v of %s", got, want, distinct, theorytest.HybridString(theory))
		}
		if found, exhausted = solveHybrid(t.Context(), t, Run, theory, engine.Job{}); len(found) != min(1, len(want)) || exhausted != (len(want) == 0) {
			t.Fatalf("%d solutions, exhausted %v, for %s", len(found), exhausted, theorytest.HybridString(theory))
		}
	})
}

// The partner offers solutions, and literals that hold in all cheaper ones.
func TestWorkerTradesWithPartner(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.DrawHybrid(t, 1)
		solutions := slices.Collect(theorytest.HybridSolutions(theory))
		if len(solutions) == 0 {
			return
		}
		offer := rapid.SampledFrom(solutions).Draw(t, "offer")
		partner := func(ctx context.Context, env *portfolio.Env) error {
			env.Incumbent.Offer(env.Name, offer.Atoms)
			for atom := range plcc.Lit(theory.NumAtoms()) {
				for _, l := range []plcc.Lit{atom + 1, -atom - 1} {
					if !slices.ContainsFunc(solutions, func(v *hybrid.Values) bool { return v.Cost() < offer.Cost() && !v.Atoms.Holds(l) }) {
						env.Incumbent.Fix([]plcc.Lit{l})
					}
				}
			}
			return ctx.Err()
		}
		checkHybridOptimum(t.Context(), t, func(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
			return portfolio.Run(ctx, job, func(*hybrid.Theory, *structure.Structure) []portfolio.Entry {
				return []portfolio.Entry{{Name: "partner", Worker: partner, Share: 1}, {Name: "cdcl", Worker: Work, Share: 1}}
			})
		}, theory, "", leastCost(solutions))
	})
}

func drawQuery(t *rapid.T, theory *hybrid.Theory) Query {
	q := Query{Most: rapid.OneOf(rapid.Int64Range(-30, 30), rapid.Just[int64](portfolio.NoCost)).Draw(t, "most"), Work: math.MaxInt64}
	q.Lits = slices.DeleteFunc(theorytest.DrawLits(t, theory.NumAtoms(), 0, 3), func(l plcc.Lit) bool { return theory.Role(l) != hybrid.Decided })
	for _, r := range theory.Resources() {
		task := rapid.SampledFrom(r.Tasks)
		a, b := task.Draw(t, "before"), task.Draw(t, "after")
		if a.Amount <= r.Capacity && b.Amount <= r.Capacity && a.If == 0 && b.If == 0 && a != b {
			q.Orders = append(q.Orders, Order{Before: a.Start, After: b.Start, Gap: a.Length})
		}
		for _, task := range r.Tasks {
			if v := task.Start.Var; v != 0 && theory.Quantity(v).Op == hybrid.Integer && rapid.Bool().Draw(t, "ranged") {
				q.Ranges = append(q.Ranges, Range{v, rapid.Int64Range(-4, 2).Draw(t, "lo"), rapid.Int64Range(0, 8).Draw(t, "hi")})
			}
		}
	}
	return q
}

func (q Query) allows(v *hybrid.Values) bool {
	return v.Cost() <= q.Most && v.All(q.Lits) &&
		!slices.ContainsFunc(q.Ranges, func(r Range) bool { return v.Vars[r.Var] < r.Lo || v.Vars[r.Var] > r.Hi }) &&
		!slices.ContainsFunc(q.Orders, func(o Order) bool { return v.Affine(o.Before)+o.Gap > v.Affine(o.After) })
}

func TestIncremental(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.DrawHybrid(t, 1)
		if rapid.IntRange(0, 3).Draw(t, "plain") == 3 {
			theory = hybrid.Of(theorytest.Draw(t, withObjective))
		}
		solutions := slices.Collect(theorytest.HybridSolutions(theory))
		in, err := NewIncremental(t.Context(), theory, 1)
		if err != nil {
			t.Fatal(err)
		}
		for range 8 {
			q := drawQuery(t, theory)
			if len(solutions) > 0 {
				q.Near = rapid.SampledFrom(solutions).Draw(t, "near")
			}
			answer, err := in.Solve(t.Context(), q)
			if err != nil || answer.Exhausted == slices.ContainsFunc(solutions, q.allows) || answer.Unconditional && leastCost(solutions) <= min(q.Most, portfolio.NoCost-1) {
				t.Fatalf("%+v and %v to %+v on %s", answer, err, q, theorytest.HybridString(theory))
			}
			if answer.Exhausted {
				continue
			}
			if values := theory.Evaluate(answer.Solution); !values.Satisfied() || !q.allows(values) {
				t.Fatalf("%+v does not answer %+v on %s", values, q, theorytest.HybridString(theory))
			}
		}
	})
}
