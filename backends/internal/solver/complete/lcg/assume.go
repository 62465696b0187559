package lcg

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/backends/internal/solver/complete/propagator"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// Assumptions hold for one search each. They are a propagator that draws them all
// from one new atom.
type Assumptions struct {
	model  *Model
	port   *sat.Port
	orders map[Order][]orderLiteral

	atom    plcc.Lit
	lits    []plcc.Lit
	assumed []plcc.Lit // by atom: its literal, if that is among lits
	bounds  []sat.Bound
	arcs    int
}

// NewAssumptions returns an empty set.
func (m *Model) NewAssumptions() *Assumptions {
	a := &Assumptions{model: m, orders: make(map[Order][]orderLiteral, len(m.pairs))}
	for _, p := range m.pairs {
		a.orders[p.Order] = append(a.orders[p.Order], p.orderLiteral)
	}
	a.port, a.atom = m.Solver.Attach(a, sat.Cheap), m.Solver.NewAtoms(1)
	a.assumed = make([]plcc.Lit, a.atom)
	return a
}

// Lit assumes a literal of the theory. One that the solver does not share is passed over.
func (a *Assumptions) Lit(l plcc.Lit) {
	if a.model.Shares(l) {
		a.add(l)
	}
}

func (a *Assumptions) add(l plcc.Lit) {
	a.model.Solver.Freeze(l)
	a.lits, a.assumed[l.Atom()] = append(a.lits, l), l
}

// Bound assumes a bound of the solver.
func (a *Assumptions) Bound(b sat.Bound) { a.bounds = append(a.bounds, b) }

// Range assumes that a quantity is from lo to hi, unless nothing needs it.
func (a *Assumptions) Range(v hybrid.Var, lo, hi int64) {
	if x, loaded := a.model.Int(v); loaded {
		q := a.model.Theory.Quantity(v)
		a.bounds = append(a.bounds, sat.Bound{X: x, Least: max(lo, q.Lo)}, sat.Bound{X: x.Negated(), Least: -min(max(hi, q.Lo-1), q.Hi)})
	}
}

// Order assumes one between two starts, after the literals that make their tasks present.
func (a *Assumptions) Order(o Order) {
	m, said := a.model, false
	for _, known := range a.orders[o] {
		if !slices.ContainsFunc(known.conditions, func(l plcc.Lit) bool { return a.assumed[l.Atom()] != l && !m.Solver.IsTrue(l) }) {
			a.add(known.lit)
			said = true
		}
	}
	if said || !m.hasView(o.Before) || !m.hasView(o.After) {
		return
	}
	from, before := m.view(o.Before)
	to, after := m.view(o.After)
	m.differences.Add(propagator.Difference{Guard: a.atom, From: from, To: to, Gap: before + o.Gap - after})
	a.arcs++
}

func (m *Model) hasView(a hybrid.Affine) bool {
	if a.Coef == 1 || a.Coef == -1 {
		return m.ints[a.Var] != absent
	}
	_, known := m.scaled[hybrid.Affine{Var: a.Var, Coef: a.Coef}]
	return known
}

// Solve searches under the assumptions for about so many ticks, and then lifts them.
func (a *Assumptions) Solve(ctx context.Context, ticks int64) sat.Status {
	s := a.model.Solver
	a.port.Watch(a.atom, 0)
	status := s.SolveOnce(ctx, a.atom, ticks)
	if a.arcs > 0 {
		a.model.differences.Drop(a.arcs)
	}
	for _, l := range a.lits {
		a.assumed[l.Atom()] = 0
	}
	a.atom, a.lits, a.bounds, a.arcs = s.NewAtoms(1), a.lits[:0], a.bounds[:0], 0
	return status
}

// Notify makes all the assumptions.
func (a *Assumptions) Notify(sat.Tag) bool {
	a.port.Spend(len(a.lits)/4 + len(a.bounds))
	for _, b := range a.bounds {
		if !a.port.Raise(b.X, b.Least, 0) {
			return false
		}
	}
	for _, l := range a.lits {
		if !a.port.Imply(l, 0) {
			return false
		}
	}
	return true
}

// Propagate has nothing left to do after Notify.
func (a *Assumptions) Propagate() bool { return true }

// Explain names the atom.
func (a *Assumptions) Explain(_ sat.Tag, _ int64, why *sat.Reason) { why.Holds(a.atom) }
