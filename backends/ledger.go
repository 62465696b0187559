package backends

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/plcc"
)

// ledger stands between the back ends and the user: every solution passes its
// check against the theory as given, and every status is derived here.
type ledger struct {
	theory  *plcc.Theory
	options *Options
	started time.Time
	meter   engine.Meter

	exhausted  bool // a back end proved that there is no further solution
	unbeatable bool // a back end proved that there is no better solution
	err        error
	kept       []Solution

	mu       sync.Mutex // the progress goroutine reads what follows
	count    int64
	best     *Solution
	bestCost int64
}

func newLedger(theory *plcc.Theory, options *Options) *ledger {
	return &ledger{theory: theory, options: options, started: time.Now()}
}

// check copies an assignment if it is a solution, and returns its cost.
func (l *ledger) check(a plcc.Assignment) (solution Solution, cost int64, ok bool) {
	if l.err != nil {
		return Solution{}, 0, false
	}
	if !l.theory.Satisfied(a) {
		l.err = errors.New("internal error: the back end proposed an assignment that is no solution")
		return Solution{}, 0, false
	}
	cost = l.theory.Cost(a)
	return Solution{slices.Clone(a[:l.theory.NumAtoms()+1]), l.theory.Sense().Objective(cost)}, cost, true
}

// add takes one more distinct solution and returns whether more are wanted.
func (l *ledger) add(a plcc.Assignment) bool {
	solution, cost, ok := l.check(a)
	switch {
	case !ok:
		return false
	case l.best != nil && cost != l.bestCost:
		l.err = fmt.Errorf("internal error: a solution costs %d, but %d was proved optimal", cost, l.bestCost)
		return false
	}
	l.deliver(solution)
	return l.err == nil && l.count != l.options.wanted()
}

func (l *ledger) deliver(solution Solution) {
	l.mu.Lock()
	l.count++
	l.mu.Unlock()
	if l.options.OnSolution == nil {
		l.kept = append(l.kept, solution)
	} else {
		l.err = l.options.OnSolution(solution)
	}
}

// improve takes a better solution and returns whether a still better one is wanted.
func (l *ledger) improve(a plcc.Assignment) bool {
	solution, cost, ok := l.check(a)
	if !ok {
		return false
	}
	if l.best == nil || cost < l.bestCost {
		l.mu.Lock()
		l.best, l.bestCost = &solution, cost
		l.mu.Unlock()
		if l.options.OnImprovement != nil {
			l.err = l.options.OnImprovement(solution)
		}
	}
	return l.err == nil && l.bestCost > l.lowerBound() && !l.reachedTarget()
}

func (l *ledger) reachedTarget() bool {
	switch target := l.options.Target; {
	case target == nil:
		return false
	case l.theory.Sense() == plcc.Maximize:
		return l.best.Objective >= *target
	default:
		return l.best.Objective <= *target
	}
}

func (l *ledger) lowerBound() int64 {
	if bound, known := l.meter.LowerBound.Get(); known {
		return max(bound, l.theory.FixedCost())
	}
	return l.theory.FixedCost()
}

func (l *ledger) provedOptimal() bool {
	return l.best != nil && (l.unbeatable || l.bestCost <= l.lowerBound())
}

// close delivers the best solution, once.
func (l *ledger) close() error {
	if l.best != nil && l.count == 0 && l.err == nil {
		l.deliver(*l.best)
	}
	return l.err
}

func (l *ledger) sharded() bool { return l.options.Shard.Count > 1 }

func (l *ledger) progress() Progress {
	l.mu.Lock()
	defer l.mu.Unlock()
	m, sense := &l.meter, l.theory.Sense()
	p := Progress{
		Elapsed: time.Since(l.started), Count: l.count, Flips: m.Flips.Load(), Tries: m.Tries.Load(),
		Decisions: m.Decisions.Load(), Conflicts: m.Conflicts.Load(), Propagations: m.Propagations.Load(),
	}
	p.Depth, _ = m.Depth.Get()
	bound := l.lowerBound()
	if l.best != nil {
		p.Objective, bound = new(l.best.Objective), min(bound, l.bestCost)
	}
	if sense != plcc.Satisfy && !l.sharded() {
		p.Bound = new(sense.Objective(bound))
	}
	if fewest, known := m.Unsatisfied.Get(); known && l.count == 0 && l.best == nil {
		p.Unsatisfied = &fewest
	}
	return p
}

func (l *ledger) result() *Result {
	r := &Result{Progress: l.progress(), Status: Unknown, Solutions: l.kept}
	if l.count > 0 {
		r.Status = Satisfiable
	}
	settled := l.exhausted || l.unbeatable || l.provedOptimal()
	r.ShardSettled = settled && l.options.Shard != Shard{}
	switch {
	case l.sharded() || !settled:
	case l.count == 0:
		r.Status, r.Exhausted, r.Bound, r.Unsatisfied = Unsatisfiable, true, nil, nil
	case l.best != nil:
		r.Status, r.Exhausted, r.Bound = Optimal, l.exhausted, r.Objective
	default:
		r.Exhausted = true
	}
	return r
}

// watch reports progress until the function that it returns is called.
func (l *ledger) watch(report func(Progress), every time.Duration) (stop func()) {
	if report == nil {
		return func() {}
	}
	ticker, done := time.NewTicker(every), make(chan struct{})
	go func() {
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				report(l.progress())
			case <-done:
				return
			}
		}
	}()
	// An unbuffered send, so that no report follows it.
	return func() { done <- struct{}{} }
}
