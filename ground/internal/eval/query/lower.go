package query

import (
	"slices"

	"github.com/psc-lang/psc/ground/internal/relation"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

type conditionKind uint8

// The kinds of condition, in the order in which tests are worth making. The
// first two are safe.
const (
	bounded conditionKind = iota // lo <= poly <= hi, or not
	present                      // a member
	compare                      // terms[0] op terms[1]
	within                       // terms[0] lies from terms[1] to terms[2], or not
	absent                       // terms is no row of rows
)

// condition is what the planner orders.
type condition struct {
	kind    conditionKind
	needs   []Slot
	negated bool
	poly    Poly
	lo, hi  int64
	member  *member
	op      ir.Relation
	terms   []*Term
	rows    *relation.Relation
	at      source.Span // of a comparison
}

func (q *Query) local(e ir.Expr) (Slot, bool) {
	ref, ok := e.(*ir.VarRef)
	if !ok || !slices.Contains(q.locals, ref.Var) {
		return noSlot, false
	}
	return ref.Var, true
}

// restrict narrows a local's span, and reports whether it had none before.
// Whatever binds the local enforces its span.
func (q *Query) restrict(slot Slot, to span) bool {
	s := &q.scope.spans[slot]
	if !to.known {
		return false
	}
	first := !s.known
	if !first {
		to = between(max(s.lo, to.lo), min(s.hi, to.hi))
	}
	if to.lo > to.hi {
		q.empty = true
		if to.hi = to.lo; !first {
			return false
		}
	}
	*s = to
	return first
}

// inferSpans bounds the locals by the columns that they stand in, and then by
// the safe expressions that they equal.
func (q *Query) inferSpans() {
	for _, m := range q.members {
		q.empty = q.empty || m.window == nil && m.rows.Len() == 0
		for column, arg := range m.args {
			if slot, ok := q.local(arg); ok {
				q.restrict(slot, m.spans[column])
			}
		}
	}
	for learned := true; learned; {
		learned = false
		for _, c := range q.comparisons {
			for _, sides := range [...][2]ir.Expr{{c.Left, c.Right}, {c.Right, c.Left}} {
				if slot, ok := q.local(sides[0]); ok && c.Op == ir.Eq {
					learned = q.restrict(slot, q.scope.spanOf(sides[1])) || learned
				}
			}
		}
	}
}

// lower turns what was required into conditions.
func (q *Query) lower() {
	for _, m := range q.members {
		if m.window != nil {
			q.lowerMember(m)
		} else if lo, hi, ok := m.rows.Interval(); ok {
			q.lowerInterval(m, between(lo, hi))
		} else {
			q.lowerMember(m)
		}
	}
	for _, c := range q.comparisons {
		if r, isRange := c.Right.(*ir.Range); isRange {
			q.lowerRange(q.scope.Terms([]ir.Expr{c.Left, r.Lo, r.Hi}), c.Op == ir.Ne)
		} else {
			q.lowerComparison(c.At, c.Op, q.scope.Term(c.Left), q.scope.Term(c.Right))
		}
	}
	for _, a := range q.absences {
		terms := q.scope.Terms(a.args)
		q.conditions = append(q.conditions, condition{kind: absent, rows: a.rows, terms: terms, needs: needsOf(terms)})
	}
}

// lowerInterval turns membership in lo..hi into bounds.
func (q *Query) lowerInterval(m *member, interval span) {
	arg, t := m.args[0], &Term{}
	if q.scope.spanOf(arg).known {
		t = q.scope.Term(arg)
	}
	if t.isPoly {
		q.bound(t.poly, interval.lo, interval.hi, false)
	} else {
		ref := q.define(arg)
		q.restrict(ref.Var, interval)
		t = q.scope.Term(ref)
	}
	rank := t.poly.Plus(1, Constant(-interval.lo))
	m.rank = &rank
}

// lowerMember gives each argument a register of its own.
func (q *Query) lowerMember(m *member) {
	for column, arg := range m.args {
		var slot Slot
		ref, isVar := arg.(*ir.VarRef)
		if v, isValue := q.scope.valueOf(arg); isValue && !m.delta {
			slot = q.scope.constant(v)
		} else if isVar && !slices.Contains(m.slots, ref.Var) {
			slot = ref.Var
		} else {
			slot = q.define(arg).Var
			q.restrict(slot, m.spans[column])
			q.restrict(slot, q.scope.spanOf(arg))
		}
		m.slots = append(m.slots, slot)
	}
	m.row = q.scope.temporary()
	q.conditions = append(q.conditions, condition{kind: present, member: m, needs: m.slots})
}

func (q *Query) lowerRange(terms []*Term, negated bool) {
	if negated || !allPoly(terms...) {
		q.conditions = append(q.conditions, condition{kind: within, terms: terms, negated: negated, needs: needsOf(terms)})
		return
	}
	q.lowerComparison(source.Span{}, ir.Ge, terms[0], terms[1])
	q.lowerComparison(source.Span{}, ir.Le, terms[0], terms[2])
}

func (q *Query) lowerComparison(at source.Span, op ir.Relation, left, right *Term) {
	if !allPoly(left, right) {
		q.boundDistance(op, left, right)
		q.boundDistance(mirror[op], right, left)
		terms := []*Term{left, right}
		q.conditions = append(q.conditions, condition{kind: compare, at: at, op: op, terms: terms, needs: needsOf(terms)})
		return
	}
	limits := [...][2]int64{ir.Lt: {-unbounded, -1}, ir.Le: {-unbounded, 0}, ir.Gt: {1, unbounded}, ir.Ge: {0, unbounded}}[op]
	q.bound(left.poly.Plus(-1, right.poly), limits[0], limits[1], op == ir.Ne)
}

// boundDistance adds what an upper bound on abs(x) implies for x, also where
// abs(x) is part of a sum of distances.
func (q *Query) boundDistance(op ir.Relation, distance, limit *Term) {
	e, ok := distance.expr.(*ir.Operation)
	if !ok || !distance.span.known || !limit.span.known || op != ir.Eq && op != ir.Le && op != ir.Lt {
		return
	}
	switch first := distance.operands[0]; {
	case e.Op == ir.Abs && first.isPoly:
		q.bound(first.poly, -limit.span.hi, limit.span.hi, false)
	case e.Op == ir.Max, e.Op == ir.Add && first.span.lo >= 0 && distance.operands[1].span.lo >= 0:
		q.boundDistance(op, first, limit)
		q.boundDistance(op, distance.operands[1], limit)
	}
}

// bound adds lo <= p <= hi, or its negation. Bounds on one polynomial are
// merged, so that the planner sees how narrow they are together.
func (q *Query) bound(p Poly, lo, hi int64, negated bool) {
	least, most := q.scope.extremes(p)
	lo, hi = max(lo, least), min(hi, most)
	if never := lo > hi; never || lo == least && hi == most {
		q.empty = q.empty || never != negated
		return
	}
	lo, hi, p.constant = lo-p.constant, hi-p.constant, 0
	if p.terms[0].coef < 0 {
		p, lo, hi = Poly{}.Plus(-1, p), -hi, -lo
	}
	if t := p.terms[0]; !negated && len(p.terms) == 1 && t.coef == 1 && t.b == q.scope.one && slices.Contains(q.locals, t.a) {
		q.restrict(t.a, between(lo, hi))
		return
	}
	for i := range q.conditions {
		if c := &q.conditions[i]; c.kind == bounded && !negated && !c.negated && slices.Equal(c.poly.terms, p.terms) {
			c.lo, c.hi = max(c.lo, lo), min(c.hi, hi)
			q.empty = q.empty || c.lo > c.hi
			return
		}
	}
	q.conditions = append(q.conditions, condition{kind: bounded, poly: p, lo: lo, hi: hi, negated: negated, needs: q.scope.slotsOf(p)})
}
