package structure

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/shared/simplify"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

func addPairwise(b *plcc.Builder, lits []plcc.Lit) {
	for i, lit := range lits {
		for _, earlier := range lits[:i] {
			b.Add([]plcc.Lit{-earlier, -lit})
		}
	}
}

// line returns n atoms from first, stride apart.
func line(first, stride, n int) []plcc.Lit {
	lits := make([]plcc.Lit, n)
	for i := range lits {
		lits[i] = plcc.Lit(first + i*stride)
	}
	return lits
}

// drawMatrix returns demands on the rows and limits on the columns of a matrix
// with gaps and either sign, in every notation, among a few random clauses.
func drawMatrix(t *rapid.T) *plcc.Theory {
	rows, columns := rapid.IntRange(2, 4).Draw(t, "rows"), rapid.IntRange(2, 3).Draw(t, "columns")
	negative := rapid.Uint16().Draw(t, "signs")
	b := plcc.NewBuilder(rows * columns)
	add := func(atoms []plcc.Lit, demand bool) {
		var lits []plcc.Lit
		for _, atom := range atoms {
			if negative>>atom&1 == 1 {
				atom = -atom
			}
			if rapid.IntRange(0, 9).Draw(t, "gap") < 9 {
				lits = append(lits, atom)
			}
		}
		card := plcc.Card{Lits: lits, Hi: 1}
		switch notation := rapid.IntRange(0, 7).Draw(t, "notation"); {
		case notation < 3 && demand:
			b.Add(lits)
			return
		case notation < 3:
			addPairwise(b, lits)
			return
		case notation == 6:
			card.Hi = 2
		case notation == 7:
			card.Weights = rapid.SliceOfN(rapid.Int64Range(2, 4), len(lits), len(lits)).Draw(t, "weights")
			card.Hi = rapid.Int64Range(3, 6).Draw(t, "limit")
		}
		if demand {
			card.Lo, card.Hi = card.Hi, card.Hi+rapid.Int64Range(0, 2).Draw(t, "slack")
		}
		b.Add(nil, card)
	}
	for row := range rows {
		add(line(1+row*columns, 1, columns), true)
	}
	for column := range columns {
		add(line(1+column, columns, rows), false)
	}
	for range rapid.IntRange(0, 3).Draw(t, "extra") {
		lits, cards := theorytest.DrawClause(t, rows*columns, theorytest.Shape{Cards: true, Weights: true})
		b.Add(lits, cards...)
	}
	return theorytest.Build(t, b)
}

func drawTheory(t *rapid.T) *plcc.Theory {
	if rapid.IntRange(0, 3).Draw(t, "kind") == 3 {
		return theorytest.Draw(t, theorytest.Shape{Atoms: 7, Clauses: 12, Cards: true, Weights: true})
	}
	return drawMatrix(t)
}

func TestFindingsHoldInEverySolution(t *testing.T) {
	conflicts, tightened := 0, 0
	for range 20 {
		rapid.Check(t, func(rt *rapid.T) {
			theory := drawTheory(rt)
			s, err := Analyse(t.Context(), theory)
			if err != nil {
				rt.Fatal(err)
			}
			stronger, refuted, err := s.Strengthen(t.Context())
			if err != nil {
				rt.Fatal(err)
			}
			conflict, err := Conflict(t.Context(), theory)
			if err != nil || refuted != (conflict != nil) {
				rt.Fatalf("refuted %v, conflict %v, error %v", refuted, conflict, err)
			}
			conflicts, tightened = conflicts+min(len(conflict), 1), tightened+s.tightened
			for a := range theorytest.Assignments(theory.NumAtoms()) {
				if refuted && !slices.ContainsFunc(conflict, func(i int) bool { return !theory.Hard().Holds(i, a) }) {
					rt.Fatalf("%v satisfies the conflict %v of\n%s", a, conflict, theorytest.String(theory))
				}
				if theory.Satisfied(a) && (!stronger.Satisfied(a) || !respects(a, s.Choices)) {
					rt.Fatalf("%v is lost; choices %v of\n%s", a, s.Choices, theorytest.String(stronger))
				}
			}
		})
	}
	if conflicts == 0 || tightened == 0 {
		t.Errorf("the draws gave %d conflicts and %d tight bounds", conflicts, tightened)
	}
}

func respects(a plcc.Assignment, choices []Choice) bool {
	return !slices.ContainsFunc(choices, func(choice Choice) bool {
		holding := len(slices.DeleteFunc(slices.Clone(choice.Lits), func(lit plcc.Lit) bool { return !a.Holds(lit) }))
		return holding > 1 || holding == 0 && choice.Exact
	})
}

func TestPigeonholesInBinaryClauses(t *testing.T) {
	const holes = 30
	for _, pigeons := range []int{holes, holes + 1} {
		b := plcc.NewBuilder(pigeons * holes)
		for hole := range holes {
			addPairwise(b, line(1+hole, holes, pigeons))
		}
		for pigeon := range pigeons {
			b.Add(line(1+pigeon*holes, 1, holes))
		}
		theory, want := theorytest.Build(t, b), 0
		if pigeons > holes {
			want = theory.Hard().Len()
		}
		if conflict, err := Conflict(t.Context(), theory); err != nil || len(conflict) != want {
			t.Errorf("%d pigeons: a conflict of %d clauses, want %d; error %v", pigeons, len(conflict), want, err)
		}
	}
}

func latinSquare(n int) *plcc.Builder {
	b := plcc.NewBuilder(n * n * n)
	for i := range n * n {
		b.Add(nil, plcc.Card{Lits: line(1+i*n, 1, n), Lo: 1, Hi: 1})
	}
	for i := range n * n {
		b.Add(nil, plcc.Card{Lits: line(1+i/n*n*n+i%n, n, n), Hi: 1})
	}
	for i := range n * n {
		b.Add(nil, plcc.Card{Lits: line(1+i, n*n, n), Hi: 1})
	}
	return b
}

// Propagation leaves groups of two as binary clauses, and groups of one not at all.
func TestPartialLatinSquareGainsItsLowerBounds(t *testing.T) {
	const n = 12
	b, random := latinSquare(n), engine.NewRand(1, 0)
	for cell := range n * n {
		if random.Intn(100) < 52 {
			b.Add(line(1+cell*n+(cell/n+cell%n)%n, 1, 1))
		}
	}
	reduction, err := simplify.Propagate(t.Context(), theorytest.Build(t, b))
	if err != nil {
		t.Fatal(err)
	}
	stronger, err := Strengthen(t.Context(), reduction.Theory)
	if err != nil {
		t.Fatal(err)
	}
	hard, cells := reduction.Theory.Hard(), 0
	for i := range hard.Len() {
		if hard.NumCards(i) > 0 && hard.Card(i, 0).Lo == 1 {
			cells++
		}
	}
	if added := stronger.Hard().Len() - hard.Len(); cells == 0 || added != 2*cells {
		t.Errorf("%d bounds for %d open cells, want one for each row and each column", added, cells)
	}
}

func TestLatinSquareGainsItsLowerBounds(t *testing.T) {
	const n = 6
	s, err := Analyse(t.Context(), theorytest.Build(t, latinSquare(n)))
	if err != nil {
		t.Fatal(err)
	}
	stronger, _, err := s.Strengthen(t.Context())
	if err != nil || stronger.Hard().Len() != 5*n*n {
		t.Fatalf("error %v, theory\n%s", err, theorytest.String(stronger))
	}
	want := []string{"36 many-valued variables", "12 permutations", "108 at-most-one groups", "72 bounds made exact by counting"}
	if got := s.Describe(); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
