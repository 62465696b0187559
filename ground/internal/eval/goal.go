package eval

import (
	"math"

	"github.com/psc-lang/psc/ground/internal/eval/query"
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
}

func (g goal) ground(j job) (tried int64, err error) {
	j.out.builder.SetRule(j.places.rule(&g.Statement))
	o := &objective{job: j, goal: g.Goal, ghosts: newGhosts(g.Elements)}
	for i := 0; i < len(g.Elements) && err == nil; i++ {
		var more int64
		more, err = o.addElement(&g.Elements[i])
		tried += more
	}
	return tried, err
}

func (o *objective) addElement(written *ir.Element) (int64, error) {
	scope := query.NewScope(o.ctx, o.env, o.goal.Vars)
	e := o.planElement(scope.NewQuery(written.Locals), written)
	m := scope.NewMachine(o.ctx)
	finder, weigh := o.newFinder(m, e.literal), func() (int64, bool) { return 1, true }
	if e.weight != nil {
		weigh = m.Integer(e.weight, "a weight")
	}
	o.out.describe = func(bool) Instance { return o.instance(&o.goal.Statement, m.Bindings(e.query)) }
	return finish(m, m.Compile(e.query, func() bool {
		lit, ok := finder.find()
		if !ok || e.weight == nil && !o.fresh(lit, finder) {
			return ok
		}
		if o.ghosts.size() > o.limits.Size {
			return m.Halt(o.limits.tooLarge(written.At))
		}
		weight, ok := weigh()
		if ok {
			o.addCost(weight, lit)
		}
		return ok && (o.out.wrote(2) || m.Halt(o.out.drain()))
	}))
}

func (o *objective) fresh(lit plcc.Lit, f *finder) bool {
	if lit == 0 {
		return o.ghosts.add(f)
	}
	return o.seen.add(lit)
}

// addCost takes 0 for a literal that is always true.
func (o *objective) addCost(weight int64, lit plcc.Lit) {
	if o.goal.Maximize {
		weight = -max(weight, -math.MaxInt64)
	}
	if lit == 0 {
		o.out.builder.AddFixedCost(weight)
	} else {
		o.out.builder.AddCost(max(weight, -math.MaxInt64), lit)
	}
}
