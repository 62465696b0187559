package knapsack

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// addKnapsack prices the atoms and bounds a weighted sum of them on one side.
func addKnapsack(t *rapid.T, b *plcc.Builder, atoms int, scale int64) {
	card := plcc.Card{Lo: -100 * scale, Hi: rapid.Int64Range(-10, 30).Draw(t, "bound") * scale}
	for atom := range plcc.Lit(atoms) {
		card.Lits = append(card.Lits, atom+1)
		card.Weights = append(card.Weights, rapid.Int64Range(-5, 12).Draw(t, "weight")*scale)
		b.AddCost(rapid.Int64Range(-9, 9).Draw(t, "cost")*scale, atom+1)
	}
	if rapid.Bool().Draw(t, "lower") {
		card.Lo, card.Hi = card.Hi, 100*scale
	}
	b.Add(nil, card)
}

func TestNeverPassesTheOptimum(t *testing.T) {
	for range 10 {
		rapid.Check(t, func(t *rapid.T) {
			base := theorytest.Draw(t, theorytest.Shape{Atoms: 8, Clauses: 3, Cards: true, Weights: true, Objective: true})
			b := base.Extend()
			for range rapid.IntRange(1, 3).Draw(t, "knapsacks") {
				addKnapsack(t, b, base.NumAtoms(), rapid.SampledFrom([]int64{1, 1<<50 + 1}).Draw(t, "scale"))
			}
			theory := theorytest.Build(t, b)
			got, err := bound(t.Context(), theory, rapid.SampledFrom([]int64{0, exactCells}).Draw(t, "cells"))
			if want, solvable := theorytest.Optimum(theory); err != nil || solvable && got > want {
				t.Fatalf("bound %d (%v), optimum %d, in\n%s", got, err, want, theorytest.String(theory))
			}
		})
	}
}

func TestIsExactOnAKnapsack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := plcc.NewBuilder(9)
		addKnapsack(t, b, 9, 1)
		theory := theorytest.Build(t, b)
		if hard := theory.Hard(); hard.Len() != 1 || hard.NumCards(0) != 1 || hard.Card(0, 0).Weights == nil {
			t.Skip("the sum became something simpler")
		}
		got, err := Bound(t.Context(), theory)
		if want, _ := theorytest.Optimum(theory); err != nil || got != want {
			t.Fatalf("bound %d (%v), optimum %d, in\n%s", got, err, want, theorytest.String(theory))
		}
	})
}

func TestPartsRoundUp(t *testing.T) {
	// All of the second item, for 2, and two thirds of the first, for 6.67.
	if got := cheapestInParts([]item{{weight: 3, price: 10}, {weight: 4, price: 2}, {weight: 1, price: 9}}, 6); got != 9 {
		t.Errorf("got %d, want 9", got)
	}
}
