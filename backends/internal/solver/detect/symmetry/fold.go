package symmetry

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/backends/internal/shared/simplify"
	"github.com/psc-lang/psc/internal/plcc"
)

// Fold ties each atom to its image. The result has no Theory if propagation shows
// that no solution is symmetric. Clauses are told apart by hashing, so an expanded
// solution is still to be checked.
func Fold(ctx context.Context, theory *plcc.Theory, images Map) (*simplify.Reduction, error) {
	aliases, names := images.aliases(), make(colouring, 2*len(images))
	for atom := plcc.Lit(1); int(atom) < len(images); atom++ {
		if aliases[atom] != 0 {
			names.name(atom, aliases[atom])
		} else {
			names.name(atom, atom)
		}
	}
	// A clause and its images become one clause, which is kept once.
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

// aliases gives each atom the literal that stands for its chain or cycle; that one's
// own atom has 0. No cycle may tie an atom to its negation.
func (m Map) aliases() []plcc.Lit {
	aliases, isImage, seen := make([]plcc.Lit, len(m)), make([]bool, len(m)), make([]bool, len(m))
	for _, image := range m {
		isImage[image.Atom()] = true
	}
	for _, cycles := range [2]bool{false, true} {
		for start := plcc.Lit(1); int(start) < len(m); start++ {
			if seen[start] || isImage[start] && !cycles {
				continue
			}
			seen[start] = true
			for lit := m[start]; lit != 0 && !seen[lit.Atom()]; lit = m.of(lit) {
				seen[lit.Atom()], aliases[lit.Atom()] = true, start*(lit/lit.Atom())
			}
		}
	}
	return aliases
}

// Hash is the same for two maps that tie the same atoms together.
func (m Map) Hash() (hash uint64) {
	for _, alias := range m.aliases() {
		hash = mix(hash, uint64(alias))
	}
	return hash
}

// name colours both literals of an atom as those of another.
func (c colouring) name(atom, as plcc.Lit) {
	c[flat.Code(atom)], c[flat.Code(-atom)] = nameOf(as), nameOf(-as)
}

func nameOf(lit plcc.Lit) uint64 { return mix(uint64(lit), 0) }
