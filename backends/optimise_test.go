package backends

import (
	"context"
	"slices"
	"testing"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
)

// costTable returns a theory whose solutions each choose one row of costs, the highest rank first.
func costTable(t *testing.T, rows [][]int64) *plcc.Theory {
	b := hybrid.NewBuilder(plcc.NewBuilder(len(rows)))
	choice := plcc.Card{Lo: 1, Hi: 1}
	for i, row := range rows {
		choice.Lits = append(choice.Lits, plcc.Lit(i+1))
		for rank, cost := range row {
			b.SetRule(plcc.Rule{Rank: int64(-rank)})
			b.AddRank(int64(-rank), plcc.Minimize)
			b.AddCost(cost, plcc.Lit(i+1))
		}
	}
	b.Add(nil, choice)
	theory, err := b.Theory()
	if err != nil {
		t.Fatal(err)
	}
	return lower.Defer(theory, 0)
}

// inOrder returns a back end that tries the rows of a cost table from the first.
// In its first rounds it pauses at a solution.
func inOrder(rows, pausingRounds int) backend {
	run := func(_ context.Context, job *engine.Job) (engine.Outcome, error) {
		pausingRounds--
		theory, least := hybrid.Of(job.Theory), int64(plcc.MaxSum)
		for row := range rows {
			a := make(plcc.Assignment, theory.NumAtoms()+1)
			a[row+1] = true
			if values := theory.Evaluate(a); values.Satisfied() && values.Cost() < least {
				least = values.Cost()
				if !job.Found(values.Atoms) || pausingRounds >= 0 {
					return engine.Outcome{}, nil
				}
			}
		}
		return engine.Outcome{Exhausted: true}, nil
	}
	return backend{run: run, takes: native, traits: complete | optimises | pauses}
}

// In each table, the second row improves a higher rank, and the third hides the last from the stage.
func TestAStageThatImprovesAHigherRankProvesNothingOfTheBest(t *testing.T) {
	for _, rows := range [][][]int64{
		{{3, 9}, {1, 8}, {2, 1}, {1, 5}},
		{{3, 4, 9}, {1, 4, 8}, {2, 4, 1}, {1, 4, 5}},
		{{4, 3, 9}, {4, 1, 8}, {4, 2, 1}, {4, 1, 5}},
	} {
		for pausingRounds := range 3 {
			result, err := solveWith(t.Context(), inOrder(len(rows), pausingRounds), costTable(t, rows), Options{Unlowered: true})
			if err != nil {
				t.Fatal(err)
			}
			if result.Status != Optimal || !slices.Equal(result.Objectives, rows[3]) {
				t.Errorf("%d, after %d pauses: got %v at %d", rows, pausingRounds, result.Status, result.Objectives)
			}
		}
	}
}
