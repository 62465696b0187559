package klit

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

var branchings = []string{"two", "max"}

// solve returns all that a search found.
func solve(t rapid.TB, job *engine.Job) (found []plcc.Assignment, outcome engine.Outcome) {
	job.Meter = &engine.Meter{}
	job.Found = func(a plcc.Assignment) bool {
		if !job.Theory.Satisfied(a) {
			t.Fatalf("%v does not satisfy\n%s", a, theorytest.String(job.Theory))
		}
		found = append(found, slices.Clone(a))
		return true
	}
	outcome, err := Run(context.Background(), job)
	if err != nil {
		t.Fatal(err)
	}
	return found, outcome
}

func project(solutions []plcc.Assignment, atoms []plcc.Lit) map[string]bool {
	views := map[string]bool{}
	for _, a := range solutions {
		views[fmt.Sprint(slices.DeleteFunc(slices.Clone(atoms), a.Holds))] = true
	}
	return views
}

func atomRange(first, step, n int) (atoms []plcc.Lit) {
	for i := range n {
		atoms = append(atoms, plcc.Lit(first+i*step))
	}
	return atoms
}

// drawGrouped adds groups with few true literals, some as plain clauses, to a random theory.
func drawGrouped(t *rapid.T, shape theorytest.Shape) *plcc.Theory {
	theory := theorytest.Draw(t, shape)
	extra := rapid.IntRange(0, shape.Atoms-theory.NumAtoms()).Draw(t, "extra")
	atoms, b := theory.NumAtoms()+extra, theory.Extend()
	b.AddAtoms(extra)
	for range rapid.IntRange(0, 2).Draw(t, "groups") {
		lits := theorytest.DrawLits(t, atoms, 2, 5)
		if rapid.Bool().Draw(t, "native") {
			b.Add(nil, plcc.Card{Lits: lits, Lo: rapid.Int64Range(0, 1).Draw(t, "lo"), Hi: rapid.Int64Range(1, 2).Draw(t, "hi")})
			continue
		}
		b.Add(lits)
		forbidPairs(b, lits)
	}
	return theorytest.Build(t, b)
}

func forbidPairs(b *plcc.Builder, lits []plcc.Lit) {
	for i, first := range lits {
		for _, second := range lits[:i] {
			b.Add([]plcc.Lit{-first, -second})
		}
	}
}

func TestAgainstBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := drawGrouped(t, theorytest.Shape{Atoms: 10, Clauses: 16, Cards: rapid.Bool().Draw(t, "cards"), Weights: true})
		distinct := atomRange(1, 1, theory.NumAtoms())
		if rapid.Bool().Draw(t, "project") {
			distinct = slices.DeleteFunc(distinct, func(plcc.Lit) bool { return rapid.Bool().Draw(t, "hide") })
		}
		want := project(theorytest.Solutions(theory), distinct)
		for k := 0; k <= maxK; k++ {
			for _, branching := range branchings {
				job := &engine.Job{Theory: theory, K: k, Branching: branching}
				if found, outcome := solve(t, job); len(found) != min(len(want), 1) || outcome.Exhausted != (len(want) == 0) {
					t.Fatalf("k = %d, %s: %d found, %+v for\n%s", k, branching, len(found), outcome, theorytest.String(theory))
				}
				job.Enumerate, job.Distinct = true, distinct
				found, outcome := solve(t, job)
				if !outcome.Exhausted || len(found) != len(want) || !maps.Equal(project(found, distinct), want) {
					t.Fatalf("k = %d, %s: %d of %d over %v in\n%s", k, branching, len(found), len(want), distinct, theorytest.String(theory))
				}
			}
		}
	})
}

func queens(t *testing.T, n int) *plcc.Theory {
	b := plcc.NewBuilder(n * n)
	for i := range n {
		b.Add(nil, plcc.Card{Lits: atomRange(1+i*n, 1, n), Lo: 1, Hi: 1})
	}
	for i := range n {
		for _, line := range [][]plcc.Lit{
			atomRange(1+i, n, n), atomRange(1+i, n+1, n-i), atomRange(1+i*n, n+1, n-i),
			atomRange(1+i, n-1, i+1), atomRange(n+i*n, n-1, n-i),
		} {
			b.Add(nil, plcc.Card{Lits: line, Hi: 1})
		}
	}
	return theorytest.Build(t, b)
}

func TestEightQueensHave92Solutions(t *testing.T) {
	for _, k := range []int{0, 1, 4, 6, 8, 9} {
		for _, branching := range branchings {
			job := &engine.Job{Theory: queens(t, 8), K: k, Branching: branching, Enumerate: true, Distinct: atomRange(1, 1, 64)}
			if found, _ := solve(t, job); len(found) != 92 {
				t.Errorf("k = %d, %s: %d solutions", k, branching, len(found))
			}
		}
	}
}

func TestAWideGroupIsOneColumn(t *testing.T) {
	const width = 200
	b := plcc.NewBuilder(width)
	b.Add(nil, plcc.Card{Lits: atomRange(1, 1, width), Lo: 1, Hi: 1})
	job := &engine.Job{Theory: theorytest.Build(t, b), Branching: "max", Enumerate: true, Distinct: atomRange(1, 1, width)}
	found, _ := solve(t, job)
	if depth, _ := job.Meter.Depth.Get(); len(found) != width || len(found[0]) != width+1 || depth != 1 {
		t.Errorf("%d solutions over %d atoms, depth %d", len(found), len(found[0])-1, depth)
	}
}

func pigeons(t *testing.T, holes int) *plcc.Theory {
	b := plcc.NewBuilder(holes * (holes + 1))
	for hole := range holes {
		forbidPairs(b, atomRange(1+hole, holes, holes+1))
	}
	for pigeon := range holes + 1 {
		b.Add(atomRange(1+pigeon*holes, 1, holes))
	}
	return theorytest.Build(t, b)
}

func TestAColumnForEachPigeonSavesSteps(t *testing.T) {
	steps := map[int]int64{}
	for _, k := range []int{1, 6} {
		job := &engine.Job{Theory: pigeons(t, 6), K: k, Branching: "max"}
		if _, outcome := solve(t, job); !outcome.Exhausted {
			t.Fatalf("k = %d housed 7 pigeons in 6 holes", k)
		}
		steps[k] = job.Meter.Propagations.Load()
	}
	if steps[6] == 0 || steps[6] >= steps[1] {
		t.Errorf("steps by k: %v", steps)
	}
}

func TestStopping(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	job := &engine.Job{Theory: theorytest.Build(t, plcc.NewBuilder(60)), Meter: &engine.Meter{}, Enumerate: true, Distinct: atomRange(1, 1, 60)}
	job.Found = func(plcc.Assignment) bool { return false }
	if outcome, err := Run(ctx, job); err != nil || outcome.Exhausted {
		t.Errorf("after one solution of many: %+v, %v", outcome, err)
	}
	job.Found = func(plcc.Assignment) bool { cancel(); return true }
	if outcome, err := Run(ctx, job); !errors.Is(err, context.Canceled) || outcome.Exhausted {
		t.Errorf("after cancelling: %+v, %v", outcome, err)
	}
}

func TestTooWideAColumnIsAnError(t *testing.T) {
	if _, err := Run(t.Context(), &engine.Job{Theory: pigeons(t, 2), K: maxK + 1}); err == nil {
		t.Error("no error")
	}
}
