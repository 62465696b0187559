package local

import (
	"math"
	"slices"
)

// The two-stage exchange of NuMVC (Cai, Su, Luo and Sattar, 2013), with its
// weights that are forgotten and its configuration checking, for any budget.

const (
	// dropSample is how many savings a step compares, at most.
	dropSample = 64
	// repairsPerStep bounds the repairs that follow one saving.
	repairsPerStep = 4
)

// exchange is the tactic for costs that are all prices. It keeps the cost within
// the limit by splitting a swap in two: make the saving that does least harm for
// its size, then spend it on a random violated constraint. Whatever stays
// violated gets heavier.
type exchange struct {
	repaired variable // by the last repair, which must not be undone at once
	gain     float64  // of all weights
	patience float64  // the gain at which weights fade

	// candidateList is nil unless conflicts are the only constraints.
	candidateList *candidateList
}

func newExchange(m *Model) *exchange {
	constraints := len(m.conflicts.Items)/2 + int(m.hard.members.Len()) + len(m.linear.disjunctions)
	e := &exchange{repaired: none, patience: float64(constraints) * min(float64(m.variables())/2, 1000)}
	if m.hard.members.Len() == 0 && len(m.linear.sums) == 0 {
		e.candidateList = &candidateList{}
	}
	return e
}

func (e *exchange) step(s *state, limit int64) {
	if to := e.bestSaving(s); to != none {
		e.move(s, to)
	} else {
		s.clock++
	}
	e.repaired = none
	for range repairsPerStep {
		if s.broken.Len() == 0 || s.cost > limit {
			return
		}
		to := e.bestRepair(s, s.broken.Draw(&s.random))
		if to == none || s.cost+s.prices[to]-s.prices[s.taken[s.owner[to]]] > limit {
			return
		}
		e.move(s, to)
		e.repaired = s.owner[to]
		for _, id := range s.broken.Items() {
			s.bump(id)
		}
		if e.gain += float64(s.broken.Len()); e.gain > e.patience {
			e.gain = s.forget(0.3)
			if e.candidateList != nil {
				e.candidateList.refill(s)
			}
		}
		if float64(limit-s.cost) < s.leastCost {
			return
		}
	}
}

func (e *exchange) move(s *state, to slot) {
	from := s.taken[s.owner[to]]
	s.moveAndForbid(to, 1)
	if e.candidateList != nil {
		e.candidateList.moved(s, from)
	}
}

// choice is the least harmful move so far; the longest unmoved variable wins ties.
type choice struct {
	to      slot
	harm    float64
	movedAt int64
}

func noChoice() choice { return choice{to: none, harm: math.MaxFloat64} }

func (c *choice) offer(s *state, to slot, harm float64) {
	if harm <= c.harm {
		if movedAt := s.movedAt[s.owner[to]]; harm < c.harm || movedAt < c.movedAt {
			*c = choice{to, harm, movedAt}
		}
	}
}

// bestSaving returns the move that adds least to the score for each unit that it
// saves, of all or of a sample.
func (e *exchange) bestSaving(s *state) slot {
	if e.candidateList != nil {
		if to := e.candidateList.best(s, e.repaired); to != none {
			return to
		}
	}
	best, paying := noChoice(), s.paying.Items()
	for i := range min(len(paying), dropSample) {
		if len(paying) > dropSample {
			i = s.random.Intn(len(paying))
		}
		v := paying[i]
		for to := s.first[v]; to < s.first[v+1] && v != e.repaired; to++ {
			if saving := s.prices[s.taken[v]] - s.prices[to]; saving > 0 {
				best.offer(s, to, s.delta(to)/float64(saving))
			}
		}
	}
	return best.to
}

// bestRepair returns the repair that gains most for its price. It prefers the
// variables whose surroundings have changed since they last moved.
func (e *exchange) bestRepair(s *state, id constraint) slot {
	s.candidates.clear()
	s.listRepairs(id)
	fresh, stale := noChoice(), noChoice()
	offer := func(to slot) {
		from := s.taken[s.owner[to]]
		harm := s.delta(to) / max(float64(s.prices[to]-s.prices[from]), s.leastCost/2)
		switch {
		case harm > fresh.harm:
		case s.tabu[to] <= s.clock && s.configurationChanged(from):
			fresh.offer(s, to, harm)
		default:
			stale.offer(s, to, harm)
		}
	}
	for _, v := range s.candidates.leaving {
		for to := s.first[v]; to < s.first[v+1]; to++ {
			if !s.active[to] {
				offer(to)
			}
		}
	}
	for _, to := range s.candidates.entering {
		offer(to)
	}
	if fresh.to != none {
		return fresh.to
	}
	return stale.to
}

// configurationChanged reports whether a neighbour of a taken slot has moved since its
// variable did. Sums are too wide to tell, and count as changed.
func (s *state) configurationChanged(at slot) bool {
	since := s.movedAt[s.owner[at]]
	moved := func(other slot) bool { return s.movedAt[s.owner[other]] > since }
	return since == 0 || len(s.linear.sums) > 0 || slices.ContainsFunc(s.conflicts.Of(at), moved) ||
		slices.ContainsFunc(s.hard.bySlot.Of(at), func(id int32) bool { return slices.ContainsFunc(s.hard.members.Of(id), moved) })
}
