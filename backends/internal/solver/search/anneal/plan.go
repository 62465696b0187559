package anneal

// The choice of each cycle. The time limit is unknown, so the search cools again
// and again, each time more slowly, from its best solution.

import (
	"cmp"
	"math"
)

const (
	// A cycle begins where hotPart of the sampled rises are accepted, or at
	// barrierPart of what it takes to keep a hard constraint, if that is hotter.
	// Hotter finds better basins, and leaves less time to search them.
	hotPart     = 0.05
	barrierPart = 0.2
	// A hotter start accepts meltingPart. Where costs differ widely, only that moves the dearest.
	meltingPart = 0.45
	// keepingHeat makes up for the ways that are closed when no constraint may give.
	keepingHeat = 2.0
	// The first cycle ends where coldPart of the sampled rises are accepted.
	coldPart = 0.0005
	// Later ones end at frozenPart of the temperature at which the last found its best.
	frozenPart = 0.7
	// A cycle is growth times as long as one that improved, and slowGrowth times
	// one that did not. Longer cycles end better, but the last is cut short.
	growth     = 2.5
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

// method is a way to treat hard constraints during a cycle.
type method uint8

const (
	tolerating method = iota // a few may be violated, at adaptive weights
	keeping                  // none may be
	squeezing                // any may be, for a cost below the best
	pricing                  // rows are rebuilt, and then annealed mildly as in keeping
)

// planner keeps to one method. After a cycle that fails, it runs a short trial:
// in turn a mild reheat, the other method, and a hotter start. The other method
// takes over if it improves.
type planner struct {
	work         int64
	record       int64 // the least cost at which a full cycle has ended
	heat         float64
	usual, other method
	trials       int
	melting      bool // full cycles start hotter, as such a trial has just improved
	trying       bool
	// barrier is the usual weight that it takes to keep a hard constraint, and
	// frozen the temperature below which no more was gained; 0 until known.
	barrier, frozen float64
}

// begin chooses the methods, from the search's present state.
func (p *planner) begin(s *search, rows bool) {
	p.record = unlimited
	switch _, flat := s.sampleDifferences(); {
	case rows:
		p.usual, p.other = pricing, tolerating
	case flat:
		p.usual, p.other = squeezing, tolerating
	case s.swapsSuffice():
		p.usual, p.other = keeping, tolerating
	default:
		p.usual, p.other = tolerating, squeezing
	}
}

// swapsSuffice reports whether the hard constraints are disjoint counts, as in a
// permutation or a partition. Then swaps lead from any solution to any other.
func (n *network) swapsSuffice() bool {
	counted := make([]bool, len(n.slots))
	for i := range n.rules {
		r := &n.rules[i]
		if r.role != hard {
			continue
		}
		if !r.direct || r.unit != 1 {
			return false
		}
		for _, t := range r.terms {
			if counted[t.source] {
				return false
			}
			counted[t.source] = true
		}
	}
	return true
}

// next plans a cycle from the search's present state.
func (p *planner) next(s *search) cycle {
	sizes, _ := s.sampleDifferences()
	c := cycle{method: p.usual, work: p.work, hot: temperatureFor(sizes, hotPart), cold: temperatureFor(sizes, coldPart), grain: sizes[0]}
	trial := none
	if p.trying {
		trial, c.work = p.trials%3, int64(trialPart*float64(p.work))
	}
	if trial == 1 || trial == 0 && c.method == pricing {
		c.method = p.other
	}
	switch c.method {
	case squeezing:
		c.hot, c.cold, c.guidance = squeezeFactor*c.hot, squeezeFactor*c.cold, 1
		return c
	case pricing:
		return c
	case keeping:
		c.hot *= keepingHeat
	}
	if c.hot = p.heat * max(c.hot, barrierPart*p.barrier); p.frozen > 0 {
		c.cold = min(max(p.frozen, c.cold/2), c.hot/3)
	}
	switch c.guidance = guidance; {
	case trial == 0:
		c.hot, c.guidance = math.Sqrt(c.hot*c.cold), 0
	case trial == 2 || p.frozen == 0 || p.melting:
		c.hot = max(2*c.hot, temperatureFor(sizes, meltingPart))
	}
	return c
}

// learn takes a cycle's outcome, and whether that improved on the best.
func (p *planner) learn(c cycle, o outcome, improved bool) {
	if o.cost != unlimited && c.method != squeezing {
		p.frozen = math.Sqrt(cmp.Or(p.frozen, frozenPart*o.foundAt) * frozenPart * o.foundAt)
	}
	if p.trying {
		if improved && c.method == p.other && p.usual != pricing {
			p.usual, p.other = p.other, p.usual
		}
		p.melting = improved && p.trials%3 == 2
		p.trials, p.trying = p.trials+1, false
		return
	}
	if o.violations > 0 && c.method == tolerating {
		p.barrier = math.Exp(o.logWeights / o.violations)
	}
	// Behind another worker's solution, cycles that gain on each other are worth lengthening.
	gaining, factor := improved || o.cost < p.record, slowGrowth
	if gaining {
		factor = growth
	}
	p.record, p.melting = min(p.record, o.cost), false
	p.trying, p.work = !gaining, int64(min(float64(p.work)*factor, 1e15))
}
