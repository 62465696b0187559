package eval

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/psc-lang/psc/internal/ir"
)

// This file is the language's data semantics, written as plainly as possible:
// no plan, no index, no analysis. It shares only the ir with the grounder.

type refValue struct {
	symbol string // empty for a number
	n      int64  // its floor
	part   int64  // and the rest, in billionths
}

const billion = 1_000_000_000

func (v refValue) rat() *big.Rat {
	return new(big.Rat).Add(big.NewRat(v.n, 1), big.NewRat(v.part, billion))
}

// numberOf fails if the language cannot hold the number.
func numberOf(r *big.Rat) (refValue, bool) {
	whole := floor(r)
	part := exactly(ir.Mul, exactly(ir.Sub, r, whole), big.NewRat(billion, 1))
	return refValue{n: whole.Num().Int64(), part: part.Num().Int64()}, whole.Num().IsInt64() && part.IsInt()
}

// floor relies on a positive denominator.
func floor(r *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Div(r.Num(), r.Denom())) }

func (v refValue) String() string {
	if v.part != 0 {
		return strings.TrimRight(v.rat().FloatString(9), "0")
	}
	return cmp.Or(v.symbol, fmt.Sprint(v.n))
}

func (v refValue) compare(w refValue) int {
	return cmp.Or(strings.Compare(v.symbol, w.symbol), cmp.Compare(v.n, w.n), cmp.Compare(v.part, w.part))
}

type refRow []refValue

type refBinding map[ir.VarID]refValue

func (b refBinding) with(id ir.VarID, v refValue) refBinding {
	more := refBinding{id: v}
	maps.Copy(more, b)
	return more
}

type reference struct {
	program *ir.Program
	consts  map[ir.ConstID]refValue
	rows    map[ir.PredID][]refRow // for a decision predicate, its domain
	vars    []ir.Var               // of the current statement
	values  map[string]refQuantity // of the rows of ints and lets
	steps   int
}

// mostSteps is where the reference gives up, on the rare program that is too large for it.
const mostSteps = 20_000

// refCondition is a positive atom, a negated one, a comparison, or an argument
// that must have the value of the row that its atom matched.
type refCondition struct {
	atom       *ir.Atom
	absent     bool
	comparison *ir.Comparison
	arg        ir.Expr
	value      refValue
}

func conditionOf(item ir.Item, holds bool) refCondition {
	if atom, ok := item.(*ir.Atom); ok {
		return refCondition{atom: atom, absent: atom.Not == holds}
	}
	c := *item.(*ir.Comparison)
	if !holds {
		c.Op = map[ir.Relation]ir.Relation{ir.Eq: ir.Ne, ir.Ne: ir.Eq, ir.Lt: ir.Ge, ir.Ge: ir.Lt, ir.Gt: ir.Le, ir.Le: ir.Gt}[c.Op]
	}
	return refCondition{comparison: &c}
}

func (r *reference) conditions(items []ir.Item, locals []ir.VarID) []refCondition {
	var conditions []refCondition
	for _, item := range items {
		conditions = append(conditions, conditionOf(item, true))
	}
	for _, id := range locals {
		if typ := r.vars[id].Type; typ != ir.None {
			conditions = append(conditions, refCondition{atom: &ir.Atom{Pred: typ, Args: []ir.Expr{&ir.VarRef{Var: id}}}})
		}
	}
	return conditions
}

func (r *reference) decode(v ir.Value) refValue {
	if n, ok := r.program.Values.AsInt(v); ok {
		return refValue{n: n}
	}
	text := r.program.Values.Format(v)
	if decimal, isNumber := new(big.Rat).SetString(text); isNumber {
		number, _ := numberOf(decimal)
		return number
	}
	return refValue{symbol: text}
}

func (r *reference) blank(e ir.Expr) bool {
	ref, ok := e.(*ir.VarRef)
	return ok && r.vars[ref.Var].Anonymous
}

func partsOf(items ...ir.Item) (exprs []ir.Expr) {
	for _, item := range items {
		if atom, ok := item.(*ir.Atom); ok {
			exprs = append(exprs, atom.Args...)
		} else {
			exprs = append(exprs, item.(*ir.Comparison).Left, item.(*ir.Comparison).Right)
		}
	}
	return exprs
}

// ready reports whether the binding has all that the expressions need.
func (r *reference) ready(b refBinding, exprs ...ir.Expr) bool {
	return !slices.ContainsFunc(exprs, func(e ir.Expr) bool {
		switch e := e.(type) {
		case *ir.VarRef:
			_, bound := b[e.Var]
			return !bound && !r.blank(e)
		case *ir.Operation:
			return !r.ready(b, e.Left, e.Right)
		case *ir.Call:
			return !r.ready(b, e.Args...)
		case *ir.Range:
			return !r.ready(b, e.Lo, e.Hi)
		case *ir.Aggregate:
			inner := b
			for _, id := range e.Locals {
				inner = inner.with(id, refValue{})
			}
			return !r.ready(inner, append(partsOf(e.Body...), e.Terms...)...)
		}
		return false
	})
}

// solve returns all bindings. It fails if, under some binding, a condition has
// no value and no other is false.
func (r *reference) solve(conditions []refCondition, b refBinding, broken bool) ([]refBinding, bool) {
	if r.steps++; r.steps > mostSteps {
		return nil, false
	}
	i := slices.IndexFunc(conditions, func(c refCondition) bool { return c.atom != nil && !c.absent })
	if i >= 0 {
		return r.match(conditions[i].atom, slices.Delete(slices.Clone(conditions), i, i+1), b)
	}
	for i, c := range conditions {
		next, ready, ok := r.step(c, b)
		if !ready {
			continue
		}
		if !ok {
			next, broken = []refBinding{b}, true
		}
		var all []refBinding
		for _, b := range next {
			more, ok := r.solve(slices.Delete(slices.Clone(conditions), i, i+1), b, broken)
			if !ok {
				return nil, false
			}
			all = append(all, more...)
		}
		return all, true
	}
	if len(conditions) > 0 && !broken {
		panic("a variable is not bound")
	}
	return []refBinding{b}, !broken
}

func (r *reference) match(atom *ir.Atom, others []refCondition, outer refBinding) (all []refBinding, ok bool) {
rows:
	for _, row := range r.rows[atom.Pred] {
		b, rest := outer, slices.Clone(others)
		for i, arg := range atom.Args {
			ref, isVar := arg.(*ir.VarRef)
			if !isVar {
				rest = append(rest, refCondition{arg: arg, value: row[i]})
			} else if v, bound := b[ref.Var]; !bound {
				b = b.with(ref.Var, row[i])
			} else if v != row[i] {
				continue rows
			}
		}
		more, ok := r.solve(rest, b, false)
		if !ok {
			return nil, false
		}
		all = append(all, more...)
	}
	return all, true
}

// step returns the bindings that follow from one condition, if it is ready.
func (r *reference) step(c refCondition, b refBinding) (next []refBinding, ready, ok bool) {
	var holds bool
	switch {
	case c.arg != nil && r.ready(b, c.arg):
		var v refValue
		v, ok = r.eval(c.arg, b)
		holds = v == c.value
	case c.atom != nil && r.ready(b, c.atom.Args...):
		var want refRow
		want, ok = r.evalAll(c.atom.Args, b)
		holds = ok && !slices.ContainsFunc(r.rows[c.atom.Pred], func(row refRow) bool { return r.agrees(c.atom.Args, want, row) })
	case c.comparison != nil && r.ready(b, c.comparison.Left, c.comparison.Right):
		holds, ok = r.compare(c.comparison, b)
	case c.comparison != nil && c.comparison.Op == ir.Eq:
		return r.bind(c.comparison, b)
	default:
		return nil, false, false
	}
	if holds {
		next = append(next, b)
	}
	return next, true, ok
}

func (r *reference) agrees(args []ir.Expr, want, row refRow) bool {
	for i, arg := range args {
		if !r.blank(arg) && want[i] != row[i] {
			return false
		}
	}
	return true
}

func (r *reference) bind(c *ir.Comparison, b refBinding) (next []refBinding, ready, ok bool) {
	for _, sides := range [][2]ir.Expr{{c.Left, c.Right}, {c.Right, c.Left}} {
		if ref, isVar := sides[0].(*ir.VarRef); isVar && r.ready(b, sides[1]) {
			values, ok := r.members(sides[1], b)
			for _, v := range values {
				next = append(next, b.with(ref.Var, v))
			}
			return next, true, ok
		}
	}
	return nil, false, false
}

// members returns the values of a range, or the one of any other expression.
func (r *reference) members(e ir.Expr, b refBinding) (values refRow, ok bool) {
	span, isRange := e.(*ir.Range)
	if !isRange {
		return r.evalAll([]ir.Expr{e}, b)
	}
	lo, okLo := r.integer(span.Lo, b)
	hi, okHi := r.integer(span.Hi, b)
	for n := lo; okLo && okHi && n <= hi; n++ {
		values = append(values, refValue{n: n})
	}
	return values, okLo && okHi
}

func (r *reference) compare(c *ir.Comparison, b refBinding) (holds, ok bool) {
	left, okLeft := r.eval(c.Left, b)
	right, okRight := r.members(c.Right, b)
	switch {
	case !okLeft || !okRight:
		return false, false
	case c.Op == ir.Eq || c.Op == ir.Ne:
		return slices.Contains(right, left) == (c.Op == ir.Eq), true
	}
	return ordered(c.Op, left.compare(right[0])), true
}

func ordered(op ir.Relation, order int) bool {
	return [...]bool{ir.Eq: order == 0, ir.Ne: order != 0, ir.Lt: order < 0, ir.Le: order <= 0, ir.Gt: order > 0, ir.Ge: order >= 0}[op]
}
