package query

import (
	"fmt"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
)

// mostCached is how many values of one aggregate are kept at a time.
const mostCached = 1 << 20

// countCost is how many rows a value that #count holds weighs against Env.MaxRows.
const countCost = 2

type aggregate struct {
	*ir.Aggregate
	query *Query
	terms []*Term
}

func (s *Scope) planAggregate(e *ir.Aggregate) *aggregate {
	q := s.NewQuery(e.Locals)
	for _, item := range e.Body {
		q.Assume(item, true, Blanks(e.Op == ir.Sum))
	}
	q.Plan()
	return &aggregate{e, q, s.Terms(e.Terms)}
}

// aggregate compiles a fold, cached by the variables that it takes from outside.
func (m *Machine) aggregate(t *Term) func() (Value, bool) {
	fold := m.fold(t.aggregate)
	type entry struct {
		value Value
		known bool
	}
	var keys Tuples
	var cache []entry
	key := make([]Value, len(t.needs))
	return func() (Value, bool) {
		for i, slot := range t.needs {
			key[i] = m.Registers[slot]
		}
		if keys.Len() == mostCached {
			keys.Reset()
			cache = cache[:0]
		}
		number, fresh := keys.Add(key)
		if fresh {
			cache = append(cache, entry{})
		}
		e := &cache[number]
		if !e.known {
			e.value, e.known = fold()
		}
		return e.value, e.known
	}
}

func (m *Machine) fold(a *aggregate) func() (Value, bool) {
	switch a.Op {
	case ir.Count:
		return m.foldCount(a)
	case ir.Sum:
		return m.foldSum(a)
	}
	return m.foldExtreme(a)
}

// injective reports whether different bindings give different tuples.
func (a *aggregate) injective() bool {
	for _, local := range a.Locals {
		if !a.query.scope.vars[local].Anonymous && !slices.ContainsFunc(a.terms, func(t *Term) bool { return t.slot == local }) {
			return false
		}
	}
	return true
}

func (m *Machine) foldCount(a *aggregate) func() (Value, bool) {
	terms, tuple := m.Tuple(a.terms), make([]Value, len(a.terms))
	injective, limit := a.injective(), m.scope.env.MaxRows
	var seen Tuples
	var total int64
	run := m.Compile(a.query, func() bool {
		if !terms.Eval() {
			return false
		}
		if injective {
			total++
		} else if _, fresh := seen.Add(terms.Append(tuple[:0])); fresh {
			total++
		}
		return countCost*seen.Len()*len(tuple) <= limit || m.Halt(a.At.Error(
			fmt.Sprintf("this #count tells apart more values than the limit of %d rows allows", limit),
		).WithHint("raise the limit with Limits.Rows"))
	})
	return func() (Value, bool) {
		total = 0
		seen.Reset()
		ok := run()
		return Value{N: total}, ok
	}
}

func (m *Machine) foldSum(a *aggregate) func() (Value, bool) {
	eval := m.Number(a.terms[0], "a term of #sum")
	var sum wideSum
	run := m.Compile(a.query, func() bool {
		v, ok := eval()
		if ok {
			sum.add(v)
		}
		return ok
	})
	return func() (Value, bool) {
		if sum = (wideSum{}); !run() {
			return Value{}, false
		}
		total, err := sum.total()
		if err != nil {
			m.fault = fault{cause: err, at: a.At}
		}
		return total, err == nil
	}
}

func (m *Machine) foldExtreme(a *aggregate) func() (Value, bool) {
	eval, better, nothing := m.Eval(a.terms[0]), ir.Lt, "#min of nothing has no value"
	if a.Op == ir.Greatest {
		better, nothing = ir.Gt, "#max of nothing has no value"
	}
	var best Value
	var found bool
	run := m.Compile(a.query, func() bool {
		v, ok := eval()
		if !ok || !found {
			best, found = v, ok
			return ok
		}
		wins, ok := related(m.scope.env.Values, better, v, best)
		if !ok {
			m.fault = fault{cause: errUnordered, at: a.At, first: v, other: best}
		} else if wins {
			best = v
		}
		return ok
	})
	return func() (Value, bool) {
		found = false
		ok := run() && (found || m.Fail(a.At, nothing, "add a condition that holds only when there is a value"))
		return best, ok
	}
}
