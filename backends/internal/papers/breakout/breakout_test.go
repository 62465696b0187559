package breakout

import (
	"context"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/backends/internal/papers/walk/walktest"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

var variants = []struct {
	name   string
	run    engine.Run
	derive derivation
}{{"weight", Weight, nil}, {"anc", ANC, (*search).resolvent}, {"half", Half, (*search).lengthened}}

var anyTheory = theorytest.Shape{Atoms: 8, Clauses: 24, Cards: true, Weights: true}

// started returns a search whose pool is so small that it soon overflows.
func started(t rapid.TB, theory *plcc.Theory, derive derivation, try *walk.Try) *search {
	f, err := walk.NewFormula(context.Background(), theory)
	if err != nil {
		t.Fatal(err)
	}
	s := newSearch(f, derive)
	s.added.slots = s.added.slots[:min(len(s.added.slots), 7)]
	s.Start(try)
	return s
}

func addedClauses(s *search) (clauses []int32) {
	for i := range int32(s.added.capacity()) {
		if clause := s.added.first + i; len(s.lits(clause)) > 0 {
			clauses = append(clauses, clause)
		}
	}
	return clauses
}

// cost weighs the false clauses from nothing.
func cost(s *search, values plcc.Assignment) (total int64) {
	for _, clause := range addedClauses(s) {
		if !slices.ContainsFunc(s.lits(clause), values.Holds) {
			total += s.tallies[clause].weight
		}
	}
	for _, clause := range walktest.Violated(s.formula.Theory, values) {
		if s.formula.Plain(clause) {
			total += s.tallies[clause].weight
			continue
		}
		least := int64(math.MaxInt64)
		first, end := s.formula.TermRange(clause)
		for _, term := range s.formula.Terms[first:end] {
			var sum int64
			for i, lit := range term.Lits {
				if values.Holds(lit) {
					sum += term.Weight(i)
				}
			}
			least = min(least, penalty(&term, sum))
		}
		total += least * s.tallies[clause].weight
	}
	return total
}

func checkScores(t *rapid.T, s *search) {
	values := s.trail.Values
	if got, want := slices.Sorted(slices.Values(s.unsatisfied.Items())), walktest.Violated(s.formula.Theory, values); !slices.Equal(got, want) {
		t.Fatalf("the false clauses are %v, not %v", want, got)
	}
	for atom := int32(1); int(atom) < len(values); atom++ {
		want := cost(s, values) - cost(s, walktest.Flipped(values, plcc.Lit(atom)))
		if listed := slices.Contains(s.improving.Items(), atom); s.gains[atom] != want || listed != (want > 0) {
			t.Fatalf("atom %d gains %d, not %d (improving: %t), in\n%s", atom, want, s.gains[atom], listed, theorytest.String(s.formula.Theory))
		}
	}
}

func TestGainsAreExactAfterEveryFlip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory, try := theorytest.Draw(t, anyTheory), walk.NewTry(rapid.Uint64().Draw(t, "seed"), 0)
		for _, variant := range variants {
			s := started(t, theory, variant.derive, try)
			for step := 0; step < 40 && !s.formula.Contradictory; step++ {
				checkScores(t, s)
				if s.Walk(try, 1) == 0 || step == 20 {
					s.Start(try)
				}
			}
		}
	})
}

func TestAddedClausesAreImpliedFalseAndBounded(t *testing.T) {
	for _, variant := range variants[1:] {
		added := 0
		for seed := range uint64(80) {
			theory, try := walktest.Planted3SAT(t, 11, 45, seed), walk.NewTry(seed, 0)
			solutions := theorytest.Solutions(theory)
			var s *search
			s = started(t, theory, func(_ *search, clause int32, rand *engine.Rand) []plcc.Lit {
				lits := variant.derive(s, clause, rand)
				refutes := func(solution plcc.Assignment) bool { return !slices.ContainsFunc(lits, solution.Holds) }
				if len(lits) > 0 && (slices.ContainsFunc(solutions, refutes) || !refutes(s.trail.Values)) {
					t.Fatalf("%s: %v is not implied, or not false", variant.name, lits)
				}
				if variant.name == "half" && len(lits) != len(s.lits(clause))+1 {
					t.Fatalf("half made %v of %v", lits, s.lits(clause))
				}
				added += min(len(lits), 1)
				return lits
			}, try)
			for range 10 {
				s.Walk(try, 100)
				checkPool(t, s)
				s.Start(try)
			}
		}
		if added < 1000 {
			t.Errorf("%s added only %d clauses", variant.name, added)
		}
	}
}

// checkPool checks that the occurrence lists hold nothing of evicted clauses.
func checkPool(t *testing.T, s *search) {
	stored, listed := 0, 0
	for _, clause := range addedClauses(s) {
		for _, lit := range s.lits(clause) {
			if stored++; !slices.Contains(s.added.occurrences(lit), clause) {
				t.Fatalf("clause %d is not listed under %d", clause, lit)
			}
		}
	}
	for _, holders := range s.added.holders {
		listed += len(holders)
	}
	if listed != stored {
		t.Fatalf("%d occurrences are listed, of %d", listed, stored)
	}
}

func TestANCWeighsAClauseWithoutResolvent(t *testing.T) {
	theory := walktest.Build(t, 1, func(b *plcc.Builder) {
		b.Add([]plcc.Lit{1})
		b.Add([]plcc.Lit{-1})
	})
	try := walk.NewTry(1, 0)
	s := started(t, theory, (*search).resolvent, try)
	if flips := s.Walk(try, 10); flips != 10 || len(addedClauses(s)) > 0 || min(s.tallies[0].weight, s.tallies[1].weight) <= unit {
		t.Errorf("%d flips left the tallies %v", flips, s.tallies[:3])
	}
}

func TestAgreesWithBruteForce(t *testing.T) {
	for _, variant := range variants {
		t.Run(variant.name, rapid.MakeCheck(func(t *rapid.T) {
			walktest.AgreesWithBruteForce(t, variant.run, theorytest.Draw(t, anyTheory))
		}))
	}
}

func TestDefaultsSolveAndASeedRepeats(t *testing.T) {
	job := engine.Job{Theory: walktest.Planted3SAT(t, 150, 630, 1), Tries: 3, Seed: 7}
	for _, variant := range variants {
		first := walktest.Solve(t, variant.run, job)
		if again := walktest.Solve(t, variant.run, job); first.Solution == nil || !reflect.DeepEqual(first, again) {
			t.Errorf("%s: %d clauses false after %d flips, then %d after %d", variant.name, first.Unsatisfied, first.Flips, again.Unsatisfied, again.Flips)
		}
	}
}

func TestWeightingDoesNotAllocate(t *testing.T) {
	try := walk.NewTry(1, 0)
	s, flips := started(t, walktest.Planted3SAT(t, 2000, 8400, 1), nil, try), int64(0)
	if allocations := testing.AllocsPerRun(1, func() { flips = s.Walk(try, 1000) }); allocations > 0 || flips != 1000 {
		t.Errorf("%v allocations in %d flips", allocations, flips)
	}
}
