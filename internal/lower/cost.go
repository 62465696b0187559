package lower

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// scales returns a factor for each of the highest ranks that fit in one cost,
// such that a gain of 1 outweighs all the ranks below.
func scales(t *hybrid.Theory) []int64 {
	ranks := len(t.Ranks())
	if ranks < 2 {
		return slices.Repeat([]int64{1}, ranks)
	}
	sizes := costSizes(t)
	factors, total := []int64{1}, big.NewInt(sizes[0])
	for rank := 1; rank < ranks; rank++ {
		lo, hi := t.Span(rank)
		total.Mul(total, big.NewInt(hi-lo+1)).Add(total, big.NewInt(sizes[rank]))
		if total.Cmp(big.NewInt(plcc.MaxSum)) > 0 {
			break
		}
		for i := range factors {
			factors[i] *= hi - lo + 1
		}
		factors = append(factors, 1)
	}
	return factors
}

// costSizes bounds, for each rank, the sizes of the costs that it lowers to,
// added up. None is 0, so that the factors fit whenever the costs do.
func costSizes(t *hybrid.Theory) []int64 {
	sizes := slices.Repeat([]int64{1}, len(t.Ranks()))
	skeleton := t.Skeleton()
	for rule, cost := range plcc.FixedCosts(skeleton) {
		sizes[t.RankOf(rule)] += max(cost, -cost)
	}
	for run := range skeleton.Soft().Runs() {
		for i := run.Start; i < run.End; i++ {
			sizes[t.RankOf(run.Rule)] += skeleton.Penalty(i)
		}
	}
	for _, cost := range t.Costs() {
		// Bits span at most twice the range, and the least value is paid besides.
		lo, hi := t.Bounds(hybrid.Linear{Terms: []hybrid.Term{cost.Term}})
		sizes[t.RankOf(cost.Rule)] += 3*(hi-lo) + max(lo, -lo)
	}
	return sizes
}

func (l *lowering) costs(factors []int64) {
	l.builder.SetSense(l.theory.Sense())
	for rank, factor := range factors {
		l.theory.CopySoft(l.builder, rank, factor)
	}
	for _, cost := range l.theory.Costs() {
		rank := l.theory.RankOf(cost.Rule)
		if rank >= len(factors) {
			continue
		}
		l.setRule(cost.Rule)
		form := l.forms[cost.Var].Times(cost.Coef).Times(factors[rank])
		for _, w := range form.Lits {
			if w.Weight < 0 {
				w, form.Const = hybrid.Weighted{Lit: -w.Lit, Weight: -w.Weight}, form.Const+w.Weight
			}
			l.builder.AddCost(w.Weight, w.Lit)
		}
		l.builder.AddFixedCost(form.Const)
	}
}

// tooManyRanks blames a rule of the first rank that does not fit.
func tooManyRanks(t *hybrid.Theory, fit int) error {
	rules, level := t.Skeleton().Rules(), t.Ranks()[fit].Level
	blamed := slices.IndexFunc(rules, func(r plcc.Rule) bool { return r.Rank == level && r.File != "" })
	return &plcc.RuleError{
		Rule:    rules[max(blamed, 0)],
		Message: fmt.Sprintf("plain PL^cc has one cost, and only the highest %d of these %d ranks fit in its 62 bits", fit, len(t.Ranks())),
		Hint:    "psc solve takes any number of ranks; to export the model, merge some ranks or use smaller weights",
	}
}
