package presolve

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// mergeEquivalents is equivalent-literal substitution: it gives one name to the
// literals of each cycle of implications. A literal implies the negation of each
// that it excludes.
func (r *round) mergeEquivalents(ctx context.Context, graph *structure.ConflictGraph, atoms int) {
	implied := func(nodes []int32, node int) []int32 {
		for _, excluded := range graph.Of(plcc.Lit(node - atoms)) {
			nodes = append(nodes, int32(atoms)-int32(excluded))
		}
		return nodes
	}
	var cycle []plcc.Lit
	for component := range hybrid.Components(2*atoms+1, implied) {
		if len(component) == 1 {
			continue
		}
		if ctx.Err() != nil {
			return
		}
		cycle = cycle[:0]
		for _, node := range component {
			cycle = append(cycle, plcc.Lit(int(node)-atoms))
		}
		r.mergeCycle(cycle, atoms)
	}
}

// mergeCycle names a cycle after its least atom, and leaves its negation
// alone. If a cycle has both signs of an atom, any renaming will do: it keeps
// the theory without solutions.
func (r *round) mergeCycle(cycle []plcc.Lit, atoms int) {
	name := cycle[0]
	for _, lit := range cycle {
		if lit.Atom() < name.Atom() || lit == name.Atom() {
			name = lit
		}
	}
	for _, lit := range cycle {
		if name > 0 && lit.Atom() != name && (r.Aliases == nil || r.Aliases[lit.Atom()] == 0) {
			r.merge(lit, name, atoms)
		}
	}
}
