// Dual ascent (Wong 1984), smallest cut first (Poggi de Aragão, Uchoa and Werneck
// 2001). Its cuts alone give nearly the whole bound of a Steiner tree, which
// separation would reach only after hundreds of rounds.

package relax

import (
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/detect/network"
)

// ascentEntries, for each arc, bounds the size of all the cuts.
const ascentEntries = 100

func (l *linearisation) ascend(g *graph) {
	slack := make([]int64, len(g.Arcs)) // what is left of each arc's cost
	for i, a := range g.Arcs {
		if lit := l.resolve(a.Lit); lit > 0 {
			slack[i] = max(0, l.Columns[lit].Cost)
		}
	}
	type terminal struct {
		node int32
		size int // of its cut, when that was last looked at
	}
	var queue []terminal // ascending by size
	open := make([]bool, len(g.Atoms))
	for _, v := range g.targets {
		if open[v] = g.Required[v]; open[v] {
			queue = append(queue, terminal{node: v})
		}
	}
	for room := ascentEntries * len(g.Arcs); len(queue) > 0 && room > 0 && !l.stopped; {
		t := queue[0]
		queue = queue[1:]
		cut := g.paidCut(t.node, slack, open)
		l.charge(100 + 30*int64(len(g.set)+len(cut)))
		if t.size = len(cut); t.size == 0 {
			open[t.node] = false
			continue
		}
		if len(queue) == 0 || t.size <= queue[0].size {
			step := int64(math.MaxInt64)
			for _, arc := range cut {
				step = min(step, slack[arc])
			}
			for _, arc := range cut {
				slack[arc] -= step
			}
			l.Cuts, room = append(l.Cuts, g.cut(t.node, 1)), room-t.size
		}
		at, _ := slices.BinarySearchFunc(queue, t.size+1, func(t terminal, size int) int { return t.size - size })
		queue = slices.Insert(queue, at, t)
	}
}

// paidCut makes the set of the nodes that reach a terminal over arcs without slack,
// and returns the arcs that enter it; or none if it has the root or another open terminal.
func (g *graph) paidCut(terminal int32, slack []int64, open []bool) (cut []int32) {
	g.startSet(terminal)
	for head := 0; head < len(g.set); head++ {
		for _, arc := range g.into[g.set[head]] {
			switch from := g.Arcs[arc].From; {
			case g.inside[from]:
			case slack[arc] > 0:
				cut = append(cut, arc)
			case from == network.Root || open[from]:
				return nil
			default:
				g.set, g.inside[from] = append(g.set, from), true
			}
		}
	}
	return slices.DeleteFunc(cut, func(arc int32) bool { return g.inside[g.Arcs[arc].From] })
}
