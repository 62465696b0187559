// Package lns is adaptive large-neighbourhood search (Shaw, 1998; Ropke and
// Pisinger, 2006): keep most of a solution, free the rest, and let a CDCL solver
// that stays alive look for a better one under a small budget.
package lns

import (
	"context"
	"math"

	"github.com/psc-lang/psc/backends/internal/solver/complete/cdcl"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// A neighbourhood gets leastBudget, and budgetPerLiteral for each literal of the
	// theory. A larger budget sees further, but tries fewer places.
	leastBudget, budgetPerLiteral = 2_000_000, 30
	// Each neighbourhood without a gain adds this part of the first budget.
	budgetGrowth = 0.002
	// longestQuery keeps the other workers from waiting long for their turns.
	longestQuery = 100_000_000
	// After patience neighbourhoods without a gain, every other one is a sideways
	// move: it forces a change and accepts an equal cost.
	patience = 20
	// firstSize is how many decisions an operator frees at first.
	firstSize = 12
	// resize is the factor by which a size follows success and failure, so that
	// about half of the neighbourhoods are searched to their end.
	resize = 1.12
	// memory is the part of an operator's record that outlasts one use of it.
	memory = 0.95
	// exploration is the part of the draws that ignores the records.
	exploration = 0.3
)

// operator is a way to choose what to free, with its size and its record.
type operator struct {
	scope      *scope
	order      order
	size       float64
	gains, use float64
}

type search struct {
	env       *portfolio.Env
	solver    *cdcl.Incremental
	space     *space
	operators []*operator

	cost     int64 // of space.current
	budget   float64
	failures int
}

// Work is the search as a worker. It needs a solution to start from.
func Work(ctx context.Context, env *portfolio.Env) error {
	if env.Theory.Sense() == plcc.Satisfy {
		return nil
	}
	skeleton := env.Theory.Skeleton()
	size := int64(skeleton.Hard().Size() + skeleton.Soft().Size() + env.Theory.NumAtoms())
	// Pay for setting up in advance: on a large theory, the others go first.
	if !env.Spend(setUpPerLiteral * size) {
		return nil
	}
	solver, err := cdcl.NewIncremental(ctx, env.Theory, env.Rand.Uint64())
	if err != nil {
		return err
	}
	s := &search{env: env, solver: solver, space: newSpace(env), cost: portfolio.NoCost, budget: float64(leastBudget + budgetPerLiteral*size)}
	for _, scope := range s.space.scopes {
		for _, order := range s.space.orders(scope) {
			s.operators = append(s.operators, &operator{scope: scope, order: order, size: firstSize})
		}
	}
	for more := len(s.operators) > 0; more && err == nil; {
		if best, cost := env.Incumbent.Best(); cost < s.cost {
			s.moveTo(best, cost)
		}
		more, err = s.step(ctx, s.draw())
	}
	return err
}

// setUpPerLiteral is about the work of loading the solver.
const setUpPerLiteral = 150

func (s *search) moveTo(solution *hybrid.Values, cost int64) {
	if cost < s.cost {
		s.failures = 0
		s.solver.Cap(cost)
	}
	s.cost = cost
	s.space.moveTo(solution)
}

// draw picks an operator, mostly in proportion to its recent gains for its use.
func (s *search) draw() *operator {
	random := &s.env.Rand
	rate := func(o *operator) float64 { return (o.gains + 0.01) / (o.use + 1) }
	if random.Float64() >= exploration {
		var total float64
		for _, o := range s.operators {
			total += rate(o)
		}
		at := random.Float64() * total
		for _, o := range s.operators {
			if at -= rate(o); at < 0 {
				return o
			}
		}
	}
	return s.operators[random.Intn(len(s.operators))]
}

// step searches one neighbourhood, and returns whether to go on.
func (s *search) step(ctx context.Context, o *operator) (more bool, err error) {
	query, changeable := s.space.neighbourhood(o.scope, o.order, int(o.size))
	sideways := s.failures > patience && s.failures%2 == 1 && len(changeable) > 0
	query.Most = s.cost - 1
	if sideways {
		query.Most, query.Lits = s.cost, append(query.Lits, -changeable[s.env.Rand.Intn(len(changeable))])
	}
	budget := int64(min(s.budget*(1+budgetGrowth*float64(s.failures)), max(longestQuery, s.budget)))
	before, used := s.cost, int64(0)
	s.failures++
	var answer cdcl.Answer
	for query.Work = budget; query.Work > 0; query.Work = budget - used {
		query.Near = s.space.current
		if answer, err = s.solver.Solve(ctx, query); err != nil {
			return false, err
		}
		if used += answer.Work; !s.env.Spend(answer.Work+s.space.collectWork()) && answer.Solution == nil {
			return false, nil
		}
		if answer.Solution == nil {
			break
		}
		values := s.env.Theory.Evaluate(answer.Solution)
		s.moveTo(values, values.Cost())
		s.env.Incumbent.Claim(s.env.Name, values.Atoms, s.cost)
		query.Most = s.cost - 1
		s.space.work += s.space.evaluation
		used /= 2 // a neighbourhood that gives is worth more
	}
	if answer.Exhausted && answer.Unconditional {
		s.env.Incumbent.RaiseBound(s.env.Name, query.Most+1)
		return false, nil
	}
	o.gains, o.use = memory*o.gains, memory*o.use+float64(used)/float64(budget)
	if s.cost < before {
		o.gains++
	}
	if !answer.Exhausted {
		o.size = math.Max(o.size/resize, 2)
	} else if !sideways {
		o.size = math.Min(o.size*resize, float64(len(o.scope.units)+1))
	}
	return s.env.Spend(0), nil
}
