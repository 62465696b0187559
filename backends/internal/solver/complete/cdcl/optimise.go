package cdcl

import (
	"context"
	"math"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

// Short turns waste less on the wrong kind of search, and long ones let it finish.
const (
	firstTurn      = 1 << 19 // ticks; each round of turns is half as long again
	turnPerLiteral = 16      // more ticks, so that a turn holds several descents
)

// A strategy says from which ends the gap is closed, in turns.
var strategies = map[string]struct{ below, above bool }{
	"":        {true, true},
	"core":    {true, false},
	"improve": {false, true},
}

// optimiser closes the gap between two bounds on one solver. The solver keeps
// every solution that costs less than upper, so once it has none, or the lower
// bound reaches upper, the best solution is optimal.
type optimiser struct {
	*search
	ctx context.Context

	// cost starts as the theory's objective. Cores move weight from its terms
	// to its constant, which is therefore the lower bound.
	cost  objective
	cores coreSearch
	// descent is nil unless the cost is an integer. Then cost has no terms.
	descent *descent

	upper int64
	best  *hybrid.Values
	// cheaper guards the bounds. A search for cores assumes it false: the
	// bounds would make its cores large and its satisfiable calls hard.
	cheaper      plcc.Lit
	original     *bound // on the theory's objective
	reformulated *bound // on cost, as it was at the start of a turn
	improveTurns int
	guided       bool

	turnEnd int64 // in ticks
	refuted bool
	stopped bool
}

func optimise(ctx context.Context, s *search) (exhausted bool) {
	o := &optimiser{search: s, ctx: ctx, upper: math.MaxInt64, turnEnd: math.MaxInt64}
	length, skeleton := s.turn, s.model.Theory.Skeleton()
	if length == 0 {
		length = firstTurn + turnPerLiteral*int64(skeleton.Hard().Size()+skeleton.Soft().Size())
	}
	turns := o.prepare()
	if turns == nil {
		return false
	}
	s.solver.SetHook(min(exchangeTicks, length), o.hook)
	if values := s.start(); values != nil && values.Satisfied() {
		o.report(values)
	}
	if o.hook() && o.best == nil {
		o.solve(math.MaxInt64)
	}
	if o.descent == nil && len(turns) == 1 && s.job.Strategy != "core" {
		s.solver.AddClause(o.cheaper)
	}
	for ; o.open(); length += min((length+1)/2, math.MaxInt32) {
		for _, turn := range turns {
			o.turnEnd = o.Work() + length
			turn()
		}
	}
	o.publishLowerBound()
	return o.proved()
}

// prepare reads the objective, and returns the kinds of search that take turns on it;
// none if the context has ended or the solver has failed.
func (o *optimiser) prepare() (turns []func()) {
	cost := o.model.Objective()
	o.solver.Propagate()
	if !o.open() {
		return nil
	}
	below, above := o.raiseLowerBound, o.improve
	if wide(o.solver, cost) {
		o.descent = &descent{Total: o.model.Total(cost), unit: o.model.Grain(), rise: math.MaxInt64, patience: 1}
		o.cost.constant, below, above = o.descent.Least(o.solver), o.ascend, o.descend
	} else {
		o.cost, o.cheaper = inLiterals(o.solver, cost), o.solver.NewAtoms(1)
		if o.ctx.Err() != nil { // each of these steps is long for millions of terms
			return nil
		}
		o.original = newBound(o.solver, o.cost, o.cheaper)
		if o.ctx.Err() != nil {
			return nil
		}
		o.solver.Prefer(wishes(o.cost.terms))
	}
	o.publishLowerBound()
	strategy := strategies[o.job.Strategy]
	if strategy.below && (!strategy.above || technique.Cores.On(o.ctx)) {
		turns = append(turns, below)
	}
	if strategy.above {
		turns = append(turns, above)
	}
	return turns
}

// Work returns the solver's ticks so far.
func (o *optimiser) Work() int64 { return o.solver.Work() }

func (o *optimiser) proved() bool { return o.refuted || o.cost.constant >= o.upper }

// open reports whether the optimisation goes on.
func (o *optimiser) open() bool {
	return !o.proved() && !o.stopped && o.ctx.Err() == nil && o.solver.Err() == nil
}

// inTurn reports whether the current kind of search goes on.
func (o *optimiser) inTurn() bool { return o.open() && o.Work() < o.turnEnd }

func (o *optimiser) hook() (more bool) {
	if o.partners != nil {
		o.partners.meet(o.search, o)
	}
	return o.inTurn()
}

// take learns of the partners' best solution, which may be nil, and of their bound.
func (o *optimiser) take(best *hybrid.Values, cost, bound int64) {
	if cost < o.upper {
		o.adopt(best, cost)
		o.model.MoveTo(best)
		if o.guided {
			o.follow(best)
		}
	}
	if o.descent != nil {
		o.cost.constant = max(o.cost.constant, bound)
	}
}

// follow makes decisions stay near a solution, or frees them for nil.
func (o *optimiser) follow(solution *hybrid.Values) {
	o.guided = solution != nil && technique.SolutionGuide.On(o.ctx)
	if !o.guided {
		solution = nil
	}
	o.model.Guide(solution)
}

// solve runs the solver, and takes note of a solution or a refutation.
func (o *optimiser) solve(conflicts int64, assumptions ...plcc.Lit) sat.Status {
	if !o.open() {
		return sat.Unknown
	}
	status := o.solver.SolveWithin(o.ctx, assumptions, conflicts)
	switch {
	case status == sat.Satisfiable:
		o.report(o.model.Theory.Evaluate(o.model.Solution()))
	case status == sat.Unsatisfiable && len(o.solver.Core()) == 0:
		o.refuted = true
	}
	return status
}

func (o *optimiser) report(solution *hybrid.Values) {
	if cost := solution.Cost(); cost < o.upper {
		o.latest = cost
		o.stopped = !o.job.Found(solution.Atoms)
		o.adopt(solution, cost)
	}
}

// adopt makes a solution the best.
func (o *optimiser) adopt(solution *hybrid.Values, cost int64) {
	o.upper, o.best = cost, solution
	if o.descent != nil {
		o.solver.Require(o.descent.AtMost(o.solver, cost-1))
		return
	}
	o.original.keepBelow(o.solver, cost)
	if o.reformulated != nil {
		o.reformulated.keepBelow(o.solver, cost)
	}
}

func (o *optimiser) publishLowerBound() {
	if o.descent != nil {
		o.cost.constant = max(o.cost.constant, o.descent.Least(o.solver))
	}
	switch {
	case !o.proved():
		o.job.RaiseBound(o.cost.constant)
	case o.best != nil:
		o.job.RaiseBound(o.upper)
	}
}
