package anneal

// The choice of each cycle. The time limit is unknown, so the search cools again
// and again, each time more slowly, from its best solution.

import "math"

const (
	// A cycle begins where hotPart of the sampled rises are accepted, or at
	// barrierPart of what it takes to keep a hard constraint, if that is hotter.
	// Hotter finds better basins, and leaves less time to search them.
	hotPart     = 0.05
	barrierPart = 0.2
	// The first cycle ends where coldPart of the sampled rises are accepted.
	coldPart = 0.0005
	// A cycle is growth times as long as one that improved, and slowGrowth times
	// one that did not. Longer cycles end better, but the last is cut short.
	growth     = 2.0
	slowGrowth = 1.5
	// trialPart is the length of a trial, as a part of a cycle's.
	trialPart = 0.3
	// A cycle that squeezes is so much colder than others that any gain outweighs
	// many violations, which are then repaired. That suits a cost with few
	// levels, such as a number of bins.
	squeezeFactor = 0.002
	// guidance is the weight of guides in a cycle that does not squeeze. More
	// lowers a maximum sooner, and neglects the other costs.
	guidance = 0.3
)

// heats multiply the first temperatures of the copies on several threads.
var heats = []float64{1, 0.6, 1.8}

// planner keeps to full cycles, which either squeeze or do not. After one that
// fails it runs a short trial: in turn, a mild reheat and the other kind.
type planner struct {
	work      int64
	heat      float64
	squeezing bool
	trials    int
	trying    bool
	// barrier is the usual weight that it takes to keep a hard constraint, and
	// frozen the temperature below which no more was gained; 0 until known.
	barrier, frozen float64
	started         bool
}

// next plans a cycle from the search's present state.
func (p *planner) next(s *search) cycle {
	sizes, flat := s.sampleDifferences()
	if !p.started {
		p.started, p.squeezing = true, flat
	}
	c := cycle{work: p.work, hot: temperatureFor(sizes, hotPart), cold: temperatureFor(sizes, coldPart), squeezing: p.squeezing, guidance: guidance}
	mild, other := p.trying && p.trials%2 == 0, p.trying && p.trials%2 == 1
	if p.trying {
		c.work = int64(trialPart * float64(p.work))
	}
	if other && (flat || p.squeezing) {
		c.squeezing, other = !p.squeezing, false
	}
	if c.squeezing {
		c.hot, c.cold, c.guidance = squeezeFactor*c.hot, squeezeFactor*c.cold, 1
		return c
	}
	if c.hot = p.heat * max(c.hot, barrierPart*p.barrier); p.frozen > 0 {
		c.cold = min(max(p.frozen, c.cold/2), c.hot/2.5)
	}
	switch {
	case mild:
		c.hot, c.guidance = math.Sqrt(c.hot*c.cold), 0
	case other:
		c.hot *= 3
	}
	return c
}

// learn takes a cycle's outcome.
func (p *planner) learn(c cycle, o outcome, improved bool) {
	blend := func(old *float64, now float64) {
		if *old == 0 {
			*old = now
		}
		*old = math.Sqrt(*old * now)
	}
	if o.violations > 0 && !c.squeezing {
		blend(&p.barrier, math.Exp(o.logWeights/o.violations))
	}
	if o.cost != unlimited && !c.squeezing {
		blend(&p.frozen, o.foundAt)
	}
	factor := slowGrowth
	switch {
	case p.trying:
		p.trials, factor = p.trials+1, 1
	case improved:
		factor = growth
	}
	if improved {
		p.squeezing = c.squeezing
	}
	p.trying, p.work = !p.trying && !improved, int64(min(float64(p.work)*factor, 1e15))
}
