package run

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

func TestShardsKeepTheBestSolutionInTheSharedFile(t *testing.T) {
	b := plcc.NewBuilder(2)
	b.Add([]plcc.Lit{1, 2})
	b.AddCost(5, 1)
	b.AddCost(3, 2)
	theory, path := hybrid.Of(theorytest.Build(t, b)), filepath.Join(t.TempDir(), "best")
	none, dear, cheap := plcc.Assignment(nil), plcc.Assignment{false, true, false}, plcc.Assignment{false, false, true}
	for i, step := range [][2]plcc.Assignment{{none, none}, {dear, none}, {none, dear}, {cheap, none}, {dear, cheap}, {none, cheap}} {
		var ours *backends.Solution
		if step[0] != nil {
			ours = &backends.Solution{Assignment: step[0]}
		}
		if got := share(theory, path, ours); !slices.Equal(got, step[1]) {
			t.Errorf("step %d: got %v, want %v", i, got, step[1])
		}
	}
}
