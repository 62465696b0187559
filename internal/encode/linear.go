package encode

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// Linear returns a theory of linear constraints with a linear objective: each
// hard clause is a plain clause that is not empty, or one c-atom that is not
// negated, and each soft clause is one literal. Otherwise it is like [Compile],
// whose encoding it uses only for weights too large to add a guard to.
func Linear(ctx context.Context, theory *plcc.Theory, encoding string) (*plcc.Theory, error) {
	if isLinear(theory) {
		return theory, nil
	}
	fits := func(card plcc.Card, alone bool) bool {
		return alone && !card.Negated || card.Total() <= plcc.MaxSum/2
	}
	theory, err := Compile(ctx, theory, Options{Encoding: encoding, Keep: fits})
	if err != nil {
		return nil, err
	}
	l := linearizer{newRewriter(ctx, theory)}
	return l.rewrite(l.linearize)
}

func isLinear(theory *plcc.Theory) bool {
	hard, soft := theory.Hard(), theory.Soft()
	for i := range hard.Len() {
		lits, cards := len(hard.Lits(i)), hard.NumCards(i)
		if (lits == 0) == (cards == 0) || cards > 1 || cards == 1 && hard.Card(i, 0).Negated {
			return false
		}
	}
	for i := range soft.Len() {
		if len(soft.Lits(i)) != 1 {
			return false
		}
	}
	return soft.Plain()
}

type linearizer struct{ rewriter }

func (l *linearizer) linearize(cl *clause) {
	if cl.penalty > 0 && (len(cl.lits) != 1 || len(cl.cards) > 0) {
		l.harden(cl)
	}
	oneCard := len(cl.cards) == 1 && !cl.cards[0].Negated
	switch {
	case len(cl.lits)+len(cl.cards) == 0:
		atom := l.builder.AddAtoms(1)
		l.builder.Add([]plcc.Lit{atom})
		l.builder.Add([]plcc.Lit{-atom})
	case len(cl.cards) == 0, oneCard && len(cl.lits) == 0:
		l.store(cl)
	case oneCard && len(cl.lits) == 1:
		l.imply(-cl.lits[0], cl.cards[0])
	default:
		for _, card := range cl.cards {
			for _, part := range disjuncts(card) {
				guard := l.builder.AddAtoms(1)
				l.imply(guard, part)
				cl.lits = append(cl.lits, guard)
			}
		}
		l.builder.Add(cl.lits)
	}
}

// imply adds each lower bound with one more term, which meets it when guard is false.
func (l *linearizer) imply(guard plcc.Lit, card plcc.Card) {
	for _, side := range [...]plcc.Card{card, Complement(card)} {
		if side.Lo == 0 {
			continue
		}
		weights := make([]int64, len(side.Lits), len(side.Lits)+1)
		for i := range weights {
			weights[i] = side.Weight(i)
		}
		l.builder.Add(nil, plcc.Card{
			Lits: append(slices.Clip(side.Lits), -guard), Weights: append(weights, side.Lo), Lo: side.Lo, Hi: plcc.MaxSum,
		})
	}
}
