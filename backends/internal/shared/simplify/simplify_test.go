package simplify

import (
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

func TestSolutionsAndCostsMatchOneToOne(t *testing.T) {
	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		for range 20 {
			drawn := theorytest.Draw(t, theorytest.Shape{Atoms: 7, Clauses: 6, Cards: true, Weights: true, Objective: true})
			b := drawn.Extend()
			for _, unit := range theorytest.DrawLits(t, drawn.NumAtoms(), 0, 3) {
				b.Add([]plcc.Lit{unit})
			}
			theory := theorytest.Build(t, b)
			reduction, err := Propagate(ctx, theory)
			if err != nil {
				t.Fatal(err)
			}
			var got []plcc.Assignment
			if reduction.Theory != nil {
				for _, solution := range theorytest.Solutions(reduction.Theory) {
					full := reduction.Expand(solution)
					got = append(got, full)
					if reduction.Theory.Cost(solution) != theory.Cost(full) || reduction.Theory.Sense() != theory.Sense() {
						t.Fatalf("the objective changed in\n%s", theorytest.String(theory))
					}
				}
			}
			if want := theorytest.Solutions(theory); !reflect.DeepEqual(got, want) {
				t.Fatalf("got %v, want %v in\n%s", got, want, theorytest.String(theory))
			}
		}
	})
}

func TestPropagationRunsThroughCardinalityAtoms(t *testing.T) {
	b := plcc.NewBuilder(10)
	b.Add(nil, plcc.Card{Lits: []plcc.Lit{1, 2, 3}, Lo: 1, Hi: 1})
	b.Add([]plcc.Lit{2}, plcc.Card{Lits: []plcc.Lit{3, 4, 5, 6}, Weights: []int64{2, 5, 1, 1}, Lo: 6, Hi: 8})
	b.Add(nil, plcc.Card{Lits: []plcc.Lit{1, 4, 7, 8}, Lo: 2, Hi: 3, Negated: true})
	b.Add([]plcc.Lit{1})
	reduction, err := Propagate(t.Context(), theorytest.Build(t, b))
	if err != nil {
		t.Fatal(err)
	}
	if got := reduction.Atoms([]plcc.Lit{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}); !slices.Equal(got, []plcc.Lit{1, 2, 3, 4}) {
		t.Errorf("atoms left: %v, want 5, 6, 9 and 10 as 1 to 4", got)
	}
	if got, want := theorytest.String(reduction.Theory), "4 atoms, fixed cost 0\n[1 2]"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
