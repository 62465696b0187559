package eval

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/psc-lang/psc/internal/ir"
)

// This file is the meaning of clauses and objectives. It makes no theory: an
// instance is a formula over the names of atoms, evaluated as written.

// world is the names of the true atoms.
type world map[string]bool

type refLiteral struct {
	atom string
	not  bool
}

type refTerm struct {
	refLiteral
	weight int64
}

type refSum []refTerm

func (s refSum) value(w world) (sum int64) {
	for _, t := range s {
		if w[t.atom] != t.not {
			sum += t.weight
		}
	}
	return sum
}

func (s refSum) size() *big.Int {
	size := new(big.Int)
	for _, t := range s {
		size.Add(size, new(big.Int).Abs(big.NewInt(t.weight)))
	}
	return size
}

type refInstance struct {
	name    string // its place and its variables
	soft    bool
	penalty int64
	items   []func(world) bool
}

type refTheory struct {
	*reference
	instances []refInstance
	costs     refSum
	costSize  *big.Int // an upper bound on what the builder adds up
}

var refMaxSum = big.NewInt(1<<62 - 1)

// groundNaively reports false for a program that has an error.
func groundNaively(program *ir.Program) (*refTheory, bool) {
	r := &reference{program: program, consts: map[ir.ConstID]refValue{}, rows: map[ir.PredID][]refRow{}}
	t := &refTheory{reference: r, costSize: new(big.Int)}
	if !r.derive() || !r.listDomains() {
		return t, false
	}
	for _, table := range program.Tables {
		for i, row := range r.tableRows(table) {
			if atom := r.name(table.Pred, row); program.Preds[table.Pred].Kind == ir.Decision {
				holds := func(w world) bool { return w[atom] }
				t.instances = append(t.instances, refInstance{name: fmt.Sprint(table.Offsets[i], ": "), items: []func(world) bool{holds}})
			}
		}
	}
	for _, c := range program.Clauses {
		if !t.addClause(c) {
			return t, false
		}
	}
	for _, g := range program.Goals {
		r.vars = g.Vars
		sum, ok := r.sum(g.Elements, nil)
		if !ok {
			return t, false
		}
		t.costSize.Add(t.costSize, sum.size()).Add(t.costSize, sum.size())
		for _, term := range sum {
			if g.Maximize {
				term.weight = -term.weight
			}
			t.costs = append(t.costs, term)
		}
	}
	return t, true
}

// listDomains also reports whether all data is within its columns' types.
func (r *reference) listDomains() bool {
	for i, pred := range r.program.Preds {
		id, rows := ir.PredID(i), []refRow{nil}
		for column, c := range pred.Columns {
			if pred.Kind != ir.Decision {
				stray := func(row refRow) bool { return c.Type != ir.None && !r.has(c.Type, row[column:column+1]) }
				if slices.ContainsFunc(r.rows[id], stray) {
					return false
				}
				continue
			}
			var longer []refRow
			for _, row := range rows {
				for _, member := range r.rows[c.Type] {
					longer = append(longer, slices.Concat(row, member))
				}
			}
			rows = longer
		}
		if pred.Kind == ir.Decision {
			r.rows[id] = slices.DeleteFunc(rows, func(row refRow) bool { return pred.Domain != ir.None && !r.has(pred.Domain, row) })
		}
	}
	return true
}

func (r *reference) name(pred ir.PredID, row refRow) string {
	return fmt.Sprint(r.program.Preds[pred].Name, row)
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
		if atom, isAtom := item.(*ir.Atom); isAtom && t.program.Preds[atom.Pred].Kind == ir.Decision {
			spread, ranges := t.spread(atom)
			if conditions = append(conditions, ranges...); right == atom.Not {
				conditions = append(conditions, refCondition{atom: spread})
			}
			items, wanted = append(items, spread), append(wanted, right != atom.Not)
		} else if card, isCard := item.(*ir.Cardinality); isCard {
			items, wanted = append(items, item), append(wanted, right != card.Not)
		} else {
			conditions = append(conditions, conditionOf(item, !right))
		}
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
		instance := refInstance{name: fmt.Sprint(c.At.Start, ": ", strings.Join(named, " ")), soft: c.Penalty != nil}
		ok = t.addInstance(instance, c.Penalty, items, wanted, b) && ok
	}
	return ok
}

func (t *refTheory) addInstance(instance refInstance, penalty ir.Expr, items []ir.Item, wanted []bool, b refBinding) (ok bool) {
	if instance.soft {
		if instance.penalty, ok = t.integer(penalty, b); !ok || instance.penalty < 0 {
			return false
		}
		t.costSize.Add(t.costSize, big.NewInt(instance.penalty))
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
func (r *reference) formula(item ir.Item, b refBinding) (func(world) bool, bool) {
	if atom, isAtom := item.(*ir.Atom); isAtom {
		if !slices.ContainsFunc(atom.Args, r.blank) {
			row, ok := r.evalAll(atom.Args, b)
			name := r.name(atom.Pred, row)
			return func(w world) bool { return w[name] }, ok
		}
		sum, ok := r.sum([]ir.Element{{Literal: ir.Atom{Pred: atom.Pred, Args: atom.Args}}}, b)
		return func(w world) bool { return sum.value(w) > 0 }, ok
	}
	card := item.(*ir.Cardinality)
	bounds := [2]int64{math.MinInt64, math.MaxInt64}
	for i, bound := range []ir.Expr{card.Lo, card.Hi} {
		if bound != nil {
			var ok bool
			if bounds[i], ok = r.integer(bound, b); !ok {
				return nil, false
			}
		}
	}
	sum, ok := r.sum(card.Elements, b)
	return func(w world) bool { return bounds[0] <= sum.value(w) && sum.value(w) <= bounds[1] }, ok && sum.size().Cmp(refMaxSum) <= 0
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
			weight, okWeight := r.integer(cmp.Or(e.Weight, ir.Expr(&ir.Literal{Value: 1})), b)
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

// judge returns the cost of each violated instance, -1 for a hard one, and the total.
func (t *refTheory) judge(w world) (violated map[string]int64, cost int64) {
	violated, cost = map[string]int64{}, t.costs.value(w)
	for _, instance := range t.instances {
		switch {
		case slices.ContainsFunc(instance.items, func(holds func(world) bool) bool { return holds(w) }):
		case !instance.soft:
			violated[instance.name] = -1
		case instance.penalty > 0:
			violated[instance.name] += instance.penalty
			cost += instance.penalty
		}
	}
	return violated, cost
}
