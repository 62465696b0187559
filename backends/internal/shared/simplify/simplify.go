// Package simplify makes smaller theories and maps their solutions back. Unit
// propagation, presolve and folding along a symmetry all use its one rewrite.
//
// It takes plain PL^cc. A theory with quantities is lowered by being read.
package simplify

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/shared/unit"
	"github.com/psc-lang/psc/internal/plcc"
)

// Reduction is a theory in which each atom of another has become a literal or a
// constant. A solution expands to one of the original, at equal cost.
type Reduction struct {
	// Theory is nil when propagation refutes the original. Atoms and hard clauses
	// keep their order and their rules.
	Theory *plcc.Theory

	images []plcc.Lit // by original atom; nil when nothing has changed
}

// None returns the reduction that changes nothing.
func None(theory *plcc.Theory) *Reduction { return &Reduction{Theory: theory} }

// Propagate applies unit propagation, on c-atoms too, until nothing more follows.
// The solutions match the original's one to one.
func Propagate(ctx context.Context, theory *plcc.Theory) (*Reduction, error) {
	p, err := unit.Forced(ctx, theory)
	switch {
	case err != nil:
		return nil, err
	case p.Conflict:
		return &Reduction{}, nil
	case len(p.Trail) == 0:
		return None(theory), nil
	}
	return Substitute(ctx, theory, Substitution{Units: p.Trail})
}

// Propagate goes on from a reduction, and returns the two as one.
func (r *Reduction) Propagate(ctx context.Context) (*Reduction, error) {
	next, err := Propagate(ctx, r.Theory)
	if err != nil {
		return nil, err
	}
	return r.Then(next), nil
}

// Then joins r to a reduction of its theory.
func (r *Reduction) Then(next *Reduction) *Reduction {
	if r.images == nil {
		return next
	}
	joined := &Reduction{next.Theory, make([]plcc.Lit, len(r.images))}
	for atom, image := range r.images {
		joined.images[atom] = next.image(image)
	}
	return joined
}

// top and its negation are the images of the atoms that became constants.
const top = plcc.Lit(1<<31 - 1)

func (r *Reduction) image(lit plcc.Lit) plcc.Lit {
	switch {
	case r.images == nil || lit.Atom() == top:
		return lit
	case lit < 0:
		return -r.images[-lit]
	}
	return r.images[lit]
}

// Atoms returns the reduced theory's atoms for those of the list that remain.
func (r *Reduction) Atoms(original []plcc.Lit) []plcc.Lit {
	if r.images == nil {
		return original
	}
	atoms := make([]plcc.Lit, 0, len(original))
	for _, atom := range original {
		if image := r.images[atom].Atom(); image != top {
			atoms = append(atoms, image)
		}
	}
	return atoms
}

// Expand turns an assignment of the reduced theory, or nil, into one of the
// original. When nothing has changed, that is the assignment itself.
func (r *Reduction) Expand(reduced plcc.Assignment) plcc.Assignment {
	if r.images == nil || reduced == nil {
		return reduced
	}
	full := make(plcc.Assignment, len(r.images))
	for atom := 1; atom < len(full); atom++ {
		image := r.images[atom]
		full[atom] = image == top || image != -top && reduced.Holds(image)
	}
	return full
}

// Project is the inverse of Expand, for the assignments that it can give.
func (r *Reduction) Project(full plcc.Assignment) plcc.Assignment {
	if r.images == nil || full == nil {
		return full
	}
	reduced := make(plcc.Assignment, r.Theory.NumAtoms()+1)
	for atom := 1; atom < len(r.images); atom++ {
		if image := r.images[atom]; image.Atom() != top {
			reduced[image.Atom()] = full[atom] == (image > 0)
		}
	}
	return reduced
}
