package lcg

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/backends/internal/solver/complete/propagator"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// pending is the constraints that are attached last, all at once. One by one,
// each would be propagated through all before it.
type pending struct {
	guards       map[plcc.Lit]plcc.Lit // see directGuards
	choices      choices
	differences  []propagator.Difference
	inequalities []propagator.Inequality
}

func (m *Model) attachPending() {
	all := m.pending.differences
	all = append(all, m.pending.choices.leastGaps(m.pending.differences, m.Solver.True())...)
	for _, d := range all {
		m.grain = hybrid.GCD(m.grain, d.Gap)
	}
	m.Solver.SetGrain(m.Grain())
	m.differences = propagator.NewDifferences(m.Solver, all)
	for _, inequality := range m.pending.inequalities {
		m.addInequality(inequality)
	}
	m.pending = pending{}
}

// Grain returns the unit in which the theory's times seem to come, such as 60 for
// whole minutes in seconds. It only guides the search.
func (m *Model) Grain() int64 { return max(m.grain, 1) }

func (m *Model) addInequality(inequality propagator.Inequality) {
	if m.inequalities == nil {
		m.inequalities = propagator.NewInequalities(m.Solver)
	}
	m.inequalities.Add(inequality)
}

func (m *Model) quantity(v hybrid.Var) {
	q, s := m.Theory.Quantity(v), m.needs.sides[v]
	if s == 0 {
		m.ints[v] = absent
		return
	}
	m.ints[v] = m.newInt(q.Lo, q.Hi, hybrid.Affine{Var: v, Coef: 1})
	if q.Op != hybrid.Integer {
		m.Solver.Defer(m.ints[v])
	}
	if s == notMore && (q.Op != hybrid.Integer || m.Theory.Sense() != plcc.Satisfy) {
		m.Solver.PreferLow(m.ints[v].Negated())
	}
	switch q.Op {
	case hybrid.Sum:
		m.bracket(q.Linear.Minus(v.Linear()), 0, s)
	case hybrid.Quotient:
		m.bracket(q.Dividend.Linear().Minus(v.Linear().Times(q.Divisor)), q.Divisor-1, s)
	case hybrid.Max:
		if s&notLess != 0 {
			m.atLeastEach(v, q)
		}
		if s&notMore != 0 {
			m.atMostOne(v, q)
		}
	}
}

// bracket keeps what a quantity leaves of its input from 0 to most, on the sides that are needed.
func (m *Model) bracket(remainder hybrid.Linear, most int64, s side) {
	if s&notLess != 0 {
		m.demand(m.Solver.True(), remainder.Plus(-most))
	}
	if s&notMore != 0 {
		m.demand(m.Solver.True(), remainder.Times(-1))
	}
}

func (m *Model) atLeastEach(v hybrid.Var, q *hybrid.Quantity) {
	var some []plcc.Lit
	for _, o := range q.Operands {
		m.demand(m.condition(o.If), o.Linear().Minus(v.Linear()))
		some = append(some, o.If)
	}
	if mayBeEmpty(q) && q.Lo < 0 {
		m.Solver.AddClause(append(some, m.Solver.AtLeast(m.ints[v], 0))...)
	}
}

// atMostOne has a literal choose the operand that a maximum does not exceed. Taking
// the greatest upper bound instead would let cycles through it count through a range.
func (m *Model) atMostOne(v hybrid.Var, q *hybrid.Quantity) {
	var choices, none []plcc.Lit
	for _, o := range q.Operands {
		present := m.condition(o.If)
		chosen := m.newGate(gate{all: []plcc.Lit{present}, lesser: hybrid.Affine{Var: v, Coef: 1}, greater: o.Affine})
		m.Solver.AddClause(-chosen, present)
		m.demand(chosen, v.Linear().Minus(o.Linear()))
		choices, none = append(choices, chosen), append(none, -present)
	}
	if mayBeEmpty(q) {
		// A maximum that is never negative is at least 0 whatever is present.
		notPositive := -m.Solver.AtLeast(m.ints[v], 1)
		m.Solver.AddClause(append(slices.Clip(choices), notPositive)...)
		if q.Lo >= 0 {
			return
		}
		choices = append(choices, m.conjunction(none))
	}
	m.Solver.AddClause(choices...)
}

func (m *Model) comparison(c *hybrid.Comparison) {
	for _, l := range [...]plcc.Lit{c.Atom, -c.Atom} {
		if !m.needs.trusted(l) {
			continue
		}
		guard, direct := m.pending.guards[l]
		if direct {
			m.unshared[c.Atom] = true
			m.Solver.AddClause(l)
		} else {
			guard = l
		}
		m.demand(guard, meaningOf(c, l))
	}
}

// terms converts multiples of quantities to positive multiples of integers.
func (m *Model) terms(terms []hybrid.Term) []propagator.Term {
	converted := make([]propagator.Term, len(terms), len(terms)+1)
	for i, t := range terms {
		converted[i] = propagator.Term{X: m.ints[t.Var], Coef: t.Coef}
		if t.Coef < 0 {
			converted[i] = propagator.Term{X: m.ints[t.Var].Negated(), Coef: -t.Coef}
		}
	}
	return converted
}

// positive rewrites weighted literals as positive weights plus a constant.
func positive(lits []hybrid.Weighted) (rewritten []hybrid.Weighted, constant int64) {
	rewritten = slices.Clone(lits)
	for i, w := range lits {
		if w.Weight < 0 {
			rewritten[i], constant = hybrid.Weighted{Lit: -w.Lit, Weight: -w.Weight}, constant+w.Weight
		}
	}
	return rewritten, constant
}

// demand says, in the cheapest form, that l plus more is at most 0 if the guard is true.
func (m *Model) demand(guard plcc.Lit, l hybrid.Linear, more ...propagator.Term) {
	s, terms := m.Solver, append(m.terms(l.Terms), more...)
	switch {
	case s.IsFalse(guard):
	case len(terms) == 0:
		s.AddIf(guard, nil, l.Card(-hybrid.Unbounded, 0))
	case len(l.Lits) == 0 && len(terms) == 1:
		bound := sat.Bound{X: terms[0].X.Negated(), Least: -hybrid.FloorDiv(-l.Const, terms[0].Coef)}
		if s.IsTrue(guard) {
			s.Require(bound)
		} else {
			s.AddClause(-guard, s.AtLeast(bound.X, bound.Least))
		}
	case len(l.Lits) == 0 && len(terms) == 2 && terms[0].Coef == terms[1].Coef:
		gap := -hybrid.FloorDiv(-l.Const, terms[0].Coef)
		m.pending.differences = append(m.pending.differences, propagator.Difference{Guard: guard, From: terms[0].X, To: terms[1].X.Negated(), Gap: gap})
	default:
		if len(terms) == 2 && terms[0].Coef == 1 && terms[1].Coef == 1 && s.IsTrue(guard) {
			split := m.pending.choices.split(propagator.Difference{From: terms[0].X, To: terms[1].X.Negated(), Gap: l.Const}, l.Lits)
			m.pending.differences = append(m.pending.differences, split...)
			if split != nil {
				return
			}
		}
		lits, constant := positive(l.Lits)
		m.pending.inequalities = append(m.pending.inequalities, propagator.Inequality{Guard: guard, Lits: lits, Terms: terms, Capacity: -l.Const - constant})
	}
}
