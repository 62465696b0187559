package eval

import (
	"fmt"
	"slices"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/hybrid"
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

// literalOf returns a literal that holds when the constraint does.
func (c *compiler) literalOf(k constraint) plcc.Lit {
	if known := k.known(); known != 0 {
		return known
	}
	lits := make([]plcc.Lit, len(k.excesses))
	for i, excess := range k.excesses {
		lits[i] = c.atMostZero(excess.Linear)
	}
	if k.negated {
		return -c.and(lits)
	}
	return c.and(lits)
}

// atMostZero takes a normal form that its bounds do not settle. One that is a
// disjunction or a conjunction of literals becomes that, as engines know more about those.
func (c *compiler) atMostZero(l hybrid.Linear) plcc.Lit {
	if len(l.Terms) > 0 {
		return c.out.hybrid.AtMostZero(l)
	}
	lowering, lightest := make([]plcc.Lit, len(l.Lits)), int64(hybrid.Unbounded)
	for i, w := range l.Lits {
		if lowering[i] = w.Lit; w.Weight > 0 {
			lowering[i] = -w.Lit
		}
		lightest = min(lightest, max(w.Weight, -w.Weight))
	}
	switch lo, hi := c.out.hybrid.Bounds(l); {
	case hi <= lightest:
		return c.or(lowering)
	case lo+lightest > 0:
		return c.and(lowering)
	}
	return c.out.hybrid.AtMostZero(l)
}

// card returns the constraint as one c-atom, if it is about one sum of literals.
func (k *constraint) card() (card plcc.Card, ok bool) {
	first, lo := k.excesses[0].Linear, int64(-hybrid.Unbounded)
	switch {
	case len(first.Terms) > 0 || len(k.excesses) > 2:
		return card, false
	case len(k.excesses) == 2 && !opposite(first, k.excesses[1].Linear):
		return card, false
	case len(k.excesses) == 2:
		lo = first.Const + k.excesses[1].Const
	}
	card = first.Card(lo, 0)
	card.Negated = k.negated
	return card, true
}

// disjunction is a clause that is being put together.
type disjunction struct {
	lits  []plcc.Lit
	cards []plcc.Card
}

// include adds that a normal form is at most 0.
func (c *compiler) include(d *disjunction, l hybrid.Linear) {
	if len(l.Terms) == 0 {
		d.cards = append(d.cards, l.Card(-hybrid.Unbounded, 0))
	} else {
		d.lits = append(d.lits, c.out.hybrid.AtMostZero(l))
	}
}

// clausesOf returns the clauses that say that an item of d, or one of the
// constraints, holds. If they may be several, one conjunction is multiplied out.
func (c *compiler) clausesOf(d disjunction, constraints []constraint, several bool) []disjunction {
	if slices.ContainsFunc(constraints, func(k constraint) bool { return k.known() == always }) {
		return nil
	}
	d = disjunction{slices.Clip(d.lits), slices.Clip(d.cards)}
	var split []amount
	for _, k := range constraints {
		if k.known() == never {
			continue
		}
		switch card, isCard := k.card(); {
		case isCard:
			d.cards = append(d.cards, card)
		case k.negated:
			for _, excess := range k.excesses {
				c.include(&d, negation(excess.Linear))
			}
		case len(k.excesses) > 1 && several && split == nil:
			split = k.excesses
		default:
			d.lits = append(d.lits, c.literalOf(k))
		}
	}
	if split == nil {
		return []disjunction{d}
	}
	clauses := make([]disjunction, len(split))
	for i, excess := range split {
		clauses[i] = disjunction{slices.Clip(d.lits), slices.Clip(d.cards)}
		c.include(&clauses[i], excess.Linear)
	}
	return clauses
}

// addClauses writes the clauses of one instance of a hard statement.
func (j job) addClauses(clauses []disjunction) error {
	inside := j.out.midInstance
	for i, d := range clauses {
		j.out.builder.Add(d.lits, d.cards...)
		j.out.midInstance = inside || i < len(clauses)-1
		if !j.out.wrote(d.size()) {
			if err := j.out.drain(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d disjunction) size() int {
	size := 1 + len(d.lits)
	for _, card := range d.cards {
		size += len(card.Lits)
	}
	return size
}
