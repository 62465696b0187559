package local

import (
	"math"
	"slices"
)

// Simulated annealing over ejection chains.

const (
	// longestChain bounds the moves of one step, and mostBroken what they may
	// leave violated on the way.
	longestChain, mostBroken = 8, 4
	// heat is the first temperature of a run, as a part of the typical rise in cost.
	heat = 0.2
)

// anneal is the tactic that goes from solution to solution. A step makes one
// move and then a short chain of repairs: that is how two rows of a permutation
// swap, or two people trade shifts. It keeps the chain if no hard constraint is
// left violated and the cost passes the Metropolis test.
type anneal struct {
	rise              float64 // the running mean of what a step would add to the cost
	length, stepsLeft int64   // of a run from hot to cold
	left              []slot  // by the chain so far
}

func newAnneal(m *Model) *anneal {
	return &anneal{rise: m.meanCost, length: 100 + int64(m.variables())}
}

func (a *anneal) step(s *state, _ int64) {
	if a.stepsLeft == 0 {
		a.reheat(s)
	}
	a.stepsLeft--
	s.clock++
	to := a.propose(s)
	temperature := heat * a.rise * float64(a.stepsLeft) / float64(a.length)
	allowance := -temperature * math.Log(1-s.random.Float64())
	if from := s.taken[s.owner[to]]; len(s.sums) == 0 && s.violation[to] == 0 && float64(s.expense[to]-s.expense[from]) > allowance {
		a.observe(s.expense[to] - s.expense[from])
		return
	}
	before := s.totalCost()
	a.chain(s, to)
	rejected := s.broken.Len() > 0 || float64(s.totalCost()-before) > allowance
	if s.broken.Len() == 0 {
		a.observe(s.totalCost() - before)
	}
	for _, from := range slices.Backward(a.left) {
		s.tabu[from] = 0
		if rejected {
			s.move(from)
		}
	}
}

func (a *anneal) observe(change int64) {
	if change > 0 {
		a.rise += (float64(change) - a.rise) / 1024
	}
}

func (a *anneal) reheat(s *state) {
	a.length *= 2
	a.stepsLeft = a.length
	s.costWeight = 0.5 / s.greatestCost
}

func (a *anneal) propose(s *state) slot {
	if s.random.Intn(2) == 0 {
		s.candidates.clear()
		s.listSavings()
		if to := s.randomCandidate(); to != none {
			return to
		}
	}
	return s.randomSlot(variable(s.random.Intn(len(s.taken))))
}

func (a *anneal) chain(s *state, to slot) {
	a.left = a.left[:0]
	for to != none {
		a.left = append(a.left, s.taken[s.owner[to]])
		s.moveAndForbid(to, longestChain)
		if broken := s.broken.Len(); broken == 0 || broken > mostBroken || len(a.left) == longestChain {
			return
		}
		s.candidates.clear()
		s.listRepairs(s.broken.Draw(&s.random))
		to, _ = s.bestCandidate()
	}
}
