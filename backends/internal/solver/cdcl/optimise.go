package cdcl

import (
	"context"
	"math"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	firstTurn      = 1 << 19 // ticks; each round of turns is half as long again
	turnPerLiteral = 16      // more ticks, so that a turn holds several descents
	hookInterval   = 1 << 16
)

// A strategy is the kinds of search that take turns.
var strategies = map[string][]func(*optimiser){
	"":        {(*optimiser).raiseLowerBound, (*optimiser).improve},
	"core":    {(*optimiser).raiseLowerBound},
	"improve": {(*optimiser).improve},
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

	upper         int64
	best          plcc.Assignment
	initialWishes []plcc.Lit
	// cheaper guards the bounds. A search for cores assumes it false: the
	// bounds would make its cores large and its satisfiable calls hard.
	cheaper      plcc.Lit
	original     *bound // on the theory's objective
	reformulated *bound // on cost, as it was at the start of a turn
	improveTurns int

	turnEnd int64 // in ticks
	refuted bool
	stopped bool
}

// optimise takes the length of the first turns, in ticks.
func optimise(ctx context.Context, s *search, length int64) (exhausted bool) {
	o := &optimiser{search: s, ctx: ctx, upper: math.MaxInt64, turnEnd: math.MaxInt64}
	if o.cost, o.cheaper = relax(ctx, s.solver, s.job.Theory), s.solver.NewAtoms(1); !o.open() {
		return false
	}
	o.original, o.initialWishes = newBound(s.solver, o.cost, o.cheaper), wishes(o.cost.terms)
	o.publishLowerBound()
	interval := min(hookInterval, length)
	if s.link.Exchange != nil {
		interval = min(interval, s.link.Every)
	}
	s.solver.SetHook(interval, o.hook)

	s.solver.Prefer(o.initialWishes)
	o.solve(nil, math.MaxInt64)
	if s.job.Strategy == "improve" {
		s.solver.Add([]plcc.Lit{o.cheaper})
	}
	for ; o.open(); length += (length + 1) / 2 {
		for _, turn := range strategies[s.job.Strategy] {
			o.turnEnd = o.Work() + length
			turn(o)
		}
	}
	o.publishLowerBound()
	return o.proved()
}

func (o *optimiser) proved() bool { return o.refuted || o.cost.constant >= o.upper }

// open reports whether the optimisation goes on.
func (o *optimiser) open() bool {
	return !o.proved() && !o.stopped && o.ctx.Err() == nil && o.solver.Err() == nil
}

// inTurn reports whether the current kind of search goes on.
func (o *optimiser) inTurn() bool { return o.open() && o.Work() < o.turnEnd }

func (o *optimiser) hook() (more bool) {
	if solution := o.exchange(); solution != nil {
		if cost := o.job.Theory.Cost(solution); cost < o.upper {
			o.adopt(solution, cost)
			o.solver.SetPhases(o.best)
		}
	}
	return o.inTurn()
}

// solve runs the solver, and takes note of a solution or a refutation.
func (o *optimiser) solve(assumptions []plcc.Lit, conflicts int64) sat.Status {
	if !o.open() {
		return sat.Unknown
	}
	status := o.solver.SolveWithin(o.ctx, assumptions, conflicts)
	switch {
	case status == sat.Satisfiable:
		model := o.solver.Model()
		if cost := o.job.Theory.Cost(model); cost < o.upper {
			o.stopped = !o.job.Found(model)
			o.adopt(model, cost)
		}
	case status == sat.Unsatisfiable && len(o.solver.Core()) == 0:
		o.refuted = true
	}
	return status
}

// adopt makes a solution the best.
func (o *optimiser) adopt(solution plcc.Assignment, cost int64) {
	o.upper, o.best = cost, append(o.best[:0], o.ownAtoms(solution)...)
	o.original.keepBelow(o.solver, cost)
	if o.reformulated != nil {
		o.reformulated.keepBelow(o.solver, cost)
	}
}

func (o *optimiser) publishLowerBound() {
	switch {
	case !o.proved():
		o.job.RaiseBound(o.cost.constant)
	case o.best != nil:
		o.job.RaiseBound(o.upper)
	}
}
