package anneal

// Ejection chains (Glover, 1996): a change, and then the changes that repair
// what it broke. Emptying a fixed charge is such a chain, aimed at a gate.

import (
	"fmt"
	"math"
)

const (
	// breadth is how many repairs a chain compares at each link, and
	// chargeBreadth how many places it compares for what leaves a charge.
	breadth, chargeBreadth = 4, 12
	// leastCharged is the fewest inputs that make a priced gate a fixed charge.
	leastCharged = 4
)

func (s *search) addChainMoves() {
	first := s.change
	if len(s.movable) == 0 {
		first = s.step
	}
	for _, length := range []int{1, 3, 24} {
		s.addMove(fmt.Sprint("chain of ", length), func() bool { return first() && s.repair(length) })
	}
	var charges []int32
	for i := range s.nodes {
		if n := &s.nodes[i]; n.kind == gate && n.b == unlimited && n.cost != 0 && len(s.functions[i].terms) >= leastCharged {
			charges = append(charges, int32(i))
		}
	}
	if charges == nil {
		return
	}
	s.emptying = len(s.moves)
	s.moves = append(s.moves,
		move{name: "empty a charge", propose: func() bool { return s.emptyCharge(charges) }},
		move{name: "fill a charge", propose: func() bool { return s.fillCharge(charges) }},
		move{name: "trade charges", propose: func() bool { return s.fillCharge(charges) && s.emptyCharge(charges) }},
	)
}

// repair lengthens the move until it is acceptable, by at most so many changes.
func (s *search) repair(length int) bool {
	var since mark
	s.worsened = s.worsened[:0]
	for links := range length {
		now := s.checkpoint()
		if s.energy() <= s.allowance {
			s.needless = links <= length/3
			break
		}
		s.worsened, since = s.appendWorsened(s.worsened, since), now
		worst, most := int32(none), 0.0
		for _, i := range s.worsened {
			if w := s.worsening(i); w > most {
				worst, most = i, w
			}
		}
		s.work += effectWork * int64(len(s.worsened))
		if worst == none || !s.actBest(breadth, func() suspect { return s.blame(worst) }) {
			return false
		}
	}
	return true
}

// actBest makes the best of the changes that some draws name.
func (s *search) actBest(draws int, draw func() suspect) bool {
	start, best, least := s.checkpoint(), nobody, math.Inf(1)
	for range draws {
		x := draw()
		if x.isSlot() && x.by < 0 && len(s.allowed.Of(s.slots[x.source].owner)) > 1 {
			x = suspect{s.otherSlot(s.slots[x.source].owner), 1}
		}
		if !s.act(x) {
			continue
		}
		if s.settle(); s.energy() < least {
			best, least = x, s.energy()
		}
		if s.rollBack(start); least <= s.allowance {
			break
		}
	}
	return s.act(best)
}

// drawCharge returns a charge that is paid, or one that is not, or none. Of a
// few, it takes the one that is nearest to changing.
func (s *search) drawCharge(charges []int32, paid bool) int32 {
	const draws = 4
	best, least := int32(none), int64(unlimited)
	for range draws {
		i := charges[s.rand.Intn(len(charges))]
		if n := &s.nodes[i]; ((n.out == 1) == (n.cost > 0)) == paid && max(n.sum-n.a, n.a-n.sum) < least {
			best, least = i, max(n.sum-n.a, n.a-n.sum)
		}
	}
	s.work += 5 * draws
	return best
}

// emptyCharge moves all that pays a charge to the best of a few other places.
func (s *search) emptyCharge(charges []int32) bool {
	s.settle()
	charge := s.drawCharge(charges, true)
	if charge == none {
		return false
	}
	n := &s.nodes[charge]
	for paying := n.out; n.out == paying; s.settle() {
		x := s.blameNode(charge, 1-2*paying)
		if !x.isSlot() || !s.actBest(min(chargeBreadth, int(s.variables[s.slots[x.source].owner].width)), func() suspect { return x }) {
			return false
		}
	}
	return true
}

// fillCharge begins to pay a charge, for all that is cheaper there.
func (s *search) fillCharge(charges []int32) bool {
	charge := s.drawCharge(charges, false)
	if charge == none {
		return false
	}
	for _, t := range s.functions[charge].terms {
		if at := t.source; at >= 0 && !s.forbidden[at] && s.slots[at].cost < s.slots[s.value[s.slots[at].owner]].cost {
			s.set(at)
		}
	}
	s.work += 4 * int64(len(s.functions[charge].terms))
	return len(s.changes) > 0
}
