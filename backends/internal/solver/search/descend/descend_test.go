package descend

import (
	"context"
	"testing"

	"github.com/psc-lang/psc/backends/internal/solver/complete/cdcl"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/backends/internal/workertest"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// The queens graph of order 5 needs 5 colours. Square I starts with colour I.
const queens = `vtx(0..24). clr(0..24). pred color(vtx, clr). var vtx X, Y. var clr C.
	edge(X, Y) :- vtx(X), vtx(Y), X < Y, R = X / 5 - Y / 5, F = X mod 5 - Y mod 5, R * F * (R - F) * (R + F) = 0.
	1 { color(X, _) } 1. edge(X, Y), color(X, C), color(Y, C) -> .`

func descendFromOneColourEach(ctx context.Context, env *portfolio.Env) error {
	const squares = 25
	start := make(plcc.Assignment, env.Theory.NumAtoms()+1)
	for atom := range len(start) - 1 {
		start[atom+1] = atom/squares == atom%squares || atom >= squares*squares
	}
	env.Incumbent.Offer("start", start)
	return NewWorker(func(*hybrid.Theory, *structure.Structure) []portfolio.Entry {
		return []portfolio.Entry{{Name: "cdcl", Worker: cdcl.Work, Share: 1}}
	})(ctx, env)
}

func TestReachesTheChromaticNumberAndProvesNothing(t *testing.T) {
	for _, objective := range []string{
		"minimize #count { C : color(_, C) }.",
		"minimize #max { C + 1 : color(_, C) }.",
		"pred used(clr). color(X, C) -> used(C). minimize { used(_) }.",
		"used(C) :- color(_, C). minimize { used(C) : clr(C) }.",
	} {
		incumbent := workertest.Run(t, descendFromOneColourEach, workertest.Ground(t, queens+objective, nil), 0, 0)
		if _, cost := incumbent.Best(); cost != 5 || incumbent.Outcome().Exhausted {
			t.Errorf("%s: cost %d, outcome %+v", objective, cost, incumbent.Outcome())
		}
	}
}

func TestLeavesOtherObjectives(t *testing.T) {
	for _, objective := range []string{"", "minimize { color(X, C) = C : vtx(X), clr(C) }.", "minimize #max { #count { X : color(X, C) } : clr(C) }."} {
		if findCharges(hybrid.Of(workertest.Ground(t, queens+objective, nil))) != nil {
			t.Errorf("%q is taken for charges", objective)
		}
	}
}
