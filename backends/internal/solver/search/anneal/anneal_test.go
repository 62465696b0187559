package anneal

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// solve runs the worker until it reaches a cost, and checks all that it claims.
func solve(t rapid.TB, theory *hybrid.Theory, target, work int64) int64 {
	job := &engine.Job{Theory: lower.Defer(theory, 0), Meter: &engine.Meter{}, Seed: 1, Threads: 1}
	job.Found = func(a plcc.Assignment) bool { return theory.Evaluate(a).Cost() > target }
	incumbent, err := portfolio.Alone(context.Background(), job, "anneal", Work, work)
	if err != nil {
		t.Fatal(err)
	}
	best, cost := incumbent.Best()
	if best != nil && (!best.Satisfied() || best.Cost() != cost) {
		t.Fatalf("claimed at %d, but solution %v at %d\n%s", cost, best.Satisfied(), best.Cost(), theorytest.HybridString(theory))
	}
	return cost
}

func TestSmallTheoriesReachTheirOptimum(t *testing.T) {
	for name, draw := range map[string]func(*rapid.T) *hybrid.Theory{"hybrid": drawHybrid, "plain": drawPlain} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			theory, optimum, work := draw(t), int64(portfolio.NoCost), int64(3e6)
			for solution := range theorytest.HybridSolutions(theory) {
				optimum, work = min(optimum, solution.Cost()), 1e9
			}
			if cost := solve(t, theory, optimum, work); cost != optimum {
				t.Fatalf("cost %d, optimum %d\n%s", cost, optimum, theorytest.HybridString(theory))
			}
		}))
	}
}

// assignment starts a theory in which each of some items takes one of some places.
func assignment(items, places int) (b *hybrid.Builder, at func(item, place int) plcc.Lit) {
	b = hybrid.NewBuilder(plcc.NewBuilder(items * places))
	b.AddRank(0, plcc.Minimize)
	for item := range items {
		b.Add(nil, plcc.Card{Lits: span(1+item*places, places, 1), Lo: 1, Hi: 1})
	}
	return b, func(item, place int) plcc.Lit { return plcc.Lit(1 + item*places + place) }
}

func build(t *testing.T, b *hybrid.Builder) *hybrid.Theory {
	theory, err := b.Theory()
	if err != nil {
		t.Fatal(err)
	}
	return theory
}

// A path of 12 units on a line of sites has length 11 at best. There are no shapes.
func TestPairsBecomeOneTable(t *testing.T) {
	const n = 12
	b, at := assignment(n, n)
	for site := range n {
		b.Add(nil, plcc.Card{Lits: span(1+site, n, n), Hi: 1})
		for i := range (n - 1) * n {
			unit, other := i/n, i%n
			b.AddSoft(int64(max(site-other, other-site)), []plcc.Lit{-at(unit, site), -at(unit+1, other)})
		}
	}
	theory := build(t, b)
	if s := start(t, theory, 1); len(s.tables) != n*n || len(s.nodes) > 0 {
		t.Errorf("%d entries in tables, and %d nodes", len(s.tables), len(s.nodes))
	}
	if cost := solve(t, theory, n-1, 1e9); cost != n-1 {
		t.Errorf("cost %d", cost)
	}
}

// Twenty pairs of items fill twenty bins exactly. Clauses alone say when a bin is used.
func TestHelpersAreComputedAndChargesEmptied(t *testing.T) {
	const items, bins, full = 40, 30, 20
	b, at := assignment(items, bins)
	weights := make([]int64, items)
	for i := range full {
		weights[i], weights[full+i] = int64(30+i), int64(70-i)
	}
	for bin := range bins {
		used := b.AddAtoms(1)
		b.AddCost(1, used)
		b.Add(nil, plcc.Card{Lits: span(1+bin, items, bins), Weights: weights, Hi: 100})
		for item := range items {
			b.Add([]plcc.Lit{-at(item, bin), used})
		}
	}
	theory := build(t, b)
	if s := start(t, theory, 1); len(s.variables) != items || len(s.helpers) != bins {
		t.Errorf("%d variables and %d helpers", len(s.variables), len(s.helpers))
	}
	if cost := solve(t, theory, full, 1e9); cost != full {
		t.Errorf("cost %d", cost)
	}
}

// The weights from 1 to 48 add up to 8 times 147.
func TestAMaximumHasASlope(t *testing.T) {
	const items, machines, even = 48, 8, 147
	b, _ := assignment(items, machines)
	weights := make([]int64, items)
	for i := range weights {
		weights[i] = int64(i + 1)
	}
	var loads []hybrid.Operand
	for machine := range machines {
		loads = append(loads, hybrid.Operand{Affine: b.Affine(hybrid.Total(plcc.Card{Lits: span(1+machine, items, machines), Weights: weights}))})
	}
	b.Minimise(b.Max(loads...))
	if cost := solve(t, build(t, b), even, 1e9); cost != even {
		t.Errorf("cost %d", cost)
	}
}

func TestAnOrderEncodingIsOneVariable(t *testing.T) {
	const length = 10
	b := hybrid.NewBuilder(plcc.NewBuilder(length))
	b.AddRank(0, plcc.Minimize)
	for atom := plcc.Lit(1); atom < length; atom++ {
		b.Add([]plcc.Lit{atom, -(atom + 1)})
	}
	for i, cost := range []int64{1, -2, 1, -3, 1, -2, 3, -1, 1, 1} {
		b.AddCost(cost, plcc.Lit(i+1))
	}
	b.Add(nil, plcc.Card{Lits: span(1, length, 1), Lo: 2, Hi: 8})
	theory := build(t, b)
	if s := start(t, theory, 1); len(s.variables) != 1 || slices.Contains(s.forbidden[2:9], true) {
		t.Errorf("%d variables, forbidden %v", len(s.variables), s.forbidden)
	}
	if cost := solve(t, theory, -4, 1e8); cost != -4 {
		t.Errorf("cost %d", cost)
	}
}

// Theories with shapes are too large for brute force, but every claim must hold.
func TestClaimsOnShapedTheoriesAreTrue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := []func(*rapid.T) *hybrid.Theory{drawTable, drawRoster}[rapid.IntRange(0, 1).Draw(t, "kind")]
		solve(t, draw(t), -portfolio.NoCost, 1e7)
	})
}
