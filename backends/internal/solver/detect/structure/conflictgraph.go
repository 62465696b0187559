package structure

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// ConflictGraph joins two literals when a binary hard clause
// keeps them from being true together.
type ConflictGraph struct {
	atoms  int
	starts []uint32   // by literal + atoms; nil without binary clauses
	others []plcc.Lit // each literal's ascend
}

// Binary returns the two literals that clause i keeps apart, if that is all it says.
func Binary(clauses *plcc.Clauses, i int) (a, b plcc.Lit, ok bool) {
	if lits := clauses.Lits(i); len(lits) == 2 && clauses.NumCards(i) == 0 {
		return -lits[0], -lits[1], true
	}
	return 0, 0, false
}

// NewConflictGraph gathers the binary clauses of a theory.
func NewConflictGraph(ctx context.Context, theory *plcc.Theory) (*ConflictGraph, error) {
	g := &ConflictGraph{atoms: theory.NumAtoms()}
	hard := theory.Hard()
	starts := make([]uint32, 2*g.atoms+3)
	pairs := 0
	err := plcc.EachClause(ctx, hard, func(i int) {
		if a, b, ok := Binary(hard, i); ok {
			starts[int(a)+g.atoms+2]++
			starts[int(b)+g.atoms+2]++
			pairs++
		}
	})
	if err != nil || pairs == 0 {
		return g, err
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	g.starts, g.others = starts, make([]plcc.Lit, 2*pairs)
	join := func(from, to plcc.Lit) {
		next := &starts[int(from)+g.atoms+1]
		g.others[*next] = to
		*next++
	}
	err = plcc.EachClause(ctx, hard, func(i int) {
		if a, b, ok := Binary(hard, i); ok {
			join(a, b)
			join(b, a)
		}
	})
	for lit := -g.atoms; lit <= g.atoms && err == nil; lit++ {
		if others := g.Of(plcc.Lit(lit)); len(others) > 1 {
			slices.Sort(others)
			err = ctx.Err()
		}
	}
	return g, err
}

// Of returns the literals that lit excludes, some perhaps more than once.
func (g *ConflictGraph) Of(lit plcc.Lit) []plcc.Lit {
	if g.starts == nil {
		return nil
	}
	at := int(lit) + g.atoms
	return g.others[g.starts[at]:g.starts[at+1]]
}

// Joins reports whether two literals exclude each other.
func (g *ConflictGraph) Joins(a, b plcc.Lit) bool {
	_, found := slices.BinarySearch(g.Of(a), b)
	return found
}

// Size returns twice the number of edges.
func (g *ConflictGraph) Size() int { return len(g.others) }

// clique reports whether every two of the literals exclude each other.
func (g *ConflictGraph) clique(lits []plcc.Lit) bool {
	for i, lit := range lits {
		if len(g.Of(lit)) < len(lits)-1 || slices.ContainsFunc(lits[:i], func(earlier plcc.Lit) bool { return !g.Joins(lit, earlier) }) {
			return false
		}
	}
	return true
}
