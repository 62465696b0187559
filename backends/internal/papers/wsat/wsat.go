// Package wsat holds the local searches of WSAT(CC), by Liu and Truszczyński:
// one loop, and three strategies that differ in what a flip is and in how its
// break-count is measured.
package wsat

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/internal/aside"
	"github.com/psc-lang/psc/internal/plcc"
)

// A strategy chooses and makes flips. A flip may change several atoms. The
// loop calls a strategy once for each step; the work inside is not dispatched.
type strategy interface {
	// arrange makes a random assignment satisfy what the flips preserve.
	arrange(try *walk.Try)
	// chooseBest chooses, among the flips that repair a false clause, one
	// with the least break-count, and reports whether that is zero.
	chooseBest(clause int32, rand *engine.Rand) (free bool)
	// chooseRandom chooses any flip that repairs a false clause.
	chooseRandom(clause int32, rand *engine.Rand)
	// commit makes the flip that was chosen last.
	commit()
}

// walker is the generic WSAT loop.
type walker struct {
	state    *state
	strategy strategy
	noises   []float64 // tries take them in turn
}

func (w *walker) Trail() *walk.Trail { return &w.state.trail }

func (w *walker) Start(try *walk.Try) {
	w.state.trail.Randomise(&try.Rand)
	w.strategy.arrange(try)
	w.state.recount(try)
}

func (w *walker) Walk(try *walk.Try, limit int64) (flips int64) {
	s, strategy, rand := w.state, w.strategy, &try.Rand
	noise := w.noises[try.Number%int64(len(w.noises))]
	for ; flips < limit && s.unsatisfied.Len() > 0 && !try.Stopped(); flips++ {
		clause := s.unsatisfied.Draw(rand)
		if !strategy.chooseBest(clause, rand) && rand.Float64() < noise {
			strategy.chooseRandom(clause, rand)
		}
		strategy.commit()
		s.trail.Note(s.unsatisfied.Len())
	}
	return flips
}

// A plan is a strategy's analysis of one formula. Threads share it.
type plan struct {
	newStrategy func(*state) strategy
	ranked      []int32 // the terms whose members are kept in order of break-count
	structure   []string
	impossible  bool // what the flips would preserve cannot be satisfied
}

type planner func(context.Context, *walk.Formula, budgetRule) (*plan, error)

// budgetRule is the rule of the bound on the cost, if there is one. No strategy
// refuses that c-atom: one that cannot preserve it repairs it like any clause.
type budgetRule struct{ *plcc.Rule }

func (b budgetRule) made(f *walk.Formula, clause int32) bool {
	return b.Rule != nil && *b.Rule == ruleOf(f, clause)
}

func ruleOf(f *walk.Formula, clause int32) plcc.Rule {
	return f.Theory.Rules()[f.Hard.Rule(int(clause))]
}

func (p *plan) newWalker(f *walk.Formula, noises []float64) *walker {
	s := newState(f, p.ranked)
	return &walker{state: s, strategy: p.newStrategy(s), noises: noises}
}

func run(ctx context.Context, job *engine.Job, analyse planner) (engine.Outcome, error) {
	f, err := walk.NewFormula(ctx, job.Theory)
	if err != nil {
		return engine.Outcome{}, err
	}
	if f.Contradictory {
		return engine.Outcome{Exhausted: true}, nil
	}
	budget := budgetRule{job.Budget}
	p, err := aside.Run(ctx, func() (*plan, error) { return analyse(ctx, f, budget) })
	if err != nil {
		return engine.Outcome{}, err
	}
	if p.impossible {
		return engine.Outcome{Exhausted: true, Structure: p.structure}, nil
	}
	noises := noiseSchedule(job, f)
	outcome := walk.Run(ctx, job, func() walk.Walker { return p.newWalker(f, noises) })
	outcome.Structure = p.structure
	return outcome, nil
}
