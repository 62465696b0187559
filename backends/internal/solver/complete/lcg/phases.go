package lcg

import (
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// gate is an atom that the theory lacks. In a solution it may be true if all the
// literals are, and lesser is at most greater; or, if it is tight, equal to it.
type gate struct {
	atom            plcc.Lit
	all             []plcc.Lit
	lesser, greater hybrid.Affine
	tight           bool
}

func (m *Model) newGate(g gate) plcc.Lit {
	g.atom = m.Solver.NewAtoms(1)
	m.gates = append(m.gates, g)
	return g.atom
}

// MoveTo sets the solver's phases to some values.
func (m *Model) MoveTo(values *hybrid.Values) { m.Solver.SetPhases(m.phases(nil, values)) }

// phases returns the solver's atoms as they are at some values, in the storage
// of into. The values may be those of a theory that this one extends.
func (m *Model) phases(into plcc.Assignment, values *hybrid.Values) plcc.Assignment {
	a := into[:0]
	a = append(a, values.Atoms[:min(len(values.Atoms), m.Theory.NumAtoms()+1)]...)
	if len(m.gates) == 0 {
		return a
	}
	a = append(a, make(plcc.Assignment, int(m.gates[len(m.gates)-1].atom)+1-len(a))...)
	a[m.Solver.True()] = true
	for _, g := range m.gates {
		lesser, greater := values.Affine(g.lesser), values.Affine(g.greater)
		a[g.atom] = lesser == greater || lesser < greater && !g.tight
		for _, l := range g.all {
			a[g.atom] = a[g.atom] && a.Holds(l)
		}
	}
	return a
}

// Guide makes every decision follow the values, changed so that nothing costs
// anything. Nil lifts the guide.
func (m *Model) Guide(values *hybrid.Values) {
	if values == nil {
		m.Solver.Guide(nil)
		m.Solver.GuideInts(nil)
		return
	}
	m.guide = m.phases(m.guide, values)
	for _, wish := range m.wishes {
		for int(wish.Atom()) >= len(m.guide) {
			m.guide = append(m.guide, false)
		}
		m.guide[wish.Atom()] = wish > 0
	}
	m.Solver.Guide(m.guide)
	ints := make([]int64, len(m.origins))
	for i, origin := range m.origins {
		ints[i] = values.Affine(origin)
	}
	for _, t := range m.costly {
		ints[t.X/2] = m.Solver.Least(t.X)
		if t.X&1 == 1 {
			ints[t.X/2] = -ints[t.X/2]
		}
	}
	m.Solver.GuideInts(ints)
}

// orderByEarliestStarts sets the first phases of the orders, which then form no cycle.
func (m *Model) orderByEarliestStarts() {
	earliest := func(a hybrid.Affine) int64 {
		if a.Var == 0 {
			return a.Const
		}
		x := m.ints[a.Var]
		if a.Coef < 0 {
			return -a.Coef*m.Solver.Least(x.Negated()) + a.Const
		}
		return a.Coef*m.Solver.Least(x) + a.Const
	}
	for _, p := range m.pairs {
		if earliest(p.Before) <= earliest(p.After) {
			m.Solver.SetPhase(p.lit)
		}
	}
}
