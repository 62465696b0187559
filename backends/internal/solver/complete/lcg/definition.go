// The completion of definitions (Clark, 1978).

package lcg

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/complete/propagator"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

func (m *Model) definitions(ctx context.Context, step hybrid.Step) {
	first := &step.Definitions[0]
	switch {
	case !m.needs.either(first.Atom):
	case step.Recursive && m.needs.trusted(first.Atom):
		m.component(ctx, step.Definitions)
	case !step.Recursive && len(first.Bodies) == 1:
		m.equate(first.Atom, first.Bodies[0])
	default:
		for i := 0; i < len(step.Definitions) && ctx.Err() == nil; i++ {
			m.complete(&step.Definitions[i])
		}
	}
}

// complete says that an atom is true exactly when a body is, and returns their literals.
func (m *Model) complete(d *hybrid.Definition) []plcc.Lit {
	bodies := make([]plcc.Lit, len(d.Bodies), len(d.Bodies)+1)
	for i, body := range d.Bodies {
		bodies[i] = m.conjunction(body)
		m.Solver.AddClause(-bodies[i], d.Atom)
	}
	m.Solver.AddClause(append(bodies, -d.Atom)...)
	return bodies
}

// component also keeps the atoms of a recursive step from supporting each other.
func (m *Model) component(ctx context.Context, definitions []hybrid.Definition) {
	atoms, index, total := make([]plcc.Lit, len(definitions)), make(map[plcc.Lit]int32, len(definitions)), 0
	for i, d := range definitions {
		atoms[i], index[d.Atom] = d.Atom, int32(i)
		total += len(d.Bodies)
	}
	bodies, inner := make([]propagator.Body, 0, total), make([]int32, 0, total)
	for i := range definitions {
		if ctx.Err() != nil {
			return
		}
		for j, lit := range m.complete(&definitions[i]) {
			start := len(inner)
			for _, l := range definitions[i].Bodies[j] {
				if atom, inside := index[l]; inside {
					inner = append(inner, atom)
				}
			}
			bodies = append(bodies, propagator.Body{Head: int32(i), Lit: lit, Inner: inner[start:]})
		}
	}
	propagator.NewUnfounded(m.Solver, atoms, bodies, technique.UnfoundedSets.On(ctx))
}

// conjunction returns a literal that is true exactly when all of lits are. It
// needs no new atom if at most one of them is open.
func (m *Model) conjunction(lits []plcc.Lit) plcc.Lit {
	s := m.Solver
	if slices.ContainsFunc(lits, s.IsFalse) {
		return -s.True()
	}
	only := s.True()
	for _, l := range lits {
		if s.IsTrue(l) {
			continue
		}
		if only != s.True() {
			atom := m.newGate(gate{all: lits})
			m.equate(atom, lits)
			return atom
		}
		only = l
	}
	return only
}

func (m *Model) equate(atom plcc.Lit, lits []plcc.Lit) {
	clause := make([]plcc.Lit, len(lits), len(lits)+1)
	for i, l := range lits {
		m.Solver.AddClause(-atom, l)
		clause[i] = -l
	}
	m.Solver.AddClause(append(clause, atom)...)
}
