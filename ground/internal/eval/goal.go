package eval

import (
	"math"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

type goal struct{ *ir.Goal }

func (g goal) header() *ir.Statement { return &g.Statement }

// objective adds the costs of one minimize or maximize statement, whose
// unweighted elements form one set.
type objective struct {
	job
	goal   *ir.Goal
	seen   litSet
	ghosts ghosts
	tried  int64
}

func (g goal) ground(j job) (tried int64, err error) {
	sense, sign := plcc.Minimize, int64(1)
	if g.Maximize {
		sense, sign = plcc.Maximize, -1
	}
	j.setRule(j.places.rule(&g.Statement))
	if err := j.setFixedRank(g.Vars, g.Rank, sense); err != nil {
		return 0, err
	}
	o := &objective{job: j, goal: g.Goal, ghosts: newGhosts(g.Elements)}
	if g.Value != nil {
		err = o.addValue(g.Value, sign)
	}
	for i := 0; i < len(g.Elements) && err == nil; i++ {
		err = o.addElement(&g.Elements[i], sign)
	}
	return o.tried, err
}

// run is compiler.run for a query whose bindings a trace shows.
func (o *objective) run(c *compiler, q *query.Query, each func() bool) error {
	o.out.describe = func(bool) Instance { return o.instance(&o.goal.Statement, c.machine.Bindings(q)) }
	tried, err := c.run(q, each)
	o.tried += tried
	return err
}

func (o *objective) addElement(written *ir.Element, sign int64) error {
	c := o.newCompiler(o.goal.Vars)
	e := o.planElement(c.scope.NewQuery(written.Locals), written)
	var f *finder
	weigh := func() (query.Value, bool) { return query.Value{N: 1}, true }
	c.later(func() {
		f = o.newFinder(c.machine, e.literal)
		if e.weight != nil {
			weigh = c.machine.Number(e.weight, "a weight")
		}
	})
	return o.run(c, e.query, func() bool {
		lit, ok := f.find()
		if !ok || e.weight == nil && !o.fresh(lit, f) {
			return ok
		}
		if o.ghosts.size() > o.limits.Size {
			return c.machine.Halt(o.limits.tooLarge(written.At))
		}
		weight, ok := weigh()
		if !ok {
			return false
		}
		cost := sign * max(o.cost(weight), -math.MaxInt64)
		if lit == 0 { // a negated atom outside its domain
			o.out.builder.AddFixedCost(cost)
		} else {
			o.out.builder.AddCost(cost, lit)
		}
		return c.wrote(2)
	})
}

func (o *objective) fresh(lit plcc.Lit, f *finder) bool {
	if lit == 0 {
		return o.ghosts.add(f)
	}
	return o.seen.add(lit)
}

// addValue takes sums apart, so that no form holds a whole objective, and each
// cost has the binding that it came from.
func (o *objective) addValue(e ir.Expr, sign int64) error {
	if op, isOperation := e.(*ir.Operation); isOperation && op.Quantity && (op.Op == ir.Add || op.Op == ir.Sub) && o.isSum(op) {
		if err := o.addValue(op.Left, sign); err != nil {
			return err
		}
		if op.Op == ir.Sub {
			sign = -sign
		}
		return o.addValue(op.Right, sign)
	}
	c := o.newCompiler(o.goal.Vars)
	add := func(conditions []plcc.Lit, term amount) bool {
		return c.addCost(conditions, amount{term.Times(sign), term.Unit}) && c.sound(e.Span())
	}
	if sum, isAggregate := e.(*ir.Aggregate); isAggregate && o.isSum(sum) {
		q := c.scope.NewQuery(sum.Locals)
		return o.run(c, q, c.terms(q, sum, add))
	}
	q := c.scope.NewQuery(nil)
	q.Plan()
	value := c.quantity(q, e)
	return o.run(c, q, func() bool {
		term, ok := value()
		return ok && add(nil, term)
	})
}

// isSum reports whether a #sum over decisions is among the terms of an expression.
func (o *objective) isSum(e ir.Expr) bool {
	switch e := e.(type) {
	case *ir.Operation:
		return (e.Op == ir.Add || e.Op == ir.Sub) && (o.isSum(e.Left) || o.isSum(e.Right))
	case *ir.Aggregate:
		return e.Quantity && e.Op == ir.Sum
	}
	return false
}

// addCost adds what is paid when all the conditions hold. A price for several
// literals is a soft clause, which needs no atom for their conjunction.
func (c *compiler) addCost(conditions []plcc.Lit, a amount) bool {
	places, builder := c.placesFor(a.Places), c.out.hybrid
	switch cost := c.normal(a.in(places)); {
	case cost.Constant() && cost.Const == 0:
		return true
	case cost.Constant() && cost.Const > 0 && len(conditions) > 1:
		for i := range conditions {
			conditions[i] = -conditions[i]
		}
		builder.AddSoft(cost.Const, conditions)
		return c.wrote(1 + len(conditions))
	}
	cost := c.normal(c.provided(c.and(conditions), a).in(places))
	builder.Minimise(hybrid.Linear{Terms: cost.Terms, Const: cost.Const})
	for _, w := range cost.Lits {
		builder.AddCost(w.Weight, w.Lit)
		if !c.wrote(2) {
			return false
		}
	}
	return c.wrote(1)
}
