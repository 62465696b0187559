package local

import (
	"math"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// leastBudgetWidth keeps narrow bounds among the ordinary constraints.
const leastBudgetWidth = 8

// addPrice charges the assignments in which lit holds.
func (c *compiler) addPrice(lit plcc.Lit, price int64) {
	slots, taken := c.spell(lit)
	if !taken {
		c.floor += price
		price = -price
	}
	for _, s := range slots {
		c.prices[s] += price
	}
}

// findBudget returns the one hard clause, if the theory has no objective, that
// bounds a sum over most of the atoms. Such a bound is better kept than repaired.
func (c *compiler) findBudget() int {
	hard, budget := c.theory.Hard(), none
	if c.optimising() || hard.Plain() {
		return none
	}
	for i := range hard.Len() {
		if hard.NumCards(i) != 1 || len(hard.Lits(i)) > 0 {
			continue
		}
		if card := hard.Card(i, 0); !card.Negated && card.Hi > 1 && len(card.Lits) >= max(leastBudgetWidth, c.theory.NumAtoms()/2+1) {
			if budget != none {
				return none
			}
			budget = i
		}
	}
	return budget
}

// addBudget turns the side of a bound that the other clauses push against into
// prices and a limit. Its other side stays a constraint.
func (c *compiler) addBudget(card plcc.Card) {
	total := card.Total()
	upper := card.Lo == 0 || card.Hi < total && c.wanted(card.Lits)
	sign, lo, hi := plcc.Lit(1), card.Lo, total
	c.limit = card.Hi
	if !upper {
		sign, lo, hi = -1, 0, card.Hi
		c.limit = total - card.Lo
	}
	c.prices = make([]int64, len(c.owner))
	for i, lit := range card.Lits {
		c.addPrice(sign*lit, card.Weight(i))
	}
	if l := &c.linear; lo > 0 || hi < total {
		c.addSum(card, lo, hi)
		l.disjunctions = append(l.disjunctions, disjunction{start: int32(len(l.sums) - 1), end: int32(len(l.sums))})
	}
}

// wanted reports whether the hard clauses name the literals more often than
// their negations.
func (c *compiler) wanted(lits []plcc.Lit) bool {
	hard := c.theory.Hard()
	balance := make([]int, c.theory.NumAtoms()+1)
	for i := range hard.Len() {
		for _, lit := range hard.Lits(i) {
			balance[lit.Atom()] += int(lit / lit.Atom())
		}
	}
	total := 0
	for _, lit := range lits {
		total += balance[lit.Atom()] * int(lit/lit.Atom())
	}
	return total >= 0
}

// levelPrices moves what every slot of a variable costs into the floor, and
// takes the measure of the costs that remain.
func (c *compiler) levelPrices() {
	if c.prices == nil {
		return
	}
	for v := range c.variables() {
		prices := c.prices[c.first[v]:c.first[v+1]]
		least := slices.Min(prices)
		for i := range prices {
			prices[i] -= least
		}
		c.floor += least
	}
	count, total := 0.0, 0.0
	c.leastCost, c.greatestCost = math.MaxInt64, 1
	note := func(cost int64) {
		if cost > 0 {
			count, total = count+1, total+float64(cost)
			c.leastCost, c.greatestCost = min(c.leastCost, float64(cost)), max(c.greatestCost, float64(cost))
		}
	}
	for _, cost := range slices.Concat(c.prices, c.soft.penalties) {
		note(cost)
	}
	for _, d := range c.linear.disjunctions {
		note(d.penalty)
	}
	if count == 0 {
		note(1)
	}
	c.meanCost = total / count
}

// onlyPrices reports whether no cost depends on two variables.
func (m *Model) onlyPrices() bool {
	return len(m.soft.penalties) == 0 && !slices.ContainsFunc(m.linear.disjunctions, func(d disjunction) bool { return d.penalty > 0 })
}
