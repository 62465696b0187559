package anneal

// Adaptive penalties, as in the strategic oscillation of Yagiura, Ibaraki and
// Glover (2004). A constraint that stays violated gets heavier, and one that
// holds gets lighter, so that the search crosses infeasible ground and returns.

import "math"

// Weights are in temperatures, for one usual step out of range.
const (
	// Until there is a solution, the least weight rises over each cycle from
	// firstWeight to lastWeight. Lighter explores more, and settles less.
	firstWeight = 5.0
	lastWeight  = 12.0
	lightest    = 3.0
	// stiff is a weight that no gain outweighs.
	stiff    = 1e6
	heaviest = 1e12
	// A family's weight is steered to leave so many of it violated, when a cycle
	// begins and when it ends. More gives shorter ways, and fewer solutions.
	toleratedHot  = 5.0
	toleratedCold = 0.05
	// familyRate and ownRate, times the pace, are the steps of a family's weight
	// and of a violated constraint's. Faster follows better, and overshoots.
	familyRate = 0.3
	ownRate    = 0.6
	// sharers is how many violated constraints get a whole step each.
	sharers = 1.5
	// ownDecay is the step of a constraint that holds, as a part of ownRate.
	ownDecay = 0.6
	// urgency speeds the rise of a violated constraint until there is a solution.
	urgency = 3.0
	// A soft constraint's price is multiplied likewise, as in guided local search
	// (Voudouris and Tsang, 1999): by up to softMost, which falls to 1 over a cycle.
	// More leaves local minima sooner, and for worse ones.
	softRate  = 4.0
	softDecay = 0.15
	softMost  = 4.0
)

type weights struct {
	own    []float32 // by constraint; for a soft one, the factor of its price
	family []float64 // the least for each constraint of a family
	size   []int32   // by family
	broken []int32   // by family: scratch
}

// reweigh adapts the weights, after the temperature was divided by cooling.
func (s *search) reweigh(cooling float64) {
	s.reweighFamilies(cooling)
	w, down, temperature := &s.weights, float32(cooling*(1-s.ownStep()*ownDecay)), float32(s.temperature)
	softStep := min(softRate*s.pace, 0.5)
	softUp, softDown, most := float32(1+softStep), float32(1-softStep*softDecay), float32(s.mostSoftFactor())
	for i := range s.constraints {
		switch c, r, own := &s.constraints[i], &s.rules[i], &w.own[i]; r.role {
		case hard:
			if c.distance(c.sum) == 0 {
				*own *= down
			}
			if least := float32(w.family[r.family]); *own < least {
				*own = least
			}
			c.under = *own * temperature / float32(r.unit)
			c.over = c.under
		case guide:
			c.over = float32(s.guidance * s.costWeight * float64(r.overPrice))
		case soft:
			if c.distance(c.sum) > 0 {
				*own *= softUp
			} else {
				*own *= softDown
			}
			if *own > most {
				*own = most
			} else if *own < 1 {
				*own = 1
			}
			weight := *own * float32(s.costWeight)
			c.under, c.over = weight*float32(r.underPrice), weight*float32(r.overPrice)
		}
	}
	s.work += 4*int64(len(s.constraints)) + 20*int64(len(w.family))
}

// lighten makes all weights the least.
func (s *search) lighten() {
	clear(s.weights.own)
	clear(s.weights.family)
	s.reweigh(1)
}

// mostSoftFactor is 1 where the costly constraints outnumber the tokens: to raise
// them all would only be to cool.
func (s *search) mostSoftFactor() float64 {
	tokens := 1
	for _, g := range s.grids {
		tokens += len(g.tokens)
	}
	return math.Pow(softMost, (1-s.progress*s.progress)*max(0, 1-float64(s.costly.Len())/float64(tokens)))
}

func (s *search) ownStep() float64 { return min(ownRate*s.pace, 0.5) }

// raiseViolated makes violated constraints heavier. They share a step, as they share the search's attention.
func (s *search) raiseViolated() {
	violated := s.violated.Items()
	step := s.ownStep() * min(1, sharers/float64(len(violated)))
	if !s.solved {
		step *= urgency
	}
	up := float32(1 + step)
	for _, i := range violated {
		if c, own := &s.constraints[i], &s.weights.own[i]; *own < heaviest {
			*own, c.under, c.over = *own*up, c.under*up, c.over*up
		}
	}
	s.work += 4 * int64(len(violated))
}

func (s *search) reweighFamilies(cooling float64) {
	w := &s.weights
	clear(w.broken)
	for _, i := range s.violated.Items() {
		w.broken[s.rules[i].family]++
		if s.progress > 0.5 && w.own[i] > 0 {
			s.outcome.logWeights += math.Log(float64(w.own[i]) * s.temperature)
			s.outcome.violations++
		}
	}
	part := math.Pow(toleratedCold/toleratedHot, s.progress)
	if s.progress > 1-quench {
		part = 0
	}
	for f, broken := range w.broken {
		if !s.solved {
			w.family[f] = firstWeight * math.Pow(lastWeight/firstWeight, s.progress)
			continue
		}
		if s.method == keeping || s.method == pricing {
			w.family[f] = stiff
			continue
		}
		tolerated := part * min(toleratedHot, float64(w.size[f])/2)
		excess := (min(float64(broken), 2+2*tolerated) - tolerated) / max(tolerated, 0.5)
		w.family[f] = min(max(w.family[f]*cooling*math.Exp(familyRate*s.pace*excess), lightest), heaviest)
	}
}

// aimGuides makes the operands of each maximum aim just below its value.
func (s *search) aimGuides() {
	for _, i := range s.guides {
		c := &s.constraints[i]
		s.held[i].sum = c.lo
		if c.distance(c.sum) > 0 {
			s.costly.Remove(i)
		}
		c.hi = max(s.nodes[s.rules[i].maximum].sum-1, c.lo)
		s.hold(i)
	}
}
