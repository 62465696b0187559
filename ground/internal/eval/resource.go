package eval

import (
	"fmt"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

// bindingSize is what a variable of a task counts against Limits.Size.
const bindingSize = 10

// Schedule is an instance of #disjoint or #cumulative, in the user's terms.
type Schedule struct {
	hybrid.Resource // with the tasks of no length too; its Atom and Rule are not set

	Origin     plcc.Rule
	Cumulative bool
	Bindings   []query.Binding
	Labels     [][]query.Binding // by task
	Time, Load Unit              // of the starts; of the amounts and the capacity
}

// pendingTask is one binding of a task, before its resource's units are known.
type pendingTask struct {
	present             plcc.Lit
	start, length, load amount
}

func (c *compiler) resource(q *query.Query, item *ir.Resource) func() (constraint, bool) {
	var s *Schedule
	var tasks []pendingTask
	runs := make([]func() bool, len(item.Tasks))
	for i := range item.Tasks {
		inner := q.Inner(item.Tasks[i].Locals)
		runs[i] = c.loop(inner, c.task(inner, &item.Tasks[i], func(t pendingTask) bool {
			if len(tasks) > 0 && t.start.Kind != s.Time.Kind {
				return c.machine.Fail(item.Tasks[i].At, fmt.Sprintf("one task starts at %s, and another at %s", s.Time, t.start.Unit), "")
			}
			s.Time = Unit{t.start.Kind, max(s.Time.Places, t.start.Places, t.length.Places)}
			s.Load.Places = max(s.Load.Places, t.load.Places)
			label := c.machine.Bindings(inner)
			tasks, s.Labels = append(tasks, t), append(s.Labels, label)
			c.out.held += t.start.size() + bindingSize*len(label)
			return c.fits(item.At, 0)
		}))
	}
	capacity := c.numberOrOne(item.Capacity, "a capacity")
	return func() (constraint, bool) {
		most, ok := capacity()
		tasks, s = tasks[:0], &Schedule{Origin: c.out.rule, Cumulative: item.Capacity != nil, Bindings: c.machine.Bindings(q)}
		s.Load.Places = int(most.Places)
		k := constraint{at: item.At, schedule: s}
		if !ok || !runAll(runs) {
			return k, false
		}
		c.demand(&k, c.provided(-c.fit(s, tasks, amountOf(most)), amountOf(query.Value{N: 1})))
		return k, c.sound(item.At)
	}
}

// fit completes a schedule, and returns the literal that its tasks keep to the capacity.
func (c *compiler) fit(s *Schedule, tasks []pendingTask, capacity amount) plcc.Lit {
	s.Capacity = capacity.in(s.Load.Places).Const
	for _, t := range tasks {
		s.Tasks = append(s.Tasks, hybrid.Task{
			If: presence(t.present), Start: c.out.hybrid.Affine(t.start.in(s.Time.Places)),
			Length: t.length.in(s.Time.Places).Const, Amount: t.load.in(s.Load.Places).Const,
		})
	}
	switch {
	case s.Capacity < 0:
		return never
	case len(tasks) == 0:
		return always
	}
	c.out.schedules = append(c.out.schedules, s)
	return c.out.hybrid.Fits(s.Tasks, s.Capacity)
}

// task plans q, and returns what gives each the task of the current binding, if it can be present.
func (c *compiler) task(q *query.Query, written *ir.Task, each func(pendingTask) bool) func() bool {
	conditions := c.conjunction(q, written.Conditions, query.Each)
	start := c.quantity(q, written.Start)
	length, load := c.extent(written.Length, "a task's length"), c.extent(written.Amount, "a task's amount")
	return func() bool {
		var t pendingTask
		lits, ok := conditions()
		if !ok {
			return false
		}
		if t.start, ok = start(); !ok {
			return false
		}
		if t.length, ok = length(); !ok {
			return false
		}
		if t.load, ok = load(); !ok {
			return false
		}
		if t.start.Kind.IsTemporal() && t.length.Places > 0 {
			return c.machine.Fail(written.Length.Span(), "the length of a task that starts at "+t.start.Kind.String()+" must be an integer", query.KindsHint)
		}
		t.present = c.and(lits)
		return t.present == never || each(t)
	}
}

// extent compiles a number that must not be negative.
func (c *compiler) extent(e ir.Expr, role string) quantity {
	eval := c.numberOrOne(e, role)
	return func() (amount, bool) {
		v, ok := eval()
		return amountOf(v), ok && (v.N >= 0 || c.machine.Fail(e.Span(), fmt.Sprintf("%s must not be negative, but is %s", role, v), ""))
	}
}

func (c *compiler) numberOrOne(e ir.Expr, role string) func() (query.Value, bool) {
	if e == nil {
		return func() (query.Value, bool) { return query.Value{N: 1}, true }
	}
	return c.number(e, role)
}
