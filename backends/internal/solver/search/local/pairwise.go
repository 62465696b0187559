package local

import (
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/search/pairwise"
)

// farBehind times the record's faults are too many to lead with.
const farBehind = 3

// conflictsOnly is a tactic that minds the conflicts alone, by a search of package
// pairwise, and moves the state to the best that this finds. It is spent once it
// has ended them all: other constraints are then the difficulty.
type conflictsOnly struct {
	begin  func(*pairwise.Graph, *state) pairwise.Search // nil if the graph does not suit it
	search pairwise.Search
	faults int  // of what the state was last moved to
	gained bool // since the search last asked
}

func newPartial() *conflictsOnly {
	return &conflictsOnly{faults: math.MaxInt, begin: func(g *pairwise.Graph, s *state) pairwise.Search {
		return pairwise.NewPartial(g, s.taken, engine.NewRand(s.random.Uint64(), 0))
	}}
}

func newMemetic() *conflictsOnly {
	return &conflictsOnly{faults: math.MaxInt, begin: func(g *pairwise.Graph, s *state) pairwise.Search {
		search, work := pairwise.NewMemetic(g, engine.NewRand(s.random.Uint64(), 0))
		s.work += work
		return search
	}}
}

func (c *conflictsOnly) step(s *state, _ int64) {
	if c.search == nil && !c.spent() {
		c.search = c.begin(s.graph(), s)
		s.work += int64(len(s.conflicts.Items))
	}
	if c.search == nil || c.spent() {
		c.faults = 0
		s.clock++
		return
	}
	work, moves := c.search.Advance(turn, s.lastFlip-s.clock)
	s.work += work
	s.clock += max(1, moves)
	if best, faults := c.search.Best(); faults < c.faults {
		c.faults, c.gained = faults, true
		s.moveTo(best)
	}
}

// review drops a runner that is spent. One that still gains, and is not far behind, gets
// the lead: these searches start worse than repair, and go on gaining for longer.
func (s *Search) review(r *runner, c *conflictsOnly) {
	switch {
	case c.spent():
		s.runners = slices.DeleteFunc(s.runners, func(other *runner) bool { return other == r })
		s.leader = s.runners[0]
	case c.gained && c.faults/farBehind <= s.record.broken:
		s.leader = r
	}
	c.gained = false
}

func (c *conflictsOnly) spent() bool { return c.faults == 0 }
