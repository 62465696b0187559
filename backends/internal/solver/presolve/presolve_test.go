package presolve

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// drawSparse returns mostly binary clauses, most of whose literals have one sign,
// and mostly equal wishes for the other: the home of every reduction.
func drawSparse(t *rapid.T) *plcc.Theory {
	atoms := rapid.IntRange(2, 9).Draw(t, "atoms")
	mixed := rapid.Bool().Draw(t, "mixed")
	lit := func() plcc.Lit {
		atom := plcc.Lit(rapid.IntRange(1, atoms).Draw(t, "atom"))
		if mixed && rapid.Bool().Draw(t, "negative") {
			return -atom
		}
		return atom
	}
	b := plcc.NewBuilder(atoms)
	for range rapid.IntRange(atoms/2, 2*atoms).Draw(t, "pairs") {
		b.Add([]plcc.Lit{lit(), lit()})
	}
	if rapid.Bool().Draw(t, "ring") {
		for atom := range atoms {
			b.Add([]plcc.Lit{plcc.Lit(atom + 1), plcc.Lit((atom+1)%atoms + 1)})
		}
	}
	for atom := range atoms {
		b.AddCost(rapid.SampledFrom([]int64{1, 1, 1, 1, 2, 0, -1}).Draw(t, "cost"), plcc.Lit(atom+1))
	}
	for range rapid.IntRange(0, 2).Draw(t, "others") {
		if lits, cards := theorytest.DrawClause(t, atoms, theorytest.Shape{Cards: true, Weights: true}); rapid.Bool().Draw(t, "soft") {
			b.AddSoft(2, lits, cards...)
		} else {
			b.Add(lits, cards...)
		}
	}
	return theorytest.Build(t, b)
}

func drawTheory(t *rapid.T) *plcc.Theory {
	return theorytest.Draw(t, theorytest.Shape{Atoms: 7, Clauses: 12, Cards: true, Weights: true})
}

func TestPresolveKeepsTheOptimum(t *testing.T) {
	merged := 0
	for range 50 {
		rapid.Check(t, func(rt *rapid.T) {
			theory := rapid.OneOf(rapid.Custom(drawSparse), rapid.Custom(drawSparse), rapid.Custom(drawTheory)).Draw(rt, "theory")
			reduction, err := shrink(t.Context(), theory)
			if err != nil {
				rt.Fatal(err)
			}
			smaller := reduction.Theory
			want, solvable := theorytest.Optimum(theory)
			var costs []int64
			if smaller != nil {
				for _, a := range theorytest.Solutions(smaller) {
					costs = append(costs, smaller.Cost(a))
					if full := reduction.Expand(a); !theory.Satisfied(full) || theory.Cost(full) != smaller.Cost(a) {
						rt.Fatalf("%v expands wrongly to %v in\n%s", a, full, theorytest.String(theory))
					}
				}
			}
			if solvable != (costs != nil) || solvable && slices.Min(costs) != want {
				rt.Fatalf("costs %v, want %d (%v), in\n%s", costs, want, solvable, theorytest.String(theory))
			}
			if r, err := planRound(t.Context(), theory); err == nil {
				merged += r.merged
			}
		})
	}
	if merged == 0 {
		t.Error("no draw merged two atoms")
	}
}

func TestPresolveSettlesALongCycle(t *testing.T) {
	const n = 101
	b := plcc.NewBuilder(n)
	for atom := range plcc.Lit(n) {
		b.Add([]plcc.Lit{atom + 1, (atom+1)%n + 1})
		b.AddCost(1, atom+1)
	}
	reduction, err := shrink(t.Context(), theorytest.Build(t, b))
	if smaller := reduction.Theory; err != nil || smaller.NumAtoms() != 0 || smaller.FixedCost() != (n+1)/2 {
		t.Errorf("error %v, theory\n%s", err, theorytest.String(smaller))
	}
}

// Once a fold has taken one of an atom's three rivals, the atom seems to have two.
func TestPresolveCountsTheRivalsThatAFoldTook(t *testing.T) {
	b := plcc.NewBuilder(6)
	for _, edge := range [][]plcc.Lit{{1, 2}, {3, 6}, {1, 6}, {2, 4}, {3, 4}, {1, 5}} {
		b.Add(edge)
	}
	for i, cost := range []int64{2, 3, 3, 3, 1, 1} {
		b.AddCost(cost, plcc.Lit(i+1))
	}
	reduction, err := shrink(t.Context(), theorytest.Build(t, b))
	smaller := reduction.Theory
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := theorytest.Optimum(smaller); got != 6 {
		t.Errorf("optimum %d, want 6, of\n%s", got, theorytest.String(smaller))
	}
}

func TestPresolveMergesEquivalentLiterals(t *testing.T) {
	b := plcc.NewBuilder(5)
	for _, clause := range [][]plcc.Lit{{-1, -2}, {2, 3}, {-3, 1}, {1, 4, 5}, {2, -4, -5}, {-3, 4, -5}, {3, -4, 5}} {
		b.Add(clause)
	}
	reduction, err := shrink(t.Context(), theorytest.Build(t, b))
	if smaller := reduction.Theory; err != nil || smaller.NumAtoms() != 3 {
		t.Errorf("error %v, theory\n%s", err, theorytest.String(smaller))
	}
}
