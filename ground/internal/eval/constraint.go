package eval

import (
	"fmt"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

// constraint is an instance of a comparison of quantities, of braces or of a
// resource: all its excesses are at most 0 or, if it is negated, not all.
type constraint struct {
	at       source.Span
	excesses []amount // in normal form; none is at most 0 by its bounds alone
	negated  bool
	unmet    int64     // if positive, the last excess is at least that by its bounds
	schedule *Schedule // of a resource
}

// known returns always or never if the bounds settle the constraint, and else 0.
func (k *constraint) known() plcc.Lit {
	switch {
	case len(k.excesses) > 0 && k.unmet == 0:
		return 0
	case k.negated == (k.unmet > 0):
		return always
	}
	return never
}

// demand adds an excess to a constraint.
func (c *compiler) demand(k *constraint, excess amount) {
	excess.Linear = c.normal(excess.Linear)
	if lo, hi := c.out.hybrid.Bounds(excess.Linear); hi > 0 && k.unmet == 0 {
		k.excesses, k.unmet = append(k.excesses, excess), max(lo, 0)
	}
}

// relate adds to a constraint, which is not negated yet, that a op b.
func (c *compiler) relate(k *constraint, a amount, op ir.Relation, b amount) bool {
	if a.Kind != b.Kind {
		return c.machine.Fail(k.at, fmt.Sprintf("%s compares %s with %s", query.Excerpt(k.at), a.Unit, b.Unit), "write a date as #2027-03-01 and a time as #07:30")
	}
	if op == ir.Gt || op == ir.Ge {
		a, b = b, a
	}
	excess := a.less(b)
	switch op {
	case ir.Lt, ir.Gt:
		excess.Linear = excess.Plus(1)
	case ir.Eq, ir.Ne:
		c.demand(k, b.less(a))
		k.negated = op == ir.Ne
	}
	c.demand(k, excess)
	return c.sound(k.at)
}

// constraint compiles an item that is no atom, or its negation.
func (c *compiler) constraint(q *query.Query, item ir.Item, positive bool) func() (constraint, bool) {
	switch item := item.(type) {
	case *ir.Comparison:
		op := item.Op
		if !positive {
			op = query.Negation[op]
		}
		return c.comparison(q, item, op)
	case *ir.Cardinality:
		return c.between(q, item.At, c.total(q, item), item.Lo, item.Hi, item.Not == positive)
	}
	return c.resource(q, item.(*ir.Resource))
}

func (c *compiler) comparison(q *query.Query, item *ir.Comparison, op ir.Relation) func() (constraint, bool) {
	left := c.quantity(q, item.Left)
	if r, isRange := item.Right.(*ir.Range); isRange {
		return c.membership(item, left, r, op == ir.Ne)
	}
	right := c.quantity(q, item.Right)
	return func() (constraint, bool) {
		k := constraint{at: item.At}
		a, ok := left()
		if !ok {
			return k, false
		}
		b, ok := right()
		ok = ok && c.relate(&k, a, op, b)
		return k, ok
	}
}

func (c *compiler) membership(item *ir.Comparison, member quantity, r *ir.Range, negated bool) func() (constraint, bool) {
	least, most := c.value(r.Lo), c.value(r.Hi)
	return func() (constraint, bool) {
		k := constraint{at: item.At, negated: negated}
		a, ok := member()
		if !ok {
			return k, false
		}
		lo, ok := least()
		if !ok {
			return k, false
		}
		hi, ok := most()
		ok = ok && c.machine.IsRange(r.At, lo, hi) && c.relate(&k, a, ir.Ge, amountOf(lo)) && c.relate(&k, a, ir.Le, amountOf(hi))
		if ok && a.Places > 0 { // a range holds only whole numbers
			c.demand(&k, a.less(amount{Linear: c.out.hybrid.Quotient(a.Linear, ir.Pow10(a.Places))}))
		}
		return k, ok
	}
}

// between compiles the bounds of a sum, each of which may be nil.
func (c *compiler) between(q *query.Query, at source.Span, sum quantity, lo, hi ir.Expr, negated bool) func() (constraint, bool) {
	var bounds [2]quantity
	for i, bound := range [2]ir.Expr{lo, hi} {
		if bound != nil {
			bounds[i] = c.quantity(q, bound)
		}
	}
	return func() (constraint, bool) {
		k := constraint{at: at, negated: negated}
		total, ok := sum()
		for i, op := range [2]ir.Relation{ir.Ge, ir.Le} {
			if ok && bounds[i] != nil {
				var bound amount
				bound, ok = bounds[i]()
				ok = ok && c.relate(&k, total, op, bound)
			}
		}
		return k, ok
	}
}

// total compiles the sum of the elements between braces.
func (c *compiler) total(q *query.Query, item *ir.Cardinality) quantity {
	planned := c.planCard(q, &ir.Cardinality{Node: item.Node, Elements: item.Elements}, true)
	var braces *collector
	c.later(func() { braces = c.newCollector(c.machine, planned, new(plcc.Card)) })
	return func() (amount, bool) {
		if !braces.collect() {
			return amount{}, false
		}
		return braces.total(), true
	}
}
