package wsat

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/backends/internal/papers/walk/walktest"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// costRule is the rule under which tests add a bound on the cost.
var costRule = plcc.Rule{File: "model.ps", Line: 99}

// started returns a walker at the start of a try, or nil if there is nothing to search.
func started(t rapid.TB, analyse planner, theory *plcc.Theory, try *walk.Try) *walker {
	t.Helper()
	f, err := walk.NewFormula(context.Background(), theory)
	if err != nil {
		t.Fatal(err)
	}
	p, err := analyse(context.Background(), f, budgetRule{&costRule})
	if err != nil {
		t.Fatalf("%v, on\n%s", err, theorytest.String(theory))
	}
	if f.Contradictory || p.impossible {
		return nil
	}
	w := p.newWalker(f, []float64{0.3})
	w.Start(try)
	return w
}

// afterEveryFlip walks, and checks the state against a recount at each step.
func afterEveryFlip(t *rapid.T, analyse planner, theory *plcc.Theory, check func(*walker, *engine.Rand)) {
	try := walk.NewTry(rapid.Uint64().Draw(t, "seed"), 0)
	w := started(t, analyse, theory, try)
	for step := 0; w != nil && step < 30; step++ {
		checkState(t, w.state)
		check(w, &try.Rand)
		if w.Walk(try, 1) == 0 {
			w.Start(try)
		}
	}
}

func checkState(t rapid.TB, s *state) {
	t.Helper()
	f, values := s.formula, s.trail.Values
	if got, want := slices.Sorted(slices.Values(s.unsatisfied.Items())), walktest.Violated(f.Theory, values); !slices.Equal(got, want) {
		t.Fatalf("the false clauses are %v, not %v", want, got)
	}
	want := make([]int32, len(s.breaks))
	for clause := range int32(f.Hard.Len()) {
		trues := slices.DeleteFunc(slices.Clone(f.Lits(clause)), func(lit plcc.Lit) bool { return !values.Holds(lit) })
		if f.Plain(clause) && len(trues) == 1 {
			want[trues[0].Atom()]++
		}
	}
	if !slices.Equal(s.breaks, want) {
		t.Fatalf("the break-counts are %v, not %v", want, s.breaks)
	}
}

// brokenBy counts, from nothing, the clauses that a flip takes further from holding.
func brokenBy(theory *plcc.Theory, values plcc.Assignment, atoms ...plcc.Lit) (broken int32) {
	after := walktest.Flipped(values, atoms...)
	for clause := range theory.Hard().Len() {
		broken += oneIf(distance(theory.Hard(), clause, after) > distance(theory.Hard(), clause, values))
	}
	return broken
}

func distance(hard *plcc.Clauses, clause int, values plcc.Assignment) int64 {
	if hard.Holds(clause, values) {
		return 0
	}
	if hard.NumCards(clause) == 0 {
		return 1
	}
	card, sum := hard.Card(clause, 0), int64(0)
	for i, lit := range card.Lits {
		sum += card.Weight(i) * int64(oneIf(values.Holds(lit)))
	}
	return max(card.Lo-sum, sum-card.Hi)
}

// addExtras adds plain clauses and, sometimes, a bound on the cost.
func addExtras(t *rapid.T, b *plcc.Builder, atoms int) {
	b.SetRule(plcc.Rule{File: "model.ps", Line: 50})
	for range rapid.IntRange(0, 10).Draw(t, "clauses") {
		b.Add(theorytest.DrawLits(t, atoms, 2, 4))
	}
	if rapid.Bool().Draw(t, "bounded") {
		b.SetRule(costRule)
		lits := theorytest.DrawLits(t, atoms, 3, 6)
		weights := rapid.SliceOfN(rapid.Int64Range(1, 4), len(lits), len(lits)).Draw(t, "costs")
		b.Add(nil, plcc.Card{Lits: lits, Weights: weights, Hi: rapid.Int64Range(1, 8).Draw(t, "budget")})
	}
}

// budgeted tells a search which rule bounds the cost.
func budgeted(run engine.Run) engine.Run {
	return func(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
		job.Budget = &costRule
		return run(ctx, job)
	}
}

func three(first, step plcc.Lit) []plcc.Lit { return stride(first, step, 3) }

func stride(first, step plcc.Lit, n int) []plcc.Lit {
	lits := make([]plcc.Lit, n)
	for i := range lits {
		lits[i] = first + step*plcc.Lit(i)
	}
	return lits
}

func exactlyOne(lits []plcc.Lit) plcc.Card { return plcc.Card{Lits: lits, Lo: 1, Hi: 1} }

// colouring asks for k colours of a random graph that has them.
func colouring(t *testing.T, vertices, edges, k int) *plcc.Theory {
	rand := engine.NewRand(1, 0)
	return walktest.Build(t, vertices*k, func(b *plcc.Builder) {
		for v := range vertices {
			b.Add(nil, exactlyOne(stride(plcc.Lit(v*k+1), 1, k)))
		}
		for edges > 0 {
			if u, v := rand.Intn(vertices), rand.Intn(vertices); u%k != v%k {
				edges--
				for c := 1; c <= k; c++ {
					b.Add([]plcc.Lit{plcc.Lit(-u*k - c), plcc.Lit(-v*k - c)})
				}
			}
		}
	})
}

// cover asks for k vertices that touch a random graph's edges. Half of them do.
func cover(t rapid.TB, vertices, edges, k int) *plcc.Theory {
	rand, b := engine.NewRand(1, 0), plcc.NewBuilder(vertices)
	b.Add(nil, plcc.Card{Lits: stride(1, 1, vertices), Hi: int64(k)})
	for range edges {
		b.Add([]plcc.Lit{plcc.Lit(1 + rand.Intn(vertices/2)), plcc.Lit(1 + rand.Intn(vertices))})
	}
	return theorytest.Build(t, b)
}

func queens(t *testing.T, n int) *plcc.Theory {
	return walktest.Build(t, n*n, func(b *plcc.Builder) {
		for i := range n {
			b.Add(nil, exactlyOne(stride(plcc.Lit(i*n+1), 1, n)))
			b.Add(nil, exactlyOne(stride(plcc.Lit(i+1), plcc.Lit(n), n)))
		}
		for p := range n * n {
			for q := range p {
				if rise := p/n - q/n; rise == p%n-q%n || rise == q%n-p%n {
					b.Add([]plcc.Lit{plcc.Lit(-p - 1), plcc.Lit(-q - 1)})
				}
			}
		}
	})
}

type workload struct {
	run     engine.Run
	analyse planner
	theory  *plcc.Theory
}

func workloads(t *testing.T) map[string]workload {
	return map[string]workload{
		"vb 3-SAT":     {VB, planVB, walktest.Planted3SAT(t, 300, 1200, 1)},
		"vb colouring": {VB, planVB, colouring(t, 300, 1100, 4)},
		"vb cover":     {VB, planVB, cover(t, 2000, 5000, 990)},
		"vb queens":    {VB, planVB, queens(t, 20)},
		"df 3-SAT":     {DF, planDF, walktest.Planted3SAT(t, 300, 1200, 1)},
		"df colouring": {DF, planDF, colouring(t, 300, 1100, 4)},
		"df cover":     {DF, planDF, cover(t, 2000, 5000, 990)},
		"pf queens":    {PF, planPF, queens(t, 20)},
	}
}

func TestDefaultsSolveAndASeedRepeats(t *testing.T) {
	for name, w := range workloads(t) {
		job := engine.Job{Theory: w.theory, Tries: 3, Seed: 5}
		first := walktest.Solve(t, w.run, job)
		if first.Solution == nil {
			t.Errorf("%s: no solution", name)
		}
		if again := walktest.Solve(t, w.run, job); !reflect.DeepEqual(first, again) {
			t.Errorf("%s: one seed took %d flips, then %d", name, first.Flips, again.Flips)
		}
		job.Seed, job.Threads = 6, 3
		if other := walktest.Solve(t, w.run, job); other.Solution == nil || slices.Equal(other.Solution, first.Solution) {
			t.Errorf("%s: another seed on three threads gave no other solution", name)
		}
	}
}

func TestFlipsDoNotAllocate(t *testing.T) {
	for name, load := range workloads(t) {
		try := walk.NewTry(1, 0)
		w, flips := started(t, load.analyse, load.theory, try), int64(0)
		if allocations := testing.AllocsPerRun(1, func() { flips = w.Walk(try, 4) }); allocations > 0 || flips != 4 {
			t.Errorf("%s: %v allocations in %d flips", name, allocations, flips)
		}
	}
}

func TestNoiseIsTheChanceOfARandomStep(t *testing.T) {
	job := engine.Job{Theory: walktest.Planted3SAT(t, 1000, 4000, 1), Tries: 1, Flips: 300_000, Noise: new(1.0)}
	if blind := walktest.Solve(t, VB, job); blind.Unsatisfied < 5 {
		t.Errorf("a random walk left only %d clauses false", blind.Unsatisfied)
	}
	job.Noise = new(0.4)
	if walktest.Solve(t, VB, job).Solution == nil {
		t.Error("moderate noise found no solution")
	}
}

func TestRankingFindsTheCheapestMember(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const atoms = wide + 12
		// Dense enough, at times, for every member to pass the last level.
		b, rand := plcc.NewBuilder(atoms), engine.NewRand(rapid.Uint64().Draw(t, "clauses"), 0)
		members := stride(1, 1, atoms-5)
		members[3] = -members[3]
		b.Add(nil, plcc.Card{Lits: members, Lo: 60, Hi: 62})
		for range rapid.SampledFrom([]int{100, 400, 400, 400, 12_000}).Draw(t, "size") {
			b.Add([]plcc.Lit{plcc.Lit(1 + rand.Intn(atoms)), plcc.Lit(1 + rand.Intn(atoms))})
		}
		analyse := rapid.SampledFrom([]planner{planVB, planDF}).Draw(t, "strategy")
		afterEveryFlip(t, analyse, theorytest.Build(t, b), func(w *walker, rand *engine.Rand) {
			s := w.state
			if s.ranking == nil {
				t.Fatal("the wide c-atom is not ranked")
			}
			for _, holds := range []bool{false, true} {
				got, side := s.cheapest(0, holds, rand), s.sums.Side(0, holds)
				cheaper := func(atom plcc.Lit) bool { return s.breaks[atom] < s.breaks[got] }
				if !slices.Contains(side, got) || slices.ContainsFunc(side, cheaper) {
					t.Fatalf("atom %d is not the cheapest of %v", got, side)
				}
			}
		})
	})
}

func TestRefusalsNameTheRule(t *testing.T) {
	rows := []plcc.Card{exactlyOne(three(1, 1)), exactlyOne(three(4, 1)), exactlyOne(three(7, 1))}
	matrix := append(slices.Clone(rows), exactlyOne(three(1, 3)), exactlyOne(three(2, 3)), exactlyOne(three(3, 3)))
	for _, test := range []struct {
		run    engine.Run
		before []plcc.Card
		lits   []plcc.Lit
		card   plcc.Card
		want   string
	}{
		{DF, rows, nil, exactlyOne(three(1, 3)), "shares atoms with one at model.ps:1"},
		{DF, rows, []plcc.Lit{1}, exactlyOne(three(10, 1)), "not alone in its clause"},
		{DF, rows, nil, plcc.Card{Lits: three(10, 1), Lo: 1, Hi: 1, Negated: true}, "is negated"},
		{DF, rows, nil, plcc.Card{Lits: three(10, 1), Weights: []int64{2, 3, 4}, Hi: 4}, "has weights"},
		{PF, matrix, nil, plcc.Card{Lits: three(1, 4), Hi: 1}, "already lie in a row and a column"},
		{PF, matrix, nil, plcc.Card{Lits: stride(10, 1, 5), Hi: 2}, "does not say exactly one or at most one"},
		{PF, matrix, nil, plcc.Card{Lits: three(10, 1), Hi: 1}, "not the rows or columns"},
		{PF, rows, nil, exactlyOne(three(-1, -3)), "negates a literal of one at model.ps:1"},
		{PF, nil, nil, exactlyOne(three(1, 1)), "no columns cross them"},
		{PF, []plcc.Card{rows[0], exactlyOne(three(3, 1))}, nil, exactlyOne([]plcc.Lit{1, 5, 6}), "crosses both a row and a column"},
	} {
		theory := walktest.Build(t, 15, func(b *plcc.Builder) {
			b.SetRule(plcc.Rule{File: "model.ps", Line: 1})
			for _, card := range test.before {
				b.Add(nil, card)
			}
			b.SetRule(plcc.Rule{File: "model.ps", Line: 2})
			b.Add(test.lits, test.card)
		})
		_, err := test.run(t.Context(), &engine.Job{Theory: theory, Meter: new(engine.Meter), Tries: 1, Found: func(plcc.Assignment) bool { return false }})
		refusal, ok := errors.AsType[*plcc.RuleError](err)
		if !ok || refusal.Rule.Line != 2 || !strings.Contains(refusal.Message, test.want) || !strings.Contains(refusal.Hint, "Options.Backend = \"vb\"") {
			t.Errorf("got %v, want line 2 and %q", err, test.want)
		}
	}
}
