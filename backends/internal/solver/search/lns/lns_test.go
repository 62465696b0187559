package lns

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

func improve(t rapid.TB, theory *hybrid.Theory, start plcc.Assignment, work int64) *portfolio.Incumbent {
	job := &engine.Job{Theory: lower.Defer(theory, 0), Meter: &engine.Meter{}, Start: start}
	job.Found = func(a plcc.Assignment) bool {
		if !theory.Evaluate(a).Satisfied() {
			t.Errorf("%v is no solution", a)
		}
		return true
	}
	incumbent, err := portfolio.Alone(context.Background(), job, "lns", Work, work)
	if err != nil {
		t.Fatal(err)
	}
	return incumbent
}

func byCost(a, b *hybrid.Values) int { return int(a.Cost() - b.Cost()) }

func TestNeverClaimsMoreThanBruteForceFinds(t *testing.T) {
	improved := 0
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.DrawHybrid(t, 1)
		solutions := slices.Collect(theorytest.HybridSolutions(theory))
		if solutions == nil {
			return
		}
		worst, optimum := slices.MaxFunc(solutions, byCost), slices.MinFunc(solutions, byCost).Cost()
		incumbent := improve(t, theory, worst.Atoms, 1_000_000)
		best, cost := incumbent.Best()
		if cost != best.Cost() || incumbent.Bound() > optimum {
			t.Fatalf("cost %d and bound %d, optimum %d, in\n%s", cost, incumbent.Bound(), optimum, theorytest.HybridString(theory))
		}
		if cost < worst.Cost() {
			improved++
		}
	})
	if improved == 0 {
		t.Error("no solution was ever improved")
	}
}

// Row i in column j costs i*j, so by the rearrangement inequality the identity is
// the worst assignment and its reverse the best.
func TestReversesAnAssignment(t *testing.T) {
	const n = 16
	b := plcc.NewBuilder(n * n)
	atom := func(row, column int) plcc.Lit { return plcc.Lit(1 + row*n + column) }
	start, optimum := make(plcc.Assignment, n*n+1), int64(0)
	for i := range n {
		var row, column []plcc.Lit
		for j := range n {
			row, column = append(row, atom(i, j)), append(column, atom(j, i))
			b.AddCost(int64(i*j), atom(i, j))
		}
		b.Add(nil, plcc.Card{Lits: row, Lo: 1, Hi: 1})
		b.Add(nil, plcc.Card{Lits: column, Lo: 1, Hi: 1})
		start[atom(i, i)], optimum = true, optimum+int64(i*(n-1-i))
	}
	plcc.AddShape(b, plcc.Shape{
		Axes: []plcc.Axis{{Size: n, Consecutive: true}, {Size: n, Type: 1}}, Rows: n * n,
		Lit:    func(row int) plcc.Lit { return plcc.Lit(row + 1) },
		Coords: func(coords []int32, row int) []int32 { return append(coords, int32(row/n), int32(row%n)) },
	})
	if _, cost := improve(t, hybrid.Of(theorytest.Build(t, b)), start, 500_000_000).Best(); cost != optimum {
		t.Errorf("cost %d, want %d", cost, optimum)
	}
}

// Unit tasks that start one after another fit three abreast.
func TestPacksTasksByKeepingOnlyTheirOrder(t *testing.T) {
	const n, horizon = 30, 63
	width := hybrid.Width(0, horizon)
	b := hybrid.NewBuilder(plcc.NewBuilder(n * width))
	var tasks []hybrid.Task
	var ends []hybrid.Operand
	for i := range n {
		start := b.Integer(0, horizon, plcc.Lit(1+i*width))
		tasks = append(tasks, hybrid.Task{Start: b.Affine(start), Length: 1, Amount: 2})
		ends = append(ends, hybrid.Operand{Affine: b.Affine(start.Plus(1))})
	}
	b.Add([]plcc.Lit{b.Fits(tasks, 7)})
	b.Minimise(b.Max(ends...))
	theory, err := b.Theory()
	if err != nil {
		t.Fatal(err)
	}
	start := make(plcc.Assignment, theory.NumAtoms()+1)
	for i, task := range tasks {
		theory.Quantity(task.Start.Var).Store(start, int64(2*i))
	}
	if _, cost := improve(t, theory, start, 200_000_000).Best(); cost != n/3 {
		t.Errorf("makespan %d, want %d", cost, n/3)
	}
}
