package eval

import (
	"fmt"
	"slices"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

// cacheSize is how much of one aggregate's values is kept at a time. More
// trades memory for grounding fewer of them again.
const cacheSize = 1 << 22

// aggregate compiles a fold over decisions, cached by the variables that it takes from outside.
func (c *compiler) aggregate(outer *query.Query, e *ir.Aggregate) quantity {
	var fold quantity
	switch q := outer.Inner(e.Locals); e.Op {
	case ir.Count:
		fold = c.count(q, e)
	case ir.Sum:
		fold = c.sum(q, e)
	default:
		fold = c.extreme(q, e)
	}
	var keys query.Tuples
	var cache []*amount
	needs, held := c.scope.Free(nil, e), 0
	key := make([]query.Value, len(needs))
	return func() (amount, bool) {
		for i, slot := range needs {
			key[i] = c.machine.Registers[slot]
		}
		if held > cacheSize {
			keys.Reset()
			cache, held = nil, 0
		}
		number, fresh := keys.Add(key)
		if fresh {
			cache = append(cache, nil)
		}
		if cache[number] == nil {
			value, ok := fold()
			if !ok {
				return value, false
			}
			value.Linear = c.normal(value.Linear)
			cache[number], held = &value, held+value.size()
		}
		return *cache[number], c.sound(e.At)
	}
}

// count adds up, for each distinct tuple, a literal that holds if some binding gives it.
func (c *compiler) count(q *query.Query, e *ir.Aggregate) quantity {
	conditions := c.conjunction(q, e.Body, query.Some)
	terms, tuple := make([]func() (query.Value, bool), len(e.Terms)), make([]query.Value, len(e.Terms))
	for i, term := range e.Terms {
		terms[i] = c.value(term)
	}
	var tuples query.Tuples
	var reasons [][]plcc.Lit // by tuple
	var size int
	run := c.loop(q, func() bool {
		lits, ok := conditions()
		for i := 0; ok && i < len(terms); i++ {
			tuple[i], ok = terms[i]()
		}
		if !ok {
			return false
		}
		number, fresh := tuples.Add(tuple)
		size++
		if fresh {
			reasons = slices.Grow(reasons, 1)[:number+1]
			reasons[number], size = reasons[number][:0], size+hybrid.PartSize*(2+len(tuple))
		}
		reasons[number] = append(reasons[number], c.and(lits))
		return c.fits(e.At, size)
	})
	return func() (total amount, ok bool) {
		tuples.Reset()
		reasons, size = reasons[:0], 0
		if !run() {
			return total, false
		}
		for _, lits := range reasons {
			total.add(1, c.provided(c.or(lits), amountOf(query.Value{N: 1})))
		}
		return total, true
	}
}

func (c *compiler) sum(q *query.Query, e *ir.Aggregate) quantity {
	var total amount
	run := c.loop(q, c.terms(q, e, func(conditions []plcc.Lit, term amount) bool {
		if term.Kind.IsTemporal() {
			return c.machine.Fail(e.Terms[0].Span(), "a term of #sum must be a number, but this is "+term.Kind.String(), query.KindsHint)
		}
		if !term.Constant() || term.Const != 0 {
			total.add(1, c.provided(c.and(conditions), term))
		}
		return c.fits(e.At, total.size())
	}))
	return func() (amount, bool) {
		total = amount{}
		ok := run()
		return total, ok
	}
}

// terms plans an aggregate of one term, and returns what gives each the
// conditions and the term of the current binding.
func (c *compiler) terms(q *query.Query, e *ir.Aggregate, each func(conditions []plcc.Lit, term amount) bool) func() bool {
	conditions := c.conjunction(q, e.Body, query.Blanks(e.Op == ir.Sum))
	term := c.quantity(q, e.Terms[0])
	return func() bool {
		lits, ok := conditions()
		if !ok {
			return false
		}
		value, ok := term()
		return ok && each(lits, value)
	}
}

// provided returns what is a if the condition holds, and else 0.
func (c *compiler) provided(condition plcc.Lit, a amount) amount {
	switch {
	case condition == always:
	case condition == never:
		a.Linear = hybrid.Linear{}
	case a.Constant():
		a.Linear = hybrid.Linear{Lits: []hybrid.Weighted{{Lit: condition, Weight: a.Const}}}
	default:
		a.Linear = c.out.hybrid.Max(hybrid.Operand{If: condition, Affine: c.out.hybrid.Affine(a.Linear)})
	}
	return a
}

func (c *compiler) extreme(q *query.Query, e *ir.Aggregate) quantity {
	var conditions []plcc.Lit
	var values []amount
	var unit Unit
	var size int
	run := c.loop(q, c.terms(q, e, func(lits []plcc.Lit, term amount) bool {
		if len(values) > 0 && term.Kind != unit.Kind {
			return c.machine.Fail(e.At, fmt.Sprintf("%s cannot order values of two kinds: %s and %s", query.Excerpt(e.At), unit, term.Unit), "")
		}
		conditions, values = append(conditions, c.and(lits)), append(values, term)
		unit, size = Unit{term.Kind, max(unit.Places, term.Places)}, size+term.size()
		return c.fits(e.At, size)
	}))
	return func() (amount, bool) {
		conditions, values, unit, size = conditions[:0], values[:0], Unit{}, 0
		if !run() {
			return amount{}, false
		}
		var operands []hybrid.Operand
		for i, condition := range conditions {
			if condition != never {
				operands = append(operands, hybrid.Operand{If: presence(condition), Affine: c.out.hybrid.Affine(values[i].in(unit.Places))})
			}
		}
		if e.Op == ir.Least {
			return amount{c.out.hybrid.Min(operands...), unit}, true
		}
		return amount{c.out.hybrid.Max(operands...), unit}, true
	}
}

// presence writes a condition that can hold as an operand or a task has it.
func presence(condition plcc.Lit) plcc.Lit {
	if condition == always {
		return 0
	}
	return condition
}
