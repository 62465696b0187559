package local

// Focused tabu search with constraint weights, which are raised at a local minimum
// and smoothed as in PAWS (Thornton, Pham, Bain and Ferreira, 2004).

const (
	// plateauOdds in 100 sideways moves leave the constraint's weight alone.
	plateauOdds = 15
	// savingsSample is how many sources of cost a step from a solution looks at.
	savingsSample = 12
	// The weight of a mean cost rises and fades by these, and keeps above the last.
	costRise, costFade, leastCostLevel = 0.25, 0.9, 0.01
	// moveTime is how many steps without a move take as long as one with.
	moveTime = 3
)

// repair is the general tactic. It draws a violated constraint, makes the best
// move for it that is not tabu, and makes it heavier if that is no gain. When
// none is violated, the cost plays the constraint.
type repair struct {
	sweep
	rises     int     // since the weights last faded
	swaps     *swaps  // nil if every move is single
	costLevel float64 // the weight of a mean cost
}

func newRepair(m *Model, swaps *swaps) *repair {
	return &repair{sweep: newSweep(int(m.variables())), costLevel: 1, swaps: swaps}
}

func (r *repair) step(s *state, _ int64) {
	if s.prices != nil {
		s.costWeight = r.costLevel / s.meanCost
	}
	s.candidates.clear()
	id := constraint(none)
	if s.broken.Len() > 0 {
		id = s.broken.Draw(&s.random)
		s.listRepairs(id)
	} else {
		for range savingsSample {
			s.listSavings()
		}
	}
	to, reply, delta := r.best(s)
	gains := delta < 0 || delta == 0 && s.random.Intn(100) < plateauOdds
	if !gains {
		r.press(s, id)
	}
	time := int64(moveTime)
	if to == none || r.cautious && !gains {
		s.clock++
		time = 1
	} else {
		r.move(s, to, reply)
	}
	if trapped := r.pass(time, s.standing()); trapped {
		for v := range s.variables() {
			s.move(s.randomSlot(v))
		}
	}
}

func (r *repair) best(s *state) (to, reply slot, delta float64) {
	if r.swaps != nil {
		return r.swaps.best(s)
	}
	to, delta = s.bestCandidate()
	return to, none, delta
}

func (r *repair) move(s *state, to, reply slot) {
	tenure := 0
	if !r.cautious {
		tenure = 2 + s.random.Intn(3)
	}
	if reply != none {
		s.moveAndForbid(reply, 2*tenure)
		tenure *= 2
	}
	s.moveAndForbid(to, tenure)
}

// press raises the weight of a constraint, or of the cost.
func (r *repair) press(s *state, id constraint) {
	if id != none {
		s.bump(id)
	} else {
		r.costLevel = min(r.costLevel+costRise, maxWeight)
	}
	if r.rises++; r.rises >= r.memory {
		r.rises = 0
		r.costLevel = max(r.costLevel*costFade, leastCostLevel)
		s.forget(0.99)
	}
}
