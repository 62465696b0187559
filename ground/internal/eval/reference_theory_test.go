package eval

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
)

// This file puts the reference's parts together.

type refInstance struct {
	name    string   // its place and its variables
	penalty *big.Rat // nil if it is hard
	rank    int64
	items   []refFormula
}

type refGoal struct {
	rank int64
	cost refQuantity
}

type refInteger struct {
	name   string
	lo, hi int64
}

type refTheory struct {
	*reference
	integers  []refInteger
	certain   []string // the facts of defined predicates
	strata    [][]refRule
	instances []refInstance
	goals     []refGoal
	costSize  *big.Rat // an upper bound on what the builder adds up
}

var refMaxSum = big.NewRat(1<<62-1, 1)

// groundNaively reports false for a program that has an error.
func groundNaively(program *ir.Program) (*refTheory, bool) {
	r := &reference{program: program, consts: map[ir.ConstID]refValue{}, rows: map[ir.PredID][]refRow{}, values: map[string]refQuantity{}}
	t := &refTheory{reference: r, costSize: new(big.Rat)}
	if !r.derive() || !r.listDomains() || !t.listIntegers() || !t.define() {
		return t, false
	}
	for _, table := range program.Tables {
		for i, row := range r.tableRows(table) {
			t.addFact(table.Pred, row, fmt.Sprint(table.Offsets[i], ": "))
		}
	}
	return t, !slices.ContainsFunc(program.Clauses, func(c ir.Clause) bool { return !t.addClause(c) }) &&
		!slices.ContainsFunc(program.Goals, func(g ir.Goal) bool { return !t.addGoal(g) })
}

func (t *refTheory) addFact(pred ir.PredID, row refRow, name string) {
	atom := t.name(pred, row)
	holds := func(w world) bool { return w.atoms[atom] }
	switch t.program.Preds[pred].Kind {
	case ir.Data, ir.Function:
		return
	case ir.Defined:
		t.certain = append(t.certain, atom)
		return
	case ir.Int, ir.Let:
		value := t.values[t.name(pred, row[:len(row)-1])]
		holds = func(w world) bool { return value != nil && value(w).Cmp(row[len(row)-1].rat()) == 0 }
	}
	t.instances = append(t.instances, refInstance{name: name, items: []refFormula{holds}})
}

func (r *reference) rank(e ir.Expr, b refBinding) (int64, bool) {
	return r.integer(cmp.Or(e, ir.Expr(&ir.Literal{})), b)
}

func (t *refTheory) addGoal(g ir.Goal) bool {
	t.vars = g.Vars
	sum, ok := t.sum(g.Elements, nil)
	t.costSize.Add(t.costSize, sum.size()).Add(t.costSize, sum.size())
	value := sum.value
	if g.Value != nil {
		value, ok = t.quantity(g.Value, nil)
	}
	cost := value
	if g.Maximize {
		cost = func(w world) *big.Rat { return new(big.Rat).Neg(value(w)) }
	}
	rank, ranked := t.rank(g.Rank, nil)
	t.goals = append(t.goals, refGoal{rank, cost})
	return ok && ranked
}

func (t *refTheory) listIntegers() bool {
	for id, pred := range t.program.Preds {
		if pred.Kind != ir.Int {
			continue
		}
		lo, okLo := t.integer(pred.Lo, nil)
		hi, okHi := t.integer(pred.Hi, nil)
		for _, row := range t.rows[ir.PredID(id)] {
			name := t.name(ir.PredID(id), row)
			t.integers = append(t.integers, refInteger{name, lo, hi})
			t.values[name] = func(w world) *big.Rat { return big.NewRat(w.integers[name], 1) }
		}
		if !okLo || !okHi {
			return false
		}
	}
	return true
}

// listDomains also reports whether all data is within its columns' types.
func (r *reference) listDomains() bool {
	for i, pred := range r.program.Preds {
		id, rows := ir.PredID(i), []refRow{nil}
		chosen := pred.Kind == ir.Decision || pred.Kind == ir.Int
		for column, c := range pred.Arguments() {
			if !chosen {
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
		if chosen {
			r.rows[id] = slices.DeleteFunc(rows, func(row refRow) bool { return pred.Domain != ir.None && !r.has(pred.Domain, row) })
		}
	}
	return true
}

func (r *reference) name(pred ir.PredID, row refRow) string {
	return fmt.Sprint(r.program.Preds[pred].Name, row)
}
