package eval

import (
	"cmp"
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

	// compiler has the clause's scope. It compiles the rest, and the clause
	// runs on one thread, if there is any or if a penalty may be a decimal.
	compiler    *compiler
	constraints []func() (constraint, bool)
	rank        func() bool // if it has variables
}

// disjunct is an item, with its sign in the disjunction.
type disjunct struct {
	item     ir.Item
	positive bool
}

func (c clause) ground(j job) (int64, error) {
	j.setRule(j.places.rule(&c.Statement))
	plan := j.planClause(c.Clause)
	if c.Penalty != nil && plan.rank == nil {
		if err := j.setFixedRank(c.Vars, c.Rank, plcc.Minimize); err != nil {
			return 0, err
		}
	}
	if plan.constraints != nil || plan.rank != nil || c.Penalty != nil && j.decimals {
		m := plan.compiler.start()
		return finish(m, m.Compile(plan.body, j.newEmitter(m, plan).compile()))
	}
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
	compiler := j.newCompiler(c.Vars)
	scope := compiler.scope
	plan := &clausePlan{source: c, compiler: compiler, body: scope.NewQuery(scope.Globals())}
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
// item or a constraint is that of the whole item; any other has its 'not' folded in.
func (j job) disjuncts(c *ir.Clause) (data, decisions []disjunct) {
	for i, item := range slices.Concat(c.Left, c.Right) {
		right := i >= len(c.Left)
		if !j.decides(item) {
			data = append(data, disjunct{item, right})
			continue
		}
		if atom, isAtom := item.(*ir.Atom); isAtom {
			right = right != atom.Not
		} else if card, isCard := item.(*ir.Cardinality); isCard && !isConstraint(card) {
			right = right != card.Not
		}
		decisions = append(decisions, disjunct{item, right})
	}
	return data, decisions
}

// isConstraint reports whether an item names a quantity, or is a resource.
func isConstraint(item ir.Item) bool {
	switch item := item.(type) {
	case *ir.Atom:
		return false
	case *ir.Comparison:
		return item.Quantity()
	case *ir.Cardinality:
		return ir.IsQuantity(item.Lo) || ir.IsQuantity(item.Hi)
	}
	return true
}

// requireAtoms makes the domains of negated atoms conditions of the clause, and
// rewrites the atoms that have ranges or '_'.
func (j job) requireAtoms(plan *clausePlan, decisions []disjunct) {
	wide := func(d disjunct) bool { return isWide(plan.body.Scope(), d.item) }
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
		if isConstraint(d.item) {
			plan.constraints = append(plan.constraints, plan.compiler.constraint(plan.body, d.item, d.positive))
			continue
		}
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
	if rank := plan.source.Rank; len(plan.body.Scope().Free(nil, rank)) > 0 {
		plan.rank = plan.compiler.rank(rank)
	}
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
