package symmetry

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/backends/internal/shared/simplify"
	"github.com/psc-lang/psc/backends/internal/solver/structure"
	"github.com/psc-lang/psc/internal/plcc"
)

// Folded is a theory's hard clauses with each atom tied to its image.
type Folded struct {
	// Theory is nil if propagation shows that no solution is symmetric.
	Theory *plcc.Theory

	renamed []plcc.Lit // by atom of the original
	reduced *simplify.Reduction
}

// Fold folds a theory along a mirror that Draw returned.
func Fold(ctx context.Context, theory *plcc.Theory, images []plcc.Lit) (*Folded, error) {
	f, atoms := &Folded{renamed: make([]plcc.Lit, len(images))}, plcc.Lit(0)
	for atom := plcc.Lit(1); int(atom) < len(images); atom++ {
		if images[atom].Atom() < atom {
			f.renamed[atom] = f.rename(images[atom])
		} else {
			atoms++
			f.renamed[atom] = atoms
		}
	}
	b, hard := plcc.NewBuilder(int(atoms)), theory.Hard()
	// A clause and its image become one clause, which is kept once.
	names, seen := make(colouring, 2*len(images)), map[uint64]bool{}
	for atom := plcc.Lit(1); int(atom) < len(images); atom++ {
		names[walk.Code(atom)], names[walk.Code(-atom)] = mix(uint64(f.rename(atom)), 0), mix(uint64(f.rename(-atom)), 0)
	}
	err := structure.EachClause(ctx, hard, func(i int) {
		if hash := names.clause(hard, i); !seen[hash] {
			seen[hash] = true
			f.add(b, hard, i)
		}
	})
	if err != nil {
		return nil, err
	}
	if theory, err = b.Theory(); err != nil {
		return nil, err
	}
	if f.reduced, err = simplify.Propagate(ctx, theory); err != nil {
		return nil, err
	}
	f.Theory = f.reduced.Theory
	return f, nil
}

func (f *Folded) add(b *plcc.Builder, clauses *plcc.Clauses, i int) {
	var cards []plcc.Card
	for card := range clauses.Cards(i) {
		cards = append(cards, structure.Renamed(card, f.renameAll(card.Lits)))
	}
	b.Add(f.renameAll(clauses.Lits(i)), cards...)
}

func (f *Folded) rename(lit plcc.Lit) plcc.Lit {
	if lit < 0 {
		return -f.renamed[-lit]
	}
	return f.renamed[lit]
}

func (f *Folded) renameAll(lits []plcc.Lit) []plcc.Lit {
	renamed := make([]plcc.Lit, len(lits))
	for i, lit := range lits {
		renamed[i] = f.rename(lit)
	}
	return renamed
}

// Unfold turns an assignment of the folded theory into one of the original.
// Clauses were told apart by hashing, so a solution is still to be checked.
func (f *Folded) Unfold(folded plcc.Assignment) plcc.Assignment {
	half, whole := f.reduced.Expand(folded), make(plcc.Assignment, len(f.renamed))
	for atom := 1; atom < len(whole); atom++ {
		whole[atom] = half.Holds(f.renamed[atom])
	}
	return whole
}
