package backends

import (
	"context"
	"math"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// budget is a theory without its objective, to which a bound on the cost can be added.
type budget struct {
	relaxed   *plcc.Theory
	fixedCost int64
	penalties plcc.Card // each literal is true when its soft clause is violated
	rule      plcc.Rule // the objective's first rule, to blame for the bound
}

func (s *search) newBudget(ctx context.Context, theory *plcc.Theory) (*budget, error) {
	b := theory.WithoutObjective().Extend()
	result := &budget{fixedCost: theory.FixedCost(), penalties: plcc.Card{Lo: math.MinInt64}}
	soft := theory.Soft()
	for run := range soft.Runs() {
		if run.Start == 0 {
			result.rule = theory.Rules()[run.Rule]
		}
		b.SetRule(theory.Rules()[run.Rule])
		for i := run.Start; i < run.End; i++ {
			if i%4096 == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			result.penalties.Lits = append(result.penalties.Lits, violation(b, soft, i))
			result.penalties.Weights = append(result.penalties.Weights, theory.Penalty(i))
		}
	}
	s.budgetRule = &result.rule
	var err error
	result.relaxed, err = b.Theory()
	return result, err
}

// violation returns a literal that the violation of soft clause i makes true.
func violation(b *plcc.Builder, soft *plcc.Clauses, i int) plcc.Lit {
	lits := soft.Lits(i)
	if len(lits) == 1 && soft.NumCards(i) == 0 {
		return -lits[0]
	}
	violated := b.AddAtoms(1)
	b.Add(append(slices.Clip(lits), violated), slices.Collect(soft.Cards(i))...)
	return violated
}

// atMost is [budget.atMost], for one use.
func (s *search) atMost(ctx context.Context, theory *plcc.Theory, limit int64) (*plcc.Theory, error) {
	b, err := s.newBudget(ctx, theory)
	if err != nil {
		return nil, err
	}
	return b.atMost(limit)
}

// atMost returns the theory of the solutions that cost no more than limit.
func (b *budget) atMost(limit int64) (*plcc.Theory, error) {
	bound := b.penalties
	bound.Hi = limit - b.fixedCost
	extended := b.relaxed.Extend()
	extended.SetRule(b.rule)
	extended.Add(nil, bound)
	return extended.Theory()
}
