package anneal

// The cooling schedule. The time limit is unknown, so the search cools again and
// again, each time more slowly, from its best solution.

import (
	"math"
)

const (
	// quench is the last part of a cycle, in which the temperature falls by a
	// further quenchFactor, to settle what still flickers.
	quench, quenchFactor = 0.04, 0.4
	// warp bends the fall of the temperature. Below 1, it leaves more time for the cold end.
	warp = 1.0
	// mostTicks bounds a cycle's ticks. More adapt the weights in finer steps.
	mostTicks = 4000.0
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
	slowGrowth = 1.3
)

// cycle is one run from hot to cold.
type cycle struct {
	work      int64
	hot, cold float64
	squeezing bool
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

// cool runs a cycle. It asks goOn after every tick, and stops when that says so.
func (s *search) cool(c cycle, goOn func() bool) bool {
	start, tick := s.work, max(s.shortestTick(), c.work/int64(mostTicks))
	s.outcome, s.temperature, s.guidance = outcome{cost: unlimited}, c.hot, c.guidance
	s.pace, s.squeezing = 1/math.Sqrt(float64(c.work/tick+1)), c.squeezing
	for s.progress = 0; s.progress < 1; s.progress = float64(s.work-start) / float64(c.work) {
		before := s.temperature
		s.temperature = c.temperature(s.progress)
		s.aimGuides()
		s.reweigh(before / s.temperature)
		s.record()
		s.tick(tick)
		if !goOn() {
			return false
		}
	}
	return true
}

// style is a way to vary a cycle. Its numbers multiply the usual temperatures.
type style struct{ hot, cold, guidance float64 }

var (
	styles = []style{
		{1, 1, 0.3},
		{0.4, 1, 0}, // keeps much of the best solution
		{3, 1, 0.1}, // forgets it
	}
	// squeeze is so cold that any gain outweighs many violations, which are then
	// repaired. It suits a cost with few levels, such as a number of bins.
	squeeze = style{0.02, 0.02, 1}
)

// planner chooses each cycle from what the last ones have shown. It keeps to a
// style for as long as that improves on the best.
type planner struct {
	style int
	work  int64
	// barrier is the usual weight that it takes to keep a hard constraint, and
	// frozen the temperature below which no more was gained; 0 until known.
	barrier, frozen float64
	squeezing       bool
}

// next plans a cycle from the search's present state.
func (p *planner) next(s *search) cycle {
	sizes, flat := s.sampleDifferences()
	c := cycle{work: p.work, hot: temperatureFor(sizes, hotPart), cold: temperatureFor(sizes, coldPart)}
	choices := styles
	if flat {
		choices = []style{squeeze, styles[0], squeeze, styles[1]}
	}
	style := choices[p.style%len(choices)]
	if p.squeezing = style == squeeze; !p.squeezing {
		c.hot = max(c.hot, barrierPart*p.barrier)
		if p.frozen > 0 {
			c.cold = min(max(p.frozen, c.cold/4), c.hot/3)
		}
	}
	c.hot, c.cold, c.guidance = max(c.hot*style.hot, 2*c.cold*style.cold), c.cold*style.cold, style.guidance
	c.squeezing = p.squeezing
	return c
}

// learn takes a cycle's outcome.
func (p *planner) learn(o outcome, improved bool) {
	blend := func(old *float64, now float64) {
		if *old == 0 {
			*old = now
		}
		*old = math.Sqrt(*old * now)
	}
	if o.violations > 0 && !p.squeezing {
		blend(&p.barrier, math.Exp(o.logWeights/o.violations))
	}
	if o.cost != unlimited && !p.squeezing {
		blend(&p.frozen, o.foundAt)
	}
	factor := growth
	if !improved {
		p.style, factor = p.style+1, slowGrowth
	}
	p.work = int64(min(float64(p.work)*factor, 1e15))
}
