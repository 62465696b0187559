package anneal

import (
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// longestTable is the widest range of a sum whose costs are merged in a table.
	longestTable = 4096
	// mostProducts is the most entries of a table that one clause may make.
	mostProducts = 16
	// mostGuided is the most maxima in an objective that get guides. The sum of
	// more has slope enough.
	mostGuided = 8
)

func (c *compiler) addCosts() {
	c.family = int32(c.families - 1)
	objective, clauses := c.theory.Objective(0), c.theory.Skeleton().Soft()
	c.fixedCost = objective.Linear.Const
	for _, w := range objective.Linear.Lits {
		if c.goOn(50) && !c.chargePairs(w) {
			c.charge(w.Weight, c.count(w.Lit))
		}
	}
	for _, t := range objective.Linear.Terms {
		c.charge(t.Coef, c.quantity(t.Var))
	}
	for _, i := range objective.Clauses {
		lits, penalty := clauses.Lits(i), c.theory.Skeleton().Penalty(i)
		switch {
		case !c.goOn(30):
			return
		case len(lits) == 2 && clauses.NumCards(i) == 0 && c.chargeBoth(penalty, -lits[0], -lits[1]):
		default:
			c.charge(penalty, c.satisfied(clauses, i).not())
		}
	}
}

// charge adds a multiple of a form to the cost.
func (c *compiler) charge(price int64, f form) {
	c.fixedCost += price * f.constant
	for _, t := range f.terms {
		if t.source >= 0 {
			c.slots[t.source].cost += price * t.coef
		} else {
			c.nodes[^t.source].cost += price * t.coef
		}
	}
}

// chargeBoth puts the price of two literals together in a table, if each reads one variable.
func (c *compiler) chargeBoth(price int64, a, b plcc.Lit) bool {
	if c.addPair(c.taking(a), c.taking(b), soft, price) {
		return true
	}
	f, g := c.count(a), c.count(b)
	if u, v := c.soleVariable(f), c.soleVariable(g); u == none || v == none || u == v || len(f.terms)*len(g.terms) > mostProducts {
		return false
	}
	c.charge(price*f.constant, g)
	c.charge(price*g.constant, form{terms: f.terms})
	for _, x := range f.terms {
		for _, y := range g.terms {
			c.addPair(x.source, y.source, soft, price*x.coef*y.coef)
		}
	}
	return true
}

// chargePairs puts the price of a defined atom in a table, if its bodies are
// pairs of slots of the same two variables.
func (c *compiler) chargePairs(w hybrid.Weighted) bool {
	if c.theory.Role(w.Lit) != hybrid.Defined || c.step(w.Lit).Recursive {
		return false
	}
	bodies := c.step(w.Lit).Definitions[0].Bodies
	if len(bodies) == 1 && len(bodies[0]) == 2 {
		return c.chargeBoth(w.Weight, bodies[0][0], bodies[0][1])
	}
	pairs := c.asPairs(bodies)
	for _, pair := range pairs {
		c.addPair(pair[0], pair[1], soft, w.Weight)
	}
	return pairs != nil
}

// mergeCosts gathers the gates and hinges that price the same sum. Where they
// come to a price for each unit outside a range, they become a soft constraint.
func (c *compiler) mergeCosts() {
	c.family = int32(c.families - 1)
	bySum := make([][]int32, len(c.sumTerms))
	var maxima []int32
	for i, n := range c.nodes {
		switch {
		case n.cost != 0 && c.sumOf[i] != none:
			bySum[c.sumOf[i]] = append(bySum[c.sumOf[i]], int32(i))
		case n.cost > 0 && n.kind == greatest:
			maxima = append(maxima, int32(i))
		}
	}
	for sum, priced := range bySum {
		if priced != nil && c.goOn(100) {
			c.merge(form{terms: c.sumTerms[sum]}, priced)
		}
	}
	for _, i := range maxima {
		for _, t := range c.functions[i].terms {
			if value := &c.functions[^t.source]; len(maxima) <= mostGuided && len(value.terms) > 0 {
				c.addConstraint(rule{form: value.form, role: guide, overPrice: c.nodes[i].cost, maximum: i}, value.lo, value.hi)
			}
		}
	}
}

func (c *compiler) merge(sum form, priced []int32) {
	lo, hi := c.bounds(sum)
	if hi-lo >= longestTable {
		for _, i := range priced {
			c.softenHinge(sum, &c.nodes[i], lo, hi)
		}
		return
	}
	table := make([]int64, hi-lo+1)
	c.work += 3 * int64(len(table)*len(priced))
	for _, i := range priced {
		for x := range table {
			table[x] += c.nodes[i].cost * c.output(&c.nodes[i], lo+int64(x))
		}
	}
	least := slices.Min(table)
	switch r, from, to, fits := asRange(table); {
	case fits:
		r.form = sum
		c.addConstraint(r, lo+from, lo+to)
		c.fixedCost += least
	case len(priced) == 1:
		return
	default:
		c.addNode(node{kind: lookup, a: int64(len(c.tables)) - lo, cost: 1}, function{form: sum, lo: least, hi: slices.Max(table)})
		c.tables = append(c.tables, table...)
	}
	for _, i := range priced {
		c.nodes[i].cost = 0
	}
}

func (c *compiler) softenHinge(sum form, n *node, lo, hi int64) {
	switch {
	case n.kind != hinge || n.cost < 0 || n.b%n.a != 0:
		return
	case n.a > 0:
		c.addConstraint(rule{form: sum, role: soft, overPrice: n.cost * n.a}, lo, -n.b/n.a)
	default:
		c.addConstraint(rule{form: sum, role: soft, underPrice: -n.cost * n.a}, -n.b/n.a, hi)
	}
	n.cost = 0
}

// asRange reports whether a table is flat at its least from one index to
// another, and rises evenly on each side.
func asRange(table []int64) (r rule, from, to int64, fits bool) {
	least, last := slices.Min(table), int64(len(table)-1)
	from = int64(slices.Index(table, least))
	for to = from; to < last && table[to+1] == least; {
		to++
	}
	r = rule{role: soft, underPrice: table[max(from-1, 0)] - least, overPrice: table[min(to+1, last)] - least}
	for x, cost := range table {
		if cost != least+r.price(&constraint{lo: from, hi: to}, int64(x)) {
			return r, 0, 0, false
		}
	}
	return r, from, to, true
}

// price returns what a soft constraint really costs at a sum.
func (r *rule) price(c *constraint, sum int64) int64 {
	return r.underPrice*max(c.lo-sum, 0) + r.overPrice*max(sum-c.hi, 0)
}
