package anneal

import (
	"math"
)

const (
	// quench is the last part of a cycle, in which the temperature falls by a
	// further quenchFactor, to settle what still flickers.
	quench, quenchFactor = 0.04, 0.4
	// quenchPace is the least pace of the weights then: the cycle must end in a solution.
	quenchPace = 0.1
	// warp bends the fall of the temperature. Below 1, it leaves more time for the cold end.
	warp = 0.75
	// mostTicks bounds a cycle's ticks. More adapt the weights in finer steps.
	mostTicks = 4000.0
)

// cycle is one run from hot to cold.
type cycle struct {
	work      int64
	hot, cold float64
	method    method
	grain     float64 // the least difference in cost
	guidance  float64 // the weight of guides, as a part of their maximum's price
}

// outcome is what a cycle has shown.
type outcome struct {
	cost    int64   // of its best solution in the colder half
	foundAt float64 // the temperature at which that was reached
	// The logarithms of the weights of hard constraints that were violated in
	// the colder half, added up, and their number.
	logWeights, violations float64
}

func (c *cycle) temperature(progress float64) float64 {
	if over := (progress - (1 - quench)) / quench; over > 0 {
		return c.cold * math.Pow(quenchFactor, over)
	}
	return c.hot * math.Pow(c.cold/c.hot, math.Pow(progress/(1-quench), warp))
}

// cool runs a cycle. It stops when goOn says so.
func (s *search) cool(c cycle, goOn func() bool) bool {
	start, tick := s.work, max(s.shortestTick(), c.work/int64(mostTicks))
	// Weights keep their worth in cost from cycle to cycle, but a squeeze has its own scale.
	if c.method == squeezing || s.costWeight == 0 && s.solved {
		s.temperature = c.hot
	}
	if s.solved {
		s.costWeight = 1
	}
	s.outcome, s.guidance = outcome{cost: unlimited}, c.guidance
	if s.method != c.method {
		s.lighten()
	}
	s.pace, s.method = 1/math.Sqrt(float64(c.work/tick+1)), c.method
	for s.progress = 0; s.progress < 1; s.progress = float64(s.work-start) / float64(c.work) {
		before := s.temperature
		s.temperature = c.temperature(s.progress)
		if s.progress > 1-quench {
			s.pace = max(s.pace, quenchPace)
		}
		s.aimGuides()
		s.reweigh(before / s.temperature)
		s.record()
		if !s.tick(tick, goOn) {
			return false
		}
	}
	return true
}
