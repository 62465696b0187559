package structure

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

func TestSubsumedGroupsFollowFromTheOthers(t *testing.T) {
	dropped := 0
	rapid.Check(t, func(r *rapid.T) {
		const atoms = 6
		all, rest := plcc.NewBuilder(atoms), plcc.NewBuilder(atoms)
		for range 40 {
			lits := rapid.SliceOfNDistinct(rapid.SampledFrom([]plcc.Lit{1, 2, 3, 4, 5, 6, -6}), 3, 4, plcc.Lit.Atom).Draw(r, "group")
			all.Add(nil, plcc.Card{Lits: lits, Hi: int64(1 + rapid.IntRange(0, 9).Draw(r, "more")/9)})
		}
		theory := theorytest.Build(r, all)
		hard, subsumed := theory.Hard(), Subsumed(t.Context(), theory)
		for i := range hard.Len() {
			if subsumed != nil && subsumed[i] {
				dropped++
			} else {
				rest.Add(hard.Lits(i), slices.Collect(hard.Cards(i))...)
			}
		}
		if got, want := theorytest.Solutions(theorytest.Build(r, rest)), theorytest.Solutions(theory); len(got) != len(want) {
			r.Fatalf("%d solutions, want %d", len(got), len(want))
		}
	})
	if dropped == 0 {
		t.Error("no group was subsumed")
	}
}
