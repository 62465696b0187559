package fold

import (
	"context"
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/simplify"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/backends/internal/solver/detect/symmetry"
)

// The making of new folds.

const (
	// foldWork is about the work of folding, for each literal before and after.
	foldWork = 40
	// An origin is given up once its draws since the last new fold have cost it its
	// patience. A fold that propagation refutes says little about the next.
	patience, blankCost, refutedCost = 400, 50, 1
)

// origin is a theory to fold: the whole, or a fold of it.
type origin struct {
	reduction *simplify.Reduction
	draw      symmetry.Source // nil until needed
	drawn     map[uint64]bool // by the symmetry's hash
	patience  int
	// draws orders the folds that may fold again. A deeper one starts with more.
	draws int
}

func newOrigin(reduction *simplify.Reduction, draw symmetry.Source) *origin {
	return &origin{reduction: reduction, draw: draw, drawn: map[uint64]bool{}, patience: patience}
}

func (o *origin) open() bool { return o.patience > 0 }

// outline stands in for a test of isomorphism: conjugate symmetries give the same fold.
type outline struct{ atoms, clauses, size int }

// explore draws a symmetry, and searches along it if its fold is new.
func (s *search) explore(ctx context.Context, from *origin) error {
	theory, images := from.reduction.Theory, from.draw()
	hash := images.Hash()
	if images == nil || from.drawn[hash] {
		from.patience -= blankCost
		return nil
	}
	from.drawn[hash] = true
	if !s.spend(foldWork * int64(theory.Hard().Size())) {
		return nil
	}
	folded, err := symmetry.Fold(ctx, theory, images)
	if err != nil || folded.Theory == nil {
		from.patience -= refutedCost
		return err
	}
	seen := outline{folded.Theory.NumAtoms(), folded.Theory.Hard().Len(), folded.Theory.Hard().Size()}
	if !s.spend(foldWork*int64(seen.size)) || s.met[seen] {
		from.patience -= blankCost
		return nil
	}
	s.met[seen], from.patience = true, patience
	c := &candidate{reduction: from.reduction.Then(folded), faults: math.MaxInt64}
	if err := s.try(ctx, c); err != nil {
		return err
	}
	if !c.settled {
		next := newOrigin(c.reduction, nil)
		next.draws = 2 * from.draws
		s.queue(next)
	}
	return nil
}

// queue puts a fold behind those that have had no more draws, or drops the last.
func (s *search) queue(o *origin) {
	at, _ := slices.BinarySearchFunc(s.deeper, o.draws+1, func(other *origin, draws int) int { return other.draws - draws })
	s.deeper = slices.Insert(s.deeper, at, o)
	s.deeper = s.deeper[:min(len(s.deeper), s.room())]
}

// exploreDeeper folds the folds in turn. A fold can have symmetries that the whole
// lacks: a sequence that repeats is a ring.
func (s *search) exploreDeeper(ctx context.Context) error {
	from := s.deeper[0]
	s.deeper = s.deeper[1:]
	if from.draw == nil {
		found, err := structure.Analyse(ctx, from.reduction.Theory)
		if err != nil {
			return err
		}
		from.draw = symmetry.Automorphisms(found, &s.env.Rand, s.spend)
	}
	from.draws++
	err := s.explore(ctx, from)
	if from.open() {
		s.queue(from)
	}
	return err
}
