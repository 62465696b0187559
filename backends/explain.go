package backends

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/complete/conflict"
	"github.com/psc-lang/psc/backends/internal/solver/linear/relax"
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
	// Shortage, if not nil, says that the clauses conflict by their numbers.
	Shortage *Shortage
}

// Shortage says that multiples of a conflict's clauses add up to a sum that must be
// at least Need and at most Allow, which is less. Each of its Parts has a Clause,
// the Amount that this needs (or, if negative, allows), and the Times that it counts.
// The rest of the totals comes from the values that atoms and quantities can take.
type Shortage = relax.Shortage

const (
	// Resolution gives a minimal conflict, but may never finish where inequalities must
	// be added. It gets quickConflicts before a shortage is sought, and patientConflicts
	// after one is found, if it too had found a conflict by then.
	quickConflicts, patientConflicts = 3000, 30_000
	// shortageWork is a few seconds.
	shortageWork = 3_000_000_000
)

// Explain looks for a minimal conflict. The end of ctx is no error: the result
// is then the smallest conflict so far, or has the status Unknown. A shortage that
// only adding inequalities shows is returned at once, though it may not be minimal.
func Explain(ctx context.Context, theory *plcc.Theory) (*Conflict, error) {
	found, shortage, err := findConflict(ctx, theory)
	switch {
	case err != nil:
		return nil, err
	case found.Satisfiable:
		return &Conflict{Status: Satisfiable}, nil
	case len(found.Clauses) == 0:
		return &Conflict{Status: Unknown}, nil
	}
	return &Conflict{Status: Unsatisfiable, Clauses: found.Clauses, Minimal: found.Minimal, Shortage: shortage}, nil
}

func findConflict(ctx context.Context, theory *plcc.Theory) (found conflict.Conflict, shortage *Shortage, err error) {
	whole := hybrid.Of(theory)
	settled := func() bool { return err != nil || found.Satisfiable || found.Minimal }
	if relax.Counts(whole) {
		if found, err = conflict.FindWithin(ctx, theory, quickConflicts); !settled() {
			shortage = relax.FindShortage(ctx, whole, nil, shortageWork)
		}
		if shortage != nil && len(found.Clauses) > 0 {
			found, err = conflict.FindWithin(ctx, theory, patientConflicts)
		}
		if shortage != nil && !settled() {
			return conflict.Conflict{Clauses: clausesOf(shortage)}, shortage, nil
		}
	}
	if quick := found; !settled() {
		if found, err = conflict.Find(ctx, theory); !settled() && len(found.Clauses) == 0 {
			found = quick
		}
	}
	if err != nil || len(found.Clauses) == 0 {
		return found, nil, err
	}
	// Numbers add nothing where one thing is both needed and forbidden.
	shortage = relax.FindShortage(ctx, whole, found.Clauses, shortageWork)
	if shortage == nil || shortage.Allow == 0 || !sums(whole, shortage) {
		return found, nil, nil
	}
	found.Clauses = clausesOf(shortage)
	return found, shortage, nil
}

func clausesOf(shortage *Shortage) (clauses []int) {
	for _, part := range shortage.Parts {
		clauses = append(clauses, part.Clause)
	}
	return slices.Compact(clauses)
}

// sums reports whether a clause of a shortage has a c-atom or a comparison.
func sums(whole *hybrid.Theory, shortage *Shortage) bool {
	hard := whole.Skeleton().Hard()
	return slices.ContainsFunc(clausesOf(shortage), func(i int) bool {
		return hard.NumCards(i) > 0 || slices.ContainsFunc(hard.Lits(i), func(lit plcc.Lit) bool { return whole.Role(lit) == hybrid.Compared })
	})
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
