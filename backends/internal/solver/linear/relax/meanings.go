package relax

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/linear/ilp"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// A sum is written out where it is used, unless that would be more often than
// inlineUses and it has more than inlineTerms terms. Then it is a column.
const inlineUses, inlineTerms = 2, 3

// addQuantities gives each quantity its form. Each reads only earlier ones.
func (l *linearisation) addQuantities() {
	uses := l.countUses()
	l.vars = make([]form, len(uses))
	for v := hybrid.Var(1); int(v) < len(uses); v++ {
		q := l.theory.Quantity(v)
		switch q.Op {
		case hybrid.Integer:
			l.vars[v] = l.addColumn(q.Lo, q.Hi)
			l.Columns[len(l.Columns)-1].Decision = true
		case hybrid.Sum:
			total := l.linear(q.Linear).Normal()
			if l.vars[v] = total; uses[v] > inlineUses && len(total.Terms) > inlineTerms {
				l.vars[v] = l.addColumn(q.Lo, q.Hi)
			}
			l.charge(40 * int64(len(total.Terms)))
		case hybrid.Max:
			// A common divisor of the operands rounds the bounds on their maximum.
			var unit int64
			for _, o := range q.Operands {
				unit = hybrid.GCD(hybrid.GCD(unit, o.Coef), o.Const)
			}
			unit = max(unit, 1)
			l.vars[v] = l.addColumn(-hybrid.FloorDiv(-q.Lo, unit), hybrid.FloorDiv(q.Hi, unit)).Times(unit)
		case hybrid.Quotient:
			l.vars[v] = l.addColumn(q.Lo, q.Hi)
		}
	}
}

func (l *linearisation) countUses() []int {
	uses := make([]int, l.theory.NumVars()+1)
	count := func(of hybrid.Linear) {
		for _, term := range of.Terms {
			uses[term.Var]++
		}
	}
	for v := 1; v < len(uses); v++ {
		q := l.theory.Quantity(hybrid.Var(v))
		count(q.Linear)
		uses[q.Dividend.Var]++
		for _, o := range q.Operands {
			uses[o.Var]++
		}
	}
	for _, c := range l.theory.Comparisons() {
		count(c.Linear)
	}
	return uses
}

// addMeanings goes backwards, so that all that reads an atom or a quantity comes before it.
func (l *linearisation) addMeanings() {
	for _, step := range slices.Backward(l.theory.Steps()) {
		l.origin = noClause
		switch {
		case l.stopped:
			return
		case step.Var != 0:
			l.addQuantity(step.Var)
		case step.Comparison != nil:
			atom, excess := step.Comparison.Atom, l.linear(step.Comparison.Linear)
			high, low := l.high[atom], l.low[atom]
			if high {
				l.addIfLit(atom, excess)
			}
			if low {
				l.addIfLit(-atom, complement(excess))
			}
		default:
			l.addDefinitions(step.Definitions)
		}
	}
	l.origin = noClause
}

// addIfLit says that excess is at most 0 if a literal is true.
func (l *linearisation) addIfLit(lit plcc.Lit, excess form) {
	if l.origin = *l.forced(lit) - 1; l.origin == noClause {
		l.addIf(l.count(lit), excess)
	} else {
		l.addRow(excess, -ilp.Unbounded, 0)
	}
}

func (l *linearisation) addQuantity(v hybrid.Var) {
	q, value := l.theory.Quantity(v), l.vars[v]
	if len(value.Terms) != 1 {
		return
	}
	j := value.Terms[0].Var
	high, low := l.high[j], l.low[j]
	switch {
	case !high && !low:
	case q.Op == hybrid.Sum:
		l.addRow(l.linear(q.Linear).Minus(value), 0, 0)
	case q.Op == hybrid.Quotient:
		l.addRow(l.linear(q.Dividend.Linear()).Minus(value.Times(q.Divisor)), 0, q.Divisor-1)
	case q.Op == hybrid.Max:
		if low {
			l.addMaxFromBelow(q.Operands, value)
		}
		if high {
			l.addMaxFromAbove(q.Operands, value)
		}
	}
}

func (l *linearisation) present(o hybrid.Operand) form {
	if o.If == 0 {
		return constant(1)
	}
	return l.count(o.If)
}

func optional(operands []hybrid.Operand) bool {
	return !slices.ContainsFunc(operands, func(o hybrid.Operand) bool { return o.If == 0 })
}

func (l *linearisation) addMaxFromBelow(operands []hybrid.Operand, value form) {
	none := constant(1)
	for _, o := range operands {
		l.addIf(l.present(o), l.linear(o.Linear()).Minus(value))
		none.Add(-1, l.present(o))
	}
	if optional(operands) {
		l.addIf(none, value.Times(-1))
	}
}

// addMaxFromAbove has a column for each operand, which says that it is the greatest.
func (l *linearisation) addMaxFromAbove(operands []hybrid.Operand, value form) {
	none := constant(1)
	for _, o := range operands {
		greatest := l.present(o)
		if len(operands) > 1 {
			greatest = l.addColumn(0, 1)
			l.addAtMost(greatest, l.present(o))
		}
		l.addIf(greatest, value.Minus(l.linear(o.Linear())))
		none.Add(-1, greatest)
	}
	if !optional(operands) {
		l.addRow(none, 0, 0)
		return
	}
	absent := l.addColumn(0, 1)
	l.addRow(none.Minus(absent), 0, 0)
	l.addIf(absent, value)
	for _, o := range operands {
		l.addAtMost(absent, complement(l.present(o)))
	}
}

// addDefinitions writes the completion (Clark 1978). For a cycle that is only a
// relaxation; the nodes of a graph get their support from its cuts.
func (l *linearisation) addDefinitions(definitions []hybrid.Definition) {
	high := slices.ContainsFunc(definitions, func(d hybrid.Definition) bool { return l.high[d.Atom] })
	low := slices.ContainsFunc(definitions, func(d hybrid.Definition) bool { return l.low[d.Atom] })
	for _, d := range definitions {
		if l.aliases[d.Atom] != 0 {
			continue
		}
		head := l.count(d.Atom)
		if low {
			l.addRules(d, head)
		}
		always := slices.ContainsFunc(d.Bodies, func(body []plcc.Lit) bool { return len(body) == 0 })
		if high && !always && !l.inGraph(d.Atom) {
			l.addSupport(d, head)
		}
	}
}

// addRules says that a true body makes the head true. Bodies that exclude each other,
// as the shifts of "works today" do, share one row, or else fractions of each would count once.
func (l *linearisation) addRules(d hybrid.Definition, head form) {
	if parts := l.addends(d); parts != nil {
		l.addAtMost(l.count(parts...), head)
		return
	}
	for _, body := range d.Bodies {
		l.addAtMost(l.count(body...).Plus(1-int64(len(body))), head)
	}
}

// addends returns literals of which a defined atom is the sum in every solution, or nil.
func (l *linearisation) addends(d hybrid.Definition) []plcc.Lit {
	if l.literal || slices.ContainsFunc(d.Bodies, func(body []plcc.Lit) bool { return len(body) != 1 }) {
		return nil
	}
	lits := slices.Compact(slices.Sorted(slices.Values(slices.Concat(d.Bodies...))))
	if len(lits) > 1 && !l.found.InGroup(lits) {
		return nil
	}
	return lits
}

// addSupport says that a true head has a true body.
func (l *linearisation) addSupport(d hybrid.Definition, head form) {
	var bodies form
	for _, body := range d.Bodies {
		if len(body) == 1 {
			l.addLit(&bodies, body[0], 1)
			continue
		}
		holds := head
		if len(d.Bodies) > 1 {
			holds = l.addColumn(0, 1)
		}
		for _, lit := range body {
			l.addAtMost(holds, l.count(lit))
			if by := l.forced(lit); len(d.Bodies) == 1 && *by == 0 {
				*by = *l.forced(d.Atom)
			}
		}
		bodies.Add(1, holds)
	}
	l.addAtMost(head, bodies)
}
