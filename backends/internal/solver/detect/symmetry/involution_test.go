package symmetry

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// graphTheory has an atom for each vertex and colour, a vertex's standing together.
func graphTheory(t *testing.T, vertices, colours int, edges [][2]int) (*plcc.Theory, []Place) {
	b, places := plcc.NewBuilder(vertices*colours), []Place{{}}
	for v := range vertices {
		var lits []plcc.Lit
		for c := range colours {
			lits, places = append(lits, plcc.Lit(len(places))), append(places, Place{int32(v), int32(c)})
		}
		b.Add(nil, plcc.Card{Lits: lits, Lo: 1, Hi: 1})
	}
	for _, edge := range edges {
		for c := range colours {
			b.Add([]plcc.Lit{-plcc.Lit(1 + edge[0]*colours + c), -plcc.Lit(1 + edge[1]*colours + c)})
		}
	}
	return theorytest.Build(t, b), places
}

func TestFindsTheReversalOfAPath(t *testing.T) {
	const vertices, colours = 9, 3
	var edges [][2]int
	for v := range vertices - 1 {
		edges = append(edges, [2]int{v, v + 1})
	}
	theory, places := graphTheory(t, vertices, colours, edges)
	for seed := range uint64(20) {
		random := engine.NewRand(seed, 0)
		images := NewFinder(theory, places).Draw(t.Context(), &random, true)
		if images == nil {
			t.Fatalf("seed %d finds no involution", seed)
		}
		for atom, image := range images[1:] {
			if from, to := places[atom+1], places[image]; to != (Place{vertices - 1 - from.Variable, from.Value}) {
				t.Fatalf("seed %d takes %v to %v", seed, from, to)
			}
		}
	}
}

func TestSwappingValuesIsNoInvolution(t *testing.T) {
	// The smallest tree without a symmetry has legs of one, two and three edges.
	theory, places := graphTheory(t, 7, 4, [][2]int{{0, 1}, {0, 2}, {2, 3}, {0, 4}, {4, 5}, {5, 6}})
	random := engine.NewRand(1, 0)
	if images := NewFinder(theory, places).Draw(t.Context(), &random, false); images != nil {
		t.Errorf("found %v", images)
	}
}

// Folding must be exact along any pairing, whether or not it is a symmetry.
func TestFoldKeepsJustTheSymmetricSolutions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.Draw(t, theorytest.Shape{Atoms: 8, Clauses: 6, Cards: true, Weights: true})
		images := make([]plcc.Lit, theory.NumAtoms()+1)
		for atom := range plcc.Lit(len(images)) {
			images[atom] = atom
		}
		order := rapid.Permutation(slices.Clone(images[1:])).Draw(t, "order")
		for i := 1; i < len(order); i += 2 {
			sign := rapid.SampledFrom([]plcc.Lit{1, -1}).Draw(t, "sign")
			images[order[i-1]], images[order[i]] = sign*order[i], sign*order[i-1]
		}
		symmetric := func(a plcc.Assignment) bool {
			return !slices.ContainsFunc(order, func(atom plcc.Lit) bool { return a[atom] != a.Holds(images[atom]) })
		}
		left := 0
		for _, a := range theorytest.Solutions(theory) {
			if symmetric(a) {
				left++
			}
		}
		folded, err := Fold(t.Context(), theory, images)
		if err != nil {
			t.Fatal(err)
		}
		if folded.Theory != nil {
			for _, half := range theorytest.Solutions(folded.Theory) {
				if left--; !theory.Satisfied(folded.Expand(half)) || !symmetric(folded.Expand(half)) {
					t.Fatalf("%v unfolds to no symmetric solution", half)
				}
			}
		}
		if left != 0 {
			t.Fatalf("%d solutions are lost along %v in\n%s", left, images, theorytest.String(theory))
		}
	})
}
