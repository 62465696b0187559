package route

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/detect/network"
	"github.com/psc-lang/psc/backends/internal/solver/search/residual"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// treeModel is a theory as a tree from the root that joins the terminals, with
// costs on arcs, and costs or prizes on vertices.
type treeModel struct {
	vertices []vertex
	links    []link
	// symmetric says that each link but the root's has a reverse of the same cost.
	symmetric bool
	always    []plcc.Lit // arcs that are demanded, or that pay
	fixedCost int64
	part      *residual.Part
}

type vertex struct {
	first, end int32 // the links that enter it
	terminal   bool
	cost       int64
	atom       plcc.Lit
}

type link struct {
	from, to, reverse int32
	cost              int64
	lits              []plcc.Lit // the decisions that it takes
}

// treeReader has, by atom, what the clauses and the objective say of it.
type treeReader struct {
	*treeModel
	theory   *hybrid.Theory
	meanings *residual.Meanings
	implies  map[plcc.Lit][]plcc.Lit
	demanded []bool
	prices   []int64
	users    map[plcc.Lit][]int32 // the links that take it
}

// readTree returns nil if nothing asks for a tree.
func readTree(t *hybrid.Theory, meanings *residual.Meanings, g *network.Graph) *treeModel {
	r := &treeReader{
		treeModel: &treeModel{vertices: make([]vertex, len(g.Atoms)), part: residual.NewPart(t)}, theory: t, meanings: meanings,
		implies: map[plcc.Lit][]plcc.Lit{}, users: map[plcc.Lit][]int32{},
		demanded: make([]bool, t.NumAtoms()+1), prices: make([]int64, t.NumAtoms()+1),
	}
	objective, clauses := linearObjective(t, meanings)
	for _, w := range objective.Lits {
		r.prices[w.Lit] = w.Weight
	}
	r.readLinks(g)
	// Arcs into the root are never worth their price.
	for _, d := range t.Definitions() {
		if meanings.Certain(d.Atom) {
			for _, lit := range slices.Concat(d.Bodies...) {
				r.part.Atoms[lit.Atom()] = r.part.Atoms[lit.Atom()] || r.decided(lit) && r.prices[lit] >= 0 && !r.demanded[lit]
			}
		}
	}
	r.readVertices(g)
	if !slices.ContainsFunc(r.vertices[1:], func(v vertex) bool { return v.terminal || v.cost < 0 }) {
		return nil
	}
	r.cover()
	r.findReverses()
	r.fixedCost += objective.Const
	r.part.Left = hybrid.Objective{Clauses: clauses, Linear: hybrid.Linear{
		Terms: objective.Terms, Lits: slices.DeleteFunc(slices.Clone(objective.Lits), func(w hybrid.Weighted) bool { return r.part.Atoms[w.Lit] }),
	}}
	return r.treeModel
}

func (r *treeReader) decided(lit plcc.Lit) bool {
	return lit > 0 && r.theory.Role(lit) == hybrid.Decided
}

// readLinks gives a link the literals of its arc, and the decisions that those imply.
func (r *treeReader) readLinks(g *network.Graph) {
	hard, banned := r.theory.Skeleton().Hard(), map[plcc.Lit]bool{}
	for i := range hard.Len() {
		switch lits := hard.Lits(i); {
		case hard.NumCards(i) > 0:
		case len(lits) == 1:
			r.demanded[lits[0].Atom()], banned[-lits[0]] = lits[0] > 0, true
		case len(lits) == 2 && r.decided(-min(lits[0], lits[1])) && r.decided(max(lits[0], lits[1])):
			cause := -min(lits[0], lits[1])
			r.implies[cause] = append(r.implies[cause], max(lits[0], lits[1]))
		}
	}
	for _, a := range g.Arcs {
		lits := slices.Clone(a.More)
		if a.Lit != 0 {
			lits = append(append(lits, a.Lit), r.implies[a.Lit]...)
		}
		lits = slices.Compact(slices.Sorted(slices.Values(lits)))
		if slices.ContainsFunc(lits, func(lit plcc.Lit) bool { return !r.decided(lit) }) {
			continue
		}
		for _, lit := range lits {
			r.part.Atoms[lit] = true
		}
		if slices.ContainsFunc(lits, func(lit plcc.Lit) bool { return banned[lit] }) {
			continue
		}
		v := &r.vertices[a.To]
		if v.end == 0 {
			v.first = int32(len(r.links))
		}
		for _, lit := range lits {
			r.users[lit] = append(r.users[lit], int32(len(r.links)))
		}
		r.links = append(r.links, link{from: a.From, to: a.To, lits: lits})
		v.end = int32(len(r.links))
	}
}

// vertexOf returns the vertex that all the links which take an atom enter, if they are all that do; or the root.
func (r *treeReader) vertexOf(atom plcc.Lit) int32 {
	users := r.users[atom]
	if len(users) == 0 {
		return depot
	}
	v := r.links[users[0]].to
	if users[len(users)-1] >= r.vertices[v].end || len(users) < int(r.vertices[v].end-r.vertices[v].first) {
		return depot
	}
	return v
}

func (r *treeReader) readVertices(g *network.Graph) {
	for v, atom := range g.Atoms {
		x := &r.vertices[v]
		x.atom, x.terminal, x.cost, r.part.Atoms[atom] = atom, g.Required[v], r.prices[atom], atom != 0
	}
	acyclic := r.coverCounts()
	// A decision that stands for a vertex can only be true if that is reached.
	tied := map[plcc.Lit]bool{}
	hard := r.theory.Skeleton().Hard()
	for i := range hard.Len() {
		if lits := hard.Lits(i); len(lits) == 2 && hard.NumCards(i) == 0 {
			atom, v := -min(lits[0], lits[1]), r.vertexOf(-min(lits[0], lits[1]))
			tied[atom] = tied[atom] || v != depot && r.vertices[v].atom == max(lits[0], lits[1])
		}
	}
	for atom := plcc.Lit(1); int(atom) <= r.theory.NumAtoms(); atom++ {
		v, price := r.vertexOf(atom), r.prices[atom]
		switch free := !acyclic && (r.demanded[atom] || price < 0); {
		case len(r.users[atom]) == 0:
		case v != depot && (tied[atom] || !free && len(r.users[atom]) > 1):
			r.vertices[v].cost += price
			r.vertices[v].terminal = r.vertices[v].terminal || r.demanded[atom]
		case free:
			r.always, r.fixedCost = append(r.always, atom), r.fixedCost+price
		default:
			for _, i := range r.users[atom] {
				r.links[i].cost += price
			}
		}
	}
	// Each vertex of a tree has one link, so a gain can move from the links to the vertices.
	gain := int64(0)
	for _, l := range r.links {
		gain = max(gain, -l.cost)
	}
	for i := range r.links {
		r.links[i].cost += gain
	}
	for v := range r.vertices {
		r.vertices[v].cost -= gain
	}
}

func (r *treeReader) findReverses() {
	type key struct {
		from, to int32
		cost     int64
	}
	index := make(map[key]int32, len(r.links))
	for i, l := range r.links {
		index[key{l.from, l.to, l.cost}] = int32(i)
	}
	r.symmetric = true
	for i := range r.links {
		l, found := &r.links[i], false
		l.reverse, found = index[key{l.to, l.from, l.cost}]
		r.symmetric = r.symmetric && (found || l.from == depot)
	}
}
