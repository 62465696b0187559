package structure

import (
	"context"
	"math"

	"github.com/psc-lang/psc/internal/plcc"
)

// mergeEquivalents gives one name to the literals of each cycle of implications,
// by Tarjan's algorithm. A literal implies the negation of each that it excludes.
func (r *round) mergeEquivalents(ctx context.Context, graph *exclusions) {
	const done = math.MaxInt32
	type visit struct {
		lit    plcc.Lit
		number int32
		next   int // among the literal's exclusions
		height int // of open before it
	}
	var (
		lows   = make([]int32, 2*graph.atoms+1)
		low    = func(lit plcc.Lit) *int32 { return &lows[int(lit)+graph.atoms] }
		path   []visit
		open   []plcc.Lit
		number int32
	)
	enter := func(lit plcc.Lit) {
		number++
		*low(lit), path, open = number, append(path, visit{lit, number, 0, len(open)}), append(open, lit)
	}
	for root := plcc.Lit(-graph.atoms); int(root) <= graph.atoms; root++ {
		if *low(root) == 0 && len(graph.of(root)) > 0 && ctx.Err() == nil {
			enter(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			if excluded := graph.of(top.lit); top.next < len(excluded) {
				if implied := -excluded[top.next]; *low(implied) == 0 {
					enter(implied)
				} else {
					*low(top.lit) = min(*low(top.lit), *low(implied))
					top.next++
				}
				continue
			}
			if *low(top.lit) == top.number {
				r.mergeCycle(open[top.height:], graph.atoms)
				for _, lit := range open[top.height:] {
					*low(lit) = done
				}
				open = open[:top.height]
			}
			path = path[:len(path)-1]
		}
	}
}

// mergeCycle names a cycle after its least atom, and leaves its mirror image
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
		if name > 0 && lit.Atom() != name && (r.aliases == nil || r.aliases[lit.Atom()] == 0) {
			r.merge(lit, name, atoms)
		}
	}
}
