package relax

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/linear/ilp"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// addClause says that a clause holds, or else one of the excuses is 1.
func (l *linearisation) addClause(clauses *plcc.Clauses, i int, excuses []form) {
	lits, cards := clauses.Lits(i), slices.Collect(clauses.Cards(i))
	holds := l.count(lits...)
	for _, excuse := range excuses {
		holds.Add(1, excuse)
	}
	switch {
	case len(cards) == 0:
		if len(lits) == 1 && excuses == nil {
			*l.forced(lits[0]) = l.origin + 1
		}
		l.addDisjunction(holds, lits, excuses)
	case len(cards) == 1 && !cards[0].Negated && holds.Constant():
		l.addRow(l.linear(hybrid.Total(cards[0])), cards[0].Lo, cards[0].Hi)
	case len(cards) == 1 && !cards[0].Negated:
		l.addBetween(complement(holds), cards[0], cards[0].Lo, cards[0].Hi)
	default:
		for _, card := range cards {
			ranges := [][2]int64{{card.Lo, card.Hi}}
			if card.Negated {
				ranges = [][2]int64{{0, card.Lo - 1}, {card.Hi + 1, card.Total()}}
			}
			for _, r := range ranges {
				within := l.addColumn(0, 1)
				l.addBetween(within, card, r[0], r[1])
				holds.Add(1, within)
			}
		}
		l.addRow(holds, 1, ilp.Unbounded)
	}
}

// addDisjunction says that holds, the sum of some literals and excuses, is at least
// 1. "At least one of many" may be the first of several levels of their count.
func (l *linearisation) addDisjunction(holds form, lits []plcc.Lit, excuses []form) {
	const many = 3
	level := slices.IndexFunc(lits, func(lit plcc.Lit) bool { return len(lits) > many && lit < 0 })
	switch {
	case excuses != nil && len(lits) >= many:
		l.addIf(complement(sum(excuses...)), complement(l.count(lits...)))
	case excuses == nil && level >= 0 && l.choiceOf[l.resolve(-lits[level])] != 0:
		l.addIf(l.count(-lits[level]), complement(l.count(slices.Concat(lits[:level], lits[level+1:])...)))
	default:
		l.addRow(holds, 1, ilp.Unbounded)
	}
}

func (l *linearisation) addBetween(condition form, card plcc.Card, lo, hi int64) {
	total := l.linear(hybrid.Total(card))
	l.addIf(condition, total.Times(-1).Plus(lo))
	l.addIf(condition, total.Plus(-hi))
}

func (l *linearisation) addObjective() {
	objective, skeleton := l.theory.Objective(0), l.theory.Skeleton()
	cost := l.linear(objective.Linear)
	for _, i := range objective.Clauses {
		if l.stopped {
			return
		}
		violated := l.addColumn(0, 1)
		l.addClause(skeleton.Soft(), i, []form{violated})
		cost.Add(skeleton.Penalty(i), violated)
	}
	cost = cost.Normal()
	if _, _, ok := l.bounds(cost); !ok {
		l.stopped = true
	}
	l.wantLow(cost)
	l.Offset = cost.Const
	for _, term := range cost.Terms {
		l.Columns[term.Var].Cost = term.Coef
	}
}
