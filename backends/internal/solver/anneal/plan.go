package anneal

// The choice of each cycle. The time limit is unknown, so the search cools again
// and again, each time more slowly, from its best solution.

import (
	"math"
	"slices"
)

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

// method is a kind of cycle.
type method uint8

const (
	cooling   method = iota
	reheating        // mildly, which keeps much of the best solution
	melting          // from hotter than usual
	squeezing
	pricing // rebuilding rows, and then a short mild reheat
)

// planner keeps to one method. After a cycle that fails, it gives the next of
// the others a short trial, and one that then improves may take over.
type planner struct {
	work    int64
	heat    float64
	methods []method // the usual one first
	trials  int
	trying  bool
	// barrier is the usual weight that it takes to keep a hard constraint, and
	// frozen the temperature below which no more was gained; 0 until known.
	barrier, frozen float64
}

// next plans a cycle from the search's present state.
func (p *planner) next(s *search, rows bool) cycle {
	sizes, flat := s.sampleDifferences()
	switch {
	case p.methods != nil:
	case rows:
		p.methods = []method{pricing, reheating, cooling}
	case flat:
		p.methods = []method{squeezing, cooling, reheating}
	default:
		p.methods = []method{cooling, reheating, melting}
	}
	c := cycle{method: p.methods[0], work: p.work, hot: temperatureFor(sizes, hotPart), cold: temperatureFor(sizes, coldPart), grain: sizes[0]}
	if p.trying {
		c.method, c.work = p.methods[1+p.trials%(len(p.methods)-1)], int64(trialPart*float64(p.work))
	}
	if c.method == squeezing {
		c.hot, c.cold, c.guidance = squeezeFactor*c.hot, squeezeFactor*c.cold, 1
		return c
	}
	if c.method == pricing {
		return c
	}
	if c.hot = p.heat * max(c.hot, barrierPart*p.barrier); p.frozen > 0 {
		c.cold = min(max(p.frozen, c.cold/2), c.hot/2.5)
	}
	switch c.guidance = guidance; c.method {
	case reheating:
		c.hot, c.guidance = math.Sqrt(c.hot*c.cold), 0
	case melting:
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
	if o.violations > 0 && c.method != squeezing && c.method != pricing {
		blend(&p.barrier, math.Exp(o.logWeights/o.violations))
	}
	if o.cost != unlimited && c.method != squeezing {
		blend(&p.frozen, o.foundAt)
	}
	factor := slowGrowth
	switch {
	case p.trying:
		p.trials, factor = p.trials+1, 1
	case improved:
		factor = growth
	}
	if i := slices.Index(p.methods, c.method); improved && c.method != reheating && c.method != melting {
		p.methods[0], p.methods[i] = p.methods[i], p.methods[0]
	}
	p.trying, p.work = !p.trying && !improved, int64(min(float64(p.work)*factor, 1e15))
}
