package wsat

import (
	"math"
	"math/big"
	"math/bits"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/backends/internal/papers/walk/walktest"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// basicClause is a set of literals: bit i of each mask stands for atom i.
type basicClause struct{ positive, negative uint }

func maskOf(lits []plcc.Lit) (c basicClause) {
	for _, lit := range lits {
		if lit > 0 {
			c.positive |= 1 << lit
		} else {
			c.negative |= 1 << -lit
		}
	}
	return c
}

// subsets returns a clause for each subset of the literals of one size.
func subsets(lits []plcc.Lit, size int64) (cnf []basicClause) {
	for chosen := range uint(1) << len(lits) {
		if int64(bits.OnesCount(chosen)) == size {
			var subset []plcc.Lit
			for i, lit := range lits {
				if chosen>>i&1 == 1 {
					subset = append(subset, lit)
				}
			}
			cnf = append(cnf, maskOf(subset))
		}
	}
	return cnf
}

func between(lits []plcc.Lit, lo, hi int64) []basicClause {
	return append(subsets(negated(lits), hi+1), subsets(lits, int64(len(lits))-lo+1)...)
}

func distribute(left, right []basicClause) (cnf []basicClause) {
	for _, l := range left {
		for _, r := range right {
			cnf = append(cnf, basicClause{l.positive | r.positive, l.negative | r.negative})
		}
	}
	return cnf
}

// basicCNF spells out the theory that vb pretends to search, duplicates included.
func basicCNF(hard *plcc.Clauses) (cnf []basicClause) {
	for clause := range hard.Len() {
		product := []basicClause{maskOf(hard.Lits(clause))}
		for card := range hard.Cards(clause) {
			if card.Negated {
				product = distribute(distribute(product, between(card.Lits, 0, card.Lo-1)), between(card.Lits, card.Hi+1, card.Total()))
			} else {
				product = distribute(product, between(card.Lits, card.Lo, card.Hi))
			}
		}
		cnf = append(cnf, product...)
	}
	return cnf
}

func explicitBreaks(cnf []basicClause, values plcc.Assignment, atom plcc.Lit) (broken count) {
	var before uint
	for i, value := range values {
		before |= uint(oneIf(value)) << i
	}
	after := before ^ 1<<atom
	for _, c := range cnf {
		if c.positive&before|c.negative&^before != 0 && c.positive&after|c.negative&^after == 0 {
			broken++
		}
	}
	return broken
}

func TestVirtualBreakCountsAreThoseOfTheBasicCNF(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const atoms = 6
		b := plcc.NewBuilder(atoms)
		for range rapid.IntRange(1, 5).Draw(t, "clauses") {
			cards := make([]plcc.Card, rapid.IntRange(0, 2).Draw(t, "cards"))
			for i := range cards {
				lits := drawSigns(t, rapid.Permutation(stride(1, 1, atoms)).Draw(t, "members")[:rapid.IntRange(3, atoms).Draw(t, "width")])
				cards[i] = drawBounds(t, lits)
				cards[i].Negated = rapid.Bool().Draw(t, "negated")
			}
			b.Add(theorytest.DrawLits(t, atoms, int(oneIf(len(cards) == 0)), 2), cards...)
		}
		theory := theorytest.Build(t, b)
		cnf := basicCNF(theory.Hard())
		afterEveryFlip(t, planVB, theory, func(w *walker, _ *engine.Rand) {
			for _, atom := range stride(1, 1, atoms) {
				if got, want := w.strategy.(*vb).breakCount(atom), explicitBreaks(cnf, w.state.trail.Values, atom); got != want {
					t.Fatalf("atom %d breaks %v, not %v, under %v in\n%s", atom, want, got, w.state.trail.Values, theorytest.String(theory))
				}
			}
		})
	})
}

func drawSigns(t *rapid.T, lits []plcc.Lit) []plcc.Lit {
	for i := range lits {
		lits[i] *= rapid.SampledFrom([]plcc.Lit{1, -1}).Draw(t, "sign")
	}
	return lits
}

func drawBounds(t *rapid.T, lits []plcc.Lit) plcc.Card {
	lo := rapid.Int64Range(0, int64(len(lits))).Draw(t, "lo")
	return plcc.Card{Lits: lits, Lo: lo, Hi: rapid.Int64Range(lo, int64(len(lits))).Draw(t, "hi")}
}

func TestVBAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.Draw(t, theorytest.Shape{Atoms: 8, Clauses: 24, Cards: true, Weights: true})
		afterEveryFlip(t, planVB, theory, func(*walker, *engine.Rand) {})
		walktest.AgreesWithBruteForce(t, VB, theory)
	})
}

func TestWeightedBoundsCountInMeanWeights(t *testing.T) {
	theory := walktest.Build(t, 4, func(b *plcc.Builder) {
		b.Add(nil, plcc.Card{Lits: stride(1, 1, 4), Weights: []int64{1, 2, 6, 7}, Lo: 6, Hi: 8})
	})
	try := walk.NewTry(1, 0)
	w := started(t, planVB, theory, try)
	copy(w.state.trail.Values, plcc.Assignment{false, false, false, false, true})
	w.state.recount(try)
	for i, want := range []count{0, 1, 2, 2.25} {
		if got := w.strategy.(*vb).breakCount(plcc.Lit(i + 1)); got != want {
			t.Errorf("atom %d breaks %v, want %v", i+1, got, want)
		}
	}
}

func TestHugeCountsStayFiniteAndOrdered(t *testing.T) {
	const top, k = 2000, 1035
	column := binomials{}.column(k, top)
	for n := int64(k + 1); n <= top; n++ {
		if !(column[n] > column[n-1]) || math.IsInf(float64(column[n]), 0) {
			t.Fatalf("C(%d, %d) is %v, after %v", n, k, column[n], column[n-1])
		}
	}
	var mantissa big.Float
	exponent := new(big.Float).SetInt(new(big.Int).Binomial(top, k)).MantExp(&mantissa)
	fraction, _ := mantissa.Float64()
	c := column[top]
	if want := math.Log(fraction) + float64(exponent)*math.Ln2; math.Abs(c.log()-want) > 1e-6 {
		t.Errorf("log C(%d, %d) is %v, want %v", top, k, c.log(), want)
	}
	lesser := column[top-100]
	ascending := []count{c.times(0), 1, lesser, lesser.plus(lesser), c.plus(0), c.plus(c), c.times(3), lesser.times(lesser), c.times(c)}
	if !slices.IsSorted(ascending) || len(slices.Compact(slices.Clone(ascending))) < len(ascending) || math.IsInf(float64(c.times(c)), 0) {
		t.Errorf("not ascending: %v", ascending)
	}
}

func TestVBDescendsFromHugeCounts(t *testing.T) {
	theory := walktest.Build(t, 3000, func(b *plcc.Builder) {
		b.Add(nil, plcc.Card{Lits: stride(1, 1, 3000), Hi: 400}, plcc.Card{Lits: stride(1, 1, 2000), Lo: 1900})
		b.Add(nil, plcc.Card{Lits: stride(1, 2, 1500), Lo: 350, Hi: 351})
	})
	if result := walktest.Solve(t, VB, engine.Job{Theory: theory, Tries: 1, Flips: 20_000}); result.Solution == nil {
		t.Errorf("%d clauses stay false", result.Unsatisfied)
	}
}
