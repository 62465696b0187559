package route

// Ruin and recreate for Steiner trees. Cutting a key path or a key vertex and
// joining the pieces by shortest paths are the moves of Uchoa and Werneck (2012);
// from no tree at all it is the construction of Takahashi and Matsuyama (1980).

import (
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
)

// unlinked is the link above a vertex that has none.
const unlinked = -1

// tree is the links of a tree, each after the one above it.
type tree struct {
	links []int32
	cost  int64
}

// forest is a tree being rebuilt from pieces.
type forest struct {
	*treeModel
	rand *engine.Rand
	// lengths guide the paths, with noise of up to blur times the lesser of a length and the typical one.
	lengths       []float64
	typical, blur float64

	// By vertex.
	above    []int32 // the link
	piece    []int32 // the vertex that it began with, or unlinked
	children []int32
	wanted   []bool
	gain     []int64
	visits   []visit

	placed  []int32   // the vertices that are in a piece
	members [][]int32 // by top
	tops    []int32   // of the pieces without the root
	queue   []queued
	search  int32
	work    int64
}

// visit is what the latest search knows of a vertex.
type visit struct {
	search, link int32 // link leads toward the piece that is searching
	distance     float64
}

type queued struct {
	distance float64
	vertex   int32
}

func newForest(m *treeModel, rand *engine.Rand) *forest {
	n := len(m.vertices)
	f := &forest{
		treeModel: m, rand: rand, above: slices.Repeat([]int32{unlinked}, n), piece: slices.Repeat([]int32{unlinked}, n),
		children: make([]int32, n), wanted: make([]bool, n), gain: make([]int64, n), visits: make([]visit, n), members: make([][]int32, n),
	}
	for v, x := range m.vertices {
		f.wanted[v] = x.terminal || x.cost < 0
	}
	for _, l := range m.links {
		f.lengths = append(f.lengths, float64(l.cost+max(0, m.vertices[l.from].cost)))
	}
	sorted := slices.Sorted(slices.Values(f.lengths))
	positive, _ := slices.BinarySearch(sorted, 1)
	f.typical = append(sorted, 1)[(positive+len(sorted))/2]
	return f
}

// split makes pieces of a tree without the links that cut says, and without what then leads to nothing wanted.
func (f *forest) split(t *tree, cut func(link int32) bool) {
	for _, v := range f.placed {
		f.above[v], f.piece[v], f.children[v] = unlinked, unlinked, 0
	}
	f.placed, f.tops = f.placed[:0], f.tops[:0]
	for _, i := range slices.Backward(t.links) {
		if l := &f.links[i]; (f.wanted[l.to] || f.children[l.to] > 0) && !cut(i) {
			f.above[l.to] = i
			f.children[l.from]++
		}
	}
	f.plant(depot)
	for _, i := range t.links {
		switch l := &f.links[i]; {
		case f.above[l.to] != unlinked && f.piece[l.from] != unlinked:
			f.add(l.to, f.piece[l.from])
		case f.wanted[l.to] || f.children[l.to] > 1:
			f.plant(l.to)
		default:
			f.above[l.to], f.children[l.to] = unlinked, 0
		}
	}
	f.work += 25 * int64(len(t.links))
}

// plant makes a vertex a piece, unless it is in one.
func (f *forest) plant(v int32) {
	if f.piece[v] != unlinked {
		return
	}
	f.above[v], f.members[v] = unlinked, f.members[v][:0]
	f.add(v, v)
	if v != depot {
		f.tops = append(f.tops, v)
	}
}

func (f *forest) add(v, top int32) {
	f.piece[v], f.members[top], f.placed = top, append(f.members[top], v), append(f.placed, v)
}

// joinAll joins small pieces first, roughly. One that nothing leads to stays out.
func (f *forest) joinAll(pay func() bool) {
	for len(f.tops) > 0 && (f.work < 1e5 || pay()) {
		i := f.rand.Intn(len(f.tops))
		if j := f.rand.Intn(len(f.tops)); len(f.members[f.tops[j]]) < len(f.members[f.tops[i]]) {
			i = j
		}
		top := f.tops[i]
		f.tops[i] = f.tops[len(f.tops)-1]
		f.tops = f.tops[:len(f.tops)-1]
		f.join(top)
	}
}

// join hangs a piece on the nearest other, by Dijkstra's method against the links.
func (f *forest) join(top int32) {
	f.search++
	f.queue = f.queue[:0]
	sources := f.members[top]
	if !f.symmetric {
		sources = sources[:1]
	}
	nearest, limit := int32(unlinked), math.Inf(1)
	expand := func(v int32, distance float64) {
		x := &f.vertices[v]
		f.work += int64(10 + 7*(x.end-x.first))
		for i := x.first; i < x.end; i++ {
			length, u := f.lengths[i], f.links[i].from
			if f.piece[u] != unlinked {
				length -= float64(max(0, f.vertices[u].cost))
			}
			seen := &f.visits[u]
			if distance+length >= limit || f.piece[u] == top || seen.search == f.search && seen.distance <= distance+length {
				continue
			}
			total := distance + max(length, 0) + f.blur*min(f.lengths[i]+f.typical/100, f.typical)*f.rand.Float64()
			if total >= limit || seen.search == f.search && seen.distance <= total {
				continue
			}
			*seen = (visit{f.search, i, total})
			if f.piece[u] != unlinked {
				nearest, limit = u, total
			} else {
				f.push(queued{total, u})
			}
		}
	}
	for _, v := range sources {
		expand(v, 0)
	}
	for len(f.queue) > 0 && f.queue[0].distance < limit {
		if next := f.pop(); next.distance == f.visits[next.vertex].distance {
			expand(next.vertex, next.distance)
		}
	}
	if nearest != unlinked {
		f.attach(top, nearest)
	}
}

// attach follows the path that the search found, and turns the piece to hang from its end.
func (f *forest) attach(top, to int32) {
	into := f.piece[to]
	i := f.visits[to].link
	for ; f.piece[f.links[i].to] == unlinked; i = f.visits[f.links[i].to].link {
		f.above[f.links[i].to] = i
		f.add(f.links[i].to, into)
	}
	for i != unlinked {
		v := f.links[i].to
		i, f.above[v] = f.above[v], i
		if i != unlinked {
			i = f.links[i].reverse
		}
	}
	for _, v := range f.members[top] {
		f.piece[v] = into
	}
	f.members[into] = append(f.members[into], f.members[top]...)
	f.work += 3 * int64(len(f.members[top]))
}

// harvest writes out the root's piece without the branches that do not pay (Johnson,
// Minkoff and Phillips 2000), and returns how many terminals it has.
func (f *forest) harvest(t *tree) (terminals int) {
	members := f.members[depot][1:]
	for _, v := range f.members[depot] {
		f.children[v], f.gain[v] = 0, 0
	}
	for _, v := range members {
		f.children[f.links[f.above[v]].from]++
	}
	// From each leaf upward, as far as all the children have been seen.
	t.links, t.cost = t.links[:0], 0
	for _, v := range members {
		for v != depot && f.children[v] == 0 {
			l, x := &f.links[f.above[v]], &f.vertices[v]
			f.gain[v] -= l.cost + x.cost
			if x.terminal || f.gain[v] > unlimited/2 {
				f.gain[v] = unlimited
			}
			if f.gain[v] > 0 {
				t.links, f.gain[l.from] = append(t.links, f.above[v]), min(unlimited, f.gain[l.from]+f.gain[v])
			}
			f.children[v], v = -1, l.from
			f.children[v]--
		}
	}
	slices.Reverse(t.links)
	f.gain[depot] = 1
	t.links = slices.DeleteFunc(t.links, func(i int32) bool {
		l := &f.links[i]
		if f.gain[l.from] <= 0 {
			f.gain[l.to] = 0
			return true
		}
		x := &f.vertices[l.to]
		t.cost += l.cost + x.cost
		if x.terminal {
			terminals++
		}
		return false
	})
	f.work += 25 * int64(len(members))
	return terminals
}

func (f *forest) push(item queued) {
	f.queue = append(f.queue, item)
	i := len(f.queue) - 1
	for ; i > 0 && f.queue[(i-1)/2].distance > item.distance; i = (i - 1) / 2 {
		f.queue[i] = f.queue[(i-1)/2]
	}
	f.queue[i] = item
	f.work += 20
}

func (f *forest) pop() queued {
	last := len(f.queue) - 1
	least, item, i := f.queue[0], f.queue[last], 0
	for child := 1; child < last; child = 2*i + 1 {
		if child+1 < last && f.queue[child+1].distance < f.queue[child].distance {
			child++
		}
		if f.queue[child].distance >= item.distance {
			break
		}
		f.queue[i], i = f.queue[child], child
	}
	f.queue[i], f.queue = item, f.queue[:last]
	f.work += 50
	return least
}
