package lcg

import (
	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/backends/internal/solver/complete/propagator"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// Objective is a cost in the terms of the solver. Its factors are positive.
type Objective struct {
	Const int64
	Lits  []hybrid.Weighted
	Terms []propagator.Term
}

// Objective gives each soft clause a literal that its violation makes true, and
// returns the cost. Call it once. It counts only if the solver has no error.
func (m *Model) Objective() Objective {
	own, skeleton := m.Theory.Objective(0), m.Theory.Skeleton()
	cost := Objective{Const: own.Linear.Const, Terms: m.terms(own.Linear.Terms)}
	violated := m.Solver.Relax(skeleton.Soft(), own.Clauses)
	if m.Solver.Err() != nil {
		return Objective{Const: m.Theory.Floor(0)}
	}
	cost.Lits = make([]hybrid.Weighted, len(own.Clauses), len(own.Clauses)+len(own.Linear.Lits))
	for n, i := range own.Clauses {
		cost.Lits[n] = hybrid.Weighted{Lit: violated + plcc.Lit(n), Weight: skeleton.Penalty(i)}
	}
	lits, constant := positive(own.Linear.Lits)
	cost.Lits, cost.Const = append(cost.Lits, lits...), cost.Const+constant
	m.wishes = make([]plcc.Lit, len(cost.Lits))
	for i, w := range cost.Lits {
		m.wishes[i] = -w.Lit
	}
	for _, t := range cost.Terms {
		m.Solver.PreferLow(t.X)
	}
	m.costly = cost.Terms
	return cost
}

// Total is a cost that is at least the true one: Coef times X, plus Const.
type Total struct {
	X           sat.Int
	Coef, Const int64
}

// Total returns an objective as one integer.
func (m *Model) Total(cost Objective) Total {
	if len(cost.Lits) == 0 && len(cost.Terms) == 1 {
		return Total{cost.Terms[0].X, cost.Terms[0].Coef, cost.Const}
	}
	s := m.Solver
	s.Propagate()
	var lo, hi int64
	for _, w := range cost.Lits {
		hi += w.Weight
	}
	for _, t := range cost.Terms {
		lo, hi = lo+t.Coef*s.Lower(t.X), hi+t.Coef*s.Upper(t.X)
	}
	x := m.newInt(lo, hi, hybrid.Affine{Const: lo})
	s.Defer(x)
	terms := append([]propagator.Term{{X: x.Negated(), Coef: 1}}, cost.Terms...)
	m.addInequality(propagator.Inequality{Guard: s.True(), Lits: cost.Lits, Terms: terms})
	s.Propagate()
	return Total{x, 1, cost.Const}
}

// Least returns a cost that the solver's solutions are known to reach.
func (t Total) Least(s *sat.Solver) int64 { return t.Coef*s.Least(t.X) + t.Const }

// AtMost returns the bound that keeps the cost within a limit, which may be any number.
func (t Total) AtMost(s *sat.Solver, limit int64) sat.Bound {
	most := -t.Coef*s.Least(t.X.Negated()) + t.Const
	limit = max(min(limit, most), t.Least(s)-1)
	return sat.Bound{X: t.X.Negated(), Least: -hybrid.FloorDiv(limit-t.Const, t.Coef)}
}
