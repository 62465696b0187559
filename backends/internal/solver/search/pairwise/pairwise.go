// Package pairwise gives each variable a slot so that no two slots conflict. That
// is graph colouring in general form: slots may differ from variable to variable,
// and any two may conflict. Its searches are the ones that lead on colouring.
package pairwise

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/flat"
)

type (
	variable = int32
	slot     = int32
)

const none = -1

// Graph is a problem. Searches share it and do not change it.
type Graph struct {
	first     []slot     // by variable, and one past the last
	owner     []variable // by slot
	conflicts flat.Lists[slot]
	offsets   []slot // by slot; see rivals
}

// NewGraph takes variables whose slots are numbered consecutively, and for each slot
// those of other variables that it excludes. Each pair stands once in both lists.
func NewGraph(first []slot, owner []variable, conflicts flat.Lists[slot]) *Graph {
	g := &Graph{first: first, owner: owner, conflicts: conflicts, offsets: make([]slot, len(owner))}
	for at := range slot(len(owner)) {
		offset := at - first[owner[at]]
		if slices.EqualFunc(conflicts.Of(at-offset), conflicts.Of(at), func(a, b slot) bool { return a+offset == b }) {
			g.offsets[at] = offset
		}
	}
	return g
}

// rivals returns the conflicts of a slot, each less an offset. So all the colours of a
// vertex share one list, and a large graph still fits in the cache.
func (g *Graph) rivals(at slot) (list []slot, offset slot) {
	offset = g.offsets[at]
	return g.conflicts.Of(at - offset), offset
}

func (g *Graph) variables() int32 { return int32(len(g.first) - 1) }

// Search can be paused and resumed at will.
type Search interface {
	// Advance does about the given work, in units of roughly a nanosecond, or less if
	// it ends all conflicts or runs out of moves. It returns its work and its number of moves.
	Advance(work, mostMoves int64) (done, moves int64)
	// Best returns the best slots so far, by variable, and a measure of their faults
	// that is 0 if none conflict. They are valid until the next Advance.
	Best() (taken []slot, faults int)
}
