// Package relax writes a theory as an integer linear program. Adding inequalities
// proves what resolution cannot, such as that 21 duties over 5 nurses give someone
// 5. The program gives bounds, fixed atoms, hints and solutions, and explains a shortage.
package relax

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/solver/linear/ilp"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

const (
	// Beyond mostLiterals or mostClauses, the rows would take more memory and time
	// to set up than their bound is likely to be worth.
	mostLiterals, mostClauses = 4_000_000, 500_000
	// With more soft clauses than this for each atom, the cost is over pairs, and
	// a point of fractions avoids nearly all of it.
	mostSoftPerAtom = 8
)

// weights multiply the worker's share of the time.
var weights = [...]float64{ilp.Poor: 0.1, ilp.Unknown: 0.5, ilp.Fair: 3, ilp.Good: 10}

// graphWeight is the least weight, for a theory with a graph, while there is hope.
const graphWeight = 5

// Work is the worker.
func Work(ctx context.Context, env *portfolio.Env) error {
	if !suits(env.Theory) {
		return nil
	}
	env.Weigh(weights[firstProspect(env.Theory)])
	l := linearise(ctx, env.Theory, env.Structure, env.Spend)
	if l == nil {
		return nil
	}
	h := &host{env, l}
	h.Expect(firstProspect(env.Theory))
	options := ilp.Options{
		NoCuts: !technique.Cuts.On(ctx), NoBranching: !technique.Branching.On(ctx),
		NoSubsearch: !technique.Subsearch.On(ctx), NoFirstOrder: !technique.FirstOrder.On(ctx), Seed: env.Rand.Uint64(),
	}
	if ilp.Solve(&l.Program, h, options) {
		env.Incumbent.Exhaust(env.Name)
	}
	return nil
}

// suits judges, before any set-up, whether a relaxation could say anything.
func suits(theory *hybrid.Theory) bool {
	hard, soft := theory.Skeleton().Hard(), theory.Skeleton().Soft()
	// Tasks would be left out, and they are what makes a schedule long.
	if theory.Kinds()&hybrid.Resources != 0 || tooLarge(theory) {
		return false
	}
	counts := Counts(theory) || countsPastOne(soft)
	if theory.Sense() == plcc.Satisfy {
		return counts
	}
	objective := theory.Objective(0)
	if soft := len(objective.Clauses); soft > mostSoftPerAtom*theory.NumAtoms() || soft > mostClauses {
		return false
	}
	// With every atom at one half, each plain clause of two or more literals holds.
	return counts || !hard.Plain() || !objective.Linear.Constant()
}

// firstProspect is fair for a linear cost over sums and long clauses, since their
// first bound is cheap and guides all the workers.
func firstProspect(theory *hybrid.Theory) ilp.Prospect {
	hard, short := theory.Skeleton().Hard(), 0
	for i := range hard.Len() {
		if lits := hard.Lits(i); len(lits) <= 3 {
			short += len(lits)
		}
	}
	if theory.Sense() != plcc.Satisfy && 4*short <= hard.Size() && len(theory.Objective(0).Clauses) <= theory.NumAtoms()/4 {
		return ilp.Fair
	}
	return ilp.Unknown
}

func tooLarge(theory *hybrid.Theory) bool {
	hard := theory.Skeleton().Hard()
	literals := hard.Size() + theory.Skeleton().Soft().Size()
	for _, d := range theory.Definitions() {
		literals += 2 * len(d.Bodies)
	}
	return literals > mostLiterals || hard.Len()+len(theory.Comparisons()) > mostClauses
}

// countsPastOne reports whether a c-atom says more than "at most one" or "exactly
// one". Matching, in package structure, settles what follows from those alone.
func countsPastOne(clauses *plcc.Clauses) bool {
	for i := 0; i < clauses.Len() && !clauses.Plain(); i++ {
		for card := range clauses.Cards(i) {
			if card.Weights != nil || card.Lo > 1 || card.Hi > 1 {
				return true
			}
		}
	}
	return false
}

// host joins the search of a program to the other workers.
type host struct {
	env *portfolio.Env
	*linearisation
}

func (h *host) Spend(work int64) bool  { return h.env.Spend(work) }
func (h *host) RaiseBound(bound int64) { h.env.Incumbent.RaiseBound(h.env.Name, bound) }
func (h *host) Expect(prospect ilp.Prospect) {
	weight := weights[prospect]
	// The search for routes and trees leads too, but only this one can end it.
	if len(h.graphs) > 0 && prospect != ilp.Poor {
		weight = max(weight, graphWeight)
	}
	h.env.Weigh(weight)
}

func (h *host) Cost() int64 {
	_, cost := h.env.Incumbent.Best()
	return cost
}

// eachInteger visits the quantities that are decisions, with their columns.
func (h *host) eachInteger(visit func(v hybrid.Var, column hybrid.Var)) {
	for v := hybrid.Var(1); int(v) < len(h.vars); v++ {
		if h.theory.Quantity(v).Op == hybrid.Integer {
			visit(v, h.vars[v].Terms[0].Var)
		}
	}
}

func (h *host) Best(values []int64) {
	best, _ := h.env.Incumbent.Best()
	for atom, holds := range best.Atoms {
		if values[atom] = 0; holds {
			values[atom] = 1
		}
	}
	h.eachInteger(func(v, column hybrid.Var) { values[column] = best.Vars[v] })
}

func (h *host) Offer(values []int64) {
	a := make(plcc.Assignment, h.theory.NumAtoms()+1)
	for atom := range a {
		a[atom] = values[atom] == 1
	}
	h.eachInteger(func(v, column hybrid.Var) { h.theory.Quantity(v).Store(a, values[column]) })
	h.env.Incumbent.Offer(h.env.Name, a)
	h.env.Spend(10*int64(len(a)) + 3*int64(h.theory.Skeleton().Hard().Size()))
}

func (h *host) Narrow(lo, hi []int64) {
	var units []plcc.Lit
	for atom := range plcc.Lit(len(h.aliases)) {
		if h.hasColumn(atom) && lo[atom] == hi[atom] {
			units = append(units, atom*plcc.Lit(2*lo[atom]-1))
		}
	}
	h.env.Incumbent.Fix(units)
	// In a shard, what the others prove may hold only within its cubes.
	if h.env.Job.Shards > 0 {
		return
	}
	for _, unit := range h.env.Incumbent.Units() {
		switch {
		case !h.hasColumn(unit.Atom()):
		case unit > 0:
			lo[unit] = 1
		default:
			hi[-unit] = 0
		}
	}
}

func (h *host) Advise(values, reduced []float64) {
	r := &portfolio.Relaxation{Atoms: make([]float64, len(h.aliases)), Reduced: make([]float64, len(h.aliases)), Vars: make([]float64, len(h.vars))}
	for atom := range plcc.Lit(len(h.aliases)) {
		if lit := h.resolve(atom); lit < 0 {
			r.Atoms[atom], r.Reduced[atom] = 1-values[-lit], -reduced[-lit]
		} else {
			r.Atoms[atom], r.Reduced[atom] = values[lit], reduced[lit]
		}
	}
	for v, f := range h.vars {
		r.Vars[v] = float64(f.Const)
		for _, term := range f.Terms {
			r.Vars[v] += float64(term.Coef) * values[term.Var]
		}
	}
	h.env.Incumbent.SetRelaxation(r)
}
