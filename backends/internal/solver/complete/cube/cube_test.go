package cube

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

var anyTheory = theorytest.Shape{Atoms: 9, Clauses: 10, Cards: true, Weights: true}

func firstAtoms(n int) []plcc.Lit {
	atoms := make([]plcc.Lit, n)
	for i := range atoms {
		atoms[i] = plcc.Lit(i + 1)
	}
	return atoms
}

func restrict(t rapid.TB, theory *plcc.Theory, atoms []plcc.Lit, shard, shards int) *plcc.Theory {
	share, err := Cut(context.Background(), theory, atoms, shard, shards)
	if err != nil {
		t.Fatal(err)
	}
	return share.Theory
}

func TestShardsPartitionTheSolutions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.Draw(t, anyTheory)
		atoms := slices.DeleteFunc(firstAtoms(theory.NumAtoms()), func(plcc.Lit) bool { return rapid.IntRange(0, 3).Draw(t, "hide") == 3 })
		parts := make([]*plcc.Theory, rapid.IntRange(1, 7).Draw(t, "shards"))
		for i := range parts {
			parts[i] = restrict(t, theory, atoms, i+1, len(parts))
		}
		ownerOf := map[string]int{}
		for a := range theorytest.Assignments(theory.NumAtoms()) {
			var owners []int
			for i, part := range parts {
				if part.Satisfied(a) {
					owners = append(owners, i)
				}
			}
			if len(owners) > 1 || len(owners) == 1 != theory.Satisfied(a) {
				t.Fatalf("%v is in shards %v of\n%s", a, owners, theorytest.String(theory))
			}
			if owners == nil {
				continue
			}
			view := fmt.Sprint(slices.DeleteFunc(slices.Clone(atoms), a.Holds))
			if owner, seen := ownerOf[view]; seen && owner != owners[0] {
				t.Fatalf("shards %d and %d share a projected solution of\n%s", owner, owners[0], theorytest.String(theory))
			}
			ownerOf[view] = owners[0]
		}
	})
}

func random3SAT(t *testing.T, atoms, clauses int) *plcc.Theory {
	random, b := engine.NewRand(1, 0), plcc.NewBuilder(atoms)
	lit := func() plcc.Lit { return plcc.Lit((1 + random.Intn(atoms)) * (2*random.Intn(2) - 1)) }
	for range clauses {
		b.Add([]plcc.Lit{lit(), lit(), lit()})
	}
	return theorytest.Build(t, b)
}

func TestEveryShardGetsManyCubes(t *testing.T) {
	const shards = 5
	root, err := split(t.Context(), random3SAT(t, 300, 1200), firstAtoms(300), wantedCubes(shards))
	if err != nil {
		t.Fatal(err)
	}
	cubes := root.leaves(nil)
	deal(cubes, shards)
	var counts [shards]int
	for _, cube := range cubes {
		counts[cube.shard-1]++
	}
	if least := slices.Min(counts[:]); least < 32 || slices.Max(counts[:]) > least+1 {
		t.Errorf("the shards have %v cubes", counts)
	}
}

func TestTheOrderOfTheAtomsDoesNotMatter(t *testing.T) {
	theory, atoms := random3SAT(t, 100, 380), firstAtoms(100)
	want := theorytest.String(restrict(t, theory, atoms, 2, 3))
	slices.Reverse(atoms)
	if theorytest.String(restrict(t, theory, append(atoms, 7, 7), 2, 3)) != want {
		t.Error("the same set of atoms gave another shard")
	}
}

func TestBadCalls(t *testing.T) {
	theory := random3SAT(t, 50, 100)
	for _, shard := range []int{0, 3} {
		if _, err := Cut(t.Context(), theory, nil, shard, 2); err == nil {
			t.Errorf("shard %d of 2 was accepted", shard)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Cut(ctx, theory, firstAtoms(50), 1, 2); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func conquer(ctx context.Context, t rapid.TB, share Share) (sat.Status, plcc.Assignment) {
	solver := sat.New(sat.Options{})
	if err := solver.Load(context.Background(), share.Theory); err != nil {
		t.Fatal(err)
	}
	return Conquer(ctx, solver, share.Cubes), solver.Model()
}

func TestTheCubesAreTheShare(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory, shards := theorytest.Draw(t, anyTheory), rapid.IntRange(1, 40).Draw(t, "shards")
		share, err := Cut(context.Background(), theory, firstAtoms(theory.NumAtoms()), rapid.IntRange(1, shards).Draw(t, "shard"), shards)
		if err != nil {
			t.Fatal(err)
		}
		for _, a := range theorytest.Solutions(theory) {
			inCube := slices.ContainsFunc(share.Cubes, func(cube []plcc.Lit) bool { return !slices.ContainsFunc(negated(cube), a.Holds) })
			if inCube != share.Theory.Satisfied(a) {
				t.Fatalf("%v and the cubes %v of\n%s", a, share.Cubes, theorytest.String(share.Theory))
			}
		}
	})
}

func TestAnyCubesGiveTheRightAnswer(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		share := Share{Theory: theorytest.Draw(t, anyTheory)}
		for range rapid.IntRange(0, 4).Draw(t, "cubes") {
			share.Cubes = append(share.Cubes, theorytest.DrawLits(t, share.Theory.NumAtoms(), 0, 4))
		}
		status, model := conquer(context.Background(), t, share)
		if solvable := len(theorytest.Solutions(share.Theory)) > 0; solvable && (status != sat.Satisfiable || !share.Theory.Satisfied(model)) ||
			!solvable && status != sat.Unsatisfiable {
			t.Fatalf("%v under %v in\n%s", status, share.Cubes, theorytest.String(share.Theory))
		}
	})
}

func TestAHardCubeHidesNoSolution(t *testing.T) {
	hard := random3SAT(t, 600, 3000).Hard()
	const escape = 601
	b := plcc.NewBuilder(escape)
	for i := range hard.Len() {
		b.Add(append(hard.Lits(i), escape))
	}
	share := Share{theorytest.Build(t, b), [][]plcc.Lit{{-escape}, {escape}}}
	if status, _ := conquer(t.Context(), t, share); status != sat.Satisfiable {
		t.Errorf("got %v", status)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if status, _ := conquer(ctx, t, share); status != sat.Unknown {
		t.Errorf("got %v after cancelling", status)
	}
}
