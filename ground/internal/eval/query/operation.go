package query

import (
	"strings"

	"github.com/psc-lang/psc/internal/ir"
)

// operation compiles arithmetic. Integers take the short way.
func (m *Machine) operation(t *Term) func() (Value, bool) {
	op, at := t.expr.(*ir.Operation).Op, t.expr.Span()
	if op >= ir.Round {
		return m.function(op, t.operands[0])
	}
	left, right := m.Eval(t.operands[0]), func() (Value, bool) { return Value{}, true }
	if len(t.operands) == 2 {
		right = m.Eval(t.operands[1])
	}
	return func() (Value, bool) {
		a, ok := left()
		if !ok {
			return Value{}, false
		}
		b, ok := right()
		if !ok {
			return Value{}, false
		}
		if a.Kind == ir.IntegerValue && b.Kind == ir.IntegerValue {
			n, ok := apply(op, a.N, b.N)
			if !ok {
				m.fault = fault{cause: ir.ErrOverflow, at: at}
				if b.N == 0 && (op == ir.Div || op == ir.Mod) {
					m.fault.cause = ir.ErrDivision
				}
			}
			return Value{N: n}, ok
		}
		for i, operand := range [...]Value{a, b} {
			if operand.Kind == ir.SymbolValue {
				return Value{}, m.Reject(t.operands[i].expr.Span(), "an operand of arithmetic", "a number", operand)
			}
		}
		result, err := ir.Apply(op, a, b)
		if err != nil {
			m.fault = fault{cause: err, at: at, first: a, other: b, unary: len(t.operands) == 1}
		}
		return result, err == nil
	}
}

// function compiles #round, #weekday, #week or #month.
func (m *Machine) function(op ir.Operator, operand *Term) func() (Value, bool) {
	f := map[ir.Operator]struct {
		name string
		of   func(Value) int64
	}{
		ir.Round: {"#round", Value.Round}, ir.Weekday: {"#weekday", Value.Weekday},
		ir.Week: {"#week", Value.Week}, ir.Month: {"#month", Value.Month},
	}[op]
	wanted, accepts := "a date", func(k ir.ValueKind) bool { return k == ir.DateValue || k == ir.DateTimeValue }
	if op == ir.Round {
		wanted, accepts = "a number", ir.ValueKind.IsNumber
	}
	eval := m.checked(operand, "the argument of "+f.name, wanted, accepts)
	return func() (Value, bool) {
		v, ok := eval()
		if !ok {
			return Value{}, false
		}
		return Value{N: f.of(v)}, true
	}
}

// call compiles a look-up in a let over data, whose last column is its value.
func (m *Machine) call(t *Term) func() (Value, bool) {
	env, e := m.scope.env, t.expr.(*ir.Call)
	rows, args, k := env.Relations[e.Pred], m.Tuple(t.operands), &key{table: env.Values}
	for _, arg := range args.Values {
		k.add(arg)
	}
	index, err := rows.Prefix(m.ctx, len(e.Args))
	m.Halt(err)
	return func() (Value, bool) {
		if m.Halted() || !args.Eval() {
			return Value{}, false
		}
		if k.load() {
			if row := index.First(k.values); row >= 0 {
				return env.Values.Scalar(rows.Row(row)[len(e.Args)]), true
			}
		}
		return Value{}, m.Missing(e, args.Append(nil))
	}
}

// Missing records that a call names a row that does not exist, and returns false.
func (m *Machine) Missing(call *ir.Call, args []Value) bool {
	env := m.scope.env
	name := env.Preds[call.Pred].Name
	if len(args) == 0 {
		return m.Fail(call.At, name+" has no value", "nothing in the data meets its conditions")
	}
	texts := make([]string, len(args))
	for i, arg := range args {
		texts[i] = Format(env.Values, arg)
	}
	return m.Fail(call.At, name+" has no row "+name+"("+strings.Join(texts, ", ")+")", "add a condition on the data that rules this out")
}
