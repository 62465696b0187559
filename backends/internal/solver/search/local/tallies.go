package local

import "github.com/psc-lang/psc/backends/internal/shared/flat"

// tally follows one nogood.
type tally[W float64 | int64] struct {
	missing int32 // how many of its slots are not taken
	last    slot  // the exclusive or of those: with one missing, that slot
	weight  W
}

// tallies keeps, for each slot, the weight of the nogoods that have all their
// other slots taken.
type tallies[W float64 | int64] struct {
	*nogoods
	all            []tally[W]
	table          []W // by slot
	violated       *flat.Set
	base           constraint // the number of all[0]
	violatedWeight W
}

func (t *tallies[W]) start(n *nogoods, table []W, violated *flat.Set, base constraint, weight func(id int32) W) {
	*t = tallies[W]{nogoods: n, all: make([]tally[W], n.members.Len()), table: table, violated: violated, base: base}
	for id := range n.members.Len() {
		tally := &t.all[id]
		tally.weight = weight(id)
		for _, member := range n.members.Of(id) {
			tally.missing++
			tally.last ^= member
		}
		switch tally.missing {
		case 0:
			violated.Add(base + id)
			t.violatedWeight += tally.weight
		case 1:
			table[tally.last] += tally.weight
		}
	}
}

// take and release return the work that they did.
func (t *tallies[W]) take(at slot) int64 {
	ids, all, table := t.bySlot.Of(at), t.all, t.table
	for _, id := range ids {
		tally := &all[id]
		tally.missing--
		tally.last ^= at
		switch tally.missing {
		case 1:
			table[tally.last] += tally.weight
		case 0:
			t.violated.Add(t.base + id)
			t.spread(id, tally.weight)
			table[at] -= tally.weight
		}
	}
	return 4 * int64(len(ids))
}

func (t *tallies[W]) release(at slot) int64 {
	ids, all, table := t.bySlot.Of(at), t.all, t.table
	for _, id := range ids {
		tally := &all[id]
		switch tally.missing {
		case 1:
			table[tally.last] -= tally.weight
		case 0:
			t.violated.Remove(t.base + id)
			t.spread(id, -tally.weight)
			table[at] += tally.weight
		}
		tally.missing++
		tally.last ^= at
	}
	return 4 * int64(len(ids))
}

// spread charges all slots of a violated nogood.
func (t *tallies[W]) spread(id int32, weight W) {
	t.violatedWeight += weight
	for _, member := range t.members.Of(id) {
		t.table[member] += weight
	}
}

// reweigh changes the weight of a nogood.
func (t *tallies[W]) reweigh(id int32, change W) {
	tally := &t.all[id]
	tally.weight += change
	switch tally.missing {
	case 0:
		t.spread(id, change)
	case 1:
		t.table[tally.last] += change
	}
}
