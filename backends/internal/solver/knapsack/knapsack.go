// Package knapsack bounds the cost of a theory from below by taking each of its
// weighted sums as a knapsack. Clause learning is weakest on just those.
package knapsack

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// exactCells is the size of all tables for exact bounds: some tens of milliseconds.
const exactCells = 40_000_000

// item is a literal that would bring a sum nearer to its bound, at a price.
type item struct {
	atom          plcc.Lit
	weight, price int64
}

// Bound returns a cost that every solution reaches.
func Bound(ctx context.Context, theory *plcc.Theory) (int64, error) {
	return bound(ctx, theory, exactCells)
}

func bound(ctx context.Context, theory *plcc.Theory, cells int64) (int64, error) {
	total, hard, soft := theory.FixedCost(), theory.Hard(), theory.Soft()
	if hard.Plain() || soft.Len() == 0 {
		return total, nil
	}
	// prices says, by atom, how much more it costs true than false.
	prices := make([]int64, theory.NumAtoms()+1)
	for i := range soft.Len() {
		if lits := soft.Lits(i); len(lits) == 1 && soft.NumCards(i) == 0 {
			prices[lits[0].Atom()] -= theory.Penalty(i) * sign(lits[0])
		}
	}
	err := plcc.EachClause(ctx, hard, func(i int) {
		if hard.NumCards(i) != 1 || len(hard.Lits(i)) > 0 {
			return
		}
		card := hard.Card(i, 0)
		if card.Negated || card.Weights == nil {
			return
		}
		// An upper bound is a lower bound on the negations.
		for _, side := range []struct{ direction, need int64 }{{1, card.Lo}, {-1, card.Total() - card.Hi}} {
			items, need := shortfall(card, prices, side.direction, side.need)
			if need <= 0 {
				continue
			}
			if need <= cells/int64(len(items)) && need <= exactCells/8 {
				total, cells = total+cheapest(items, need), cells-need*int64(len(items))
			} else {
				total += cheapestInParts(items, need)
			}
			for _, it := range items {
				prices[it.atom] = 0 // no price counts twice
			}
		}
	})
	return total, err
}

func sign(lit plcc.Lit) int64 { return int64(lit / lit.Atom()) }

// shortfall takes every literal that costs nothing, and returns the others and
// the weight that is still needed.
func shortfall(card plcc.Card, prices []int64, direction, need int64) ([]item, int64) {
	var items []item
	for i, lit := range card.Lits {
		if price := prices[lit.Atom()] * sign(lit) * direction; price > 0 {
			items = append(items, item{lit.Atom(), card.Weights[i], price})
		} else {
			need -= card.Weights[i]
		}
	}
	return items, need
}

// cheapest returns the least price of items that weigh need or more.
func cheapest(items []item, need int64) int64 {
	least := slices.Repeat([]int64{math.MaxInt64 / 2}, int(need)+1)
	least[0] = 0
	for _, it := range items {
		for weight := need; weight > 0; weight-- {
			least[weight] = min(least[weight], it.price+least[max(weight-it.weight, 0)])
		}
	}
	return least[need]
}

// cheapestInParts is cheapest if a part of an item could be had.
func cheapestInParts(items []item, need int64) (total int64) {
	slices.SortFunc(items, func(a, b item) int {
		highA, lowA := bits.Mul64(uint64(a.price), uint64(b.weight))
		highB, lowB := bits.Mul64(uint64(b.price), uint64(a.weight))
		return cmp.Or(cmp.Compare(highA, highB), cmp.Compare(lowA, lowB))
	})
	for _, it := range items {
		if it.weight >= need {
			high, low := bits.Mul64(uint64(it.price), uint64(need))
			part, rest := bits.Div64(high, low, uint64(it.weight))
			return total + int64(part+min(rest, 1))
		}
		total, need = total+it.price, need-it.weight
	}
	return total
}
