// Reachability as cut-set inequalities: a set of nodes that has a reached one, and
// not the root, is entered by an arc. These are the subtour constraints of Dantzig,
// Fulkerson and Johnson (1954), and for trees the directed cuts of Wong (1984).

package relax

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/detect/network"
	"github.com/psc-lang/psc/backends/internal/solver/linear/ilp"
	"github.com/psc-lang/psc/internal/plcc"
)

// graph is a network with the columns of its arcs.
type graph struct {
	*network.Graph
	isNode []bool // by atom
	// uses is, by arc, the column that is 1 if the arc may be used, or 0 if it always may.
	uses []int32
	// targets are the nodes that something wants reached, and reached is, by node,
	// the column that says so, or 0 if it always is.
	targets, reached []int32
	into             [][]int32 // by node: its arcs
	enteredOnce      []bool    // by node: exactly one of those is used
	rises            []rise    // that the loads rest on
	loads            []load
	seed             int32 // of the last set that was grown
	flow
}

func (l *linearisation) findGraphs() {
	for _, found := range network.Find(l.theory) {
		g := &graph{Graph: found, isNode: make([]bool, l.theory.NumAtoms()+1), into: make([][]int32, len(found.Atoms))}
		for _, atom := range g.Atoms {
			g.isNode[atom] = true
		}
		for i, a := range g.Arcs {
			g.into[a.To] = append(g.into[a.To], int32(i))
			l.wantLow(l.count(conditions(a)...).Times(-1))
		}
		l.charge(200 * int64(len(g.Arcs)))
		l.graphs = append(l.graphs, g)
	}
}

func conditions(a network.Arc) []plcc.Lit {
	if a.Lit == 0 {
		return a.More
	}
	return append([]plcc.Lit{a.Lit}, a.More...)
}

func (l *linearisation) inGraph(atom plcc.Lit) bool {
	return slices.ContainsFunc(l.graphs, func(g *graph) bool { return g.isNode[atom] })
}

func (l *linearisation) addGraphs() {
	for _, g := range l.graphs {
		g.reached = make([]int32, len(g.Atoms))
		for v, atom := range g.Atoms {
			if v != network.Root && (g.Required[v] || l.high[atom]) {
				if g.targets = append(g.targets, int32(v)); !g.Required[v] {
					g.reached[v] = int32(atom)
				}
			}
		}
		if len(g.targets) == 0 {
			continue
		}
		if !l.useLiterals(g) {
			l.addArborescence(g)
		}
		// Where each node is entered once, separation needs only a few rounds.
		if g.flow = newFlow(len(g.Atoms), len(g.Arcs)); !slices.Contains(g.enteredOnce, true) {
			l.ascend(g)
		} else if l.theory.NumVars() > 0 {
			l.findLoads(g)
		}
	}
	if l.graphs = slices.DeleteFunc(l.graphs, func(g *graph) bool { return len(g.targets) == 0 }); len(l.graphs) == 0 {
		return
	}
	l.Separate = func(x []float64, add func(ilp.Row)) (work int64) {
		for _, g := range l.graphs {
			work += g.separate(x, add)
		}
		return work
	}
}

// useLiterals takes the arcs' own atoms for their columns, if each has one to itself.
func (l *linearisation) useLiterals(g *graph) bool {
	taken := make([]bool, l.theory.NumAtoms()+1)
	uses := make([]int32, len(g.Arcs))
	for i, a := range g.Arcs {
		lit := l.resolve(a.Lit)
		if lit < 0 || len(a.More) > 0 || taken[lit] || g.isNode[lit] && lit != 0 {
			return false
		}
		uses[i], taken[lit] = int32(lit), lit != 0
	}
	g.uses = uses
	g.enteredOnce, _ = g.Degrees(l.theory)
	for v, arcs := range g.into {
		free := slices.ContainsFunc(arcs, func(i int32) bool { return uses[i] == 0 })
		g.enteredOnce[v] = g.enteredOnce[v] && g.Required[v] && !free
	}
	return true
}

// addArborescence gives the arcs columns of their own. At a solution these are a
// tree from the root that spans the reached targets, and has no other leaves.
// Cuts over these are much stronger than over edges that serve both ways.
func (l *linearisation) addArborescence(g *graph) {
	nodes := len(g.Atoms)
	g.uses, g.enteredOnce = make([]int32, len(g.Arcs)), make([]bool, nodes)
	in, out, spanned := make([]form, nodes), make([]form, nodes), make([]form, nodes)
	type edge struct {
		from, to int32
		lit      plcc.Lit
	}
	arcOf := make(map[edge]int, len(g.Arcs))
	for i, a := range g.Arcs {
		use := l.addColumn(0, 1)
		g.uses[i], arcOf[edge{a.From, a.To, a.Lit}] = int32(use.Terms[0].Var), i
		in[a.To].Add(1, use)
		out[a.From].Add(1, use)
	}
	for v := range spanned {
		if spanned[v] = constant(1); !g.Required[v] {
			spanned[v] = l.addColumn(0, 1)
		}
		switch {
		case v == network.Root:
			continue
		case g.reached[v] != 0:
			l.addAtMost(column(g.reached[v]), spanned[v])
		case !g.Required[v]:
			l.addAtMost(spanned[v], out[v])
		}
		l.addRow(in[v].Minus(spanned[v]), 0, 0)
	}
	for i, a := range g.Arcs {
		either := column(g.uses[i])
		for _, lit := range a.More {
			l.addAtMost(either, l.count(lit))
		}
		back, twoWay := arcOf[edge{a.To, a.From, a.Lit}]
		if twoWay {
			either.Add(1, column(g.uses[back]))
		}
		l.addAtMost(either, spanned[a.From])
		if written := twoWay && back < i && arcOf[edge{a.From, a.To, a.Lit}] == i; a.Lit != 0 && !written {
			// This row gives the arcs their cost. Without it, the first cuts would go slack.
			before := len(l.Rows)
			if l.addAtMost(either, l.count(a.Lit)); len(l.Rows) > before {
				l.Rows[before].Entry = ilp.AtOnce
			}
		}
	}
}
