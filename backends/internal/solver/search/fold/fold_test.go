package fold

import (
	"testing"

	"github.com/psc-lang/psc/backends/internal/solver/complete/cdcl"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/backends/internal/solver/search/local"
	"github.com/psc-lang/psc/backends/internal/workertest"
	"github.com/psc-lang/psc/internal/hybrid"
)

func worker() portfolio.Worker {
	return NewWorker(func(*hybrid.Theory, *structure.Structure) []portfolio.Entry {
		return []portfolio.Entry{{Name: "local", Worker: local.NewWorker(), Share: 1}, {Name: "cdcl", Worker: cdcl.Work, Share: 1}}
	})
}

const progressions = `number(1..n). block(1..k). pred put(number, block). var number A, D. var block B.
	1 { put(A, _) } 1. A + 2 * D <= n, put(A, B), put(A + D, B), put(A + 2 * D, B) -> .`

// Both are at the edge of what has a solution: W(4, 3) is 76, and R(4, 4) is 18.
func TestFindsRareSolutions(t *testing.T) {
	for name, model := range map[string]string{
		"a sequence that repeats": "const n = 74. const k = 4." + progressions,
		"a graph that turns": `vtx(1..17). pair(A, B) :- vtx(A), vtx(B), A < B. pred edge(vtx, vtx). var vtx A, B, C, D.
			edge(A, B) -> pair(A, B).
			A < B, B < C, C < D -> 1 { edge(A, B); edge(A, C); edge(A, D); edge(B, C); edge(B, D); edge(C, D) } 5.`,
	} {
		theory := workertest.Ground(t, model, nil)
		if best, _ := workertest.Run(t, worker(), theory, 5_000_000_000, 0).Best(); best == nil || !theory.Satisfied(best.Atoms) {
			t.Errorf("%s: no solution", name)
		}
	}
}

// W(3, 3) is 27. With no limit on its work, the worker must run out of folds.
func TestRefutedFoldsProveNothing(t *testing.T) {
	incumbent := workertest.Run(t, worker(), workertest.Ground(t, "const n = 27. const k = 3."+progressions, nil), 0, 0)
	if best, _ := incumbent.Best(); best != nil || incumbent.Outcome().Exhausted {
		t.Errorf("solution %v, outcome %+v", best, incumbent.Outcome())
	}
}
