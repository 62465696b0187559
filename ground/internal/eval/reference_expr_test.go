package eval

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
)

// This file is the reference's expressions over data.

func (r *reference) evalAll(exprs []ir.Expr, b refBinding) (refRow, bool) {
	row := make(refRow, len(exprs))
	for i, e := range exprs {
		var ok bool
		if row[i], ok = r.eval(e, b); !ok {
			return nil, false
		}
	}
	return row, true
}

func (r *reference) integer(e ir.Expr, b refBinding) (int64, bool) {
	v, ok := r.eval(e, b)
	return v.n, ok && v.symbol == "" && v.part == 0
}

// number takes nil for 1.
func (r *reference) number(e ir.Expr, b refBinding) (*big.Rat, bool) {
	v, ok := r.eval(cmp.Or(e, ir.Expr(&ir.Literal{Value: 1})), b)
	return v.rat(), ok && v.symbol == ""
}

func (r *reference) eval(e ir.Expr, b refBinding) (refValue, bool) {
	switch e := e.(type) {
	case *ir.Literal:
		return r.decode(e.Value), true
	case *ir.ConstRef:
		return r.consts[e.Const], true
	case *ir.VarRef:
		return b[e.Var], true
	case *ir.Aggregate:
		return r.aggregate(e, b)
	case *ir.Call:
		args, ok := r.evalAll(e.Args, b)
		for _, row := range r.rows[e.Pred] {
			if ok && slices.Equal(row[:len(args)], args) {
				return row[len(args)], true
			}
		}
		return refValue{}, false
	}
	operation := e.(*ir.Operation)
	left, okLeft := r.number(operation.Left, b)
	right, okRight := r.number(cmp.Or(operation.Right, operation.Left), b)
	if !okLeft || !okRight || (operation.Op == ir.Div || operation.Op == ir.Mod) && right.Sign() == 0 {
		return refValue{}, false
	}
	return numberOf(exactly(operation.Op, left, right))
}

func exactly(op ir.Operator, x, y *big.Rat) *big.Rat {
	switch z := new(big.Rat); op {
	case ir.Add:
		return z.Add(x, y)
	case ir.Sub:
		return z.Sub(x, y)
	case ir.Mul:
		return z.Mul(x, y)
	case ir.Div:
		return floor(z.Quo(x, y))
	case ir.Mod:
		return z.Sub(x, z.Mul(exactly(ir.Div, x, y), y))
	case ir.Min:
		return slices.MinFunc([]*big.Rat{x, y}, (*big.Rat).Cmp)
	case ir.Max:
		return slices.MaxFunc([]*big.Rat{x, y}, (*big.Rat).Cmp)
	case ir.Neg:
		return z.Neg(x)
	case ir.Round:
		z.SetString(x.FloatString(0))
		return z
	}
	return new(big.Rat).Abs(x)
}

func (r *reference) aggregate(a *ir.Aggregate, outer refBinding) (refValue, bool) {
	bindings, ok := r.solve(r.conditions(a.Body, a.Locals), outer, false)
	tuples, sum := map[string]bool{}, new(big.Rat)
	var firsts refRow
	for _, b := range bindings {
		row, valued := r.evalAll(a.Terms, b)
		if !valued || a.Op == ir.Sum && row[0].symbol != "" {
			return refValue{}, false
		}
		tuples[fmt.Sprint(row)], firsts = true, append(firsts, row[0])
		sum.Add(sum, row[0].rat())
	}
	switch {
	case a.Op == ir.Count:
		return refValue{n: int64(len(tuples))}, ok
	case a.Op == ir.Sum:
		total, fits := numberOf(sum)
		return total, ok && fits
	case len(firsts) == 0:
		return refValue{}, false
	case a.Op == ir.Least:
		return slices.MinFunc(firsts, refValue.compare), true
	}
	return slices.MaxFunc(firsts, refValue.compare), true
}
