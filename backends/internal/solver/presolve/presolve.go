// Package presolve shrinks a theory in plain PL^cc by rules that keep a solution
// if there is one, and the optimum, but not every solution.
package presolve

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/shared/simplify"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

// A round rewrites the whole theory, so it must remove one atom in worthwhile.
const mostRounds, worthwhile = 20, 40

// Name is what presolve is called when it settles a job by itself.
const Name = "presolve"

// Run shrinks the job's theory, gives it to run, and maps the solutions back.
// A job passes through unchanged if it needs particular solutions, or if its
// atoms mean more than its clauses say: the rules would misjudge those.
func Run(ctx context.Context, job *engine.Job, run engine.Run) (engine.Outcome, error) {
	if job.Enumerate || job.Proof != nil || job.Start != nil || hybrid.Of(job.Theory).Kinds() != 0 {
		return run(ctx, job)
	}
	reduction, err := shrink(ctx, job.Theory)
	if err != nil || reduction.Theory == nil {
		return engine.Outcome{Exhausted: err == nil, Winner: Name}, err
	}
	smaller := *job
	smaller.Theory, smaller.Distinct = reduction.Theory, nil
	smaller.Found = func(a plcc.Assignment) bool { return job.Found(reduction.Expand(a)) }
	if job.Poll != nil {
		smaller.Poll = func() plcc.Assignment { return reduction.Project(job.Poll()) }
	}
	removed := job.Theory.NumAtoms() - smaller.Theory.NumAtoms()
	var outcome engine.Outcome
	if removed > 0 && smaller.Theory.NumAtoms() == 0 {
		smaller.Found(plcc.Assignment{false})
		outcome = engine.Outcome{Exhausted: job.Theory.Sense() != plcc.Satisfy, Winner: Name}
	} else {
		outcome, err = run(ctx, &smaller)
	}
	outcome.Nearest = reduction.Expand(outcome.Nearest)
	if removed > 0 {
		outcome.Structure = append(outcome.Structure, structure.Phrase(removed, "atom")+" removed by presolve")
	}
	return outcome, err
}

// round is one rewriting of a theory.
type round struct {
	simplify.Substitution
	merged int // atoms with an alias
}

func shrink(ctx context.Context, theory *plcc.Theory) (*simplify.Reduction, error) {
	whole, err := withoutSubsumed(ctx, theory)
	if err != nil {
		return nil, err
	}
	for rounds := 0; whole.Theory != nil && rounds < mostRounds; rounds++ {
		r, err := planRound(ctx, whole.Theory)
		if err != nil {
			return nil, err
		}
		if !r.pays(whole.Theory) {
			break
		}
		next, err := simplify.Substitute(ctx, whole.Theory, r.Substitution)
		if err != nil {
			return nil, err
		}
		if whole, err = whole.Then(next).Propagate(ctx); err != nil {
			return nil, err
		}
	}
	return whole, nil
}

// withoutSubsumed drops the at-most-one groups that lie within others.
func withoutSubsumed(ctx context.Context, theory *plcc.Theory) (*simplify.Reduction, error) {
	subsumed := structure.Subsumed(ctx, theory)
	if !slices.Contains(subsumed, true) {
		return simplify.None(theory), nil
	}
	return simplify.Substitute(ctx, theory, simplify.Substitution{Keep: func(clause int) bool { return !subsumed[clause] }})
}

func (r *round) pays(theory *plcc.Theory) bool {
	return len(r.Units)+r.merged >= max(theory.NumAtoms()/worthwhile, 1)
}

func planRound(ctx context.Context, theory *plcc.Theory) (*round, error) {
	r := &round{}
	d, err := newDominance(ctx, theory, r)
	if err != nil {
		return nil, err
	}
	cycles := d.hasImplications() && technique.Equivalence.On(ctx)
	if cycles || theory.Soft().Len() > 0 {
		if d.graph, err = structure.NewConflictGraph(ctx, theory); err != nil {
			return nil, err
		}
	}
	if cycles {
		r.mergeEquivalents(ctx, d.graph, theory.NumAtoms())
	}
	if !r.pays(theory) && technique.Dominance.On(ctx) {
		*r = round{}
		d.run(ctx)
	}
	return r, ctx.Err()
}

// merge replaces one literal by another, in a theory of so many atoms.
func (r *round) merge(lit, into plcc.Lit, atoms int) {
	if r.Aliases == nil {
		r.Aliases = make([]plcc.Lit, atoms+1)
	}
	if lit < 0 {
		lit, into = -lit, -into
	}
	r.Aliases[lit] = into
	r.merged++
}
