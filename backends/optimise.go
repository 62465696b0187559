package backends

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
)

// firstStage is the work, in about nanoseconds, that a rank gets before the
// next has its turn. Each pass over the ranks triples it: a stage starts its
// workers afresh, so a slower growth would waste more.
const firstStage, stageGrowth = 200_000_000, 3

// optimise is lexicographic optimisation: a stage for each rank, with the higher
// ones held to their best costs. A back end that can pause does not wait for a
// proof before it turns to the lower ranks, and comes back for it.
func (s *search) optimise(ctx context.Context, theory *plcc.Theory) error {
	g, whole := s.gate, hybrid.Of(theory)
	ranks := len(g.bounds)
	if ranks == 1 {
		_, err := s.optimiseRank(ctx, theory, nil, 0)
		return err
	}
	if !s.has(pauses) && !s.has(complete) {
		// Without proofs or pauses it would never leave the first rank.
		if scaled, err := lower.Theory(ctx, theory); err == nil {
			return s.optimiseScaled(ctx, scaled)
		}
	}
	settledUnder := make([][]int64, ranks) // by rank: the costs down to it, when its stage was exhausted
	for work := int64(firstStage); ; work = min(stageGrowth*work, plcc.MaxSum/stageGrowth) {
		paused := false
		for rank := 0; rank < ranks && ctx.Err() == nil; rank++ {
			if g.best != nil && slices.Equal(settledUnder[rank], g.costs[:rank+1]) {
				g.raiseBound(rank, g.costs[rank])
				continue
			}
			if g.goodEnough(rank) {
				continue
			}
			held := g.costs[:rank]
			stage, err := lower.Build(whole.Stage(held), theory)
			if err != nil {
				return err
			}
			limit := work
			if !s.has(pauses) || rank == ranks-1 && !paused || !s.has(complete) && s.tries(ctx) > 0 {
				limit = 0
			}
			exhausted, err := s.optimiseRank(ctx, stage, held, limit)
			if err != nil || g.exhausted {
				return err
			}
			switch {
			case g.improvedOn(held):
				rank, paused = rank-1, true // the same rank again, under the new costs
			case exhausted:
				settledUnder[rank] = g.costs[:rank+1]
			case limit > 0 && !g.goodEnough(rank):
				paused = true
			}
			if g.best == nil {
				break
			}
		}
		if !paused || ctx.Err() != nil {
			return ctx.Err()
		}
	}
}

// optimiseRank improves the best solution at the rank that is the theory's objective,
// the first after those that it holds to their costs. It ends if one of those improves:
// the stage's own best solution may then be another, so its proof would not be of the best.
func (s *search) optimiseRank(outer context.Context, theory *plcc.Theory, held []int64, work int64) (exhausted bool, err error) {
	ctx, stop := context.WithCancel(outer)
	defer stop()
	g, rank := s.gate, len(held)
	t := task{work: work, found: func(a plcc.Assignment) bool { return g.improve(a) && !g.improvedOn(held) && !g.goodEnough(rank) }}
	t.bounded = func(bound int64) {
		if g.raiseBound(rank, bound); g.goodEnough(rank) || g.failure() != nil {
			stop()
		}
	}
	if exhausted, err = s.descend(ctx, theory, t); outer.Err() == nil && ended(ctx, err) {
		err = nil
	}
	exhausted = exhausted && !g.improvedOn(held)
	if exhausted && g.best == nil {
		g.exhausted = true
	} else if exhausted {
		g.raiseBound(rank, g.costs[rank])
	}
	return exhausted, err
}

// optimiseScaled improves the best solution on a theory whose one cost holds all ranks.
func (s *search) optimiseScaled(ctx context.Context, theory *plcc.Theory) error {
	g := s.gate
	exhausted, err := s.descend(ctx, theory, task{found: func(a plcc.Assignment) bool {
		more := false
		for rank, fine := 0, g.improve(a); fine && rank < len(g.costs); rank++ {
			more = more || !g.goodEnough(rank)
		}
		return more
	}})
	for rank := 0; exhausted && rank < len(g.costs); rank++ {
		g.raiseBound(rank, g.costs[rank])
	}
	g.exhausted = exhausted && g.best == nil
	return err
}

// descend finds ever better solutions of a theory with one rank. A back end that
// knows no objective is run again under a bound that only a better solution meets.
func (s *search) descend(ctx context.Context, theory *plcc.Theory, t task) (exhausted bool, err error) {
	if theory, err = s.digestible(ctx, theory); err != nil {
		return false, err
	}
	if s.has(optimises) {
		return s.round(ctx, theory, t)
	}
	budget, err := s.newBudget(ctx, theory)
	if err != nil {
		return false, err
	}
	limit := int64(plcc.MaxSum)
	for more := true; more; {
		bounded, err := budget.atMost(limit)
		if err != nil {
			return false, err
		}
		improved := false
		exhausted, err := s.round(ctx, bounded, task{found: func(a plcc.Assignment) bool {
			if improved, more = true, t.found(a); more {
				limit = theory.Cost(a) - 1
			}
			return false
		}})
		if err != nil || !improved {
			return exhausted, err
		}
	}
	return false, nil
}
