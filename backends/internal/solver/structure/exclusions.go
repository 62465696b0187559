package structure

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// exclusions is the graph that joins two literals when a binary hard clause
// keeps them from being true together.
type exclusions struct {
	atoms  int
	starts []uint32   // by literal + atoms; nil without binary clauses
	others []plcc.Lit // each literal's ascend
}

// binary returns the two literals that clause i keeps apart, if that is all it says.
func binary(clauses *plcc.Clauses, i int) (a, b plcc.Lit, ok bool) {
	if lits := clauses.Lits(i); len(lits) == 2 && clauses.NumCards(i) == 0 {
		return -lits[0], -lits[1], true
	}
	return 0, 0, false
}

// EachClause visits the clauses in order until ctx ends.
func EachClause(ctx context.Context, clauses *plcc.Clauses, visit func(i int)) error {
	for start := 0; start < clauses.Len() && ctx.Err() == nil; start += checkEvery {
		for i := start; i < min(start+checkEvery, clauses.Len()); i++ {
			visit(i)
		}
	}
	return ctx.Err()
}

func newExclusions(ctx context.Context, theory *plcc.Theory) (*exclusions, error) {
	g := &exclusions{atoms: theory.NumAtoms()}
	hard := theory.Hard()
	starts := make([]uint32, 2*g.atoms+3)
	pairs := 0
	err := EachClause(ctx, hard, func(i int) {
		if a, b, ok := binary(hard, i); ok {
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
	err = EachClause(ctx, hard, func(i int) {
		if a, b, ok := binary(hard, i); ok {
			join(a, b)
			join(b, a)
		}
	})
	for lit := -g.atoms; lit <= g.atoms && err == nil; lit++ {
		if others := g.of(plcc.Lit(lit)); len(others) > 1 {
			slices.Sort(others)
			err = ctx.Err()
		}
	}
	return g, err
}

// of returns the literals that lit excludes, some perhaps more than once.
func (g *exclusions) of(lit plcc.Lit) []plcc.Lit {
	if g.starts == nil {
		return nil
	}
	at := int(lit) + g.atoms
	return g.others[g.starts[at]:g.starts[at+1]]
}

func (g *exclusions) joins(a, b plcc.Lit) bool {
	_, found := slices.BinarySearch(g.of(a), b)
	return found
}

// clique reports whether every two of the literals exclude each other.
func (g *exclusions) clique(lits []plcc.Lit) bool {
	for i, lit := range lits {
		if len(g.of(lit)) < len(lits)-1 || slices.ContainsFunc(lits[:i], func(earlier plcc.Lit) bool { return !g.joins(lit, earlier) }) {
			return false
		}
	}
	return true
}
