package local

import (
	"cmp"
	"context"
	"slices"
)

// Greedy construction of the first assignment.

// startGreedily gives each variable in turn the slot that violates least.
func (s *state) startGreedily(ctx context.Context) error {
	if s.prices != nil {
		s.costWeight = 0.5 / s.greatestCost
	}
	for i, v := range s.startOrder() {
		if i%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		scores := s.scores(v)
		best, ties := 0, 0
		for at, score := range scores {
			if score < scores[best] {
				best, ties = at, 1
			} else if score == scores[best] && !s.packs(v) {
				if ties++; s.random.Intn(ties) == 0 {
					best = at
				}
			}
		}
		s.take(s.first[v] + slot(best))
	}
	s.costWeight = 0
	return nil
}

// packs reports whether v does best with its first free slot: among conflicts, that
// leaves the later slots open for the variables to come.
func (s *state) packs(v variable) bool { return s.width(v) > 2 && len(s.conflicts.Of(s.first[v])) > 0 }

// startOrder is random, but by the number of conflicts: the most constrained
// variables go first, unless cheap slots are at stake, of which most are had by
// giving them to the least constrained.
func (s *state) startOrder() []variable {
	order := make([]variable, s.variables())
	for v := range s.variables() {
		at := s.random.Intn(int(v) + 1)
		order[v], order[at] = order[at], v
	}
	if len(s.conflicts.Items) == 0 {
		return order
	}
	conflicts := func(v variable) uint32 { return s.conflicts.Starts[s.first[v+1]] - s.conflicts.Starts[s.first[v]] }
	slices.SortFunc(order, func(a, b variable) int { return cmp.Compare(conflicts(a), conflicts(b)) })
	if s.prices == nil {
		slices.Reverse(order)
	}
	return order
}
