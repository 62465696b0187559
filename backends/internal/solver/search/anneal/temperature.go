package anneal

// Temperatures from sampled differences in cost, after Johnson, Aragon, McGeoch
// and Schevon (1989).

import (
	"math"
	"slices"
)

const (
	// samples is how many differences are wanted, and sampleTries how many moves may be drawn for them.
	samples, sampleTries = 600, 4000
	// simplest is the most changes of a move that is sampled.
	simplest = 4
)

// sampleDifferences returns the sizes of what some moves would change in the
// cost, ascending and without zeros. The cost is flat if most change nothing.
func (s *search) sampleDifferences() (sizes []float64, flat bool) {
	s.focused, s.thrifty, s.allowance = false, false, math.Inf(1)
	judged, start := 0, s.work
	for try := 0; try < sampleTries && len(sizes) < samples && s.work-start < 20*s.shortestTick(); try++ {
		s.work += proposalWork
		if m := &s.moves[s.rand.Intn(len(s.moves))]; m.propose() && len(s.changes) <= simplest {
			judged++
			if change := s.trueChange(); change != 0 {
				sizes = append(sizes, math.Abs(float64(change)))
			}
		}
		s.undo()
	}
	if len(sizes) == 0 {
		return []float64{1}, true
	}
	slices.Sort(sizes)
	return sizes, 3*len(sizes) < judged
}

// trueChange returns what the move in progress adds to the cost.
func (s *search) trueChange() int64 {
	s.settle()
	var touched []int32
	s.eachTouched(mark{}, func(effects []effect) {
		for _, e := range effects {
			if s.rules[e.target].role == soft {
				touched = append(touched, e.target)
			}
		}
	})
	slices.Sort(touched)
	change := s.costChange
	for _, i := range slices.Compact(touched) {
		c, r := &s.constraints[i], &s.rules[i]
		change += r.price(c, c.sum) - r.price(c, s.held[i].sum)
	}
	return change
}

// temperatureFor returns the temperature at which a part of some rises are accepted.
func temperatureFor(sizes []float64, part float64) float64 {
	lo, hi := sizes[0]/100, sizes[len(sizes)-1]*100
	for range 12 {
		temperature, accepted := math.Sqrt(lo*hi), 0.0
		for _, size := range sizes {
			accepted += math.Exp(-size / temperature)
		}
		if accepted > part*float64(len(sizes)) {
			hi = temperature
		} else {
			lo = temperature
		}
	}
	return lo
}
