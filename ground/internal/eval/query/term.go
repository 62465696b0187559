package query

import (
	"slices"

	"github.com/psc-lang/psc/internal/ir"
)

// Term is an expression, analysed against the spans of its variables.
type Term struct {
	expr      ir.Expr
	span      span
	needs     []Slot
	slot      Slot // the register that holds its value, or noSlot
	operands  []*Term
	aggregate *aggregate

	isPoly bool
	poly   Poly
	size   float64 // bounds the sum of the sizes of poly's monomials
}

// Term analyses an expression, after the queries that bind its variables were
// planned. It returns nil for nil.
func (s *Scope) Term(e ir.Expr) *Term {
	if e == nil {
		return nil
	}
	t := &Term{expr: e, slot: noSlot}
	switch e := e.(type) {
	case *ir.VarRef:
		t.slot, t.span, t.needs = e.Var, s.spans[e.Var], []Slot{e.Var}
		t.isPoly, t.poly, t.size = t.span.known, s.variable(e.Var), float64(max(t.span.size(), 1))
	case *ir.Operation:
		s.analyse(t, e)
	case *ir.Aggregate:
		t.aggregate, t.needs = s.planAggregate(e), s.Free(nil, e)
	default:
		v, fixed := s.valueOf(e)
		if !fixed {
			t.operands = s.Terms(e.(*ir.Call).Args)
			t.needs = needsOf(t.operands)
			return t
		}
		if t.span = spanOfValue(v); !t.span.known {
			t.slot = s.constant(v)
		}
	}
	if t.span.known && t.span.lo == t.span.hi {
		t.slot, t.needs = noSlot, nil
		t.isPoly, t.poly, t.size = true, Constant(t.span.lo), float64(max(t.span.size(), 1))
	}
	return t
}

// Terms analyses each expression.
func (s *Scope) Terms(exprs []ir.Expr) []*Term {
	terms := make([]*Term, len(exprs))
	for i, e := range exprs {
		terms[i] = s.Term(e)
	}
	return terms
}

func (s *Scope) analyse(t *Term, e *ir.Operation) {
	left := s.Term(e.Left)
	right := left
	t.operands = []*Term{left}
	if e.Right != nil {
		right = s.Term(e.Right)
		t.operands = append(t.operands, right)
	}
	t.span, t.needs = combine(e.Op, left.span, right.span), needsOf(t.operands)
	if !t.span.known || !left.isPoly || !right.isPoly {
		return
	}
	switch e.Op {
	case ir.Add:
		t.poly, t.isPoly, t.size = left.poly.Plus(1, right.poly), true, left.size+right.size
	case ir.Sub:
		t.poly, t.isPoly, t.size = left.poly.Plus(-1, right.poly), true, left.size+right.size
	case ir.Neg:
		t.poly, t.isPoly, t.size = Poly{}.Plus(-1, left.poly), true, left.size
	case ir.Mul:
		t.poly, t.isPoly = s.product(left.poly, right.poly)
		t.size = left.size * right.size
	}
	t.isPoly = t.isPoly && t.size <= tame
}

func needsOf(terms []*Term) []Slot {
	var needs []Slot
	for _, t := range terms {
		needs = append(needs, t.needs...)
	}
	return distinct(needs)
}

func allPoly(terms ...*Term) bool {
	return !slices.ContainsFunc(terms, func(t *Term) bool { return !t.isPoly })
}

// Eval compiles a term. When the function fails, the machine holds why.
func (m *Machine) Eval(t *Term) func() (Value, bool) {
	switch {
	case t.slot != noSlot:
		register := &m.Registers[t.slot]
		return func() (Value, bool) { return *register, true }
	case t.isPoly:
		poly, registers := t.poly, m.Registers
		return func() (Value, bool) { return Value{N: poly.Eval(registers)}, true }
	case t.aggregate != nil:
		return m.aggregate(t)
	}
	if _, isCall := t.expr.(*ir.Call); isCall {
		return m.call(t)
	}
	return m.operation(t)
}

// Number compiles a term whose value must be an integer or a decimal. The role
// says what it is for, as in "a weight".
func (m *Machine) Number(t *Term, role string) func() (Value, bool) {
	return m.checked(t, role, "a number", ir.ValueKind.IsNumber)
}

func (m *Machine) checked(t *Term, role, wanted string, accepts func(ir.ValueKind) bool) func() (Value, bool) {
	eval, at := m.Eval(t), t.expr.Span()
	if t.span.known && accepts(ir.IntegerValue) {
		return eval
	}
	return func() (Value, bool) {
		v, ok := eval()
		return v, ok && (accepts(v.Kind) || m.Reject(at, role, wanted, v))
	}
}

// Tuple is several terms, compiled.
type Tuple struct {
	Values   []*Value // valid after Eval; a variable's is its register
	computed []computed
}

type computed struct {
	eval  func() (Value, bool)
	value Value
}

// Tuple compiles terms.
func (m *Machine) Tuple(terms []*Term) *Tuple {
	tuple := &Tuple{Values: make([]*Value, len(terms)), computed: make([]computed, 0, len(terms))}
	for i, t := range terms {
		if t.slot != noSlot {
			tuple.Values[i] = &m.Registers[t.slot]
			continue
		}
		tuple.computed = append(tuple.computed, computed{eval: m.Eval(t)})
		tuple.Values[i] = &tuple.computed[len(tuple.computed)-1].value
	}
	return tuple
}

// Eval works out the values, and reports whether they all have one.
func (t *Tuple) Eval() (ok bool) {
	for i := range t.computed {
		c := &t.computed[i]
		if c.value, ok = c.eval(); !ok {
			return false
		}
	}
	return true
}

// Append appends the values to a slice.
func (t *Tuple) Append(values []Value) []Value {
	for _, v := range t.Values {
		values = append(values, *v)
	}
	return values
}
