package route

// Routes are told from trees by the rules on degrees. Those also name the arcs back
// to the depot, which play no part in reachability.

import (
	"cmp"
	"iter"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/detect/network"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// unknown is the end of an atom that is no arc.
const unknown = -1

// The ends of an arc.
const tail, head = 0, 1

// arcIndex finds the arc of an atom. An undirected edge has one of its two.
type arcIndex struct {
	ends       [][2]int32 // by atom
	degrees    [2][]int   // by node: the arcs that have it as that end
	undirected bool
}

// indexArcs returns nil unless each arc is a decision of its own, or each edge is.
func indexArcs(t *hybrid.Theory, nodes int, arcs []network.Arc) *arcIndex {
	x := &arcIndex{ends: slices.Repeat([][2]int32{{unknown, unknown}}, t.NumAtoms()+1), degrees: [2][]int{make([]int, nodes), make([]int, nodes)}}
	for _, a := range arcs {
		if a.Lit <= 0 || len(a.More) > 0 || t.Role(a.Lit) != hybrid.Decided {
			return nil
		}
		switch x.ends[a.Lit] {
		case [2]int32{unknown, unknown}:
			x.ends[a.Lit] = [2]int32{a.From, a.To}
			x.degrees[tail][a.From]++
			x.degrees[head][a.To]++
		case [2]int32{a.To, a.From}:
			x.undirected = true
		default:
			return nil
		}
	}
	return x
}

func (x *arcIndex) isArc(lit plcc.Lit) bool { return x.ends[lit.Atom()][tail] != unknown }

// star returns the node of which some distinct arcs are all those that leave it, all
// those that enter it, or both; or unknown.
func (x *arcIndex) star(arcs []plcc.Lit) (node int32, sides [2]bool) {
	for _, v := range x.ends[arcs[0]] {
		var counts [2]int
		for _, atom := range arcs {
			if end := slices.Index(x.ends[atom][:], v); end >= 0 {
				counts[end]++
			}
		}
		whole := true
		for end, count := range counts {
			sides[end] = count > 0 || x.undirected
			whole = whole && (!sides[end] || count == x.degrees[end][v])
		}
		if whole && counts[tail]+counts[head] == len(arcs) {
			return v, sides
		}
	}
	return unknown, [2]bool{}
}

// classes yields the atoms of a normal form that have the same weight: the arcs, and the others.
func (x *arcIndex) classes(l hybrid.Linear, visit func(weight int64, arcs, others []plcc.Lit)) {
	lits := slices.Clone(l.Lits)
	slices.SortStableFunc(lits, func(a, b hybrid.Weighted) int { return cmp.Compare(a.Weight, b.Weight) })
	var arcs, others []plcc.Lit
	for i, w := range lits {
		if x.isArc(w.Lit) {
			arcs = append(arcs, w.Lit)
		} else {
			others = append(others, w.Lit)
		}
		if i+1 == len(lits) || lits[i+1].Weight != w.Weight {
			visit(w.Weight, arcs, others)
			arcs, others = arcs[:0], others[:0]
		}
	}
}

// count is a sum of atoms that a rule may keep between two bounds.
type count struct {
	hybrid.Linear
	lo, hi int64
}

// counts yields the c-atoms, the comparisons without quantities, and the clauses
// of two negative literals.
func counts(t *hybrid.Theory) iter.Seq[count] {
	return func(yield func(count) bool) {
		hard := t.Skeleton().Hard()
		for i := range hard.Len() {
			cards := slices.Collect(hard.Cards(i))
			if lits := hard.Lits(i); len(lits) == 2 && max(lits[0], lits[1]) < 0 && t.Role(lits[0]) == hybrid.Decided && t.Role(lits[1]) == hybrid.Decided {
				cards = append(cards, plcc.Card{Lits: lits, Lo: 1, Hi: 2})
			}
			for _, card := range cards {
				if !card.Negated && !yield(count{hybrid.Total(card).Normal(), card.Lo, card.Hi}) {
					return
				}
			}
		}
		for _, c := range t.Comparisons() {
			if len(c.Linear.Terms) == 0 && !yield(count{c.Linear, -hybrid.Unbounded, 0}) {
				return
			}
		}
	}
}

// closeRoutes returns the graph with the arcs that only the degrees name, or nil
// unless most nodes are kept from branching.
func closeRoutes(t *hybrid.Theory, g *network.Graph) *network.Graph {
	x := indexArcs(t, len(g.Atoms), g.Arcs)
	if x == nil {
		return nil
	}
	limited, found := make([]bool, len(g.Atoms)), slices.Repeat([][2]int32{{unknown, unknown}}, t.NumAtoms()+1)
	for c := range counts(t) {
		// The range of the sum where a node is entered once and left twice.
		node, lo, hi := int32(unknown), c.Const, c.Const
		x.classes(c.Linear, func(weight int64, arcs, others []plcc.Lit) {
			v, sides := int32(unknown), [2]bool{}
			if len(arcs) > 0 {
				v, sides = x.star(arcs)
			}
			if v == unknown {
				spread := weight * int64(len(arcs)+len(others))
				lo, hi = lo+min(0, spread), hi+max(0, spread)
				return
			}
			for end, taken := range [2]int64{tail: 2, head: 1} {
				if sides[end] {
					lo, hi = lo+weight*taken, hi+weight*taken
				}
			}
			if sides[tail] {
				node = v
			}
			for _, atom := range others {
				if end := slices.Index(sides[:], true); t.Role(atom) == hybrid.Decided && sides[tail] != sides[head] {
					found[atom][end] = v
				}
			}
		})
		if node != unknown && (hi < c.lo || lo > c.hi) {
			limited[node] = true
		}
	}
	votes, some := 0, false
	for v := 1; v < len(limited); v++ {
		some = some || limited[v]
		if limited[v] {
			votes++
		} else if x.degrees[tail][v] > 1 {
			votes--
		}
	}
	if !some || votes <= 0 {
		return nil
	}
	closed := &network.Graph{Atoms: g.Atoms, Required: g.Required, Arcs: append(make([]network.Arc, 0, len(g.Arcs)+2*len(g.Atoms)), g.Arcs...)}
	for _, a := range g.Arcs {
		if x.undirected && a.From == depot {
			closed.Arcs = append(closed.Arcs, network.Arc{From: a.To, Lit: a.Lit})
		}
	}
	// Only a graph without reachability can lack other arcs than those to the depot.
	for atom, ends := range found {
		if from, to := max(ends[tail], depot), max(ends[head], depot); from != to && (to == depot || g.Atoms[to] == 0) {
			closed.Arcs = append(closed.Arcs, network.Arc{From: from, To: to, Lit: plcc.Lit(atom)})
		}
	}
	return closed
}

// parts numbers the connected components of an undirected graph, each by one of its nodes.
func parts(neighbours [][]int32) []int32 {
	part := make([]int32, len(neighbours))
	for members := range hybrid.Components(len(part), func(list []int32, v int) []int32 { return append(list, neighbours[v]...) }) {
		for _, v := range members {
			part[v] = members[0]
		}
	}
	return part
}
