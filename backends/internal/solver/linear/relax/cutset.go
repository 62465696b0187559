// Separation of cut-set inequalities by maximum flow, with the back cuts and nested
// cuts of Koch and Martin (1998). A target that has been dealt with joins the
// sources, as in Hao and Orlin (1994), which keeps the paths short.

package relax

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/detect/network"
	"github.com/psc-lang/psc/backends/internal/solver/linear/ilp"
)

const (
	// nestedCuts is how many cuts one target may give in a round, in a graph of at most
	// sparseDegree arcs for each node. More mean fewer rounds, and a larger basis.
	nestedCuts, sparseDegree = 4, 16
	leastViolation           = 1e-3
	noFlow                   = 1e-9
)

// flow is a residual graph. Its edges come in pairs, each the reverse of the other.
type flow struct {
	entering [][]int32 // by node: edges
	tails    []int32   // by edge
	room     []float64 // by edge
	edgeOf   []int32   // by arc, or -1

	source  []bool
	inside  []bool  // by node: it is in the set
	set     []int32 // the nodes that can still send flow to the target
	towards []int32 // by node of the set: its edge towards the target
	work    int64
}

func (g *graph) sparse() bool { return len(g.Arcs) <= sparseDegree*len(g.Atoms) }

func (g *graph) value(x []float64, j int32) float64 {
	if j == 0 {
		return 1
	}
	return x[j]
}

func newFlow(nodes, arcs int) flow {
	return flow{
		entering: make([][]int32, nodes), edgeOf: make([]int32, arcs),
		source: make([]bool, nodes), inside: make([]bool, nodes), towards: make([]int32, nodes),
	}
}

func (f *flow) startSet(target int32) {
	for _, v := range f.set {
		f.inside[v] = false
	}
	f.set, f.inside[target] = append(f.set[:0], target), true
}

func (g *graph) load(x []float64) {
	for v := range g.entering {
		g.entering[v], g.source[v] = g.entering[v][:0], v == network.Root
	}
	g.tails, g.room, g.work = g.tails[:0], g.room[:0], 4*int64(len(g.Arcs))
	for i, j := range g.uses {
		if g.edgeOf[i] = -1; g.value(x, j) > noFlow {
			g.addEdge(int32(i), g.value(x, j))
		}
	}
}

func (g *graph) addEdge(arc int32, room float64) {
	a, edge := &g.Arcs[arc], int32(len(g.tails))
	g.entering[a.To], g.entering[a.From] = append(g.entering[a.To], edge), append(g.entering[a.From], edge+1)
	g.tails, g.room, g.edgeOf[arc] = append(g.tails, a.From, a.To), append(g.room, room, 0), edge
}

// augment sends up to the wanted flow along one path from a source, and returns
// how much. If there is none, the set is a side of a minimum cut.
func (f *flow) augment(target int32, wanted float64) float64 {
	f.startSet(target)
	for head := 0; head < len(f.set); head++ {
		edges := f.entering[f.set[head]]
		f.work += 10 + 4*int64(len(edges))
		for _, edge := range edges {
			tail := f.tails[edge]
			if f.inside[tail] || f.room[edge] <= noFlow {
				continue
			}
			if f.towards[tail] = edge; f.source[tail] {
				return f.push(tail, target, wanted)
			}
			f.set, f.inside[tail] = append(f.set, tail), true
		}
	}
	return 0
}

func (f *flow) push(source, target int32, amount float64) float64 {
	for v := source; v != target; v = f.tails[f.towards[v]^1] {
		amount = min(amount, f.room[f.towards[v]])
	}
	for v := source; v != target; v = f.tails[f.towards[v]^1] {
		f.room[f.towards[v]] -= amount
		f.room[f.towards[v]^1] += amount
	}
	return amount
}

func (g *graph) separate(x []float64, add func(ilp.Row)) int64 {
	g.load(x)
	// A source must have been asked for no less than any later target.
	demand := func(v int32) float64 { return g.value(x, g.reached[v]) }
	slices.SortStableFunc(g.targets, func(u, v int32) int { return int(1e6 * (demand(v) - demand(u))) })
	for _, target := range g.targets {
		for missing, cuts := demand(target), 0; missing > leastViolation; {
			if sent := g.augment(target, missing); sent > 0 {
				missing -= sent
				continue
			}
			if add(g.cut(target, 1)); cuts == 0 && g.sparse() {
				g.addForwardCut(target, add)
			}
			if cuts++; cuts == nestedCuts || !g.sparse() {
				break
			}
			g.openCut()
		}
		g.source[target] = true
	}
	for _, w := range g.loads {
		g.separateLoad(x, w, add)
	}
	return g.work
}

// addForwardCut adds the minimum cut that is nearest to the sources, and keeps the set.
func (g *graph) addForwardCut(target int32, add func(ilp.Row)) {
	fed := slices.Clone(g.source)
	var queue []int32
	for v, source := range fed {
		if source {
			queue = append(queue, int32(v))
		}
	}
	for head := 0; head < len(queue); head++ {
		for _, edge := range g.entering[queue[head]] {
			if next := g.tails[edge]; !fed[next] && g.room[edge^1] > noFlow {
				fed[next], queue = true, append(queue, next)
			}
		}
	}
	back := slices.Clone(g.set)
	g.startSet(target)
	for head := 0; head < len(g.set); head++ {
		for _, arc := range g.into[g.set[head]] {
			if from := g.Arcs[arc].From; !fed[from] && !g.inside[from] {
				g.set, g.inside[from] = append(g.set, from), true
			}
		}
	}
	if g.work += 10 * int64(len(g.Arcs)); len(g.set) > len(back) {
		add(g.cut(target, 1))
	}
	g.startSet(target)
	for _, v := range back[1:] {
		g.set, g.inside[v] = append(g.set, v), true
	}
}

// openCut gives the arcs that enter the set room for a whole unit, so that the next cut has other arcs.
func (g *graph) openCut() {
	for _, v := range g.set {
		for _, arc := range g.into[v] {
			switch {
			case g.inside[g.Arcs[arc].From]:
			case g.edgeOf[arc] < 0:
				g.addEdge(arc, 1)
			default:
				g.room[g.edgeOf[arc]]++
			}
		}
	}
}

// cut says that the set is entered so many times. Where each of its nodes is entered
// once, that can also be said of the arcs within it, which may be far fewer.
func (g *graph) cut(target int32, times int64) ilp.Row {
	var entering, within []int32
	free := int64(0)
	for _, v := range g.set {
		for _, arc := range g.into[v] {
			switch {
			case g.inside[g.Arcs[arc].From]:
				within = append(within, g.uses[arc])
			case g.uses[arc] == 0:
				free++
			default:
				entering = append(entering, g.uses[arc])
			}
		}
		g.work += 20 * int64(len(g.into[v]))
	}
	ones := func(columns []int32) []int64 { return slices.Repeat([]int64{1}, len(columns)) }
	if len(within) < len(entering) && !slices.ContainsFunc(g.set, func(v int32) bool { return !g.enteredOnce[v] }) {
		return ilp.Row{Columns: within, Coefs: ones(within), Lo: -ilp.Unbounded, Hi: int64(len(g.set)) - times}
	}
	if reached := g.reached[target]; reached != 0 {
		return ilp.Row{Columns: append(entering, reached), Coefs: append(ones(entering), -1), Lo: -free, Hi: ilp.Unbounded}
	}
	return ilp.Row{Columns: entering, Coefs: ones(entering), Lo: times - free, Hi: ilp.Unbounded}
}
