package eval

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

type clause struct{ *ir.Clause }

func (c clause) header() *ir.Statement { return &c.Statement }

// clausePlan is a clause as a query and a disjunction. The query finds the
// instances that the data leaves open: every data item is false in them, and
// no negated atom is outside its domain.
type clausePlan struct {
	source   *ir.Clause
	body     *query.Query
	blanks   *query.Query // if an instance is several clauses, binds the '_' that tell them apart
	literals []literal
	cards    []*card
	penalty  *query.Term
	premises []premise // only when tracing
}

// disjunct is an item, with its sign in the disjunction.
type disjunct struct {
	item     ir.Item
	positive bool
}

func (c clause) ground(j job) (int64, error) {
	j.out.builder.SetRule(j.places.rule(&c.Statement))
	plan := j.planClause(c.Clause)
	j.out.forecast = forecast{estimate: plan.cost(), rehearse: func(out *output) error {
		rehearsal := j
		rehearsal.out = out
		_, err := rehearsal.run(plan)
		return cmp.Or(out.drain(), err)
	}}
	return j.run(plan)
}

func (j job) run(plan *clausePlan) (int64, error) {
	if shares := j.team.divide(plan.body, plan.cost()); shares.workers > 1 {
		return shares.run(j.ctx, j.share(plan))
	}
	m := plan.body.Scope().NewMachine(j.ctx)
	return finish(m, m.Compile(plan.body, j.newEmitter(m, plan).compile()))
}

// share is the task of one of several threads: to fill a builder of its own.
func (j job) share(plan *clausePlan) task {
	return func(m *query.Machine, flush func() error) (func() bool, func() error) {
		own := j
		own.out = &output{builder: j.newBuilder(), batch: backlog, flush: flush}
		return own.newEmitter(m, plan).compile(), func() error {
			own.out.pending = 0
			j.out.builder.Take(own.out.builder)
			return j.out.drain()
		}
	}
}

func (j job) planClause(c *ir.Clause) *clausePlan {
	scope := query.NewScope(j.ctx, j.env, c.Vars)
	plan := &clausePlan{source: c, body: scope.NewQuery(scope.Globals())}
	data, decisions := j.disjuncts(c)
	for _, d := range data {
		plan.body.Assume(d.item, !d.positive, query.Some)
	}
	j.requireAtoms(plan, decisions)
	plan.body.Plan()
	j.planDisjunction(plan, decisions)
	if j.tracing {
		plan.premises = planPremises(scope, data)
	}
	return plan
}

// disjuncts sorts a clause's items into data and decisions. The sign of a data
// item is that of the whole item; that of a decision has its 'not' folded in.
func (j job) disjuncts(c *ir.Clause) (data, decisions []disjunct) {
	for i, item := range slices.Concat(c.Left, c.Right) {
		right := i >= len(c.Left)
		if atom, isAtom := item.(*ir.Atom); isAtom && j.program.Preds[atom.Pred].Kind == ir.Decision {
			decisions = append(decisions, disjunct{item, right != atom.Not})
		} else if card, isCard := item.(*ir.Cardinality); isCard {
			decisions = append(decisions, disjunct{item, right != card.Not})
		} else {
			data = append(data, disjunct{item, right})
		}
	}
	return data, decisions
}

// requireAtoms makes the domains of negated atoms conditions of the clause, and
// rewrites the atoms that have ranges or '_'.
func (j job) requireAtoms(plan *clausePlan, decisions []disjunct) {
	wide := func(d disjunct) bool {
		atom, isAtom := d.item.(*ir.Atom)
		return !isAtom || slices.ContainsFunc(atom.Args, plan.body.Scope().Anonymous)
	}
	// "If p(_) then ..." becomes one plain clause for each atom, unless that
	// would multiply a penalty or copy another wide item.
	expand := plan.source.Penalty == nil && !slices.ContainsFunc(decisions[slices.IndexFunc(decisions, wide)+1:], wide)
	for i, d := range decisions {
		written, isAtom := d.item.(*ir.Atom)
		if !isAtom {
			continue
		}
		atom := &ir.Atom{Node: written.Node, Pred: written.Pred, Args: plan.body.Spread(written.Args)}
		if !d.positive {
			j.domains[atom.Pred].require(plan.body, atom.Args, query.Some)
		}
		if decisions[i].item = atom; wide(d) && (d.positive || !expand) {
			decisions[i].item = &ir.Cardinality{Node: atom.Node, Lo: &ir.Literal{Value: 1}, Elements: []ir.Element{{Literal: *atom}}}
		}
	}
}

func (j job) planDisjunction(plan *clausePlan, decisions []disjunct) {
	for _, d := range decisions {
		switch item := d.item.(type) {
		case *ir.Atom:
			q, domain := plan.body, j.domains[item.Pred]
			if slices.ContainsFunc(item.Args, q.Scope().Anonymous) {
				q = q.Inner(nil)
				domain.require(q, item.Args, query.Each)
				q.Plan()
				plan.blanks = q
			}
			plan.literals = append(plan.literals, planLiteral(q, domain, item.Args, d.positive))
		case *ir.Cardinality:
			plan.cards = append(plan.cards, j.planCard(plan.body, item, d.positive))
		}
	}
	plan.penalty = plan.body.Scope().Term(plan.source.Penalty)
}

// cost estimates the work of grounding the clause.
func (p *clausePlan) cost() float64 {
	each := float64(1 + len(p.literals))
	for _, c := range p.cards {
		each += c.cost()
	}
	if p.blanks != nil {
		each = p.blanks.Cost() + each*p.blanks.Bindings()
	}
	return p.body.Cost() + each*p.body.Bindings()
}

// emitter is a clause's disjunction, compiled.
type emitter struct {
	job
	plan       *clausePlan
	machine    *query.Machine
	finders    []*finder
	collectors []*collector
	penalty    func() (int64, bool)
	lits       []plcc.Lit
	cards      []plcc.Card
}

func (j job) newEmitter(m *query.Machine, plan *clausePlan) *emitter {
	e := &emitter{job: j, plan: plan, machine: m, lits: make([]plcc.Lit, len(plan.literals)), cards: make([]plcc.Card, len(plan.cards))}
	for _, l := range plan.literals {
		e.finders = append(e.finders, j.newFinder(m, l))
	}
	for i, c := range plan.cards {
		e.collectors = append(e.collectors, j.newCollector(m, c, &e.cards[i]))
	}
	if plan.penalty != nil {
		e.penalty = m.Integer(plan.penalty, "a penalty")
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
			e.lits[width] = plcc.Lit(f.poly.Eval(f.registers))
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
	if e.penalty == nil {
		e.out.builder.Add(e.lits[:width], e.cards...)
	} else if !e.emitSoft(e.lits[:width]) {
		return false
	}
	return e.out.wrote(size) || e.machine.Halt(e.out.drain())
}

func (e *emitter) emitSoft(lits []plcc.Lit) bool {
	penalty, ok := e.penalty()
	switch {
	case !ok:
		return false
	case penalty < 0:
		return e.machine.Fail(e.plan.source.Penalty.Span(), fmt.Sprintf("the penalty %d is negative", penalty), "to reward something, use maximize")
	}
	e.out.builder.AddSoft(penalty, lits, e.cards...)
	return true
}
