package encode

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/encode/encodetest"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

func atoms(n int) []plcc.Lit {
	lits := make([]plcc.Lit, n)
	for i := range lits {
		lits[i] = plcc.Lit(i + 1)
	}
	return lits
}

// single returns a theory of one clause over the c-atom's atoms and those beside it.
func single(t rapid.TB, card plcc.Card, beside ...plcc.Lit) *plcc.Theory {
	b := plcc.NewBuilder(len(card.Lits) + len(beside))
	b.SetRule(plcc.Rule{File: "model.ps", Line: 7})
	b.Add(beside, card)
	return theorytest.Build(t, b)
}

func compiled(t rapid.TB, theory *plcc.Theory, encoding string) *plcc.Theory {
	t.Helper()
	cnf, err := Compile(context.Background(), theory, Options{Encoding: encoding})
	if err != nil {
		t.Fatal(err)
	}
	if !cnf.Hard().Plain() || !cnf.Soft().Plain() {
		t.Fatalf("c-atoms are left in %s", theorytest.String(cnf))
	}
	return cnf
}

func forEachEncoding(t *testing.T, test func(t *testing.T, encoding string)) {
	for _, encoding := range Names() {
		t.Run(encoding, func(t *testing.T) { test(t, encoding) })
	}
}

func TestEveryBoundOfSmallCAtoms(t *testing.T) {
	forEachEncoding(t, func(t *testing.T, encoding string) {
		for n := range 8 {
			lits := atoms(n)
			for i := 2; i < n; i += 3 {
				lits[i] = -lits[i]
			}
			for lo := int64(-1); lo <= int64(n+1); lo++ {
				for hi := int64(-1); hi <= int64(n+1); hi++ {
					for _, negated := range []bool{false, true} {
						card := plcc.Card{Lits: lits, Lo: lo, Hi: hi, Negated: negated}
						for _, theory := range []*plcc.Theory{single(t, card), single(t, card, plcc.Lit(n+1))} {
							encodetest.Equivalent(t, theory, compiled(t, theory, encoding))
						}
					}
				}
			}
		}
	})
}

func TestEveryBoundOfWeightedCAtoms(t *testing.T) {
	forEachEncoding(t, func(t *testing.T, encoding string) {
		for _, weights := range [][]int64{{1, 2, 4}, {4, 5, 4}, {3, 1, 7, 2, 2}, {9, 1, 1, 1}, {6, -3, 5, 0}} {
			for lo := int64(-4); lo <= 16; lo++ {
				for hi := lo - 1; hi <= 16; hi++ {
					for _, negated := range []bool{false, true} {
						theory := single(t, plcc.Card{Lits: atoms(len(weights)), Weights: weights, Lo: lo, Hi: hi, Negated: negated})
						encodetest.Equivalent(t, theory, compiled(t, theory, encoding))
					}
				}
			}
		}
	})
}

// The recursive merges, the product encoding and the watchdog only begin at
// sizes that cannot be exhausted. Bounds are put next to an assignment's sum.
func TestWideCAtomsAtTheirBounds(t *testing.T) {
	forEachEncoding(t, func(t *testing.T, encoding string) {
		random := rand.New(rand.NewPCG(1, 2))
		for round := range 100 {
			n, heaviest := 8+random.IntN(90), []int64{1, 1, 9, 1000, 1 << 55}[round%5]
			if heaviest > 1 {
				n = 7 + n/8
			}
			if encoding == "basic" {
				n = 8 + n%5
			}
			card := plcc.Card{Lits: atoms(n), Weights: make([]int64, n), Negated: random.IntN(3) == 0}
			a, density := make(plcc.Assignment, n+1), []float64{0.02, 0.98, random.Float64(), 0.5}[round%4]
			var sum int64
			for i := range n {
				card.Weights[i] = 1 + random.Int64N(heaviest)
				if a[i+1] = random.Float64() < density; a[i+1] {
					sum += card.Weights[i]
				}
			}
			card.Lo = []int64{0, sum - 1, sum, sum + 1}[random.IntN(4)]
			card.Hi = []int64{plcc.MaxSum, sum - 1, sum, sum + 1}[random.IntN(4)]
			if got := encodetest.Extends(compiled(t, single(t, card), encoding), a); got != card.Holds(a) {
				t.Fatalf("%+v at sum %d: satisfiable is %t", card, sum, got)
			}
		}
	})
}

var everything = theorytest.Shape{Atoms: 5, Clauses: 4, Cards: true, Weights: true, Objective: true}

func TestRandomTheoriesKeepSolutionsAndCosts(t *testing.T) {
	forEachEncoding(t, func(t *testing.T, encoding string) {
		rapid.Check(t, func(t *rapid.T) {
			theory := theorytest.Draw(t, everything)
			keep := func(card plcc.Card, _ bool) bool { return card.Hi%3 == 0 }
			partly, err := Compile(t.Context(), theory, Options{Encoding: encoding, Keep: keep})
			if err != nil {
				t.Fatal(err)
			}
			for _, lowered := range []*plcc.Theory{compiled(t, theory, encoding), partly} {
				encodetest.Equivalent(t, theory, lowered)
				if lowered.NumPublic() != theory.NumPublic() || lowered.Sense() != theory.Sense() ||
					!slices.Equal(lowered.Rules(), theory.Rules()) {
					t.Fatal("the public atoms, the sense or the rules changed")
				}
			}
		})
	})
}

func TestLinear(t *testing.T) {
	check := func(t rapid.TB, theory *plcc.Theory) {
		linear, err := Linear(context.Background(), theory, "")
		if err != nil || !isLinear(linear) {
			t.Fatalf("not linear (%v): %s", err, theorytest.String(theory))
		}
		encodetest.Equivalent(t, theory, linear)
	}
	rapid.Check(t, func(t *rapid.T) { check(t, theorytest.Draw(t, everything)) })
	const heavy = plcc.MaxSum / 4
	check(t, single(t, plcc.Card{Lits: atoms(3), Weights: []int64{heavy, heavy + 1, heavy + 2}, Lo: 2*heavy + 2, Hi: plcc.MaxSum}, 4))
}

func TestKeepHearsWhichCAtomsAreAlone(t *testing.T) {
	b := plcc.NewBuilder(6)
	card := func(hi int64) plcc.Card { return plcc.Card{Lits: atoms(5), Hi: hi} }
	b.Add(nil, card(1))
	b.Add([]plcc.Lit{6}, card(2))
	b.AddSoft(1, nil, card(3))
	keep := func(_ plcc.Card, alone bool) bool { return alone }
	got, err := Compile(t.Context(), theorytest.Build(t, b), Options{Keep: keep})
	if err != nil {
		t.Fatal(err)
	}
	if got.Hard().Card(0, 0).Hi != 1 || !got.Soft().Plain() {
		t.Fatal(theorytest.String(got))
	}
	for i := 1; i < got.Hard().Len(); i++ {
		if got.Hard().NumCards(i) > 0 {
			t.Fatal(theorytest.String(got))
		}
	}
}

func TestARecurringCAtomIsEncodedOnce(t *testing.T) {
	card := plcc.Card{Lits: atoms(20), Lo: 5, Hi: 9}
	once := single(t, card, 21)
	b := once.Extend()
	b.SetRule(plcc.Rule{File: "model.ps", Line: 8})
	slices.Reverse(card.Lits)
	b.Add([]plcc.Lit{-21}, card)
	first, both := compiled(t, once, "uc"), compiled(t, theorytest.Build(t, b), "uc")
	if both.NumAtoms() != first.NumAtoms() || both.Hard().Len() != first.Hard().Len()+1 {
		t.Fatalf("%d clauses for one use, %d for two", first.Hard().Len(), both.Hard().Len())
	}
	for i := range both.Hard().Len() {
		if line := both.Rules()[both.Hard().Rule(i)].Line; line != 7+i/first.Hard().Len() {
			t.Fatalf("clause %d is blamed on line %d", i, line)
		}
	}
}

func TestSizes(t *testing.T) {
	for _, c := range []struct {
		encoding       string
		card           plcc.Card
		added, clauses int // at most
	}{
		{"basic", plcc.Card{Lits: atoms(10), Lo: 2, Hi: 3}, 0, 10 + 210},
		{"auto", plcc.Card{Lits: atoms(4), Lo: 1, Hi: 1}, 0, 7},
		{"auto", plcc.Card{Lits: atoms(10000), Hi: 1}, 300, 21000},
		{"product", plcc.Card{Lits: atoms(16), Hi: 1}, 8, 44},
		{"uc", plcc.Card{Lits: atoms(1000), Lo: 998, Hi: 1000}, 3000, 6000},
		{"uc", plcc.Card{Lits: atoms(1000), Lo: 2, Hi: 998}, 4000, 8000},
		{"bc", plcc.Card{Lits: atoms(1000), Hi: 500}, 2020, 10100},
		{"totalizer", plcc.Card{Lits: atoms(1000), Hi: 500}, 10000, 500000},
		{"network", plcc.Card{Lits: atoms(1000), Hi: 500}, 40000, 100000},
	} {
		cnf := compiled(t, single(t, c.card), c.encoding)
		if added := cnf.NumAtoms() - len(c.card.Lits); added > c.added || cnf.Hard().Len() > c.clauses {
			t.Errorf("%s, %d of %d: %d atoms and %d clauses", c.encoding, c.card.Hi, len(c.card.Lits), added, cnf.Hard().Len())
		}
	}
}

func TestUnaryEncodingsPropagateAFullBound(t *testing.T) {
	for _, encoding := range []string{"auto", "uc", "totalizer", "network", "product"} {
		for _, most := range []int{1, 7, 30, 55} {
			cnf := compiled(t, single(t, plcc.Card{Lits: atoms(60), Hi: int64(most)}), encoding)
			order := atoms(60)
			rand.New(rand.NewPCG(3, 4)).Shuffle(60, func(i, j int) { order[i], order[j] = order[j], order[i] })
			implied, consistent := encodetest.Implied(cnf, order[:most])
			for _, atom := range order[most:] {
				if !consistent || !slices.Contains(implied, -atom) {
					t.Fatalf("%s: %d true atoms do not make %d false", encoding, most, atom)
				}
			}
		}
	}
}

func TestAstronomicalSizesAreRefused(t *testing.T) {
	weights := make([]int64, 300)
	for i := range weights {
		weights[i] = int64(1000 + i)
	}
	for _, c := range []struct {
		encoding, amount string
		card             plcc.Card
	}{
		{"basic", "about 10^61", plcc.Card{Lits: atoms(200), Hi: 103}},
		{"basic", "over 250 million", plcc.Card{Lits: atoms(2000), Lo: 1000, Hi: 1035, Negated: true}},
		{"basic", "over 250 million", plcc.Card{Lits: atoms(300), Weights: weights, Hi: 200000}},
		{"uc", "about 10^10", plcc.Card{Lits: atoms(100000), Hi: 50000}},
		{"totalizer", "about 10^10", plcc.Card{Lits: atoms(100000), Hi: 50000}},
	} {
		theory := single(t, c.card)
		_, err := Compile(t.Context(), theory, Options{Encoding: c.encoding})
		refusal, ok := errors.AsType[*plcc.RuleError](err)
		if !ok || refusal.Rule.Line != 7 || !strings.Contains(refusal.Message, c.amount) || refusal.Hint != "use Encoding = \"auto\"" {
			t.Errorf("%s: got %v", c.encoding, err)
		}
		compiled(t, theory, "auto")
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	forEachEncoding(t, func(t *testing.T, encoding string) {
		theory := single(t, plcc.Card{Lits: atoms(4000), Lo: 1, Hi: 1})
		if _, err := Compile(ctx, theory, Options{Encoding: encoding}); !errors.Is(err, context.Canceled) {
			t.Fatalf("got %v", err)
		}
	})
}

func TestUnknownEncoding(t *testing.T) {
	_, err := Compile(t.Context(), single(t, plcc.Card{}), Options{Encoding: "totaliser"})
	if err == nil || !strings.Contains(err.Error(), "did you mean totalizer?") {
		t.Fatalf("got %v", err)
	}
}
