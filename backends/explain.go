package backends

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/solver/conflict"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
)

// Conflict says why a theory has no solution.
type Conflict struct {
	// Status is Unsatisfiable when Clauses cannot hold together.
	Status  Status
	Clauses []int // indices of hard clauses, ascending
	// Minimal is true when no rule, and no clause, can be left out.
	Minimal bool
}

// Explain looks for a minimal conflict. The end of ctx is no error: the result
// is then the smallest conflict so far, or has the status Unknown.
func Explain(ctx context.Context, theory *plcc.Theory) (*Conflict, error) {
	found, err := conflict.Find(ctx, theory)
	switch {
	case err != nil:
		return nil, err
	case found.Satisfiable:
		return &Conflict{Status: Satisfiable}, nil
	case len(found.Clauses) == 0:
		return &Conflict{Status: Unknown}, nil
	}
	return &Conflict{Status: Unsatisfiable, Clauses: found.Clauses, Minimal: found.Minimal}, nil
}

// Complete returns an assignment that makes the given literals true. It is a
// solution of the least cost if there is one, and otherwise breaks a minimal
// set of hard clauses. It fails if ctx ends before either is proved. A literal
// that contradicts the meaning of its atom is still made true, and so the
// assignment does not satisfy the theory.
func Complete(ctx context.Context, theory *plcc.Theory, given []plcc.Lit) (plcc.Assignment, error) {
	completion, err := conflict.Complete(ctx, theory, given)
	if err != nil {
		return nil, err
	}
	if !completion.Proved && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	a := lower.Complete(hybrid.Of(theory), completion.Assignment)
	for _, lit := range given {
		a[lit.Atom()] = lit > 0
	}
	return a, nil
}
