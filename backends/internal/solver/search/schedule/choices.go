package schedule

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/backends/internal/solver/search/residual"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// mostModes bounds the size of a choice. Each mode costs one evaluation of the theory.
const mostModes = 128

// support is the one choice that a value depends on, or one of these.
type support int32

const (
	constant support = -1
	mixed    support = -2 // it depends on a time or on several choices
)

func (s support) and(other support) support {
	switch {
	case s == constant:
		return other
	case other == constant || other == s:
		return s
	}
	return mixed
}

// tabulator finds the atoms and quantities that are functions of one choice,
// however they are spelt, and reads their tables from evaluations of the theory
// in which all choices have the same mode.
type tabulator struct {
	theory      *hybrid.Theory
	choices     []choice
	atoms, vars []support
	byMode      []*hybrid.Values
}

// newTabulator makes choices of the groups, of the other Boolean decisions, and of
// the small integers that are not times.
func newTabulator(t *hybrid.Theory, meanings *residual.Meanings, groups []structure.Choice, timed []bool) *tabulator {
	z := &tabulator{theory: t, atoms: slices.Repeat([]support{mixed}, t.NumAtoms()+1), vars: make([]support, t.NumVars()+1)}
	z.atoms[0], z.vars[0] = constant, constant
	derived := func(lit plcc.Lit) bool { return t.Role(lit) != hybrid.Decided }
	for _, g := range groups {
		if len(g.Lits) < mostModes && !slices.ContainsFunc(g.Lits, derived) {
			z.addGroup(g.Lits, g.Exact)
		}
	}
	hard, demanded := t.Skeleton().Hard(), map[plcc.Lit]bool{}
	for i := range hard.Len() {
		if lits := hard.Lits(i); len(lits) == 1 && hard.NumCards(i) == 0 {
			demanded[lits[0]] = true
		}
	}
	for atom := plcc.Lit(1); int(atom) <= t.NumAtoms(); atom++ {
		if !derived(atom) && z.atoms[atom] == mixed {
			z.addGroup([]plcc.Lit{atom}, demanded[atom])
		}
	}
	fixed := z.fixedByModes(meanings)
	for _, step := range t.Steps() {
		switch x, isFixed := fixed[step.Var]; {
		case isFixed:
			c := &z.choices[x.choice]
			z.vars[step.Var], c.integers = support(x.choice), append(c.integers, integer{step.Var, x.values})
		case step.Var != 0:
			z.vars[step.Var] = z.ofQuantity(step.Var, timed[step.Var])
		case step.Comparison != nil:
			z.atoms[step.Comparison.Atom] = z.ofLinear(step.Comparison.Linear)
		case !step.Recursive:
			z.atoms[step.Definitions[0].Atom] = z.ofLits(slices.Concat(step.Definitions[0].Bodies...))
		}
	}
	return z
}

func (z *tabulator) addGroup(lits []plcc.Lit, exact bool) {
	for _, lit := range lits {
		z.atoms[lit.Atom()] = support(len(z.choices))
	}
	if !exact {
		lits = append([]plcc.Lit{0}, lits...)
	}
	z.choices = append(z.choices, choice{lits: lits, size: len(lits)})
}

// fixedByModes returns the integers, such as a length, that each mode of a choice leaves one value.
func (z *tabulator) fixedByModes(meanings *residual.Meanings) map[hybrid.Var]table {
	type bounds struct{ lo, hi []int64 }
	type key struct {
		v hybrid.Var
		s support
	}
	found, fixed := map[key]bounds{}, map[hybrid.Var]table{}
	hard := z.theory.Skeleton().Hard()
	for i := range hard.Len() {
		lits := hard.Lits(i)
		for j := 0; j < len(lits) && len(lits) == 2 && hard.NumCards(i) == 0; j++ {
			guard := -lits[j]
			s := z.atoms[guard.Atom()]
			if s < 0 {
				continue
			}
			mode := slices.Index(z.choices[s].lits, guard)
			if mode < 0 && z.choices[s].size == 2 {
				mode = 1 - slices.Index(z.choices[s].lits, -guard)
			}
			for _, l := range meanings.AtMostZero(lits[1-j]) {
				if mode < 0 || len(l.Lits) > 0 || len(l.Terms) != 1 || z.theory.Quantity(l.Terms[0].Var).Op != hybrid.Integer {
					continue
				}
				v := l.Terms[0].Var
				b, q := found[key{v, s}], z.theory.Quantity(v)
				if b.lo == nil {
					b = bounds{slices.Repeat([]int64{q.Lo}, z.choices[s].size), slices.Repeat([]int64{q.Hi}, z.choices[s].size)}
					found[key{v, s}] = b
				}
				if l.Terms[0].Coef > 0 {
					b.hi[mode] = min(b.hi[mode], -l.Const)
				} else {
					b.lo[mode] = max(b.lo[mode], l.Const)
				}
				if slices.Equal(b.lo, b.hi) {
					fixed[v] = table{int32(s), slices.Clone(b.lo)}
				}
			}
		}
	}
	return fixed
}

func (z *tabulator) ofQuantity(v hybrid.Var, timed bool) support {
	q := z.theory.Quantity(v)
	if q.Op == hybrid.Integer {
		if timed || q.Hi-q.Lo >= mostModes {
			return mixed
		}
		x := integer{v: v}
		for value := q.Lo; value <= q.Hi; value++ {
			x.values = append(x.values, value)
		}
		z.choices = append(z.choices, choice{integers: []integer{x}, size: len(x.values)})
		return support(len(z.choices) - 1)
	}
	s := z.ofLinear(q.Linear).and(z.vars[q.Dividend.Var])
	for _, o := range q.Operands {
		s = s.and(z.vars[o.Var]).and(z.atoms[o.If.Atom()])
	}
	return s
}

func (z *tabulator) ofLinear(l hybrid.Linear) support {
	s := constant
	for _, w := range l.Lits {
		s = s.and(z.atoms[w.Lit.Atom()])
	}
	for _, term := range l.Terms {
		s = s.and(z.vars[term.Var])
	}
	return s
}

func (z *tabulator) ofLits(lits []plcc.Lit) support {
	s := constant
	for _, lit := range lits {
		s = s.and(z.atoms[lit.Atom()])
	}
	return s
}

func (z *tabulator) ofClause(clauses *plcc.Clauses, i int) support {
	s := z.ofLits(clauses.Lits(i))
	for card := range clauses.Cards(i) {
		s = s.and(z.ofLits(card.Lits))
	}
	return s
}

// values evaluates the theory with each choice in the given mode, or in its last.
func (z *tabulator) values(mode int) *hybrid.Values {
	for len(z.byMode) <= mode {
		a := make(plcc.Assignment, z.theory.NumAtoms()+1)
		for _, c := range z.choices {
			taken := min(len(z.byMode), c.size-1)
			for _, x := range c.integers {
				z.theory.Quantity(x.v).Store(a, x.values[taken])
			}
			for m, lit := range c.lits {
				a[lit.Atom()] = lit != 0 && (m == taken) == (lit > 0)
			}
		}
		z.byMode = append(z.byMode, z.theory.Evaluate(a))
	}
	return z.byMode[mode]
}

// add adds to an amount a function whose support is not mixed.
func (z *tabulator) add(a *amount, s support, f func(*hybrid.Values) int64) {
	if s == constant {
		a.constant = max(never, a.constant+f(z.values(0)))
		return
	}
	i := slices.IndexFunc(a.tables, func(t table) bool { return t.choice == int32(s) })
	if i < 0 {
		i, a.tables = len(a.tables), append(a.tables, table{int32(s), make([]int64, z.choices[s].size)})
	}
	for mode, value := range a.tables[i].values {
		a.tables[i].values[mode] = max(never, value+f(z.values(mode)))
	}
}

// require makes an amount absent where a literal is false, and reports whether it could.
func (z *tabulator) require(a *amount, lit plcc.Lit, conjuncts func(plcc.Lit) []plcc.Lit) bool {
	if s := z.atoms[lit.Atom()]; s != mixed {
		z.add(a, s, func(v *hybrid.Values) int64 {
			if v.Present(lit) {
				return 0
			}
			return never
		})
		return true
	}
	parts := conjuncts(lit)
	return parts != nil && !slices.ContainsFunc(parts, func(part plcc.Lit) bool { return !z.require(a, part, conjuncts) })
}

// split returns the parts of a form that have tables, and the others.
func (z *tabulator) split(l hybrid.Linear, usable func(support) bool) (a amount, rest hybrid.Linear) {
	a.constant = l.Const
	for _, w := range l.Lits {
		if s := z.atoms[w.Lit.Atom()]; usable(s) {
			z.add(&a, s, func(v *hybrid.Values) int64 { return v.Linear(hybrid.Linear{Lits: []hybrid.Weighted{w}}) })
		} else {
			rest.Lits = append(rest.Lits, w)
		}
	}
	for _, term := range l.Terms {
		if s := z.vars[term.Var]; usable(s) {
			z.add(&a, s, func(v *hybrid.Values) int64 { return term.Coef * v.Vars[term.Var] })
		} else {
			rest.Terms = append(rest.Terms, term)
		}
	}
	return a, rest
}
