// Package network recognises definitions that say which nodes of a graph can be
// reached from a root over chosen arcs.
package network

import (
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// Root is the node that is always reached. It stands for all the sources.
const Root = 0

// Arc is one body of a definition: To is reached if From is, Lit is true or 0,
// and all of More are true. Lit is a decision if the body has any. The two
// directions of an undirected edge are arcs with the same Lit.
type Arc struct {
	From, To int32
	Lit      plcc.Lit
	More     []plcc.Lit
}

// Graph is a set of defined atoms, each of which is true exactly when arcs that
// hold lead to it from the Root. So a set of nodes that has a reached node, and
// not the Root, is entered by an arc that holds.
type Graph struct {
	Atoms    []plcc.Lit // by node; 0 for the Root
	Required []bool     // by node: every solution reaches it
	// Arcs are in the order of To. None is a loop or enters the Root.
	Arcs []Arc
}

// Find returns the graphs of a theory, in time linear in its definitions and
// clauses. There are several only if they use the same literals for their arcs.
func Find(t *hybrid.Theory) []*Graph {
	if !slices.ContainsFunc(t.Steps(), func(s hybrid.Step) bool { return s.Recursive }) {
		return nil
	}
	f := newFinder(t)
	f.markCycles()
	f.markUpstream()
	f.markDownstream()
	return f.graphs()
}

// Degrees reports for each node whether a hard clause lets at most one of the
// Lits of the arcs that enter it be true, and likewise of those that leave it.
// Where both hold for all but the Root, the reached nodes form routes; if they
// hold for the Root too, one path or circuit.
func (g *Graph) Degrees(t *hybrid.Theory) (oneIn, oneOut []bool) {
	return g.atMostOne(t, func(a Arc) int32 { return a.To }), g.atMostOne(t, func(a Arc) int32 { return a.From })
}

func (g *Graph) atMostOne(t *hybrid.Theory, end func(Arc) int32) []bool {
	degree, nodeOf := make([]int, len(g.Atoms)), make(map[plcc.Lit]int32, len(g.Arcs))
	for _, a := range g.Arcs {
		degree[end(a)]++
		nodeOf[a.Lit] = end(a)
	}
	limited, seen := make([]bool, len(degree)), make([]int, len(degree))
	for v := range limited {
		limited[v] = degree[v] <= 1
	}
	group := func(lits []plcc.Lit, sign plcc.Lit) {
		for _, lit := range lits {
			if v, isArc := nodeOf[sign*lit]; isArc {
				seen[v]++
				limited[v] = limited[v] || seen[v] == degree[v]
			}
		}
		for _, lit := range lits {
			seen[nodeOf[sign*lit]] = 0
		}
	}
	hard := t.Skeleton().Hard()
	for i := range hard.Len() {
		switch lits := hard.Lits(i); {
		case len(lits) == 2 && hard.NumCards(i) == 0:
			group(lits, -1)
		case len(lits) == 0 && hard.NumCards(i) == 1:
			if c := hard.Card(i, 0); !c.Negated && c.Weights == nil && c.Hi <= 1 {
				group(c.Lits, 1)
			}
		}
	}
	return limited
}
