// Package route is local search for choices of arcs that must reach the nodes of
// a graph: tours, routes from a depot, and trees. docs/routes-and-schedules.md
// says what it recognises.
package route

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/detect/network"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/backends/internal/solver/search/residual"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/technique"
)

const depot = network.Root

// Work is the [portfolio.Worker].
func Work(ctx context.Context, env *portfolio.Env) error {
	t := env.Theory
	graphs := network.Find(t)
	if len(graphs) == 0 && (t.NumVars() < 2 || len(t.Comparisons()) < 2) {
		return nil
	}
	env.Weigh(residual.SetUpWeight)
	if !env.Spend(100 * int64(t.Skeleton().Hard().Size()+t.NumAtoms())) {
		return nil
	}
	meanings := residual.NewMeanings(t)
	if len(graphs) == 0 {
		graphs = []*network.Graph{numberedGraph(t, meanings)}
	}
	g := slices.MaxFunc(graphs, func(a, b *network.Graph) int { return len(a.Arcs) - len(b.Arcs) })
	if len(g.Arcs) == 0 {
		return nil
	}
	if closed := closeRoutes(t, g); closed != nil {
		if m := readRoutes(t, meanings, closed, env.Spend); m != nil {
			searchRoutes(ctx, env, m)
		}
	} else if g.Atoms[1] != 0 && technique.KeyPaths.On(ctx) {
		searchTrees(env, readTree(t, meanings, g))
	}
	return nil
}

// linearObjective returns the cost with its sums written out, and the soft clauses that are not part of it.
func linearObjective(t *hybrid.Theory, meanings *residual.Meanings) (hybrid.Linear, []int) {
	o := t.Objective(0)
	l := residual.Expand(t, o.Linear)
	l.Lits = slices.DeleteFunc(l.Lits, func(w hybrid.Weighted) bool {
		if meanings.Certain(w.Lit) {
			l.Const += w.Weight
		}
		return meanings.Certain(w.Lit)
	})
	return l, o.Clauses
}
