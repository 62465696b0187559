package eval

import (
	"slices"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/ir"
)

// Unit says what value an integer of the theory stands for.
type Unit struct {
	Kind   ir.ValueKind // of a date or a time, which is counted in days or minutes; else ir.IntegerValue
	Places int          // of a number, which is counted in 10^-Places
}

// Value returns what n stands for.
func (u Unit) Value(n int64) ir.Scalar {
	if u.Kind.IsTemporal() {
		return ir.Scalar{N: n, Kind: u.Kind}
	}
	return ir.Decimal(n, u.Places)
}

// Count returns the integer that stands for a value, if one does.
func (u Unit) Count(v ir.Scalar) (int64, bool) {
	if u.Kind.IsTemporal() {
		return v.N, v.Kind == u.Kind
	}
	return v.Scaled(u.Places)
}

func (u Unit) String() string {
	if u.Kind.IsTemporal() {
		return u.Kind.String()
	}
	return "a number"
}

// amount is the value of an expression that may depend on decisions. Amounts
// share their storage, so only one that was started empty may be added to.
type amount struct {
	hybrid.Linear
	Unit
}

// amountOf takes any value but a symbol.
func amountOf(v query.Value) amount {
	a := amount{Linear: hybrid.Linear{Const: v.N}, Unit: Unit{Places: int(v.Places)}}
	if v.Kind.IsTemporal() {
		a.Kind = v.Kind
	}
	return a
}

// in returns the amount in units of 10^-places, which are no larger than its own.
func (a amount) in(places int) hybrid.Linear {
	if places == a.Places {
		return a.Linear
	}
	return a.Times(ir.Pow10(places - a.Places))
}

// add adds a multiple of another amount, whatever its kind.
func (a *amount) add(factor int64, other amount) {
	places := max(a.Places, other.Places)
	a.Linear, a.Places = a.in(places), places
	a.Add(factor, other.in(places))
}

// less returns the number by which a exceeds b.
func (a amount) less(b amount) amount {
	var difference amount
	difference.add(1, a)
	difference.add(-1, b)
	return difference
}

// size is what the amount counts against Limits.Size.
func (a amount) size() int { return hybrid.PartSize * (4 + len(a.Lits) + len(a.Terms)) }

// equal reports whether two amounts are the same expression.
func (a amount) equal(b amount) bool {
	difference := a.less(b).Normal()
	return a.Kind == b.Kind && difference.Constant() && difference.Const == 0
}

// opposite reports whether two normal forms add up to a constant.
func opposite(a, b hybrid.Linear) bool {
	return slices.EqualFunc(a.Lits, b.Lits, func(x, y hybrid.Weighted) bool { return x.Lit == y.Lit && x.Weight == -y.Weight }) &&
		slices.EqualFunc(a.Terms, b.Terms, func(x, y hybrid.Term) bool { return x.Var == y.Var && x.Coef == -y.Coef })
}

// negation returns the form that is at most 0 when l is not.
func negation(l hybrid.Linear) hybrid.Linear { return l.Times(-1).Plus(1) }
