package relax

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/workertest"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/theorytest"
)

const roster = `
p(1..10). d(1..14). hours(early, 8; late, 8; night, 10). s(S) :- hours(S, _).
pred work(p, d, s).
p(P), d(D) -> { work(P, D, _) } 1.
d(D), s(S) -> 2 { work(_, D, S) }.
let load(P) = #sum { H : work(P, _, S), hours(S, H) } :- p(P).
`

// The theory has halved the hours, which are all even.
func TestShortagesHaveTheLeastWholeNumbers(t *testing.T) {
	for rule, want := range map[string][2]int64{
		"p(P) -> { work(P, D, S) = H : d(D), hours(S, H) } 72.": {364, 360},
		"p(P) -> load(P) <= 72.":                                {364, 360},
		"p(P) -> { work(P, _, _) } 8.":                          {84, 80},
		"p(P) -> load(P) <= 74.":                                {},
	} {
		var got [2]int64
		if found := FindShortage(t.Context(), hybrid.Of(workertest.Ground(t, roster+rule, nil)), nil, 1e9); found != nil {
			got = [2]int64{found.Need, found.Allow}
		}
		if got != want {
			t.Errorf("%s: need and allow are %v, want %v", rule, got, want)
		}
	}
}

func TestTheClausesOfAShortageConflict(t *testing.T) {
	shortages := 0
	rapid.Check(t, func(r *rapid.T) {
		theory := theorytest.DrawHybrid(r, 0)
		if rapid.Bool().Draw(r, "plain") {
			theory = hybrid.Of(theorytest.Draw(r, theorytest.Shape{Atoms: 5, Clauses: 20, Cards: true, Weights: true}))
		}
		found := FindShortage(t.Context(), theory, nil, 1e9)
		if found == nil {
			return
		}
		shortages++
		hard, b := theory.Skeleton().Hard(), theory.WithoutClauses()
		for _, part := range found.Parts {
			b.Add(hard.Lits(part.Clause), slices.Collect(hard.Cards(part.Clause))...)
		}
		for s := range theorytest.HybridSolutions(build(r, b)) {
			r.Fatalf("%v satisfies %+v\n%s", s.Atoms, found, theorytest.HybridString(theory))
		}
	})
	if shortages == 0 {
		t.Error("no theory had a shortage")
	}
}
