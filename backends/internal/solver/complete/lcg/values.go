// The direct encoding of disequalities between narrow integers: a literal for each
// value, as in Ohrimenko, Stuckey and Codish (2009). Bounds cannot say that a value
// in the middle of a range is taken.

package lcg

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

// A disequality takes a clause for each value, in place of one literal for the
// order. Higher limits propagate more, and take more memory.
const (
	maxValues       = 128 // of an integer
	maxValueClauses = 2_000_000
)

// disequality says that the terms, one or two, do not add up to the value.
type disequality struct {
	terms []hybrid.Term
	value int64
}

// meaningOf returns the form that is at most 0 when a literal of a comparison is true.
func meaningOf(c *hybrid.Comparison, l plcc.Lit) hybrid.Linear {
	if l > 0 {
		return c.Linear
	}
	return c.Linear.Times(-1).Plus(1)
}

// findDisequalities returns the hard clauses "less or greater" on narrow integers.
// Comparisons that have no other use get a guard that is never true.
func (m *Model) findDisequalities(ctx context.Context) (found []disequality) {
	theory := m.Theory
	if !m.needs.allHard || !technique.ValueLiterals.On(ctx) {
		return nil
	}
	narrow := map[plcc.Lit]*hybrid.Comparison{}
	for i, c := range theory.Comparisons() {
		wide := func(t hybrid.Term) bool { return theory.Quantity(t.Var).Hi-theory.Quantity(t.Var).Lo >= maxValues }
		if len(c.Linear.Lits) == 0 && len(c.Linear.Terms) <= 2 && !slices.ContainsFunc(c.Linear.Terms, wide) {
			narrow[c.Atom] = &theory.Comparisons()[i]
		}
	}
	hard, room := theory.Skeleton().Hard(), int64(maxValueClauses)
	for i := 0; i < hard.Len() && len(narrow) > 0 && room > 0; i++ {
		lits := hard.Lits(i)
		if len(lits) != 2 || hard.NumCards(i) > 0 || narrow[lits[0].Atom()] == nil || narrow[lits[1].Atom()] == nil {
			continue
		}
		less, greater := meaningOf(narrow[lits[0].Atom()], lits[0]), meaningOf(narrow[lits[1].Atom()], lits[1])
		if less.Const+greater.Const != 2 || !slices.Equal(less.Terms, greater.Times(-1).Terms) {
			continue
		}
		found = append(found, disequality{less.Terms, 1 - less.Const})
		room -= theory.Quantity(less.Terms[0].Var).Hi - theory.Quantity(less.Terms[0].Var).Lo + 1
		if m.needs.once(lits[0]) && m.needs.once(lits[1]) {
			m.pending.guards[lits[0]], m.pending.guards[lits[1]] = -m.Solver.True(), -m.Solver.True()
		}
	}
	return found
}

// forbid adds the clauses of disequalities.
func (m *Model) forbid(ctx context.Context, all []disequality) {
	for n, d := range all {
		if n%stepsPerCheck == 0 && ctx.Err() != nil {
			return
		}
		first := d.terms[0]
		if len(d.terms) == 1 {
			if d.value%first.Coef == 0 {
				m.Solver.AddClause(-m.equals(first.Var, d.value/first.Coef))
			}
			continue
		}
		q, second := m.Theory.Quantity(first.Var), d.terms[1]
		for value := q.Lo; value <= q.Hi; value++ {
			if rest := d.value - first.Coef*value; rest%second.Coef == 0 {
				m.Solver.AddClause(-m.equals(first.Var, value), -m.equals(second.Var, rest/second.Coef))
			}
		}
	}
}

// equals returns the literal that is true when a narrow quantity has the value.
func (m *Model) equals(v hybrid.Var, value int64) plcc.Lit {
	s, q := m.Solver, m.Theory.Quantity(v)
	if value < q.Lo || value > q.Hi {
		return -s.True()
	}
	if m.values[v] == nil {
		for n := q.Lo; n <= q.Hi; n++ {
			m.values[v] = append(m.values[v], m.newGate(gate{lesser: hybrid.Affine{Var: v, Coef: 1}, greater: hybrid.Affine{Const: n}, tight: true}))
		}
		for i, atom := range m.values[v] {
			m.equate(atom, []plcc.Lit{s.AtLeast(m.ints[v], q.Lo+int64(i)), -s.AtLeast(m.ints[v], q.Lo+int64(i)+1)})
		}
		s.AddClause(m.values[v]...)
	}
	return m.values[v][value-q.Lo]
}
