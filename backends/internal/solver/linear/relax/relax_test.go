package relax

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/linear/ilp"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// watcher is a host that checks each claim against all the solutions.
type watcher struct {
	*host
	t         rapid.TB
	solutions []*hybrid.Values
}

func (w *watcher) RaiseBound(bound int64) {
	for _, s := range w.solutions {
		if s.Cost() < bound {
			w.t.Fatalf("the bound %d passes a solution of cost %d\n%s", bound, s.Cost(), theorytest.HybridString(w.theory))
		}
	}
	w.host.RaiseBound(bound)
}

func (w *watcher) Narrow(lo, hi []int64) {
	w.host.Narrow(lo, hi)
	for _, s := range w.solutions {
		for _, unit := range w.env.Incumbent.Units() {
			if s.Cost() < w.Cost() && !s.Atoms.Holds(unit) {
				w.t.Fatalf("%d is fixed, but not in the better solution %v\n%s", unit, s.Atoms, theorytest.HybridString(w.theory))
			}
		}
	}
}

func run(t rapid.TB, theory *hybrid.Theory, work int64, worker portfolio.Worker) *portfolio.Incumbent {
	job := &engine.Job{Theory: lower.Defer(theory, 0), Found: func(plcc.Assignment) bool { return true }, Meter: &engine.Meter{}, Threads: 1}
	in, err := portfolio.Alone(context.Background(), job, "lp", worker, work)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// checkAgainstBruteForce solves a theory, whether it suits or not.
func checkAgainstBruteForce(t *rapid.T, theory *hybrid.Theory) {
	var solutions []*hybrid.Values
	optimum := int64(portfolio.NoCost)
	for s := range theorytest.HybridSolutions(theory) {
		solutions, optimum = append(solutions, s), min(optimum, s.Cost())
	}
	options := ilp.Options{NoSubsearch: rapid.Bool().Draw(t, "no subsearch"), NoCuts: rapid.Bool().Draw(t, "no cuts")}
	in := run(t, theory, 1e10, func(ctx context.Context, env *portfolio.Env) error {
		l := linearise(ctx, theory, env.Structure, env.Spend)
		if l != nil && ilp.Solve(&l.Program, &watcher{&host{env, l}, t, solutions}, options) {
			env.Incumbent.Exhaust(env.Name)
		}
		return nil
	})
	_, cost := in.Best()
	if mustProve := theory.Sense() != plcc.Satisfy || solutions == nil; cost != optimum || mustProve && !in.Outcome().Exhausted {
		t.Fatalf("cost %d, want %d; %+v\n%s", cost, optimum, in.Outcome(), theorytest.HybridString(theory))
	}
}

func TestPlainTheories(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape := theorytest.Shape{Atoms: 9, Clauses: 10, Cards: true, Weights: true, Objective: rapid.Bool().Draw(t, "objective")}
		checkAgainstBruteForce(t, hybrid.Of(theorytest.Draw(t, shape)))
	})
}

func TestHybridTheories(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		checkAgainstBruteForce(t, theorytest.DrawHybrid(t, rapid.IntRange(0, 1).Draw(t, "ranks")))
	})
}

func build(t rapid.TB, b *hybrid.Builder) *hybrid.Theory {
	theory, err := b.Theory()
	if err != nil {
		t.Fatal(err)
	}
	return theory
}

func atoms(first, count int) (lits []plcc.Lit) {
	for i := range count {
		lits = append(lits, plcc.Lit(first+i))
	}
	return lits
}

// The weights differ by less than a float can tell.
func TestHugeAndNearlyEqualWeights(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const n = 8
		near := func(base int64) int64 { return base + rapid.Int64Range(-3, 3).Draw(t, "off") }
		base := func() int64 { return 1 << rapid.SampledFrom([]int{3, 24, 40, 53, 57}).Draw(t, "bits") }
		b := plcc.NewBuilder(n)
		for range rapid.IntRange(1, 3).Draw(t, "rows") {
			card, size := plcc.Card{Lits: theorytest.DrawLits(t, n, 3, n)}, base()
			for range card.Lits {
				card.Weights = append(card.Weights, near(size))
			}
			card.Lo = near(size * rapid.Int64Range(0, 3).Draw(t, "least"))
			card.Hi = near(card.Lo + size*rapid.Int64Range(0, 2).Draw(t, "more"))
			b.Add(theorytest.DrawLits(t, n, 0, 1), card)
		}
		size := base()
		for _, lit := range theorytest.DrawLits(t, n, 0, n) {
			b.AddCost(near(size), lit)
		}
		checkAgainstBruteForce(t, hybrid.Of(theorytest.Build(t, b)))
	})
}

func TestLevelsAndFixedCharges(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := func(lo, hi int64) int64 { return rapid.Int64Range(lo, hi).Draw(t, "n") }
		items, levels, charges := atoms(1, 5), atoms(6, 3), atoms(9, 2)
		b := plcc.NewBuilder(10)
		b.Add(nil, plcc.Card{Lits: levels, Lo: number(0, 1), Hi: 1})
		load := plcc.Card{Lits: items, Weights: []int64{1, number(1, 2), number(1, 3), 1, number(1, 4)}}
		between := func(lo, hi int64) plcc.Card { load.Lo, load.Hi = lo, hi; return load }
		b.Add(nil, between(number(0, 2), number(2, 6)))
		for range number(0, 5) {
			condition, card := -plcc.Lit(number(6, 10)), between(number(0, 1)*number(0, 4), number(0, 9))
			b.Add([]plcc.Lit{condition}, card)
		}
		for range number(0, 3) {
			b.AddSoft(number(1, 5), nil, between(number(1, 5), 99))
		}
		for _, item := range items {
			b.Add([]plcc.Lit{-item, charges[number(0, 3)/3]})
		}
		for _, atom := range atoms(1, 10) {
			b.AddCost(number(-5, 5), atom)
		}
		checkAgainstBruteForce(t, hybrid.Of(theorytest.Build(t, b)))
	})
}

func TestReachability(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := func(lo, hi int) int { return rapid.IntRange(lo, hi).Draw(t, "n") }
		const edges, nodes = 10, 5
		b := hybrid.NewBuilder(plcc.NewBuilder(edges))
		root, twoWay := b.AddAtoms(nodes), number(0, 1) == 1
		for v := range plcc.Lit(nodes) {
			b.Declare(root + v)
		}
		b.Define(root)
		entering := make([][]plcc.Lit, nodes)
		for _, edge := range atoms(1, edges) {
			from, to := number(0, nodes-1), number(0, nodes-1)
			b.Define(root+plcc.Lit(to), root+plcc.Lit(from), edge)
			if twoWay {
				b.Define(root+plcc.Lit(from), root+plcc.Lit(to), edge)
			}
			entering[to] = append(entering[to], edge)
			b.AddCost(int64(number(-2, 9)), edge)
		}
		for v := range nodes {
			if number(0, 1) == 1 {
				b.Add([]plcc.Lit{root + plcc.Lit(v)})
			} else {
				b.AddCost(int64(number(0, 1)*number(-12, 3)), root+plcc.Lit(v))
			}
			if !twoWay && number(0, 2) > 0 {
				b.Add(nil, plcc.Card{Lits: entering[v], Hi: 1})
			}
		}
		checkAgainstBruteForce(t, build(t, b))
	})
}
