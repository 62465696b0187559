package symmetry

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// colouringOf has an atom for each vertex and colour, a vertex's standing together.
func colouringOf(t *testing.T, vertices, colours int, joined func(v, w int) bool) *structure.Structure {
	b := plcc.NewBuilder(vertices * colours)
	atom := func(v, c int) plcc.Lit { return plcc.Lit(1 + v*colours + c) }
	for v := range vertices {
		var lits []plcc.Lit
		for c := range colours {
			lits = append(lits, atom(v, c))
			for w := range v {
				if joined(w, v) {
					b.Add([]plcc.Lit{-atom(w, c), -atom(v, c)})
				}
			}
		}
		b.Add(nil, plcc.Card{Lits: lits, Lo: 1, Hi: 1})
	}
	found, err := structure.Analyse(t.Context(), theorytest.Build(t, b))
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func free(int64) bool { return true }

func TestAutomorphismsOfARingKeepItsEdges(t *testing.T) {
	const vertices, colours = 15, 3
	joined := func(v, w int) bool { return (v-w+vertices)%vertices == 1 || (w-v+vertices)%vertices == 1 }
	random, orbits := engine.NewRand(1, 0), map[int]bool{}
	draw := Automorphisms(colouringOf(t, vertices, colours, joined), &random, free)
	for range 200 {
		images := draw()
		for v := range vertices {
			for c := range colours {
				here, next := int(images[1+v*colours+c]-1), int(images[1+(v+1)%vertices*colours+c]-1)
				if !joined(here/colours, next/colours) || here%colours != next%colours {
					t.Fatalf("%v breaks the edge at %d", images, v)
				}
			}
		}
		orbits[len(slices.DeleteFunc(images.aliases()[1:], func(alias plcc.Lit) bool { return alias != 0 }))] = true
	}
	// Turns of order 15, 5 and 3, and a reflection that fixes one vertex.
	for _, want := range []int{3, 9, 15, 24} {
		if !orbits[want] {
			t.Errorf("none has %d orbits: %v", want, orbits)
		}
	}
}

// Work is all that stands between a draw and the time limit.
func TestLongCyclesTakeLittleWork(t *testing.T) {
	const atoms = 10_007
	ring := make(Map, atoms+1)
	for atom := range plcc.Lit(atoms) {
		ring[atom+1] = (atom+1)%atoms + 1
	}
	var work int64
	g := &group{refiner: refiner{spend: func(more int64) bool { work += more; return true }}}
	if power := g.power(ring, atoms-2); power[3] != 1 || work == 0 || work > 200*atoms {
		t.Errorf("atom 3 goes to %d, for %d work", power[3], work)
	}
}

func TestSwappingValuesIsNotDrawn(t *testing.T) {
	// The smallest tree without a symmetry has legs of one, two and three edges.
	edges := [][2]int{{0, 1}, {0, 2}, {2, 3}, {0, 4}, {4, 5}, {5, 6}}
	found, random := colouringOf(t, 7, 4, func(v, w int) bool { return slices.Contains(edges, [2]int{v, w}) }), engine.NewRand(1, 0)
	if images := Automorphisms(found, &random, free)(); images != nil {
		t.Errorf("found %v", images)
	}
}

func TestShiftsAreThoseOfTheRulesPeriod(t *testing.T) {
	const vertices, colours, period = 40, 3, 4
	found := colouringOf(t, vertices, colours, func(v, w int) bool { return w-v == 1+v%period })
	random := engine.NewRand(1, 0)
	draw := Shifts(found, &random, free)
	var got, want []plcc.Lit
	for images := draw(); images != nil; images = draw() {
		got = append(got, images[1])
	}
	for places := plcc.Lit(period); places <= 24; places += period {
		want = append(want, 1+places*colours, 2+places*colours)
	}
	if slices.Sort(got); !slices.Equal(got, want) {
		t.Errorf("the first atom goes to %v, want %v", got, want)
	}
}

// Folding must be exact along any cycles and chains, whether or not they are a symmetry.
func TestFoldKeepsJustTheSymmetricSolutions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.Draw(t, theorytest.Shape{Atoms: 8, Clauses: 6, Cards: true, Weights: true})
		images := make(Map, theory.NumAtoms()+1)
		for atom := range plcc.Lit(len(images)) {
			images[atom] = atom
		}
		order := rapid.Permutation(slices.Clone(images[1:])).Draw(t, "order")
		for i := range order {
			order[i] *= rapid.SampledFrom([]plcc.Lit{1, -1}).Draw(t, "sign")
		}
		for rest := order; len(rest) > 0; {
			chain := rest[:rapid.IntRange(1, len(rest)).Draw(t, "length")]
			rest = rest[len(chain):]
			for i, lit := range chain {
				images[lit.Atom()] = chain[(i+1)%len(chain)] * (lit / lit.Atom())
			}
			if rapid.Bool().Draw(t, "open") {
				images[chain[len(chain)-1].Atom()] = 0
			}
		}
		symmetric := func(a plcc.Assignment) bool {
			return !slices.ContainsFunc(order, func(lit plcc.Lit) bool { return images.of(lit) != 0 && a.Holds(lit) != a.Holds(images.of(lit)) })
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
