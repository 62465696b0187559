package kflip

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	clausesPerCheck = 1 << 10
	firstBudget     = 300 // conflicts
)

// counting is a way to give the solver its limits on flips and on violations.
type counting interface {
	// tie relates a new indicator to clause i, which holds unless it is true.
	tie(indicator plcc.Lit, clauses *plcc.Clauses, i int)
	newBound(indicators []plcc.Lit, weights []int64) bound
	newRadius(atoms int) radius
	// guide extends the centre to the values that decisions should take.
	guide(centre plcc.Assignment) plcc.Assignment
}

// bound gives the assumptions that keep a sum under a positive limit.
type bound func(limit int64) []plcc.Lit

// radius gives a bound on the flips away from a centre. It holds until the next centre.
type radius func(centre plcc.Assignment) bound

// neighbourhood is the one incremental solver of a run. Its first atoms are the
// theory's, and stand for the next assignment.
type neighbourhood struct {
	counting
	solver                      *sat.Solver
	violatedBelow, penaltyBelow bound
	around                      radius
	k                           int64
}

func newNeighbourhood(ctx context.Context, job *engine.Job, k int) (*neighbourhood, error) {
	n := &neighbourhood{solver: sat.New(sat.Options{Seed: job.Seed, Meter: job.Meter})}
	switch job.Encoding {
	case "", "auto":
		n.counting = native{n.solver}
	case "bc":
		n.counting = circuits{n.solver, ctx.Done()}
	default:
		return nil, fmt.Errorf("kflip cannot count with Options.Encoding = %q: it takes auto or bc", job.Encoding)
	}
	theory := job.Theory
	n.solver.NewAtoms(theory.NumAtoms())
	for atom := range plcc.Lit(theory.NumAtoms()) {
		n.solver.Freeze(atom + 1)
	}
	var err error
	if n.violatedBelow, err = n.boundViolations(ctx, theory.Hard(), func(int) int64 { return 1 }); err != nil {
		return nil, err
	}
	if n.penaltyBelow, err = n.boundViolations(ctx, theory.Soft(), theory.Penalty); err != nil {
		return nil, err
	}
	n.around, n.k = n.newRadius(theory.NumAtoms()), int64(min(k, theory.NumAtoms()))
	return n, cmp.Or(ctx.Err(), n.solver.Err())
}

// boundViolations gives each clause an indicator, which is true if it is violated.
func (n *neighbourhood) boundViolations(ctx context.Context, clauses *plcc.Clauses, weight func(int) int64) (bound, error) {
	indicators, weights := make([]plcc.Lit, clauses.Len()), make([]int64, clauses.Len())
	for i := range indicators {
		if i%clausesPerCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		weights[i] = weight(i)
		if lits := clauses.Lits(i); len(lits) == 1 && clauses.NumCards(i) == 0 {
			indicators[i] = -lits[0]
			continue
		}
		indicators[i] = n.solver.NewAtoms(1)
		n.solver.Freeze(indicators[i])
		n.tie(indicators[i], clauses, i)
	}
	return n.newBound(indicators, weights), nil
}

// improve returns a better assignment within k flips, if there is one. If not,
// nowhere says whether the proof holds for any number of flips.
func (n *neighbourhood) improve(ctx context.Context, current point) (next plcc.Assignment, nowhere bool, err error) {
	better := n.violatedBelow(max(current.violated, 1))
	if current.violated == 0 {
		better = slices.Concat(better, n.penaltyBelow(current.penalty))
	}
	switch n.ask(ctx, current.values, better) {
	case sat.Satisfiable:
		return n.solver.Model(), false, nil
	case sat.Unsatisfiable:
		local := slices.ContainsFunc(n.solver.Core(), func(lit plcc.Lit) bool { return !slices.Contains(better, lit) })
		return nil, !local, nil
	}
	return nil, false, cmp.Or(n.solver.Err(), ctx.Err())
}

// ask looks within k flips of the centre. The solver can get lost there although
// a short step would do, so it also tries those, by turns and with growing budgets.
func (n *neighbourhood) ask(ctx context.Context, centre plcc.Assignment, better []plcc.Lit) sat.Status {
	flipsBelow := n.around(centre)
	within := func(flips, budget int64) sat.Status {
		if flips == int64(len(centre)-1) {
			return n.solver.SolveWithin(ctx, better, budget)
		}
		return n.solver.SolveWithin(ctx, slices.Concat(better, flipsBelow(flips+1)), budget)
	}
	n.solver.Guide(n.guide(centre))
	short := int64(1)
	for budget := int64(firstBudget); ctx.Err() == nil && n.solver.Err() == nil; budget *= 2 {
		if status := within(n.k, budget); status != sat.Unknown {
			return status
		}
		for ; short <= n.k/2; short *= 2 {
			if status := within(short, budget); status == sat.Satisfiable {
				return status
			} else if status == sat.Unknown {
				break
			}
		}
	}
	return sat.Unknown
}

// agreement returns the literals that are true in the centre, over a copy of its
// atoms that begins at first.
func agreement(centre plcc.Assignment, first plcc.Lit) []plcc.Lit {
	lits := make([]plcc.Lit, len(centre)-1)
	for i, value := range centre[1:] {
		if lits[i] = first + plcc.Lit(i); !value {
			lits[i] *= -1
		}
	}
	return lits
}
