package local

import (
	"testing"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// Two colours for 1..n, with no five equally spaced numbers of one colour.
func TestInvolutionsAloneFindASymmetricSolution(t *testing.T) {
	const n, length = 61, 5
	b := plcc.NewBuilder(n)
	for step := plcc.Lit(1); step < n; step++ {
		for first := plcc.Lit(1); first+(length-1)*step <= n; first++ {
			var some, notAll []plcc.Lit
			for i := range plcc.Lit(length) {
				some, notAll = append(some, first+i*step), append(notAll, -first-i*step)
			}
			b.Add(some)
			b.Add(notAll)
		}
	}
	theory := theorytest.Build(t, b)
	incumbent := portfolio.NewIncumbent(&engine.Job{Theory: theory, Meter: &engine.Meter{}, Found: func(plcc.Assignment) bool { return false }}, func() {})
	search := NewSearch(mustCompile(t, theory), incumbent, &engine.Meter{}, engine.NewRand(1, 0))
	for !search.Finished() && search.involutions != nil {
		search.runInvolutions(t.Context())
	}
	search.Post()
	best, _ := incumbent.Best()
	solution := best.Atoms
	if !theory.Satisfied(solution) {
		t.Fatalf("%v is no solution", solution)
	}
	for number := 1; number <= n; number++ {
		if solution[number] != solution[n+1-number] {
			t.Fatalf("%v is not symmetric at %d", solution, number)
		}
	}
}
