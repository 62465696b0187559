package eval

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
)

// This file is the meaning of definitions, quantities and tasks. Each is a
// function of a world, in rational numbers; nothing is linear, scaled or shared.

type (
	refQuantity func(world) *big.Rat
	refFormula  func(world) bool
)

// refRule is an instance of a definition.
type refRule struct {
	head string
	body refFormula
}

func (r *reference) isData(item ir.Item) bool {
	if atom, isAtom := item.(*ir.Atom); isAtom {
		return r.program.Preds[atom.Pred].Kind == ir.Data
	}
	comparison, isComparison := item.(*ir.Comparison)
	return isComparison && !comparison.Quantity()
}

// binding returns the items that give a body its bindings.
func (r *reference) binding(items []ir.Item) []ir.Item {
	return slices.DeleteFunc(slices.Clone(items), func(item ir.Item) bool {
		atom, isAtom := item.(*ir.Atom)
		return !r.isData(item) && (!isAtom || atom.Not)
	})
}

// all returns the truth of the items that are not data.
func (r *reference) all(items []ir.Item, b refBinding) (refFormula, bool) {
	var parts []refFormula
	for _, item := range items {
		if r.isData(item) {
			continue
		}
		holds, ok := r.formula(item, b)
		if !ok {
			return nil, false
		}
		parts = append(parts, func(w world) bool { return holds(w) != hasNot(item) })
	}
	return func(w world) bool {
		return !slices.ContainsFunc(parts, func(holds refFormula) bool { return !holds(w) })
	}, true
}

func hasNot(item ir.Item) bool {
	switch item := item.(type) {
	case *ir.Atom:
		return item.Not
	case *ir.Cardinality:
		return item.Not
	}
	return false
}

// each calls found with the bindings of a body, and the truth of each.
func (r *reference) each(body []ir.Item, locals []ir.VarID, outer refBinding, found func(refBinding, refFormula) bool, more ...refCondition) bool {
	bindings, ok := r.solve(append(more, r.conditions(r.binding(body), locals)...), outer, false)
	for _, b := range bindings {
		if holds, ok := r.all(body, b); !ok || !found(b, holds) {
			return false
		}
	}
	return ok
}

// define lists the instances of the definitions, and gives the lets their values.
func (t *refTheory) define() bool {
	for _, stratum := range t.program.Derived {
		var rules []ir.Rule
		for _, rule := range t.program.Definitions {
			if slices.Contains(stratum.Preds, rule.Head.Pred) {
				rules = append(rules, rule)
			}
		}
		if t.program.Preds[stratum.Preds[0]].Kind == ir.Let {
			if !t.defineLets(rules) {
				return false
			}
			continue
		}
		if !t.reachFixpoint(stratum.Preds, rules) {
			return false
		}
		var instances []refRule
		for _, rule := range rules {
			t.vars = rule.Vars
			head, ranges := t.spread(&rule.Head)
			if !t.each(rule.Body, nil, nil, func(b refBinding, body refFormula) bool {
				row, ok := t.evalAll(head.Args, b)
				instances = append(instances, refRule{t.name(head.Pred, row), body})
				return ok
			}, ranges...) {
				return false
			}
		}
		t.strata = append(t.strata, instances)
	}
	return true
}

// defineLets goes through the rules until all rows have their values. The
// generator gives no row two definitions.
func (t *refTheory) defineLets(rules []ir.Rule) bool {
	for {
		known, complete := len(t.values), true
		for _, rule := range rules {
			t.vars = rule.Vars
			last := len(rule.Head.Args) - 1
			if !t.each(rule.Body, nil, nil, func(b refBinding, _ refFormula) bool {
				row, ok := t.evalAll(rule.Head.Args[:last], b)
				if value, valued := t.quantity(rule.Head.Args[last], b); valued {
					t.values[t.name(rule.Head.Pred, row)] = value
				} else {
					complete = false
				}
				return ok
			}) {
				return false
			}
		}
		if complete || len(t.values) == known {
			return complete
		}
	}
}

// complete adds to a world the atoms that can be derived from its decisions.
func (t *refTheory) complete(w world) {
	for _, fact := range t.certain {
		w.atoms[fact] = true
	}
	for _, rules := range t.strata {
		for grew := true; grew; {
			grew = false
			for _, rule := range rules {
				if !w.atoms[rule.head] && rule.body(w) {
					w.atoms[rule.head], grew = true, true
				}
			}
		}
	}
}

func (r *reference) quantity(e ir.Expr, b refBinding) (refQuantity, bool) {
	if !ir.IsQuantity(e) {
		v, ok := r.eval(e, b)
		value := v.rat()
		return func(world) *big.Rat { return value }, ok && v.symbol == ""
	}
	switch e := e.(type) {
	case *ir.Call:
		row, ok := r.evalAll(e.Args, b)
		value, known := r.values[r.name(e.Pred, row)]
		return value, ok && known
	case *ir.Aggregate:
		return r.fold(e, b)
	}
	operation := e.(*ir.Operation)
	left, okLeft := r.quantity(operation.Left, b)
	right, okRight := left, true
	if operation.Right != nil {
		right, okRight = r.quantity(operation.Right, b)
	}
	divides := operation.Op == ir.Div || operation.Op == ir.Mod
	return func(w world) *big.Rat { return exactly(operation.Op, left(w), right(w)) },
		okLeft && okRight && (!divides || right(world{}).Sign() != 0)
}

func (r *reference) fold(a *ir.Aggregate, outer refBinding) (refQuantity, bool) {
	type element struct {
		holds refFormula
		tuple string
		term  refQuantity
	}
	var elements []element
	ok := r.each(a.Body, a.Locals, outer, func(b refBinding, holds refFormula) bool {
		if a.Op == ir.Count {
			row, ok := r.evalAll(a.Terms, b)
			elements = append(elements, element{holds: holds, tuple: fmt.Sprint(row)})
			return ok
		}
		term, ok := r.quantity(a.Terms[0], b)
		elements = append(elements, element{holds: holds, term: term})
		return ok
	})
	return func(w world) *big.Rat {
		tuples, sum := map[string]bool{}, new(big.Rat)
		var terms []*big.Rat
		for _, e := range elements {
			switch {
			case !e.holds(w):
			case a.Op == ir.Count:
				tuples[e.tuple] = true
			default:
				terms = append(terms, e.term(w))
				sum.Add(sum, terms[len(terms)-1])
			}
		}
		switch {
		case a.Op == ir.Count:
			return big.NewRat(int64(len(tuples)), 1)
		case a.Op == ir.Sum || len(terms) == 0:
			return sum
		case a.Op == ir.Least:
			return slices.MinFunc(terms, (*big.Rat).Cmp)
		}
		return slices.MaxFunc(terms, (*big.Rat).Cmp)
	}, ok
}

func (r *reference) relation(c *ir.Comparison, b refBinding) (refFormula, bool) {
	left, okLeft := r.quantity(c.Left, b)
	if _, isRange := c.Right.(*ir.Range); isRange {
		members, ok := r.members(c.Right, b)
		return func(w world) bool {
			return slices.ContainsFunc(members, func(v refValue) bool { return v.rat().Cmp(left(w)) == 0 }) == (c.Op == ir.Eq)
		}, okLeft && ok
	}
	right, okRight := r.quantity(c.Right, b)
	return func(w world) bool { return ordered(c.Op, left(w).Cmp(right(w))) }, okLeft && okRight
}

// fits looks at the load at every time that a task starts.
func (r *reference) fits(resource *ir.Resource, outer refBinding) (refFormula, bool) {
	type task struct {
		present        refFormula
		start          refQuantity
		length, amount *big.Rat
	}
	var tasks []task
	capacity, ok := r.number(resource.Capacity, outer)
	for _, written := range resource.Tasks {
		ok = ok && r.each(written.Conditions, written.Locals, outer, func(b refBinding, present refFormula) bool {
			start, okStart := r.quantity(written.Start, b)
			length, okLength := r.number(written.Length, b)
			amount, okAmount := r.number(written.Amount, b)
			tasks = append(tasks, task{present, start, length, amount})
			return okStart && okLength && okAmount && length.Sign() >= 0 && amount.Sign() >= 0
		})
	}
	return func(w world) bool {
		return capacity.Sign() >= 0 && !slices.ContainsFunc(tasks, func(first task) bool {
			now, load := first.start(w), new(big.Rat)
			for _, t := range tasks {
				if t.present(w) && t.start(w).Cmp(now) <= 0 && now.Cmp(exactly(ir.Add, t.start(w), t.length)) < 0 {
					load.Add(load, t.amount)
				}
			}
			return load.Cmp(capacity) > 0
		})
	}, ok
}
