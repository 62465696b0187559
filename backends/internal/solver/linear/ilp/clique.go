// Clique cuts (Padberg 1973), grown greedily among the fractional columns.

package ilp

import (
	"cmp"
	"math/bits"
	"slices"
)

// cliqueColumns bounds the graph, which is a square table of bits.
const cliqueColumns = 1500

// conflicts joins the items that no solution has together. A column of the graph
// has two vertices: itself, and next its complement.
type conflicts struct {
	vertices []item
	vertexOf []int32 // by column, or -1
	edges    [][]uint64
}

func (c *cutter) newConflicts() *conflicts {
	g := &conflicts{vertexOf: slices.Repeat([]int32{-1}, len(c.columns))}
	for j, value := range c.x {
		if c.hi[j]-c.lo[j] == 1 && fractional(value) && len(g.vertices) < 2*cliqueColumns {
			value -= float64(c.lo[j])
			g.vertexOf[j] = int32(len(g.vertices))
			g.vertices = append(g.vertices, item{column: int32(j), value: value, profit: 1}, item{column: int32(j), complement: true, value: 1 - value, profit: 1})
		}
	}
	for range g.vertices {
		g.edges = append(g.edges, make([]uint64, (len(g.vertices)+63)/64))
	}
	return g
}

func (g *conflicts) vertex(it item) int32 {
	if it.complement {
		return g.vertexOf[it.column] + 1
	}
	return g.vertexOf[it.column]
}

// add joins the items of a knapsack that do not fit in it together. It reorders them.
func (g *conflicts) add(items []item, capacity int64) (work int64) {
	items = slices.DeleteFunc(items, func(it item) bool { return g.vertexOf[it.column] < 0 })
	slices.SortFunc(items, func(a, b item) int { return cmp.Compare(b.weight, a.weight) })
	for i, a := range items {
		for _, b := range items[i+1:] {
			if a.weight <= capacity-b.weight {
				break
			}
			u, v := g.vertex(a), g.vertex(b)
			g.edges[u][v/64] |= 1 << (v % 64)
			g.edges[v][u/64] |= 1 << (u % 64)
			work += 4
		}
	}
	return work + 20*int64(len(items))
}

func (c *cutter) cliqueCuts(g *conflicts) {
	covered := make([]bool, len(g.vertices))
	var clique []item
	for seed := range g.vertices {
		if covered[seed] {
			continue
		}
		common, total := slices.Clone(g.edges[seed]), 0.0
		clique = clique[:0]
		for v := seed; v >= 0; v = g.heaviest(common, &c.work) {
			clique, total = append(clique, g.vertices[v]), total+g.vertices[v].value
			for w := range common {
				common[w] &= g.edges[v][w]
			}
		}
		if total < 1.02 {
			continue
		}
		for _, it := range clique {
			covered[g.vertex(it)] = true
		}
		c.proposeItems(clique, 1)
	}
}

// heaviest returns the vertex of a set that has the greatest value, or -1.
func (g *conflicts) heaviest(set []uint64, work *int64) int {
	best := -1
	for w, word := range set {
		for *work += 2; word != 0; word &= word - 1 {
			*work += 2
			if v := 64*w + bits.TrailingZeros64(word); best < 0 || g.vertices[v].value > g.vertices[best].value {
				best = v
			}
		}
	}
	return best
}
