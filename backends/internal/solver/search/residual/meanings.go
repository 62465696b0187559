package residual

import (
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// Meanings finds what gives an atom its value.
type Meanings struct {
	theory *hybrid.Theory
	index  []int32 // by atom: its step or its resource
	facts  []bool  // by atom
}

// NewMeanings indexes the atoms of a theory.
func NewMeanings(t *hybrid.Theory) *Meanings {
	m := &Meanings{t, make([]int32, t.NumAtoms()+1), make([]bool, t.NumAtoms()+1)}
	for i, step := range t.Steps() {
		if step.Comparison != nil {
			m.index[step.Comparison.Atom] = int32(i)
		}
		for _, d := range step.Definitions {
			m.index[d.Atom] = int32(i)
			m.facts[d.Atom] = slices.ContainsFunc(d.Bodies, func(body []plcc.Lit) bool { return len(body) == 0 })
		}
	}
	for i, r := range t.Resources() {
		m.index[r.Atom] = int32(i)
	}
	return m
}

func (m *Meanings) step(lit plcc.Lit) *hybrid.Step { return &m.theory.Steps()[m.index[lit.Atom()]] }

// Certain reports whether a literal is a fact of a definition, as the source of a graph is.
func (m *Meanings) Certain(lit plcc.Lit) bool { return lit > 0 && m.facts[lit] }

// Conjuncts returns literals that are all true exactly when a defined one is, or nil.
func (m *Meanings) Conjuncts(lit plcc.Lit) (parts []plcc.Lit) {
	if m.theory.Role(lit) != hybrid.Defined || m.step(lit).Recursive {
		return nil
	}
	bodies := m.step(lit).Definitions[0].Bodies
	if lit > 0 && len(bodies) == 1 {
		return bodies[0]
	}
	for _, body := range bodies {
		if lit > 0 || len(body) != 1 {
			return nil
		}
		parts = append(parts, -body[0])
	}
	return parts
}

// AtMostZero returns forms that are all at most 0 exactly when a literal is true,
// or nil. An equation gives two.
func (m *Meanings) AtMostZero(lit plcc.Lit) (forms []hybrid.Linear) {
	if m.theory.Role(lit) == hybrid.Compared {
		l := m.step(lit).Comparison.Linear
		if lit < 0 {
			l = l.Times(-1).Plus(1)
		}
		return []hybrid.Linear{l}
	}
	for _, part := range m.Conjuncts(lit) {
		if m.theory.Role(part) != hybrid.Compared {
			return nil
		}
		forms = append(forms, m.AtMostZero(part)...)
	}
	return forms
}

// Expand returns a form with the sums among its quantities written out.
func Expand(t *hybrid.Theory, l hybrid.Linear) hybrid.Linear {
	isSum := func(term hybrid.Term) bool { return t.Quantity(term.Var).Op == hybrid.Sum }
	for slices.ContainsFunc(l.Terms, isSum) {
		flat := hybrid.Linear{Lits: slices.Clone(l.Lits), Const: l.Const}
		for _, term := range l.Terms {
			if isSum(term) {
				flat.Add(term.Coef, t.Quantity(term.Var).Linear)
			} else {
				flat.Terms = append(flat.Terms, term)
			}
		}
		l = flat.Normal()
	}
	return l
}
