package pairwise

import (
	"math/bits"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/shared/flat"
)

// TabuCol (Hertz and de Werra, 1987), with the tenure of Galinier and Hao (1999).

// A cell counts the taken slots that conflict with a slot. It has barred added while
// the slot is taken or tabu, so that one comparison finds the moves worth a look, and
// four cells are compared at once.
type cell = uint16

const (
	barred = 0x4000
	// mostConflicts of one slot keep a count, and any bar that it is held to, below barred.
	mostConflicts = barred/2 - 1
	everyCell     = 0x0001_0001_0001_0001
	topBit        = 0x8000

	// A tenure is random below tenureSpread, plus tenureSlope for each variable in conflict.
	tenureSpread, tenureSlope, longestTenure = 10, 0.6, 255
	// usualRise is the worst move that is looked for at first. Less makes a scan
	// quicker, and more often in vain.
	usualRise = 1
	// widestScan bounds the variables that one step looks at.
	widestScan = 256
)

// tabu makes the best move of any variable in conflict, and bars its way back for a while.
type tabu struct {
	*Graph
	random *engine.Rand

	taken    []slot
	cells    []cell // by slot, and three more for the last comparison
	troubled flat.Set
	faults   int // pairs in conflict

	clock  uint8
	expiry [longestTenure + 1][]slot // by the clock
	ties   []slot
	found  []slot

	fewest int
	trail  []slot // that were left since the faults were last at fewest
	work   int64
}

func newTabu(g *Graph, random *engine.Rand) *tabu {
	return &tabu{Graph: g, random: random, cells: make([]cell, len(g.owner)+3), troubled: flat.NewSet(int(g.variables()))}
}

// begin takes over an assignment.
func (t *tabu) begin(taken []slot) {
	t.taken, t.faults, t.trail = taken, 0, t.trail[:0]
	clear(t.cells)
	t.troubled.Clear()
	for i := range t.expiry {
		t.expiry[i] = t.expiry[i][:0]
	}
	for _, at := range taken {
		t.faults += int(t.cells[at])
		t.spread(at, 1, barred)
	}
	for v, at := range taken {
		if t.cells[at] > 0 {
			t.troubled.Add(variable(v))
		}
		t.cells[at] += barred
	}
	t.fewest = t.faults
}

// end returns the last assignment that had the fewest faults. Only begin may follow.
func (t *tabu) end() (taken []slot, faults int) {
	for i := len(t.trail) - 1; i >= 0; i-- {
		t.taken[t.owner[t.trail[i]]] = t.trail[i]
	}
	return t.taken, t.fewest
}

func (t *tabu) step() {
	t.clock++
	for _, at := range t.expiry[t.clock] {
		t.cells[at] -= barred
	}
	t.expiry[t.clock] = t.expiry[t.clock][:0]
	rise := t.scan(usualRise)
	if len(t.ties) == 0 {
		rise = t.scan(mostConflicts)
	}
	if len(t.ties) == 0 {
		return
	}
	from := t.move(t.ties[t.random.Intn(len(t.ties))])
	tenure := min(1+t.random.Intn(tenureSpread)+int(tenureSlope*float64(t.troubled.Len())), longestTenure)
	due := &t.expiry[t.clock+uint8(tenure)]
	*due = append(*due, from)
	if t.faults += rise; t.faults <= t.fewest {
		t.fewest, t.trail = t.faults, t.trail[:0]
	} else {
		t.trail = append(t.trail, from)
	}
}

// scan puts the best moves in ties, if they add at most rise to the faults, and
// returns what they add.
func (t *tabu) scan(rise int) int {
	cells, ties, troubled := t.cells, t.ties[:0], t.troubled.Items()
	if len(troubled) > widestScan {
		troubled = troubled[t.random.Intn(len(troubled)-widestScan+1):][:widestScan]
	}
	looked := 0
	for _, v := range troubled {
		now, end := int(cells[t.taken[v]]-barred), int(t.first[v+1])
		if now+rise < 0 {
			continue
		}
		bar := uint64(topBit+now+rise) * everyCell
		for at := int(t.first[v]); at < end; at += 4 {
			looked++
			c := cells[at : at+4 : at+4]
			four := uint64(c[0]) | uint64(c[1])<<16 | uint64(c[2])<<32 | uint64(c[3])<<48
			for within := (bar - four) & (topBit * everyCell); within != 0; within &= within - 1 {
				to := at + bits.TrailingZeros64(within)/16
				if delta := int(cells[to]) - now; to < end && delta <= rise {
					if delta < rise {
						rise, ties = delta, ties[:0]
					}
					ties = append(ties, slot(to))
				}
			}
		}
	}
	t.ties = ties
	t.work += 60 + 8*int64(len(troubled)) + 2*int64(looked)
	return rise
}

// move gives a slot to its variable, which is in conflict, and returns the slot that it left.
func (t *tabu) move(to slot) (from slot) {
	v := t.owner[to]
	from, t.taken[v] = t.taken[v], to
	if t.cells[to] == 0 {
		t.troubled.Remove(v)
	}
	t.cells[to] += barred
	const minusOne = ^cell(0)
	for _, v := range t.spread(from, minusOne, barred) {
		t.troubled.Remove(v)
	}
	for _, v := range t.spread(to, 1, barred+1) {
		t.troubled.Add(v)
	}
	return from
}

// spread adds to the cells of a slot's conflicts. It returns the variables whose own
// slot's cell comes to a mark, in a slice that is valid until the next call.
func (t *tabu) spread(at slot, by, mark cell) []variable {
	conflicts, offset := t.rivals(at)
	t.work += 40 + int64(len(conflicts))
	t.found = shift(t.cells[offset:], conflicts, by, mark, t.found[:0])
	marked := t.found[:0]
	for _, rival := range t.found {
		if v := t.owner[rival+offset]; t.taken[v] == rival+offset {
			marked = append(marked, v)
		}
	}
	return marked
}

// shift adds to the cells of some slots, and appends those that come to a mark.
// It stands alone so that its loop keeps to registers.
//
//go:noinline
func shift(cells []cell, slots []slot, by, mark cell, found []slot) []slot {
	for _, at := range slots {
		if cells[at] += by; cells[at] == mark {
			found = append(found, at)
		}
	}
	return found
}
