// Package conflict says why a theory has no solution, and what keeps a partial
// assignment from being one. It blames only hard clauses of the skeleton: the
// meanings of a hybrid theory's atoms always hold.
package conflict

import (
	"context"
	"errors"
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// Conflict is the answer of Find. Its zero value says that nothing was proved.
type Conflict struct {
	// Clauses are hard clauses that cannot all hold, in ascending order.
	Clauses []int
	// Minimal says that the conflict needs every one of its clauses, and that
	// no fewer of their rules conflict, even with all their instances.
	Minimal bool
	// Satisfiable says that there is no conflict: the theory has a solution.
	Satisfiable bool
}

// Find returns a minimal conflict. The end of ctx is no error: the result is
// then the smallest conflict so far.
func Find(ctx context.Context, theory *plcc.Theory) (Conflict, error) {
	return (&finder{whole: hybrid.Of(theory)}).run(ctx)
}

// FindWithin is Find, but also ends after so many conflicts of its solvers.
func FindWithin(ctx context.Context, theory *plcc.Theory, conflicts int64) (Conflict, error) {
	return (&finder{whole: hybrid.Of(theory), budget: &conflicts}).run(ctx)
}

func (f *finder) run(ctx context.Context) (Conflict, error) {
	hard := f.whole.Skeleton().Hard()
	for i := range hard.Len() {
		if isEmpty(hard, i) {
			return Conflict{Clauses: []int{i}, Minimal: true}, nil
		}
	}
	found, err := f.find(ctx)
	if interrupted(ctx, err) || errors.Is(err, errBudget) {
		return Conflict{Clauses: f.smallest}, nil
	}
	return found, err
}

func interrupted(ctx context.Context, err error) bool {
	return err != nil && errors.Is(err, ctx.Err())
}

// finder holds clauses by their indices in the whole theory, in ascending order.
type finder struct {
	whole    *hybrid.Theory
	budget   *int64 // see oracle
	smallest []int  // of the conflicts proved
}

func (f *finder) note(conflict []int) {
	if f.smallest == nil || len(conflict) <= len(f.smallest) {
		f.smallest = conflict
	}
}

func (f *finder) find(ctx context.Context) (Conflict, error) {
	clauses, err := f.shrinkRules(ctx)
	if err != nil {
		return Conflict{}, err
	}
	if clauses == nil {
		return Conflict{Satisfiable: true}, nil
	}
	if len(f.smallest) < len(clauses) && isSubset(f.smallest, clauses) {
		clauses = f.smallest
	}
	if clauses, err = f.shrinkInstances(ctx, clauses); err != nil {
		return Conflict{}, err
	}
	return Conflict{Clauses: clauses, Minimal: true}, nil
}

func isSubset(some, all []int) bool {
	return !slices.ContainsFunc(some, func(n int) bool { return !contains(all, n) })
}

func contains(sorted []int, n int) bool {
	_, found := slices.BinarySearch(sorted, n)
	return found
}

// shrinkRules returns all clauses of a minimal set of conflicting rules, or nil
// if the theory has a solution.
func (f *finder) shrinkRules(ctx context.Context) ([]int, error) {
	o, sizes, err := f.newRuleOracle(ctx)
	if err != nil {
		return nil, err
	}
	got, err := o.ask(ctx, upTo(len(sizes)))
	if err != nil || got.model != nil {
		return nil, err
	}
	d := deletion{finder: f, oracle: o, undecided: upTo(len(sizes))}
	d.refine(got)
	if got.counted == nil && len(d.undecided) > 1 {
		// Asking without a rule may take for ever; have something short to show.
		if err := f.trim(ctx, f.smallest); err != nil {
			return nil, err
		}
	}
	for len(d.undecided) > 0 {
		// Rules with many instances go first, which leaves a shorter conflict.
		largest := slices.MaxFunc(d.undecided, func(a, b int) int { return sizes[a] - sizes[b] })
		if _, err := d.decide(ctx, largest); err != nil {
			return nil, err
		}
	}
	return o.inWhole(o.clausesOf(nil)), nil
}

func (f *finder) newRuleOracle(ctx context.Context) (o *oracle, sizes []int, err error) {
	skeleton := f.whole.Skeleton()
	hard := skeleton.Hard()
	whole := &part{Theory: skeleton, origins: upTo(hard.Len())}
	if f.whole.Kinds() != 0 {
		whole.meanings = f.whole
	}
	ruleOf, sizes := make([]int, hard.Len()), make([]int, len(skeleton.Rules()))
	for run := range hard.Runs() {
		sizes[run.Rule] += run.End - run.Start
		for i := run.Start; i < run.End; i++ {
			ruleOf[i] = run.Rule
		}
	}
	if o, err = newOracle(ctx, whole, ruleOf, len(sizes)); err != nil {
		return nil, nil, err
	}
	o.budget = f.budget
	return o, sizes, nil
}

// trim notes the clauses that one refutation of a conflict uses.
func (f *finder) trim(ctx context.Context, conflict []int) error {
	d, err := f.newClauseDeletion(ctx, conflict)
	if err != nil {
		return err
	}
	got, err := d.ask(ctx, d.undecided)
	if err == nil {
		d.refine(got)
	}
	return err
}

func (f *finder) newClauseDeletion(ctx context.Context, conflict []int) (*deletion, error) {
	p, err := partOf(ctx, f.whole, conflict)
	if err != nil {
		return nil, err
	}
	o, err := newClauseOracle(ctx, p)
	if err != nil {
		return nil, err
	}
	o.budget = f.budget
	return &deletion{finder: f, oracle: o, undecided: upTo(len(p.origins))}, nil
}

// shrinkInstances returns a minimal subset of a conflict. Whenever most clauses
// have gone, it moves to a solver that has only the rest.
func (f *finder) shrinkInstances(ctx context.Context, conflict []int) ([]int, error) {
	var needed []int
	for len(needed) < len(conflict) {
		d, err := f.newClauseDeletion(ctx, conflict)
		if err != nil {
			return nil, err
		}
		for i, origin := range d.origins {
			if contains(needed, origin) {
				d.require(i)
			}
		}
		if err := d.decideClauses(ctx); err != nil {
			return nil, err
		}
		needed, conflict = d.inWhole(d.clausesOf(nil)), d.inWhole(d.clausesOf(d.undecided))
	}
	return conflict, nil
}
