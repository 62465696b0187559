package wsat

import (
	"context"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/backends/internal/papers/walk/walktest"
	"github.com/psc-lang/psc/backends/internal/shared/simplify"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// spelling is one way to write a permutation: the bounds of rows and of columns.
type spelling struct{ rows, columns [][2]int64 }

var (
	exactly, atMost, atLeast = [2]int64{1, 1}, [2]int64{0, 1}, [2]int64{1, math.MaxInt64}

	spellings = []spelling{
		{[][2]int64{exactly}, [][2]int64{exactly}},
		{[][2]int64{exactly}, [][2]int64{atMost}},
		{[][2]int64{atMost}, [][2]int64{exactly}},
		{[][2]int64{exactly}, [][2]int64{atLeast}},
		{[][2]int64{atLeast}, [][2]int64{atMost}},
		{[][2]int64{atLeast, atMost}, [][2]int64{atMost, atLeast}},
	}
)

// addMatrix writes the cells, row by row, as a matrix of the given width.
func (s spelling) addMatrix(b *plcc.Builder, cells []plcc.Lit, width int) {
	rows, columns := slices.Collect(slices.Chunk(cells, width)), make([][]plcc.Lit, width)
	for i, lit := range cells {
		columns[i%width] = append(columns[i%width], lit)
	}
	for side, lines := range [][][]plcc.Lit{rows, columns} {
		for i, bounds := range [][][2]int64{s.rows, s.columns}[side] {
			b.SetRule(plcc.Rule{File: "model.ps", Line: 1 + 2*side + i})
			for _, lits := range lines {
				b.Add(nil, plcc.Card{Lits: lits, Lo: bounds[0], Hi: bounds[1]})
			}
		}
	}
}

// drawPermutations returns matrices over shuffled atoms, with other atoms and
// clauses beside them.
func drawPermutations(t *rapid.T) *plcc.Theory {
	shapes := rapid.SampledFrom([][][2]int{{{3, 3}}, {{3, 4}}, {{2, 2}, {3, 3}}, {{2, 2}}}).Draw(t, "shapes")
	atoms := 1
	for _, shape := range shapes {
		atoms += shape[0] * shape[1]
	}
	b, left := plcc.NewBuilder(atoms), rapid.Permutation(stride(1, 1, atoms)).Draw(t, "atoms")
	for _, shape := range shapes {
		ways := spellings
		if shape[0] != shape[1] || shape[0] == 2 {
			ways = spellings[:2]
		} else if len(shapes) > 1 {
			ways = spellings[:4]
		}
		rapid.SampledFrom(ways).Draw(t, "spelling").addMatrix(b, left[:shape[0]*shape[1]], shape[1])
		left = left[shape[0]*shape[1]:]
	}
	addExtras(t, b, atoms)
	return theorytest.Build(t, b)
}

// drawHoles returns what propagation leaves of a matrix with given and
// forbidden cells, or nil if it leaves no choice.
func drawHoles(t *rapid.T, n int, extras bool) *plcc.Theory {
	b := plcc.NewBuilder(n * n)
	rapid.SampledFrom(spellings[:3]).Draw(t, "spelling").addMatrix(b, stride(1, 1, n*n), n)
	atom := rapid.Int32Range(1, int32(n*n))
	for _, forbidden := range rapid.SliceOfN(atom, n, n*n/2).Draw(t, "forbidden") {
		b.Add([]plcc.Lit{plcc.Lit(-forbidden)})
	}
	for _, given := range rapid.SliceOfN(atom, 0, 1).Draw(t, "given") {
		b.Add([]plcc.Lit{plcc.Lit(given)})
	}
	if extras {
		addExtras(t, b, n*n)
	}
	reduction, err := simplify.Propagate(context.Background(), theorytest.Build(t, b))
	if err != nil {
		t.Fatal(err)
	}
	if reduction.Theory == nil || reduction.Theory.NumAtoms() == 0 {
		t.Skip("propagation decides it")
	}
	return reduction.Theory
}

func boardHolds(b *board, values plcc.Assignment) bool {
	inRow, inColumn := make([]int, b.rows()), make([]int, b.columns+1)
	for _, c := range b.cells {
		if values.Holds(c.lit) {
			inRow[c.row]++
			inColumn[c.column]++
		}
	}
	return !slices.ContainsFunc(inRow, func(trues int) bool { return trues != 1 }) && slices.Max(inColumn) <= 1
}

// checkSwaps compares the score of every swap with a recount.
func checkSwaps(t *rapid.T, p *pf) {
	m, values := p.matching, p.trail.Values
	for target, c := range m.cells {
		if values.Holds(c.lit) {
			continue
		}
		var flip permutationFlip
		flip.setCells(m, m.appendSwap(nil, int32(target)))
		if !boardHolds(m.board, walktest.Flipped(values, flip.atoms...)) || len(flip.atoms) > 4 {
			t.Fatalf("flipping %v is no swap", flip.atoms)
		}
		if got, want := p.jointBreaks(flip.atoms, new(walk.Least[int32])), brokenBy(p.formula.Theory, values, flip.atoms...); got != want {
			t.Fatalf("flipping %v breaks %d, not %d", flip.atoms, want, got)
		}
	}
}

func TestPermutationFlipsKeepMatricesAndAreScoredExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var theory *plcc.Theory
		if rapid.Bool().Draw(t, "holes") {
			theory = drawHoles(t, 6, true)
		} else {
			theory = drawPermutations(t)
		}
		afterEveryFlip(t, planPF, theory, func(w *walker, _ *engine.Rand) {
			p := w.strategy.(*pf)
			if !boardHolds(p.matching.board, p.trail.Values) {
				t.Fatalf("%v breaks a matrix of\n%s", p.trail.Values, theorytest.String(theory))
			}
			checkSwaps(t, p)
		})
	})
}

func TestPFAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { walktest.AgreesWithBruteForce(t, budgeted(PF), drawPermutations(t)) })
}

func TestPFCopesWithHoles(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		walktest.AgreesWithBruteForce(t, budgeted(PF), drawHoles(t, 4, rapid.Bool().Draw(t, "extras")))
	})
}

func TestEverySpellingIsAPermutation(t *testing.T) {
	for _, s := range spellings {
		theory := walktest.Build(t, 61, func(b *plcc.Builder) {
			s.addMatrix(b, stride(1, 1, 25), 5)
			s.addMatrix(b, stride(61, -1, 36), 6)
		})
		result := walktest.Solve(t, PF, engine.Job{Theory: theory, Tries: 1})
		if result.Solution == nil || result.Flips > 0 || !slices.Equal(result.Structure, []string{"2 permutations with 11 rows"}) {
			t.Errorf("%v: found %v, and made %d flips", s, result.Structure, result.Flips)
		}
	}
}

func TestEverySpellingSurvivesGivenAndForbiddenCells(t *testing.T) {
	for _, s := range spellings {
		theory := walktest.Build(t, 36, func(b *plcc.Builder) {
			s.addMatrix(b, stride(1, 1, 36), 6)
			for _, fixed := range []plcc.Lit{36, -1, -7, -13, -9} {
				b.Add([]plcc.Lit{fixed})
			}
		})
		reduction, err := simplify.Propagate(t.Context(), theory)
		if err != nil {
			t.Fatal(err)
		}
		result := walktest.Solve(t, PF, engine.Job{Theory: reduction.Theory, Tries: 1})
		if result.Solution == nil || !slices.Equal(result.Structure, []string{"1 permutation with 5 rows"}) {
			t.Errorf("%v: got %+v", s, result)
		}
	}
}

// A cycle of three rows with two cells each has two permutations, and no swap.
func TestPFRotatesRowsWhereNoSwapIsAllowed(t *testing.T) {
	theory := walktest.Build(t, 6, func(b *plcc.Builder) {
		for _, line := range [][]plcc.Lit{{1, 2}, {3, 4}, {5, 6}, {2, 3}, {4, 5}, {6, 1}} {
			b.Add(nil, exactlyOne(line))
		}
		b.Add([]plcc.Lit{1, 3})
	})
	var flips int64
	for seed := range uint64(20) {
		result := walktest.Solve(t, PF, engine.Job{Theory: theory, Seed: seed, Tries: 1, Flips: 1})
		if flips += result.Flips; result.Solution == nil {
			t.Errorf("seed %d: one flip found no solution", seed)
		}
	}
	if flips == 0 {
		t.Error("every try began at the solution")
	}
}

func TestPFProvesThatPigeonsDoNotFit(t *testing.T) {
	theory := walktest.Build(t, 30, func(b *plcc.Builder) { spellings[1].addMatrix(b, stride(1, 1, 30), 5) })
	if result := walktest.Solve(t, PF, engine.Job{Theory: theory, Tries: 1}); !result.Exhausted {
		t.Errorf("got %+v", result)
	}
}

func TestPFPlacesQueensInFewerFlipsThanVB(t *testing.T) {
	job := engine.Job{Theory: queens(t, 30), Tries: 1}
	if pf, vb := walktest.Solve(t, PF, job), walktest.Solve(t, VB, job); pf.Solution == nil || pf.Flips >= vb.Flips {
		t.Errorf("pf made %d flips and vb %d", pf.Flips, vb.Flips)
	}
}
