package eval

import (
	"fmt"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/plcc"
)

// emitter is a clause's disjunction, compiled.
type emitter struct {
	job
	plan        *clausePlan
	machine     *query.Machine
	finders     []*finder
	collectors  []*collector
	penalty     func() (query.Value, bool)
	lits        []plcc.Lit
	cards       []plcc.Card
	constraints []constraint
}

func (j job) newEmitter(m *query.Machine, plan *clausePlan) *emitter {
	e := &emitter{
		job: j, plan: plan, machine: m, lits: make([]plcc.Lit, len(plan.literals)),
		cards: make([]plcc.Card, len(plan.cards)), constraints: make([]constraint, len(plan.constraints)),
	}
	for _, l := range plan.literals {
		e.finders = append(e.finders, j.newFinder(m, l))
	}
	for i, c := range plan.cards {
		e.collectors = append(e.collectors, j.newCollector(m, c, &e.cards[i]))
	}
	if plan.penalty != nil {
		e.penalty = m.Number(plan.penalty, "a penalty")
	}
	if j.tracing {
		j.out.describe = e.describe
	}
	return e
}

// compile returns what adds the instance of the current binding.
func (e *emitter) compile() func() bool {
	if e.plan.blanks == nil {
		return e.emit
	}
	emitAll := e.machine.Compile(e.plan.blanks, e.emit)
	return func() bool {
		e.out.midInstance = true
		ok := emitAll()
		e.out.midInstance = false
		return ok && (e.out.wrote(1) || e.machine.Halt(e.out.drain()))
	}
}

// emit adds the clause of the current binding. It works out every item even
// when one is always true, so that errors do not depend on the items' order.
func (e *emitter) emit() bool {
	width := 0
	for _, f := range e.finders {
		if f.direct {
			e.lits[width] = plcc.Lit(f.number.Eval())
			width++
		} else if lit, ok := f.find(); !ok {
			return false
		} else if lit != 0 {
			e.lits[width] = lit
			width++
		}
	}
	size := 1 + width
	for _, c := range e.collectors {
		if !c.collect() {
			return false
		}
		size += len(c.lits)
	}
	switch {
	case len(e.constraints) > 0:
		return e.emitConstrained(e.lits[:width])
	case e.penalty == nil:
		e.out.builder.Add(e.lits[:width], e.cards...)
	default:
		penalty, ok := e.price()
		if !ok {
			return false
		}
		e.out.builder.AddSoft(penalty, e.lits[:width], e.cards...)
	}
	return e.out.wrote(size) || e.machine.Halt(e.out.drain())
}

// price returns the penalty of the current binding, and sets its rank.
func (e *emitter) price() (int64, bool) {
	penalty, ok := e.penalty()
	switch {
	case !ok || e.plan.rank != nil && !e.plan.rank():
		return 0, false
	case penalty.N < 0:
		return 0, e.machine.Fail(e.plan.source.Penalty.Span(), fmt.Sprintf("the penalty %s is negative", penalty), "to reward something, use maximize")
	}
	return e.cost(penalty), true
}

func (e *emitter) emitConstrained(lits []plcc.Lit) (ok bool) {
	for i, constrain := range e.plan.constraints {
		if e.constraints[i], ok = constrain(); !ok {
			return false
		}
	}
	c, at, plain := e.plan.compiler, e.plan.source.At, disjunction{lits, e.cards}
	if e.penalty == nil {
		clauses := c.clausesOf(plain, e.constraints, true)
		return c.sound(at) && e.machine.Halt(e.addClauses(clauses)) && c.wrote(1)
	}
	penalty, ok := e.price()
	if !ok || penalty == 0 {
		return ok && c.wrote(1)
	}
	size := 1
	for _, d := range c.clausesOf(plain, e.constraints, false) {
		e.out.builder.AddSoft(penalty, d.lits, d.cards...)
		size += d.size()
	}
	return c.sound(at) && c.wrote(size)
}
