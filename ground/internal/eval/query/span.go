package query

import (
	"github.com/psc-lang/psc/ground/internal/relation"
	"github.com/psc-lang/psc/internal/ir"
)

const (
	// tame bounds every span and polynomial, so that sums of a few cannot overflow.
	tame = 1 << 60
	// unbounded is beyond the difference of any two tame numbers.
	unbounded = 1 << 62
)

// span says that a value is an integer from lo to hi, and that working it out
// cannot fail. The zero span says nothing.
type span struct {
	lo, hi int64
	known  bool
}

func between(lo, hi int64) span {
	if min(lo, hi) < -tame || max(lo, hi) > tame {
		return span{}
	}
	return span{lo: lo, hi: hi, known: true}
}

func spanOfValue(v Value) span {
	if v.Kind != ir.IntegerValue {
		return span{}
	}
	return between(v.N, v.N)
}

func (s span) width() float64 { return float64(s.hi-s.lo) + 1 }

func (s span) size() int64 { return max(s.hi, -s.lo) }

func (s span) inside(outer span) bool { return s.known && outer.lo <= s.lo && s.hi <= outer.hi }

// combine returns the span of an operation. With one operand, b is a again.
func combine(op ir.Operator, a, b span) span {
	divides := op == ir.Div || op == ir.Mod
	switch {
	case !a.known || !b.known || divides && b.lo <= 0 && 0 <= b.hi || op > ir.Round:
		return span{}
	case op == ir.Round:
		return a
	case op == ir.Abs:
		return between(max(a.lo, -a.hi, 0), a.size())
	case op == ir.Mod && (a.lo != a.hi || b.lo != b.hi):
		return between(min(b.lo+1, 0), max(b.hi-1, 0))
	}
	// What is left is monotone in each operand, so the corners are the extremes.
	lo, hi := int64(unbounded), int64(-unbounded)
	for _, corner := range [...][2]int64{{a.lo, b.lo}, {a.lo, b.hi}, {a.hi, b.lo}, {a.hi, b.hi}} {
		n, ok := apply(op, corner[0], corner[1])
		if !ok {
			return span{}
		}
		lo, hi = min(lo, n), max(hi, n)
	}
	return between(lo, hi)
}

// spanOfColumn reads the rows only if the column has interned values.
func (s *Scope) spanOfColumn(rows *relation.Relation, column int) span {
	if lo, hi, ok := rows.Bounds(column); ok || rows.Len() == 0 {
		return span{lo, hi, ok}
	}
	lo, hi := int64(unbounded), int64(-unbounded)
	for i := range rows.Len() {
		n, isInt := s.env.Values.AsInt(rows.Row(i)[column])
		if !isInt {
			return span{}
		}
		lo, hi = min(lo, n), max(hi, n)
	}
	return between(lo, hi)
}

// spanOf returns the span of an expression, or of a range's members.
func (s *Scope) spanOf(e ir.Expr) span {
	switch e := e.(type) {
	case *ir.VarRef:
		return s.spans[e.Var]
	case *ir.Operation:
		left := s.spanOf(e.Left)
		if e.Right == nil {
			return combine(e.Op, left, left)
		}
		return combine(e.Op, left, s.spanOf(e.Right))
	case *ir.Range:
		if lo, hi := s.spanOf(e.Lo), s.spanOf(e.Hi); lo.known && hi.known {
			return between(lo.lo, hi.hi)
		}
	}
	if v, ok := s.valueOf(e); ok {
		return spanOfValue(v)
	}
	return span{}
}
