package network

import (
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// finder decides which defined atoms are nodes. Any choice gives a true graph,
// since a literal that is not the tail of its arc is a condition on it.
type finder struct {
	theory *hybrid.Theory
	// By atom.
	bodies                 [][][]plcc.Lit
	node, always, demanded []bool
}

func newFinder(t *hybrid.Theory) *finder {
	size := t.NumAtoms() + 1
	f := &finder{t, make([][][]plcc.Lit, size), make([]bool, size), make([]bool, size), make([]bool, size)}
	for _, d := range t.Definitions() {
		f.bodies[d.Atom] = d.Bodies
		f.always[d.Atom] = slices.ContainsFunc(d.Bodies, func(body []plcc.Lit) bool { return len(body) == 0 })
	}
	hard := t.Skeleton().Hard()
	for i := range hard.Len() {
		if lits := hard.Lits(i); len(lits) == 1 && lits[0] > 0 && hard.NumCards(i) == 0 {
			f.demanded[lits[0]] = true
		}
	}
	// What a demanded conjunction names is demanded too.
	for _, d := range slices.Backward(t.Definitions()) {
		if f.demanded[d.Atom] && len(d.Bodies) == 1 {
			for _, lit := range d.Bodies[0] {
				f.demanded[lit.Atom()] = f.demanded[lit.Atom()] || lit > 0
			}
		}
	}
	return f
}

func (f *finder) isNode(lit plcc.Lit) bool { return lit > 0 && f.node[lit] }

func (f *finder) isDecided(lit plcc.Lit) bool { return f.theory.Role(lit) == hybrid.Decided }

// markCycles takes the recursive components whose bodies each name at most one
// of their atoms.
func (f *finder) markCycles() {
	component := make([]int, len(f.node))
	for i, step := range f.theory.Steps() {
		if !step.Recursive {
			continue
		}
		for _, d := range step.Definitions {
			component[d.Atom] = i + 1
		}
		inside := func(lit plcc.Lit) bool { return component[lit.Atom()] == i+1 }
		branches := func(body []plcc.Lit) bool {
			first := slices.IndexFunc(body, inside)
			return first >= 0 && slices.ContainsFunc(body[first+1:], inside)
		}
		linear := !slices.ContainsFunc(step.Definitions, func(d hybrid.Definition) bool { return slices.ContainsFunc(d.Bodies, branches) })
		for _, d := range step.Definitions {
			f.node[d.Atom] = linear && !f.always[d.Atom]
		}
	}
}

// markUpstream adds the atoms on no cycle that lead to a node, or that are
// demanded and hang on the Root alone.
func (f *finder) markUpstream() {
	direct := func(body []plcc.Lit) bool { return len(body) == 1 && f.isDecided(body[0]) }
	for _, d := range slices.Backward(f.theory.Definitions()) {
		if f.demanded[d.Atom] && len(d.Bodies) == 1 && direct(d.Bodies[0]) {
			f.node[d.Atom] = true
		}
		if !f.node[d.Atom] {
			continue
		}
		for _, body := range d.Bodies {
			if len(body) != 2 || slices.ContainsFunc(body, f.isNode) || !slices.ContainsFunc(body, f.isDecided) {
				continue
			}
			for _, lit := range body {
				if lit > 0 && f.theory.Role(lit) == hybrid.Defined && !f.always[lit] {
					f.node[lit] = true
				}
			}
		}
	}
}

// markDownstream adds the atoms on no cycle that an arc leads to from a node.
func (f *finder) markDownstream() {
	isArc := func(body []plcc.Lit) bool {
		return len(body) == 2 && (f.isNode(body[0]) && f.isDecided(f.resolve(body[1])) || f.isNode(body[1]) && f.isDecided(f.resolve(body[0])))
	}
	for _, d := range f.theory.Definitions() {
		f.node[d.Atom] = f.node[d.Atom] || !f.always[d.Atom] && slices.ContainsFunc(d.Bodies, isArc)
	}
}

// resolve looks through an atom that is only another name for a decision.
func (f *finder) resolve(lit plcc.Lit) plcc.Lit {
	if b := f.bodies[lit.Atom()]; lit > 0 && len(b) == 1 && len(b[0]) == 1 && f.isDecided(b[0][0]) {
		return b[0][0]
	}
	return lit
}

// appendArcs appends the arcs into a node, with atoms for their ends.
func (f *finder) appendArcs(arcs []Arc, head plcc.Lit) []Arc {
	for _, body := range f.bodies[head] {
		if slices.Contains(body, head) {
			continue
		}
		a := Arc{To: int32(head)}
		for _, lit := range body {
			switch resolved := f.resolve(lit); {
			case lit > 0 && f.always[lit]:
			case a.From == Root && f.isNode(lit):
				a.From = int32(lit)
			case a.Lit == 0:
				a.Lit = resolved
			case f.isDecided(resolved) && !f.isDecided(a.Lit):
				a.Lit, a.More = resolved, append(a.More, a.Lit)
			default:
				a.More = append(a.More, resolved)
			}
		}
		arcs = append(arcs, a)
	}
	return arcs
}

// parts returns the sets of nodes that hang together without the Root.
func (f *finder) parts() (parts [][]plcc.Lit) {
	leader := make([]int32, len(f.node))
	find := func(v int32) int32 {
		for leader[v] != 0 {
			if above := leader[leader[v]]; above != 0 {
				leader[v] = above
			}
			v = leader[v]
		}
		return v
	}
	var nodes []plcc.Lit
	var arcs []Arc
	for atom, isNode := range f.node {
		if !isNode {
			continue
		}
		nodes, arcs = append(nodes, plcc.Lit(atom)), f.appendArcs(arcs[:0], plcc.Lit(atom))
		for _, a := range arcs {
			if from, to := find(a.From), find(a.To); from != Root && from != to {
				leader[max(from, to)] = min(from, to)
			}
		}
	}
	index := map[int32]int{}
	for _, atom := range nodes {
		first := find(int32(atom))
		if first == int32(atom) {
			index[first], parts = len(parts), append(parts, nil)
		}
		parts[index[first]] = append(parts[index[first]], atom)
	}
	return parts
}

// graphs puts each part in the first graph after those that use one of its literals.
func (f *finder) graphs() (graphs []*Graph) {
	users, number := make([]int, len(f.node)), make([]int32, len(f.node))
	for _, part := range f.parts() {
		size := 0
		for _, atom := range part {
			size += len(f.bodies[atom])
		}
		arcs := make([]Arc, 0, size)
		for _, atom := range part {
			arcs = f.appendArcs(arcs, atom)
		}
		place := 0
		for _, a := range arcs {
			place = max(place, users[a.Lit.Atom()])
		}
		if place == len(graphs) {
			graphs = append(graphs, &Graph{Atoms: []plcc.Lit{0}, Required: []bool{true}})
		}
		g := graphs[place]
		for _, atom := range part {
			number[atom] = int32(len(g.Atoms))
			g.Atoms, g.Required = append(g.Atoms, atom), append(g.Required, f.demanded[atom])
		}
		for i, a := range arcs {
			arcs[i].From, arcs[i].To = number[a.From], number[a.To]
			users[a.Lit.Atom()] = place + 1
		}
		users[0] = 0
		if g.Arcs == nil {
			g.Arcs = arcs
		} else {
			g.Arcs = append(g.Arcs, arcs...)
		}
	}
	return graphs
}
