package query

import (
	"math"
	"slices"

	"github.com/psc-lang/psc/ground/internal/relation"
	"github.com/psc-lang/psc/internal/ir"
)

// Query is a conjunction of conditions over some variables, its locals. It is
// given its conditions, then planned, and then compiled by any number of machines.
type Query struct {
	scope  *Scope
	parent *Query // its conditions hold whenever this query runs
	locals []Slot

	members     []*member
	absences    []absence
	comparisons []ir.Comparison

	empty      bool // it has no bindings, whatever is bound outside
	conditions []condition
	plan       *plan
}

// Blanks says how '_' in a positive atom is read.
type Blanks bool

// The readings of '_'.
const (
	Some Blanks = false // for some value: it adds no bindings
	Each Blanks = true  // as a variable: each value is a binding
)

// member requires a row of a relation.
type member struct {
	rows    *relation.Relation
	args    []ir.Expr
	window  *Window // nil when the relation is complete
	delta   bool    // only the window's rows count
	spans   []span  // of the columns
	slots   []Slot  // the arguments as registers
	row     Slot    // receives the row's number
	needRow bool
	rank    *Poly // for an interval, which needs no row: the argument's place in it
}

// absence forbids a row of a relation.
type absence struct {
	rows *relation.Relation
	args []ir.Expr
}

// NewQuery starts a query that binds the variables.
func (s *Scope) NewQuery(locals []Slot) *Query {
	named := slices.DeleteFunc(slices.Clone(locals), func(slot Slot) bool { return s.vars[slot].Anonymous })
	return &Query{scope: s, locals: named}
}

// Inner starts a query that runs for the bindings of q, which is planned.
func (q *Query) Inner(locals []Slot) *Query {
	inner := q.scope.NewQuery(locals)
	inner.parent = q
	return inner
}

// Scope returns the query's scope.
func (q *Query) Scope() *Scope { return q.scope }

// Assume requires a data atom or a comparison to hold, or not to.
func (q *Query) Assume(item ir.Item, holds bool, blanks Blanks) {
	switch item := item.(type) {
	case *ir.Comparison:
		comparison := *item
		if !holds {
			comparison.Op = Negation[item.Op]
		}
		q.comparisons = append(q.comparisons, comparison)
	case *ir.Atom:
		rows, window := q.scope.env.Relations[item.Pred], q.scope.env.Windows[item.Pred]
		switch {
		case item.Not == holds:
			rows, args := q.project(rows, item.Args)
			q.absences = append(q.absences, absence{rows, args})
		case window != nil:
			q.addMember(&member{rows: rows, args: item.Args, window: window})
		default:
			q.Require(rows, item.Args, blanks)
		}
	}
}

// AssumeNew requires a row that a recursive predicate gained in the last round.
func (q *Query) AssumeNew(atom *ir.Atom) {
	env := q.scope.env
	q.addMember(&member{rows: env.Relations[atom.Pred], args: atom.Args, window: env.Windows[atom.Pred], delta: true})
}

// Require requires a row of a complete relation.
func (q *Query) Require(rows *relation.Relation, args []ir.Expr, blanks Blanks) {
	if blanks == Some {
		rows, args = q.project(rows, args)
	}
	if q.find(rows, args) == nil {
		q.addMember(&member{rows: rows, args: args})
	}
}

// Spread replaces each range among the arguments by a new variable that runs over it.
func (q *Query) Spread(args []ir.Expr) []ir.Expr {
	spread := slices.Clone(args)
	for i, arg := range args {
		if _, isRange := arg.(*ir.Range); isRange {
			spread[i] = q.define(arg)
		}
	}
	return spread
}

// define returns a new local variable that equals the expression.
func (q *Query) define(e ir.Expr) *ir.VarRef {
	ref := &ir.VarRef{Node: ir.Node{At: e.Span()}, Var: q.scope.temporary()}
	q.locals = append(q.locals, ref.Var)
	q.comparisons = append(q.comparisons, ir.Comparison{Op: ir.Eq, Left: ref, Right: e})
	return ref
}

func (q *Query) addMember(m *member) {
	for _, arg := range m.args {
		if q.scope.Anonymous(arg) {
			q.locals = append(q.locals, arg.(*ir.VarRef).Var)
		}
	}
	m.spans = make([]span, len(m.args))
	for column := range m.spans {
		if m.window == nil {
			m.spans[column] = q.scope.spanOfColumn(m.rows, column)
		}
	}
	q.members = append(q.members, m)
}

// project drops the columns that hold '_'.
func (q *Query) project(rows *relation.Relation, args []ir.Expr) (*relation.Relation, []ir.Expr) {
	var columns []int
	var kept []ir.Expr
	for column, arg := range args {
		if !q.scope.Anonymous(arg) {
			columns, kept = append(columns, column), append(kept, arg)
		}
	}
	projected, err := rows.Project(q.scope.ctx, columns)
	if err != nil {
		q.scope.abandoned, projected = err, relation.New(len(columns))
	}
	return projected, kept
}

// find returns the condition by which this query or an outer one requires the row.
func (q *Query) find(rows *relation.Relation, args []ir.Expr) *member {
	for ; q != nil; q = q.parent {
		for _, m := range q.members {
			if m.rows == rows && slices.EqualFunc(m.args, args, sameExpr) {
				return m
			}
		}
	}
	return nil
}

func sameExpr(a, b ir.Expr) bool {
	x, isVar := a.(*ir.VarRef)
	y, alsoVar := b.(*ir.VarRef)
	return a == b || isVar && alsoVar && x.Var == y.Var
}

// Rank returns the place of a row in a relation, if the planned query implies
// that it is there. In an interval the place is the distance from its start,
// and otherwise the row's number.
func (q *Query) Rank(rows *relation.Relation, args []ir.Expr) (Poly, bool) {
	switch m := q.find(rows, args); {
	case m != nil && m.rank != nil:
		return *m.rank, true
	case m != nil:
		m.needRow = true
		return q.scope.variable(m.row), true
	}
	if lo, hi, ok := rows.Interval(); ok && q.scope.spanOf(args[0]).inside(between(lo, hi)) {
		t := q.scope.Term(args[0])
		return t.poly.Plus(1, Constant(-lo)), t.isPoly
	}
	return Poly{}, false
}

// Stored reports whether, in the planned query, the terms' values always have
// a stored form already.
func (q *Query) Stored(terms []*Term) bool {
	for _, t := range terms {
		_, written := q.scope.valueOf(t.expr)
		inRow := func(m *member) bool { return slices.Contains(m.slots, t.slot) }
		if !written && !t.span.inside(between(ir.MinInline, math.MaxInt32)) && !slices.ContainsFunc(q.members, inRow) {
			return false
		}
	}
	return true
}

// Plan adds the types of the locals to the conditions and orders them all.
func (q *Query) Plan() {
	for _, slot := range q.locals {
		if int(slot) < len(q.scope.vars) && q.scope.vars[slot].Type != ir.None && !q.scope.vars[slot].Anonymous {
			q.Require(q.scope.env.Relations[q.scope.vars[slot].Type], []ir.Expr{&ir.VarRef{Var: slot}}, Some)
		}
	}
	q.inferSpans()
	q.lower()
	q.plan = q.order(q.start())
}
