package local

import "math"

// A score is the weight of the violated hard constraints, a sum counting by its
// distance from its bounds, plus costWeight times the cost. Lower is better.

// scores returns a score for each slot of v, exact up to a common constant. It
// is valid until the next call or move.
func (s *state) scores(v variable) []float64 {
	first, end := s.first[v], s.first[v+1]
	s.work += 10 + int64(end-first)
	if len(s.sums) == 0 && s.costWeight == 0 {
		return s.violation[first:end]
	}
	s.scratch = append(s.scratch[:0], s.violation[first:end]...)
	scores := s.scratch
	if s.costWeight != 0 {
		for i, expense := range s.expense[first:end] {
			scores[i] += s.costWeight * float64(expense)
		}
	}
	if len(s.sums) > 0 {
		s.offsetSums(s.taken[v], -1)
		for i := range scores {
			scores[i] += s.sumScore(first + slot(i))
		}
		s.offsetSums(s.taken[v], 1)
	}
	return scores
}

// delta returns by how much a move would raise the score.
func (s *state) delta(to slot) float64 {
	from := s.taken[s.owner[to]]
	s.work += 10
	delta := s.violation[to] - s.violation[from]
	if s.costWeight != 0 {
		delta += s.costWeight * float64(s.expense[to]-s.expense[from])
	}
	if len(s.sums) > 0 {
		s.offsetSums(from, -1)
		delta += s.sumScore(to) - s.sumScore(from)
		s.offsetSums(from, 1)
	}
	return delta
}

// offsetSums is shiftSums for a moment's trial: it changes the values alone.
func (s *state) offsetSums(at slot, sign int64) {
	if at == none {
		return
	}
	for _, t := range s.linear.plain.Of(at) {
		s.sums[t.index].value += sign * t.weight
	}
	for _, t := range s.linear.other.Of(at) {
		s.sums[t.index].value += sign * t.weight
	}
}

// sumScore returns what the disjunctions add to the score when a slot is taken,
// its variable's terms being out of the sums.
func (s *state) sumScore(at slot) (score float64) {
	plain, other := s.linear.plain.Of(at), s.linear.other.Of(at)
	s.work += 4 + 3*int64(len(plain)) + 15*int64(len(other))
	for _, t := range plain {
		sum := &s.sums[t.index]
		score += float64(sum.factor) * float64(sum.distance(sum.value+t.weight)-sum.distance(sum.value))
	}
	// The terms of one disjunction are neighbours.
	for len(other) > 0 {
		id := s.sums[other[0].index].disjunction
		d := &s.linear.disjunctions[id]
		before, after := math.Inf(1), math.Inf(1)
		for index := d.start; index < d.end; index++ {
			sum := &s.sums[index]
			value := sum.value
			if len(other) > 0 && other[0].index == index {
				value, other = value+other[0].weight, other[1:]
			}
			if gap := float64(sum.factor) * float64(sum.distance(sum.value)); gap < before {
				before = gap
			}
			if gap := float64(sum.factor) * float64(sum.distance(value)); gap < after {
				after = gap
			}
		}
		switch {
		case d.penalty == 0:
			score += s.weights[id] * (after - before)
		case before == 0 && after > 0:
			score += s.costWeight * float64(d.penalty)
		case before > 0 && after == 0:
			score -= s.costWeight * float64(d.penalty)
		}
	}
	return score
}
