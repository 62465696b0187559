package anneal

// The choice among moves, by probability matching (Goldberg, 1990): each gets a
// share of the work that follows how much it has lately changed the energy.

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/psc-lang/psc/internal/technique"
)

const (
	// exploring is the part of the work that is shared evenly, so that a move
	// which begins to pay is noticed.
	exploring = 0.1
	// memory is the part of a move's record that outlasts a tick. More is
	// steadier, and slower to follow the temperature.
	memory = 0.98
	// sharpness is the power of its record that a move's share follows. Less
	// keeps time for the moves that are seldom accepted, and go furthest.
	sharpness = 0.9
)

// move is one way to propose a change.
type move struct {
	name string
	// propose sets variables, and reports whether that made a move worth judging.
	propose func() bool
	// focused makes it start from a violated or costly constraint.
	focused bool
	// thrifty makes it prefer the slots that cost least.
	thrifty bool

	reward, work  float64 // lately
	share, credit float64 // its part of all work, and the work that it may still do
	// rescue is about the most that the nodes have lately taken off its energy.
	rescue float64
}

// findMoves lists the moves that the network's structure suggests.
func (s *search) findMoves(ctx context.Context) {
	if len(s.movable) > 0 {
		s.addMove("change", s.change)
	}
	if len(s.integers) > 0 {
		s.addMove("step", s.step)
		s.addMove("swap integers", s.swapIntegers)
	}
	if len(s.moves) > 0 && technique.Chains.On(ctx) {
		s.addChainMoves()
	}
	if len(s.movable) == 0 {
		return
	}
	if slices.ContainsFunc(s.movable, s.hasBargains) {
		for _, m := range s.moves {
			m.thrifty = true
			s.moves = append(s.moves, m)
		}
	}
	for index, g := range s.grids {
		for axes := uint(1); axes < 1<<len(g.axes) && technique.Swaps.On(ctx); axes++ {
			if bits.OnesCount(axes) <= 2 {
				s.addSwapMoves(index, axes, technique.Chains.On(ctx))
			}
		}
		if technique.Blocks.On(ctx) {
			s.addBlockMoves(ctx, index)
		}
	}
}

// hasBargains reports whether a variable has several slots, of which the cheapest beats most.
func (s *search) hasBargains(v int32) bool {
	allowed := s.allowed.Of(v)
	return len(allowed) > 3 && s.slots[allowed[1]].cost < s.slots[allowed[len(allowed)/2]].cost
}

// addMove adds a move twice: as it is, and focused.
func (s *search) addMove(name string, propose func() bool) {
	s.moves = append(s.moves, move{name: name, propose: propose}, move{name: name, propose: propose, focused: true})
}

// shareOut gives the moves their parts of the work.
func (s *search) shareOut() {
	var total float64
	for i := range s.moves {
		m := &s.moves[i]
		m.reward, m.work = memory*m.reward, memory*m.work
		m.share = math.Pow(m.reward/(m.work+1)+1e-30, sharpness)
		total += m.share
	}
	for i := range s.moves {
		s.moves[i].share = exploring/float64(len(s.moves)) + (1-exploring)*s.moves[i].share/total
	}
	s.work += 40 * int64(len(s.moves))
}

// seedVariable returns the variable from which a move starts, or none.
func (s *search) seedVariable() int32 {
	if !s.focused {
		return s.movable[s.rand.Intn(len(s.movable))]
	}
	if x := s.trouble(); x.isSlot() {
		return s.slots[x.source].owner
	}
	return none
}

// otherSlot returns an allowed slot of a movable variable, other than the one that it takes.
func (s *search) otherSlot(v int32) slot {
	allowed := s.allowed.Of(v)
	i := s.rand.Intn(len(allowed) - 1)
	if s.thrifty {
		i = s.rand.Intn(1 + s.rand.Intn(1+i))
	}
	switch {
	case allowed[i] != s.value[v]:
		return allowed[i]
	case s.thrifty:
		return allowed[i+1]
	}
	return allowed[len(allowed)-1]
}

// act makes the change that a suspect names, and reports whether there was one.
func (s *search) act(x suspect) bool {
	switch {
	case x == nobody:
		return false
	case x.source < 0:
		return s.addTo(^x.source, x.by)
	case x.by > 0:
		s.set(x.source)
	case len(s.allowed.Of(s.slots[x.source].owner)) < 2:
		return false
	default:
		s.set(s.otherSlot(s.slots[x.source].owner))
	}
	return true
}

// change gives one variable another value.
func (s *search) change() bool {
	if s.focused {
		return s.act(s.trouble())
	}
	s.set(s.otherSlot(s.seedVariable()))
	return true
}

// addTo adds to an integer as much as its range allows.
func (s *search) addTo(index int32, amount int64) bool {
	value, f := s.nodes[index].sum, &s.functions[index]
	amount = min(max(amount, f.lo-value), f.hi-value)
	if amount != 0 {
		s.bump(index, amount)
	}
	return amount != 0
}

// step moves an integer by an amount of any order of magnitude.
func (s *search) step() bool {
	if s.focused {
		return s.act(s.trouble())
	}
	x := s.integers[s.rand.Intn(len(s.integers))]
	scale := s.rand.Intn(bits.Len64(uint64(x.quantity.Hi - x.quantity.Lo)))
	return s.addTo(x.node, int64(1+s.rand.Intn(1<<scale))*int64(1-2*s.rand.Intn(2)))
}

func (s *search) swapIntegers() bool {
	x, y := s.integers[s.rand.Intn(len(s.integers))].node, s.integers[s.rand.Intn(len(s.integers))].node
	difference := s.nodes[y].sum - s.nodes[x].sum
	return s.addTo(x, difference) && s.addTo(y, -difference)
}
