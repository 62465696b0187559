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

// This file is the meaning of clauses and objectives. It makes no theory: an
// instance is a formula over the names of atoms, evaluated as written.

// world is the names of the true atoms, and the values of the ints.
type world struct {
	atoms    map[string]bool
	integers map[string]int64
}

func newWorld() world { return world{map[string]bool{}, map[string]int64{}} }

type refLiteral struct {
	atom string
	not  bool
}

type refTerm struct {
	refLiteral
	weight *big.Rat
}

type refSum []refTerm

func (s refSum) value(w world) *big.Rat {
	sum := new(big.Rat)
	for _, t := range s {
		if w.atoms[t.atom] != t.not {
			sum.Add(sum, t.weight)
		}
	}
	return sum
}

func (s refSum) size() *big.Rat {
	size := new(big.Rat)
	for _, t := range s {
		size.Add(size, new(big.Rat).Abs(t.weight))
	}
	return size
}

func (t *refTheory) addClause(c ir.Clause) bool {
	t.vars = c.Vars
	var globals []ir.VarID
	for id, v := range c.Vars {
		if !v.Local && !v.Anonymous {
			globals = append(globals, ir.VarID(id))
		}
	}
	conditions := t.conditions(nil, globals)
	var items []ir.Item
	var wanted []bool // the value of each item that satisfies the clause
	for i, item := range slices.Concat(c.Left, c.Right) {
		right := i >= len(c.Left)
		if atom, isAtom := item.(*ir.Atom); isAtom && !t.isData(atom) {
			spread, ranges := t.spread(atom)
			if conditions = append(conditions, ranges...); right == atom.Not {
				conditions = append(conditions, refCondition{atom: spread})
			}
			items, wanted = append(items, spread), append(wanted, right != atom.Not)
		} else if !t.isData(item) {
			items, wanted = append(items, item), append(wanted, right != hasNot(item))
		} else {
			conditions = append(conditions, conditionOf(item, !right))
		}
	}
	if _, varies := c.Rank.(*ir.VarRef); c.Penalty != nil && !varies { // the rank exists even without instances
		rank, _ := t.rank(c.Rank, nil)
		t.goals = append(t.goals, refGoal{rank, refSum{}.value})
	}
	bindings, ok := t.solve(conditions, nil, false)
	seen := map[string]bool{}
	for _, b := range bindings {
		b = maps.Clone(b)
		maps.DeleteFunc(b, func(id ir.VarID, _ refValue) bool { return t.vars[id].Anonymous })
		if seen[fmt.Sprint(b)] {
			continue
		}
		seen[fmt.Sprint(b)] = true
		var named []string
		for _, id := range globals {
			named = append(named, c.Vars[id].Name+"="+b[id].String())
		}
		instance := refInstance{name: fmt.Sprint(c.At.Start, ": ", strings.Join(named, " "))}
		ok = t.addInstance(instance, c, items, wanted, b) && ok
	}
	return ok
}

func (t *refTheory) addInstance(instance refInstance, c ir.Clause, items []ir.Item, wanted []bool, b refBinding) (ok bool) {
	if c.Penalty != nil {
		if instance.penalty, ok = t.number(c.Penalty, b); !ok || instance.penalty.Sign() < 0 {
			return false
		}
		if instance.rank, ok = t.rank(c.Rank, b); !ok {
			return false
		}
		t.costSize.Add(t.costSize, instance.penalty)
	}
	for i, item := range items {
		holds, ok := t.formula(item, b)
		if !ok {
			return false
		}
		instance.items = append(instance.items, func(w world) bool { return holds(w) == wanted[i] })
	}
	t.instances = append(t.instances, instance)
	return true
}

// formula returns the truth of an item, leaving out its 'not'.
func (r *reference) formula(item ir.Item, b refBinding) (refFormula, bool) {
	switch item := item.(type) {
	case *ir.Comparison:
		return r.relation(item, b)
	case *ir.Resource:
		return r.fits(item, b)
	case *ir.Atom:
		if !slices.ContainsFunc(item.Args, r.blank) {
			row, ok := r.evalAll(item.Args, b)
			name := r.name(item.Pred, row)
			return func(w world) bool { return w.atoms[name] }, ok
		}
		sum, ok := r.sum([]ir.Element{{Literal: ir.Atom{Pred: item.Pred, Args: item.Args}}}, b)
		return func(w world) bool { return sum.value(w).Sign() > 0 }, ok
	}
	card := item.(*ir.Cardinality)
	sum, ok := r.sum(card.Elements, b)
	bounds := [2]refQuantity{sum.value, sum.value}
	for i, bound := range []ir.Expr{card.Lo, card.Hi} {
		if ok && bound != nil {
			bounds[i], ok = r.quantity(bound, b)
		}
	}
	return func(w world) bool { return bounds[0](w).Cmp(sum.value(w)) <= 0 && sum.value(w).Cmp(bounds[1](w)) <= 0 }, ok && sum.size().Cmp(refMaxSum) <= 0
}

func (r *reference) sum(elements []ir.Element, outer refBinding) (sum refSum, ok bool) {
	set := map[refLiteral]bool{}
	for _, e := range elements {
		conditions := r.conditions(e.Conditions, e.Locals)
		if !e.Literal.Not || slices.ContainsFunc(e.Literal.Args, r.blank) {
			conditions = append(conditions, refCondition{atom: &e.Literal})
		}
		bindings, ok := r.solve(conditions, outer, false)
		if !ok {
			return nil, false
		}
		for _, b := range bindings {
			row, okRow := r.evalAll(e.Literal.Args, b)
			weight, okWeight := r.number(e.Weight, b)
			if !okRow || !okWeight {
				return nil, false
			}
			literal := refLiteral{r.name(e.Literal.Pred, row), e.Literal.Not}
			if e.Weight != nil || !set[literal] {
				sum = append(sum, refTerm{literal, weight})
			}
			set[literal] = set[literal] || e.Weight == nil
		}
	}
	return sum, true
}

// refCosts is a total for each rank.
type refCosts map[int64]*big.Rat

func addTo[K comparable](totals map[K]*big.Rat, key K, cost *big.Rat) {
	totals[key] = exactly(ir.Add, cmp.Or(totals[key], new(big.Rat)), cost)
}

var hardViolation = big.NewRat(-1, 1)

// judge returns the cost of each violated instance, or hardViolation, and the totals.
func (t *refTheory) judge(w world) (violated map[string]*big.Rat, costs refCosts) {
	violated, costs = map[string]*big.Rat{}, refCosts{}
	for _, goal := range t.goals {
		addTo(costs, goal.rank, goal.cost(w))
	}
	for _, instance := range t.instances {
		if instance.penalty != nil {
			addTo(costs, instance.rank, new(big.Rat))
		}
		switch {
		case slices.ContainsFunc(instance.items, func(holds refFormula) bool { return holds(w) }):
		case instance.penalty == nil:
			violated[instance.name] = hardViolation
		case instance.penalty.Sign() > 0:
			addTo(violated, instance.name, instance.penalty)
			addTo(costs, instance.rank, instance.penalty)
		}
	}
	return violated, costs
}
