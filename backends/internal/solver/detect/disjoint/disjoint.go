// Package disjoint recognises tasks that never run at once in clauses that say
// "one ends before the other starts".
package disjoint

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// Clique is a set of tasks of which, in every solution, no two that are present
// overlap. Each Start is a plain quantity, and each Amount is 1.
type Clique struct {
	Tasks []hybrid.Task
	// Gaps[i][j] is the least time from the start of task i to that of task j, if
	// j is the later. The least of a row is the task's Length; the rest is setup.
	Gaps [][]int64
	// Clauses are hard clauses that say no more than the Gaps do.
	Clauses []int
	// Filled says that some pairs have no clause, so that the tasks may overlap after all.
	Filled bool
}

// member is a task without its length.
type member struct {
	start   hybrid.Var
	present plcc.Lit
}

// pair is a clause on two members, seen from the first.
type pair struct {
	other int32
	gap   int64 // if the first goes first
	taken bool  // by a clique
}

// Find covers the two-way clauses of a theory with cliques, greedily. A clause
// may be conditional on a literal for each task, and may name a decision that
// implies an order in place of the comparison.
func Find(t *hybrid.Theory) []Clique { return find(t, false) }

// Machines is like Find, but keeps together tasks of which most pairs have a clause.
// The others are usually steps of one job, which other rules keep apart.
func Machines(t *hybrid.Theory) []Clique { return find(t, true) }

// leastDensity is the part of its pairs that a machine must have clauses for.
const leastDensity = 0.7

func find(t *hybrid.Theory, fill bool) (cliques []Clique) {
	if len(t.Comparisons()) < 2 {
		return nil
	}
	g := graph{index: map[member]int32{}, said: map[[2]int32]*statement{}}
	g.read(t)
	for v := range g.pairs {
		slices.SortFunc(g.pairs[v], func(a, b pair) int { return cmp.Compare(a.other, b.other) })
	}
	for nodes := range hybrid.Components(len(g.pairs), g.appendOthers) {
		pairs := 0
		for _, v := range nodes {
			pairs += len(g.pairs[v])
		}
		if fill && float64(pairs) >= leastDensity*float64(len(nodes))*float64(len(nodes)-1) {
			cliques = append(cliques, g.clique(nodes))
		}
	}
	for v := range g.pairs {
		for i := range g.pairs[v] {
			if p := &g.pairs[v][i]; !p.taken {
				cliques = append(cliques, g.clique(g.grow(int32(v), p.other)))
			}
		}
	}
	return cliques
}

type graph struct {
	members []member
	index   map[member]int32
	pairs   [][]pair                // by member, in the order of the other
	said    map[[2]int32]*statement // by two members, the lower first
}

func (g *graph) node(m member) int32 {
	v, known := g.index[m]
	if !known {
		v = int32(len(g.members))
		g.index[m], g.members, g.pairs = v, append(g.members, m), append(g.pairs, nil)
	}
	return v
}

func (g *graph) appendOthers(list []int32, v int) []int32 {
	for _, p := range g.pairs[v] {
		list = append(list, p.other)
	}
	return list
}

func (g *graph) between(u, v int32) *pair {
	i, found := slices.BinarySearchFunc(g.pairs[u], v, func(p pair, v int32) int { return cmp.Compare(p.other, v) })
	if !found {
		return nil
	}
	return &g.pairs[u][i]
}

// grow extends two members to a clique, by pairs that are in no other.
func (g *graph) grow(u, v int32) []int32 {
	nodes := []int32{u, v}
	for _, p := range g.pairs[u] {
		apart := func(w int32) bool { q := g.between(w, p.other); return q == nil || q.taken }
		if !slices.ContainsFunc(nodes, apart) {
			nodes = append(nodes, p.other)
		}
	}
	return nodes
}

func (g *graph) clique(nodes []int32) (c Clique) {
	for _, u := range nodes {
		task := hybrid.Task{If: g.members[u].present, Start: hybrid.Affine{Var: g.members[u].start, Coef: 1}, Length: hybrid.Unbounded, Amount: 1}
		gaps := make([]int64, len(nodes))
		for j, v := range nodes {
			p := g.between(u, v)
			if p == nil {
				c.Filled = c.Filled || u != v
				continue
			}
			p.taken, gaps[j], task.Length = true, p.gap, min(task.Length, p.gap)
			if u < v {
				c.Clauses = append(c.Clauses, g.said[[2]int32{u, v}].clauses...)
			}
		}
		for j := range gaps {
			gaps[j] = max(gaps[j], task.Length)
		}
		c.Tasks, c.Gaps = append(c.Tasks, task), append(c.Gaps, gaps)
	}
	return c
}
