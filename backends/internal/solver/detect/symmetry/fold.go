package symmetry

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/backends/internal/shared/simplify"
	"github.com/psc-lang/psc/internal/plcc"
)

// Fold ties each atom to its image under an involution that Draw returned. The
// result has no Theory if propagation shows that no solution is symmetric.
// Clauses are told apart by hashing, so an expanded solution is still to be checked.
func Fold(ctx context.Context, theory *plcc.Theory, images []plcc.Lit) (*simplify.Reduction, error) {
	aliases, names := make([]plcc.Lit, len(images)), make(colouring, 2*len(images))
	for atom := plcc.Lit(1); int(atom) < len(images); atom++ {
		name := atom
		if images[atom].Atom() < atom {
			name, aliases[atom] = images[atom], images[atom]
		}
		names[flat.Code(atom)], names[flat.Code(-atom)] = mix(uint64(name), 0), mix(uint64(-name), 0)
	}
	// A clause and its image become one clause, which is kept once.
	seen := map[uint64]bool{}
	folded, err := simplify.Substitute(ctx, theory, simplify.Substitution{Aliases: aliases, Keep: func(i int) bool {
		hash := names.clause(theory.Hard(), i)
		repeated := seen[hash]
		seen[hash] = true
		return !repeated
	}})
	if err != nil {
		return nil, err
	}
	return folded.Propagate(ctx)
}
