package eval

import (
	"fmt"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/ir"
)

// quantity gives the value of an expression for the current binding. When it
// fails, the machine holds why.
type quantity func() (amount, bool)

// quantity compiles an expression, which may be data, for the bindings of q.
func (c *compiler) quantity(q *query.Query, e ir.Expr) quantity {
	if !ir.IsQuantity(e) {
		eval := c.value(e)
		return func() (amount, bool) {
			v, ok := eval()
			if ok && v.Kind == ir.SymbolValue {
				return amount{}, c.machine.Reject(e.Span(), "a part of a quantity", "a number", v)
			}
			return amountOf(v), ok
		}
	}
	switch e := e.(type) {
	case *ir.Call:
		return c.call(q, e)
	case *ir.Aggregate:
		return c.aggregate(q, e)
	}
	return c.operation(q, e.(*ir.Operation))
}

func (c *compiler) call(q *query.Query, e *ir.Call) quantity {
	f := c.finder(q, e.Pred, e.Args)
	return func() (amount, bool) {
		number, ok := f.find()
		switch {
		case !ok:
			return amount{}, false
		case number == 0:
			return amount{}, c.machine.Missing(e, f.tuple.Append(nil))
		}
		value := c.out.rows[e.Pred][number-1]
		if value == nil {
			c.out.awaited = row{e.Pred, int(number - 1)}
			return amount{}, c.machine.Fail(e.At, c.rowName(c.out.awaited)+" depends on itself", "a let may name its other rows, but no cycle of them")
		}
		return *value, true
	}
}

func (c *compiler) operation(q *query.Query, e *ir.Operation) quantity {
	left, right := c.quantity(q, e.Left), func() (amount, bool) { return amount{}, true }
	if e.Right != nil {
		right = c.quantity(q, e.Right)
	}
	return func() (amount, bool) {
		a, ok := left()
		if !ok {
			return a, false
		}
		b, ok := right()
		if !ok {
			return b, false
		}
		kind, ok := c.kindOf(e, a.Unit, b.Unit)
		if !ok {
			return a, false
		}
		result, ok := c.apply(e, a, b)
		result.Kind = kind
		return result, ok && c.sound(e.At)
	}
}

// kindOf returns the kind of an operation's result, by the rules for data.
func (c *compiler) kindOf(e *ir.Operation, a, b Unit) (ir.ValueKind, bool) {
	if !a.Kind.IsTemporal() && !b.Kind.IsTemporal() {
		return ir.IntegerValue, true
	}
	sample, err := ir.Apply(e.Op, a.Value(1), b.Value(1))
	if err != nil {
		return 0, c.machine.Fail(e.At, fmt.Sprintf("%s has no value: it takes %s and %s", query.Excerpt(e.At), a.Value(1).Kind, b.Value(1).Kind), query.KindsHint)
	}
	return sample.Kind, true
}

func (c *compiler) apply(e *ir.Operation, a, b amount) (result amount, ok bool) {
	switch e.Op {
	case ir.Add:
		result.add(minutesIn(a, b), a)
		result.add(minutesIn(b, a), b)
	case ir.Sub:
		result = a.less(b)
	case ir.Neg:
		result.add(-1, a)
	case ir.Abs:
		result = c.greater(a, amount{}.less(a))
	case ir.Max:
		result = c.greater(a, b)
	case ir.Min:
		result.add(-1, c.greater(amount{}.less(a), amount{}.less(b)))
	case ir.Mul:
		return c.product(e, a, b)
	default:
		return c.divide(e, a, b)
	}
	return result, true
}

// minutesIn is the factor of a in a sum with b: a date is in days until it gets a time.
func minutesIn(a, b amount) int64 {
	if a.Kind == ir.DateValue && b.Kind == ir.TimeValue {
		return ir.MinutesPerDay
	}
	return 1
}

// greater stays a flat form where the bounds decide which it is.
func (c *compiler) greater(a, b amount) amount {
	difference := a.less(b)
	places, builder := difference.Places, c.out.hybrid
	switch lo, hi := builder.Bounds(c.normal(difference.Linear)); {
	case lo >= 0:
		return a
	case hi <= 0:
		return b
	}
	most := builder.Max(hybrid.Operand{Affine: builder.Affine(a.in(places))}, hybrid.Operand{Affine: builder.Affine(b.in(places))})
	return amount{most, Unit{Places: places}}
}

func (c *compiler) product(e *ir.Operation, a, b amount) (amount, bool) {
	if ir.IsQuantity(e.Right) {
		a, b = b, a
	}
	if a.Places+b.Places > ir.MaxPlaces {
		return a, c.machine.Fail(e.At, fmt.Sprintf("%s could have more than %d decimal places", query.Excerpt(e.At), ir.MaxPlaces), "")
	}
	return amount{c.normal(a.Times(b.Const)), Unit{Places: a.Places + b.Places}}, true
}

func (c *compiler) divide(e *ir.Operation, a, b amount) (amount, bool) {
	if b.Const == 0 {
		return a, c.machine.Fail(e.At, "division by zero in "+query.Excerpt(e.At), "add a condition that rules out a divisor of 0")
	}
	places := max(a.Places, b.Places)
	dividend, divisor := a.in(places), b.in(places).Const
	quotient := c.out.hybrid.Quotient(dividend, divisor)
	if e.Op == ir.Div {
		return amount{Linear: quotient}, true
	}
	return amount{dividend.Minus(quotient.Times(divisor)), Unit{Places: places}}, true
}
