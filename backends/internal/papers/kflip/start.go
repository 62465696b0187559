package kflip

import (
	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/plcc"
)

// randomStart tosses a coin for each atom, and then brings a c-atom of each
// violated clause within its bounds. Coins alone leave a wide c-atom so far out
// that no k flips make a difference.
func randomStart(theory *plcc.Theory, random engine.Rand) plcc.Assignment {
	values := make(plcc.Assignment, theory.NumAtoms()+1)
	random.Toss(values)
	hard := theory.Hard()
	for i := range hard.Len() {
		if cards := hard.NumCards(i); cards > 0 && !hard.Holds(i, values) {
			approach(hard.Card(i, random.Intn(cards)), values, &random)
		}
	}
	return values
}

// approach flips random literals of a false c-atom until its sum reaches a bound.
func approach(card plcc.Card, values plcc.Assignment, random *engine.Rand) {
	var sum int64
	order := make([]int, len(card.Lits))
	for i, lit := range card.Lits {
		if order[i] = i; values.Holds(lit) {
			sum += card.Weight(i)
		}
	}
	rising, gap := sum < card.Lo, max(card.Lo-sum, sum-card.Hi)
	if card.Negated {
		gap = sum - card.Lo + 1
	}
	for gap > 0 {
		pick := random.Intn(len(order))
		i := order[pick]
		order[pick] = order[len(order)-1]
		order = order[:len(order)-1]
		if lit := card.Lits[i]; values.Holds(lit) != rising {
			values[lit.Atom()] = !values[lit.Atom()]
			gap -= card.Weight(i)
		}
	}
}
