package plcc_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// rawHolds evaluates a clause as Builder.Add defines it, before any normal form.
func rawHolds(lits []plcc.Lit, cards []plcc.Card, a plcc.Assignment) bool {
	for _, card := range cards {
		var sum int64
		for i, lit := range card.Lits {
			if a.Holds(lit) && (card.Weights != nil || slices.Index(card.Lits, lit) == i) {
				sum += card.Weight(i)
			}
		}
		if (card.Lo <= sum && sum <= card.Hi) != card.Negated {
			return true
		}
	}
	return slices.ContainsFunc(lits, a.Holds)
}

func distinctAtoms(lits []plcc.Lit) bool {
	seen := map[plcc.Lit]bool{}
	for _, lit := range lits {
		seen[lit.Atom()] = true
	}
	return len(seen) == len(lits)
}

func normal(card plcc.Card) bool {
	total := card.Total()
	restrictsBelow, restrictsAbove := card.Lo > 0, card.Hi < total
	if card.Weights != nil && (slices.Min(card.Weights) < 1 || slices.Min(card.Weights) == slices.Max(card.Weights)) {
		return false
	}
	return distinctAtoms(card.Lits) && 0 <= card.Lo && card.Lo <= card.Hi && card.Hi <= total &&
		(restrictsBelow || restrictsAbove) && (!card.Negated || restrictsBelow && restrictsAbove)
}

func TestNormalFormKeepsTheMeaning(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		atoms := rapid.IntRange(1, 8).Draw(t, "atoms")
		b := plcc.NewBuilder(atoms)
		stored := 0
		for range 40 {
			lits, cards := theorytest.DrawClause(t, atoms, theorytest.Shape{Cards: true, Weights: true})
			kept := b.Add(lits, cards...)
			hard := theorytest.Build(t, b).Hard()
			for a := range theorytest.Assignments(atoms) {
				if got := !kept || hard.Holds(stored, a); got != rawHolds(lits, cards, a) {
					t.Fatalf("%v %+v under %v became %v", lits, cards, a, got)
				}
			}
			if !kept {
				continue
			}
			if !distinctAtoms(hard.Lits(stored)) || slices.ContainsFunc(slices.Collect(hard.Cards(stored)), func(c plcc.Card) bool { return !normal(c) }) {
				t.Fatalf("%v %+v is not stored in normal form", lits, cards)
			}
			stored++
		}
	})
}

func TestExtremeBoundsAndWeights(t *testing.T) {
	for _, weights := range [][]int64{{plcc.MaxSum - 1, 1}, {1 - plcc.MaxSum, -1}, {plcc.MaxSum / 2, -plcc.MaxSum / 2}} {
		bounds := []int64{math.MinInt64, -plcc.MaxSum, -1, 0, 1, plcc.MaxSum, math.MaxInt64}
		for _, lo := range bounds {
			for _, hi := range bounds {
				card := plcc.Card{Lits: []plcc.Lit{1, 2}, Weights: weights, Lo: lo, Hi: hi}
				b := plcc.NewBuilder(2)
				b.Add(nil, card)
				theory := theorytest.Build(t, b)
				for a := range theorytest.Assignments(2) {
					if theory.Satisfied(a) != rawHolds(nil, []plcc.Card{card}, a) {
						t.Errorf("%+v is wrong under %v", card, a)
					}
				}
			}
		}
	}
}

func TestBadClausesAreErrors(t *testing.T) {
	for name, test := range map[string]struct {
		add  func(*plcc.Builder)
		want error
	}{
		"zero":      {func(b *plcc.Builder) { b.Add([]plcc.Lit{0}) }, plcc.ErrLiteral},
		"unknown":   {func(b *plcc.Builder) { b.Add(nil, plcc.Card{Lits: []plcc.Lit{-3}}) }, plcc.ErrLiteral},
		"least lit": {func(b *plcc.Builder) { b.Add([]plcc.Lit{math.MinInt32}) }, plcc.ErrLiteral},
		"weights": {func(b *plcc.Builder) {
			b.Add(nil, plcc.Card{Lits: []plcc.Lit{1, 2}, Weights: []int64{plcc.MaxSum, -1}})
		}, plcc.ErrOverflow},
		"costs": {func(b *plcc.Builder) { b.AddCost(plcc.MaxSum, 1); b.AddCost(1, 2) }, plcc.ErrOverflow},
		"least": {func(b *plcc.Builder) { b.AddCost(math.MinInt64, 1) }, plcc.ErrOverflow},
		"atoms": {func(b *plcc.Builder) { b.AddAtoms(math.MaxInt32) }, plcc.ErrTooLarge},
	} {
		b := plcc.NewBuilder(2)
		test.add(b)
		if _, err := b.Theory(); !errors.Is(err, test.want) {
			t.Errorf("%s: got %v, want %v", name, err, test.want)
		}
	}
}

func TestCostsAreSplitByRule(t *testing.T) {
	b := plcc.NewBuilder(2)
	b.SetRule(plcc.Rule{Line: 1})
	b.AddCost(-5, 1)
	b.AddCost(3, 2)
	b.SetRule(plcc.Rule{Line: 2})
	b.AddSoft(7, []plcc.Lit{-1, -2})
	theory := theorytest.Build(t, b)
	both := plcc.Assignment{false, true, true}
	if got := theory.RuleCosts(both); !slices.Equal(got, []int64{0, -2, 7}) || theory.Cost(both) != 5 {
		t.Errorf("costs %v in all %d, want 0, -2 and 7", got, theory.Cost(both))
	}
	want := []plcc.Run{{Start: 0, End: 2, Rule: 1}, {Start: 2, End: 3, Rule: 2}}
	if got := slices.Collect(theory.Soft().Runs()); !slices.Equal(got, want) {
		t.Errorf("runs %v, want %v", got, want)
	}
}

func TestExtendLeavesTheOriginalAlone(t *testing.T) {
	b := plcc.NewBuilder(3)
	b.Add([]plcc.Lit{1, 2})
	b.Add([]plcc.Lit{3})
	original := theorytest.Build(t, b)
	first, second := original.Extend(), original.Extend()
	first.Add([]plcc.Lit{-1})
	second.Add([]plcc.Lit{second.AddAtoms(1)})
	for theory, want := range map[*plcc.Theory]int{original: 3, theorytest.Build(t, first): 1, theorytest.Build(t, second): 3} {
		if got := len(theorytest.Solutions(theory)); got != want || theory.NumPublic() != 3 {
			t.Errorf("%d solutions, want %d, in\n%s", got, want, theorytest.String(theory))
		}
	}
}

func TestClearLeavesAnExtendedTheoryAlone(t *testing.T) {
	b := plcc.NewBuilder(2)
	b.Add([]plcc.Lit{1, 2})
	b.AddCost(3, 1)
	original := theorytest.Build(t, b)
	want := theorytest.String(original)
	extended := original.Extend()
	extended.Clear()
	extended.Add([]plcc.Lit{-1})
	extended.AddCost(7, 2)
	if got := theorytest.String(original); got != want {
		t.Errorf("the original became\n%s\nwant\n%s", got, want)
	}
}

func TestWithoutObjective(t *testing.T) {
	b := plcc.NewBuilder(2)
	b.Add([]plcc.Lit{1, 2})
	b.AddCost(-3, 1)
	original := theorytest.Build(t, b)
	hard, first := original.WithoutObjective(), plcc.Assignment{false, true, false}
	if hard.Sense() != plcc.Satisfy || hard.Soft().Len() != 0 || hard.Cost(first) != 0 || len(theorytest.Solutions(hard)) != 3 {
		t.Errorf("got\n%s", theorytest.String(hard))
	}
	if got := original.Cost(first); got != -3 {
		t.Errorf("the original costs %d, want -3", got)
	}
}

func TestRuleErrorWithoutAPlace(t *testing.T) {
	if got := (&plcc.RuleError{Message: "too wide"}).Error(); got != "too wide" {
		t.Errorf("got %q", got)
	}
}
