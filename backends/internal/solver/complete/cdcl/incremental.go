package cdcl

import (
	"cmp"
	"context"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/backends/internal/solver/complete/lcg"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// Incremental answers many questions on one theory with one solver, as a
// large-neighbourhood search asks them.
type Incremental struct {
	model       *lcg.Model
	total       lcg.Total
	assumptions *lcg.Assumptions
	reported    int64 // of the solver's effort
}

// Query asks for one solution. An assumption on an atom or a quantity that is no
// decision binds only in the directions that the theory itself constrains it.
type Query struct {
	Most   int64 // the highest cost; it may rise and fall between queries
	Lits   []plcc.Lit
	Ranges []Range
	Orders []Order
	Near   *hybrid.Values // unless nil, decisions follow it
	Work   int64          // the budget, in the units of a portfolio
}

// Range says that a quantity is from Lo to Hi.
type Range struct {
	Var    hybrid.Var
	Lo, Hi int64
}

// Order says that After is at least Before plus Gap. Both are starts of tasks.
// It is quickest if they share a disjoint resource, and Gap is the first one's length.
type Order = lcg.Order

// Answer has no solution and is not exhausted if the budget ran out.
type Answer struct {
	Solution  plcc.Assignment // its decisions; the next query overwrites it
	Exhausted bool
	// Unconditional says that no solution costs at most Most, whatever is assumed.
	Unconditional bool
	Work          int64 // since the last answer; loading is not counted
}

// NewIncremental loads a theory of at most one rank.
func NewIncremental(ctx context.Context, theory *hybrid.Theory, seed uint64) (*Incremental, error) {
	model, err := lcg.Load(ctx, sat.New(sat.Options{Seed: seed}), theory, lcg.Options{Costs: true})
	if err != nil {
		return nil, err
	}
	total := model.Total(model.Objective())
	return &Incremental{model: model, total: total, assumptions: model.NewAssumptions(), reported: model.Solver.Effort()}, cmp.Or(model.Solver.Err(), ctx.Err())
}

// Cap promises that no query will allow a higher cost, which speeds them all.
func (in *Incremental) Cap(most int64) {
	in.model.Solver.Require(in.total.AtMost(in.model.Solver, most))
}

// Solve answers a query. When ctx ends, the error may be its own.
func (in *Incremental) Solve(ctx context.Context, q Query) (Answer, error) {
	solver, assume := in.model.Solver, in.assumptions
	assume.Bound(in.total.AtMost(solver, q.Most))
	for _, l := range q.Lits {
		assume.Lit(l)
	}
	for _, r := range q.Ranges {
		assume.Range(r.Var, r.Lo, r.Hi)
	}
	for _, order := range q.Orders {
		assume.Order(order)
	}
	in.model.Guide(q.Near)
	var answer Answer
	switch assume.Solve(ctx, sat.Ticks(q.Work)) {
	case sat.Satisfiable:
		answer.Solution = in.model.Solution()
	case sat.Unsatisfiable:
		answer.Exhausted = true
		answer.Unconditional = solver.Refuted() || in.total.Least(solver) > q.Most || len(q.Lits)+len(q.Ranges)+len(q.Orders) == 0
	}
	setUp := 16*(len(q.Lits)+len(q.Ranges)) + 64*len(q.Orders) + 2*solver.NumAtoms()
	effort := solver.Effort()
	answer.Work, in.reported = effort-in.reported+int64(setUp), effort
	return answer, solver.Err()
}
