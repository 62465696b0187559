// Package lcg loads a hybrid theory into the solver of package sat, for lazy clause
// generation: its integers stay whole, and its meanings become propagators.
//
// Every solution of the theory, with the true values of its atoms and quantities,
// extends to one of the solver. The decisions of any solution of the solver are a
// solution of the theory, and cost no more there.
package lcg

import (
	"cmp"
	"context"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/backends/internal/solver/complete/propagator"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// Model is a theory in a solver. The two number the theory's atoms alike.
type Model struct {
	Solver *sat.Solver
	Theory *hybrid.Theory

	needs    *Needs
	unshared []bool          // by atom: its value in the solver is not its value in the theory
	ints     []sat.Int       // by Var, or absent
	origins  []hybrid.Affine // by Int/2: its value, if the theory has a name for it
	scaled   map[hybrid.Affine]sat.Int
	values   map[hybrid.Var][]plcc.Lit // from its Lo; see equals
	gates    []gate
	pairs    []pair
	wishes   []plcc.Lit // the negations of the literals that cost
	costly   []propagator.Term
	guide    plcc.Assignment

	grain        int64 // the divisor of all gaps and lengths
	pending      pending
	differences  *propagator.Differences
	inequalities *propagator.Inequalities
}

const absent = ^sat.Int(0)

// Options say what a model is loaded for.
type Options struct {
	// Skeleton, unless nil, is the theory's with more clauses that follow from it.
	Skeleton *plcc.Theory
	// Exact atoms have their true values in every solution of the solver. A bit
	// stands for its quantity.
	Exact []plcc.Lit
	// Costs says that [Model.Objective] will be called.
	Costs bool
}

// Load puts a theory into a solver that has no atoms yet.
func Load(ctx context.Context, solver *sat.Solver, theory *hybrid.Theory, options Options) (*Model, error) {
	if err := solver.Load(ctx, cmp.Or(options.Skeleton, theory.Skeleton())); err != nil {
		return nil, err
	}
	if theory.Kinds() == 0 {
		return &Model{Solver: solver, Theory: theory}, nil
	}
	needs := NewNeeds(theory)
	needs.allHard = true
	for i := range theory.Skeleton().Hard().Len() {
		needs.Clause(theory.Skeleton().Hard(), i)
	}
	needs.Exact(options.Exact)
	if options.Costs {
		needs.objective()
	}
	return needs.Load(ctx, solver)
}

// Load gives a solver the meanings that are needed. The solver has the theory's
// atoms, and no clause on them that was not passed to [Needs.Clause].
func (n *Needs) Load(ctx context.Context, solver *sat.Solver) (*Model, error) {
	theory := n.theory
	m := &Model{
		Solver: solver, Theory: theory, needs: n, unshared: make([]bool, theory.NumAtoms()+1),
		ints: make([]sat.Int, theory.NumVars()+1), values: map[hybrid.Var][]plcc.Lit{}, scaled: map[hybrid.Affine]sat.Int{},
	}
	solver.Within(ctx)
	solver.True()
	n.spread()
	m.pending.guards, m.pending.choices = n.directGuards(ctx), n.findChoices(ctx)
	disequalities := m.findDisequalities(ctx)
	for i, step := range theory.Steps() {
		if i%stepsPerCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		switch {
		case step.Var != 0:
			m.quantity(step.Var)
		case step.Comparison != nil:
			m.comparison(step.Comparison)
		default:
			m.definitions(ctx, step)
		}
	}
	m.forbid(ctx, disequalities)
	m.resources(ctx)
	m.fixUnused()
	m.attachPending()
	solver.Propagate()
	m.orderByEarliestStarts()
	return m, cmp.Or(solver.Err(), ctx.Err())
}

// stepsPerCheck is how many steps are loaded between looks at the context.
const stepsPerCheck = 256

// fixUnused spares the search from deciding bits, and atoms that nothing needs.
func (m *Model) fixUnused() {
	for atom := plcc.Lit(1); int(atom) <= m.Theory.NumAtoms(); atom++ {
		if role := m.Theory.Role(atom); role == hybrid.Bit || !m.needs.either(atom) && (role != hybrid.Decided || !m.needs.allHard) {
			m.unshared[atom] = true
			m.Solver.AddClause(-atom)
		}
	}
}

// Shares reports whether what is proved of a literal in the solver holds in the
// theory, and the other way round.
func (m *Model) Shares(l plcc.Lit) bool {
	return int(l.Atom()) <= m.Theory.NumAtoms() && (m.unshared == nil || !m.unshared[l.Atom()])
}

// Int returns the solver's integer for a quantity, unless nothing needs it.
func (m *Model) Int(v hybrid.Var) (x sat.Int, loaded bool) { return m.ints[v], m.ints[v] != absent }

// Solution returns the solver's last one, with the integers in their bits. Only
// its decisions and exact atoms count. The next solution overwrites it.
func (m *Model) Solution() plcc.Assignment {
	a := m.Solver.Model()[:m.Theory.NumAtoms()+1]
	for v := hybrid.Var(1); int(v) <= m.Theory.NumVars(); v++ {
		if q := m.Theory.Quantity(v); q.Bits != 0 && m.ints[v] != absent {
			q.Store(a, m.Solver.ValueOf(m.ints[v]))
		}
	}
	return a
}

// newInt takes the integer's value in the theory, or nothing.
func (m *Model) newInt(lo, hi int64, origin hybrid.Affine) sat.Int {
	m.origins = append(m.origins, origin)
	return m.Solver.NewInt(lo, hi)
}

// view returns a value as an integer plus an offset.
func (m *Model) view(a hybrid.Affine) (x sat.Int, offset int64) {
	switch a.Coef {
	case 1:
		return m.ints[a.Var], a.Const
	case -1:
		return m.ints[a.Var].Negated(), a.Const
	}
	multiple := hybrid.Affine{Var: a.Var, Coef: a.Coef}
	x, known := m.scaled[multiple]
	if !known {
		lo, hi := m.Theory.Bounds(multiple.Linear())
		x = m.newInt(lo, hi, multiple)
		m.scaled[multiple] = x
		m.Solver.Defer(x)
		m.demand(m.Solver.True(), multiple.Linear(), propagator.Term{X: x.Negated(), Coef: 1})
		m.demand(m.Solver.True(), multiple.Linear().Times(-1), propagator.Term{X: x, Coef: 1})
	}
	return x, a.Const
}

// condition returns the literal of an operand or a task, which may be 0.
func (m *Model) condition(l plcc.Lit) plcc.Lit { return cmp.Or(l, m.Solver.True()) }
