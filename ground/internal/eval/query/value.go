package query

import (
	"math"

	"github.com/psc-lang/psc/internal/ir"
)

// Value is what a register holds. Unlike an ir.Value it needs no table, except
// for the text of a symbol, so running a query never writes to shared memory.
type Value = ir.Scalar

// Packed reports whether ir.Value(v.N) is the stored form of v.
func Packed(v *Value) bool {
	return v.Kind == ir.IntegerValue && ir.MinInline <= v.N && v.N <= math.MaxInt32 || v.Kind == ir.SymbolValue
}

// Format writes v as the language does.
func Format(values *ir.Values, v Value) string {
	if v.Kind == ir.SymbolValue {
		return values.Format(ir.Value(v.N))
	}
	return v.String()
}

// related compares two values. It fails if it would have to order a date or a
// time and a value of another kind.
func related(values *ir.Values, op ir.Relation, a, b Value) (holds, ok bool) {
	var order int
	switch {
	case op == ir.Eq || op == ir.Ne:
		return (a == b) == (op == ir.Eq), true
	case a.Kind == ir.SymbolValue && b.Kind == ir.SymbolValue:
		order = values.Compare(ir.Value(a.N), ir.Value(b.N))
	case a.Kind != b.Kind && (a.Kind.IsTemporal() || b.Kind.IsTemporal()):
		return false, false
	default:
		order = a.Compare(b)
	}
	switch op {
	case ir.Lt:
		return order < 0, true
	case ir.Le:
		return order <= 0, true
	case ir.Gt:
		return order > 0, true
	}
	return order >= 0, true
}

// Negation gives the relation that holds when another does not.
var Negation = [...]ir.Relation{ir.Eq: ir.Ne, ir.Ne: ir.Eq, ir.Lt: ir.Ge, ir.Le: ir.Gt, ir.Gt: ir.Le, ir.Ge: ir.Lt}

var mirror = [...]ir.Relation{ir.Eq: ir.Eq, ir.Ne: ir.Ne, ir.Lt: ir.Gt, ir.Le: ir.Ge, ir.Gt: ir.Lt, ir.Ge: ir.Le}
