package lns

import (
	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// The constraint-graph neighbourhood, grown from a source of cost, as in
// cost-impact-guided search (Lombardi and Schaus, 2014).

const (
	// From each node the walk follows fanOut constraints, and from each of those
	// goes on to all that are true but only fanOut that are false. More stays nearer
	// to the source.
	fanOut = 3
	// widest is the most members of a constraint that the walk looks at.
	widest = 400
	// stepsPerUnit ends a walk that meets few units.
	stepsPerUnit = 40
)

// graph joins atoms and quantities, numbered in that order, by the clauses and
// the meanings that name them.
type graph struct {
	atoms       int32
	members     flat.Lists[int32] // by constraint; the soft clauses come first
	constraints flat.Lists[int32] // by node
	objective   hybrid.Objective

	costly  []int32 // nodes, at the solution costed
	costed  *hybrid.Values
	reached []int32 // by node: from 1, when the walk came to it
	queue   []int32
}

func newGraph(t *hybrid.Theory) *graph {
	g := &graph{atoms: int32(t.NumAtoms()), objective: t.Objective(0), reached: make([]int32, t.NumAtoms()+t.NumVars()+1)}
	var nodes []int32
	add := func(v hybrid.Var, lits ...plcc.Lit) {
		if v != 0 {
			nodes = append(nodes, g.atoms+int32(v))
		}
		for _, lit := range lits {
			if lit != 0 {
				nodes = append(nodes, int32(lit.Atom()))
			}
		}
	}
	addLinear := func(l hybrid.Linear) {
		for _, w := range l.Lits {
			add(0, w.Lit)
		}
		for _, term := range l.Terms {
			add(term.Var)
		}
	}
	end := func() {
		g.members.Push(nodes)
		nodes = nodes[:0]
	}
	for _, clauses := range []*plcc.Clauses{t.Skeleton().Soft(), t.Skeleton().Hard()} {
		for i := range clauses.Len() {
			add(0, clauses.Lits(i)...)
			for card := range clauses.Cards(i) {
				add(0, card.Lits...)
			}
			end()
		}
	}
	for _, d := range t.Definitions() {
		for _, body := range d.Bodies {
			add(0, body...)
		}
		add(0, d.Atom)
		end()
	}
	for _, c := range t.Comparisons() {
		add(0, c.Atom)
		addLinear(c.Linear)
		end()
	}
	for v := hybrid.Var(1); int(v) <= t.NumVars(); v++ {
		q := t.Quantity(v)
		add(v)
		add(q.Dividend.Var)
		addLinear(q.Linear)
		for _, o := range q.Operands {
			add(o.Var, o.If)
		}
		end()
	}
	for _, r := range t.Resources() {
		for _, task := range r.Tasks {
			add(task.Start.Var, task.If)
		}
		end()
	}
	g.constraints = flat.Transpose(&g.members, len(g.reached))
	return g
}

// findCosts lists the nodes at which a solution pays more than it must.
func (g *graph) findCosts(t *hybrid.Theory, solution *hybrid.Values) {
	g.costly, g.costed = g.costly[:0], solution
	for _, w := range g.objective.Linear.Lits {
		if solution.Atoms[w.Lit] == (w.Weight > 0) {
			g.costly = append(g.costly, int32(w.Lit))
		}
	}
	for _, term := range g.objective.Linear.Terms {
		q, value := t.Quantity(term.Var), solution.Vars[term.Var]
		if term.Coef > 0 && value > q.Lo || term.Coef < 0 && value < q.Hi {
			g.costly = append(g.costly, g.atoms+int32(term.Var))
		}
	}
	for _, clause := range g.objective.Clauses {
		if members := g.members.Of(int32(clause)); len(members) > 0 && !t.Skeleton().Soft().Holds(clause, solution.Atoms) {
			g.costly = append(g.costly, members[0], members[len(members)-1])
		}
	}
}

// aroundCost frees the units that a walk from a source of cost comes to first.
func (s *space) aroundCost(c *scope, size int) func(*decision) float64 {
	if s.graph == nil {
		s.graph = newGraph(s.theory)
		s.work += 5 * s.evaluation
	}
	g := s.graph
	if g.costed != s.current {
		g.findCosts(s.theory, s.current)
		s.work += s.evaluation / 4
	}
	for _, node := range g.queue {
		g.reached[node] = 0
	}
	g.queue = g.queue[:0]
	if len(g.costly) > 0 {
		g.reach(g.costly[s.random.Intn(len(g.costly))])
	}
	for next, steps := 0, min(stepsPerUnit*size, 4*len(c.units)); next < min(len(g.queue), steps); next++ {
		constraints := g.constraints.Of(g.queue[next])
		for i, first := 0, s.random.Intn(len(constraints)); i < min(fanOut, len(constraints)); i++ {
			s.walk(g.members.Of(constraints[(first+i*(1+len(constraints)/(fanOut+1)))%len(constraints)]))
		}
	}
	return func(d *decision) float64 {
		node := int32(d.lit.Atom())
		if d.v != 0 {
			node = g.atoms + int32(d.v)
		}
		if at := g.reached[node]; at > 0 {
			return float64(at) / float64(2*len(g.queue))
		}
		return 0.5 + s.random.Float64()/2
	}
}

func (s *space) walk(members []int32) {
	g, spare := s.graph, fanOut
	for i, first := 0, s.random.Intn(len(members)); i < min(widest, len(members)); i++ {
		node := members[(first+i)%len(members)]
		if active := node > g.atoms || s.current.Atoms[node]; active {
			g.reach(node)
		} else if spare > 0 && g.reached[node] == 0 {
			g.reach(node)
			spare--
		}
	}
	s.work += 30 + 5*int64(min(widest, len(members)))
}

func (g *graph) reach(node int32) {
	if g.reached[node] == 0 {
		g.queue = append(g.queue, node)
		g.reached[node] = int32(len(g.queue))
	}
}
