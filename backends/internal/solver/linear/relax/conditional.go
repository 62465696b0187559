// Rows that hold only under a condition. Alone, each needs a big M, which makes
// it weak; several that bound one sum at different levels make a strong row.

package relax

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// conditional says that a sum, which has no constant, is at most a level if a
// column of two values, or its complement, is 1.
type conditional struct {
	sum   form
	level int64
	lit   plcc.Lit // of a column
}

func (c conditional) condition() form {
	if c.lit < 0 {
		return complement(column(int32(-c.lit)))
	}
	return column(int32(c.lit))
}

// addIf says that excess is at most 0 where a condition, which is never more than 1, is 1.
func (l *linearisation) addIf(condition, excess form) {
	condition, excess = normal(condition), normal(excess)
	l.charge(200 + 40*int64(len(excess.Terms)))
	_, most, ok := l.bounds(excess)
	if !ok || most <= 0 {
		return
	}
	var lit plcc.Lit
	if terms := condition.Terms; len(terms) == 1 && terms[0].Coef == 1-2*condition.Const && (terms[0].Coef == 1 || terms[0].Coef == -1) {
		lit = plcc.Lit(terms[0].Var) * plcc.Lit(terms[0].Coef)
	}
	if lit == 0 || l.literal {
		l.addAtMost(excess, complement(condition).Times(most))
		return
	}
	l.wantLow(condition)
	l.wantLow(excess)
	l.conditionals = append(l.conditionals, conditional{form{Terms: excess.Terms}, -excess.Const, lit})
}

func key(f form) string {
	var bytes []byte
	for _, term := range f.Terms {
		bytes = binary.AppendVarint(binary.AppendVarint(bytes, int64(term.Var)), term.Coef)
	}
	return string(binary.AppendVarint(bytes, f.Const))
}

// grouped splits items by a key, in the order in which the keys first occur.
func grouped[T any, K comparable](items []T, keyOf func(T) K) (groups [][]T) {
	index := map[K]int{}
	for _, item := range items {
		k := keyOf(item)
		if _, known := index[k]; !known {
			index[k], groups = len(groups), append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], item)
	}
	return groups
}

func (l *linearisation) addConditionals() {
	reductions := map[string]form{}
	for _, sameSum := range grouped(l.conditionals, func(c conditional) string { return key(c.sum) }) {
		if l.stopped {
			return
		}
		slices.SortStableFunc(sameSum, func(a, b conditional) int { return cmp.Compare(a.level, b.level) })
		var apart []conditional
		for _, levels := range grouped(sameSum, func(c conditional) int { return l.choiceOf[c.lit] }) {
			if len(levels) > 1 && l.choiceOf[levels[0].lit] != 0 {
				l.addChoiceOfLevels(levels, reductions)
			} else {
				apart = append(apart, levels...)
			}
		}
		l.addLadder(apart)
	}
	l.conditionals = nil
}

// addChoiceOfLevels is for conditions of which at most one holds. What they take
// from the sum's range is a column, which equal choices share and which is good to branch on.
func (l *linearisation) addChoiceOfLevels(levels []conditional, reductions map[string]form) {
	_, most, _ := l.bounds(levels[0].sum)
	var reduction form
	seen := map[plcc.Lit]bool{}
	for _, c := range levels {
		if !seen[c.lit] {
			seen[c.lit] = true
			reduction.Add(most-c.level, c.condition())
		}
	}
	reduction = reduction.Normal()
	if _, _, ok := l.bounds(reduction); !ok {
		return
	}
	name := key(reduction)
	if _, known := reductions[name]; !known {
		reductions[name] = l.addColumn(0, most-levels[0].level)
		l.addRow(reduction.Minus(reductions[name]), 0, 0)
	}
	l.addAtMost(sum(levels[0].sum, reductions[name]), constant(most))
}

// addLadder writes each conditional, and one row in which each condition takes
// from the sum's range the step from its level to the next.
func (l *linearisation) addLadder(levels []conditional) {
	if len(levels) == 0 {
		return
	}
	slices.SortStableFunc(levels, func(a, b conditional) int { return cmp.Compare(a.level, b.level) })
	least, most, _ := l.bounds(levels[0].sum)
	ladder, above := levels[0].sum.Times(1), most
	for _, c := range slices.Backward(levels) {
		l.addAtMost(c.sum.Plus(-c.level), complement(c.condition()).Times(most-c.level))
		if c.level == least && len(levels) == 1 && len(c.sum.Terms) > 1 {
			l.addEachAtLeast(c)
		}
		ladder.Add(above-c.level, c.condition())
		above = c.level
	}
	if levels[0].level != levels[len(levels)-1].level {
		l.addAtMost(ladder, constant(most))
	}
}

// addEachAtLeast is for a conditional that holds every term at its least.
func (l *linearisation) addEachAtLeast(c conditional) {
	for _, term := range c.sum.Terms {
		one := column(int32(term.Var)).Times(int64(cmp.Compare(term.Coef, 0)))
		least, most, _ := l.bounds(one)
		l.addAtMost(one.Plus(-least), complement(c.condition()).Times(most-least))
	}
}
