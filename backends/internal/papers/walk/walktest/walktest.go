// Package walktest checks what every local search promises.
package walktest

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// Result is all that one run reported.
type Result struct {
	engine.Outcome
	Solution                  plcc.Assignment
	Flips, Tries, Unsatisfied int64
}

// Solve runs a search, by default on one thread, and fails the test on an
// error or a wrong answer.
func Solve(t rapid.TB, run engine.Run, job engine.Job) Result {
	t.Helper()
	var result Result
	job.Meter, job.Threads = new(engine.Meter), max(job.Threads, 1)
	job.Found = func(a plcc.Assignment) bool {
		if result.Solution != nil || !job.Theory.Satisfied(a) {
			t.Errorf("%v is not the first solution of\n%s", a, theorytest.String(job.Theory))
		}
		result.Solution = slices.Clone(a)
		return true
	}
	var err error
	if result.Outcome, err = run(context.Background(), &job); err != nil {
		t.Fatalf("%v, on\n%s", err, theorytest.String(job.Theory))
	}
	result.Flips, result.Tries = job.Meter.Flips.Load(), job.Meter.Tries.Load()
	result.Unsatisfied, _ = job.Meter.Unsatisfied.Get()
	if result.Nearest != nil {
		if violated := Violated(job.Theory, result.Nearest); int64(len(violated)) != result.Unsatisfied {
			t.Errorf("the nearest assignment violates %v, but the meter says %d", violated, result.Unsatisfied)
		}
	}
	return result
}

// Violated lists the hard clauses that are false.
func Violated(theory *plcc.Theory, a plcc.Assignment) []int32 {
	var violated []int32
	for clause := range theory.Hard().Violated(a) {
		violated = append(violated, int32(clause))
	}
	return violated
}

// Flipped returns a copy of the assignment with the atoms changed.
func Flipped(a plcc.Assignment, atoms ...plcc.Lit) plcc.Assignment {
	a = slices.Clone(a)
	for _, atom := range atoms {
		a[atom] = !a[atom]
	}
	return a
}

// AgreesWithBruteForce checks that a search solves a small theory just if that
// is possible, and otherwise proves it or spends exactly its flips.
func AgreesWithBruteForce(t *rapid.T, run engine.Run, theory *plcc.Theory) {
	job := engine.Job{Theory: theory, Seed: rapid.Uint64().Draw(t, "seed"), Tries: 3, Flips: 40}
	solvable := len(theorytest.Solutions(theory)) > 0
	if solvable {
		job.Tries = 20_000
	}
	switch result := Solve(t, run, job); {
	case solvable && (result.Solution == nil || result.Exhausted || result.Unsatisfied != 0):
		t.Fatalf("got %+v for the solvable theory\n%s", result, theorytest.String(theory))
	case !solvable && !result.Exhausted && (result.Tries != 3 || result.Flips != 120 || result.Nearest == nil):
		t.Fatalf("got %+v from 3 tries of 40 flips", result)
	}
}

// Build finishes a theory of the atoms, to which add adds the clauses.
func Build(t testing.TB, atoms int, add func(*plcc.Builder)) *plcc.Theory {
	t.Helper()
	b := plcc.NewBuilder(atoms)
	add(b)
	return theorytest.Build(t, b)
}

// Planted3SAT returns random clauses of three literals that a hidden
// assignment satisfies, as does its complement.
func Planted3SAT(t testing.TB, atoms, clauses int, seed uint64) *plcc.Theory {
	t.Helper()
	rand := engine.NewRand(seed, 0)
	return Build(t, atoms, func(b *plcc.Builder) {
		for clauses > 0 {
			lits, trues := make([]plcc.Lit, 3), 0
			for i := range lits {
				atom, holds := 1+rand.Intn(atoms), rand.Intn(2)
				lits[i], trues = plcc.Lit(atom*(2*(holds^atom%2)-1)), trues+holds
			}
			if trues%3 != 0 && b.Add(lits) {
				clauses--
			}
		}
	})
}
