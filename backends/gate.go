package backends

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
)

// gate stands between the back ends and the user: every solution passes its
// check against the theory as given, every bound is held against the solutions,
// and every status is derived here.
type gate struct {
	theory  *hybrid.Theory
	options *Options
	started time.Time
	meter   engine.Meter

	exhausted bool // a back end proved that there is no further solution
	kept      []Solution

	mu    sync.Mutex // bounds and progress come from other goroutines
	err   error
	count int64
	best  *hybrid.Values
	costs []int64 // of best, by rank
	// bounds has, by rank, a cost that no solution is below if it is optimal at the ranks above.
	bounds []int64
}

func newGate(theory *plcc.Theory, options *Options) *gate {
	g := &gate{theory: hybrid.Of(theory), options: options, started: time.Now()}
	for rank := range g.theory.Ranks() {
		g.bounds = append(g.bounds, g.theory.Floor(rank))
	}
	return g
}

func (g *gate) failure() error {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.err
}

// fail keeps the first error, and returns whether there is none.
func (g *gate) fail(err error) (fine bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.err == nil {
		g.err = err
	}
	return g.err == nil
}

// check returns all that follows from an assignment's decisions, or nil if they are no solution.
func (g *gate) check(a plcc.Assignment) *hybrid.Values {
	if g.failure() != nil {
		return nil
	}
	if len(a) > g.theory.NumAtoms() {
		if values := g.theory.Evaluate(a); values.Satisfied() {
			return values
		}
	}
	g.fail(errors.New("internal error: the back end proposed an assignment that is no solution"))
	return nil
}

// solution is what the caller gets.
func (g *gate) solution(values *hybrid.Values, costs []int64) Solution {
	s := Solution{Assignment: g.assignment(values)}
	if len(costs) > 0 {
		s.Objective, s.Objectives = g.theory.Sense().Objective(costs[0]), g.theory.Objectives(costs)
	}
	return s
}

func (g *gate) assignment(values *hybrid.Values) plcc.Assignment {
	if g.theory.Kinds() == 0 || g.options.Unlowered {
		return values.Atoms
	}
	return lower.Complete(g.theory, values.Atoms)
}

// add takes one more distinct solution and returns whether more are wanted.
func (g *gate) add(a plcc.Assignment) bool {
	values := g.check(a)
	if values == nil {
		return false
	}
	costs := values.Costs()
	if g.best != nil && !slices.Equal(costs, g.costs) {
		return g.fail(fmt.Errorf("internal error: a solution costs %d, but %d was proved optimal", costs, g.costs))
	}
	return g.deliver(g.solution(values, costs)) && g.count != g.options.wanted()
}

func (g *gate) deliver(solution Solution) (fine bool) {
	g.mu.Lock()
	g.count++
	g.mu.Unlock()
	if g.options.OnSolution != nil {
		return g.fail(g.options.OnSolution(solution))
	}
	g.kept = append(g.kept, solution)
	return true
}

// improve takes a solution, keeps it if it is the best, and returns whether all is well.
func (g *gate) improve(a plcc.Assignment) (fine bool) {
	values := g.check(a)
	if values == nil {
		return false
	}
	costs := values.Costs()
	if g.best != nil && slices.Compare(costs, g.costs) >= 0 {
		return true
	}
	g.mu.Lock()
	g.best, g.costs = values, costs
	g.mu.Unlock()
	return g.checkBounds() && (g.options.OnImprovement == nil || g.fail(g.options.OnImprovement(g.solution(values, costs))))
}

// raiseBound takes a proved bound for a rank. One that rests on higher ranks
// that are not proved yet says nothing of the optimum.
func (g *gate) raiseBound(rank int, bound int64) {
	g.mu.Lock()
	if rank <= g.provedRanks() {
		g.bounds[rank] = max(g.bounds[rank], bound)
	}
	g.mu.Unlock()
	g.checkBounds()
}

// checkBounds fails if a bound has passed a checked solution. A shard's bounds
// speak of its own part, and its solutions may come from outside that.
func (g *gate) checkBounds() (fine bool) {
	var err error
	g.mu.Lock()
	if g.best != nil && !g.sharded() && slices.Compare(g.costs, g.bounds) < 0 {
		err = fmt.Errorf("internal error: a solution costs %d, but the back end claimed a bound of %d", g.costs, g.bounds)
	}
	g.mu.Unlock()
	return g.fail(err)
}

// provedRanks returns at how many of the highest ranks the best solution is optimal.
func (g *gate) provedRanks() (ranks int) {
	for ranks < len(g.costs) && g.costs[ranks] <= g.bounds[ranks] {
		ranks++
	}
	return ranks
}

func (g *gate) provedOptimal() bool { return g.best != nil && g.provedRanks() == len(g.costs) }

// improvedOn reports whether the best solution is better than earlier costs of the highest ranks.
func (g *gate) improvedOn(costs []int64) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return !slices.Equal(g.costs[:len(costs)], costs)
}

// goodEnough reports whether no better solution is wanted at a rank.
func (g *gate) goodEnough(rank int) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.best == nil {
		return false
	}
	cost, bound := g.costs[rank], g.bounds[rank]
	return cost <= bound || float64(cost-bound) <= g.options.Gap*math.Abs(float64(cost)) || g.reachedTarget()
}

func (g *gate) reachedTarget() bool {
	switch target := g.options.Target; {
	case target == nil:
		return false
	case g.theory.Sense() == plcc.Maximize:
		return -g.costs[0] >= *target
	default:
		return g.costs[0] <= *target
	}
}

// close delivers the best solution, once.
func (g *gate) close() error {
	if g.best != nil && g.count == 0 && g.failure() == nil {
		g.deliver(g.solution(g.best, g.costs))
	}
	return g.failure()
}

func (g *gate) sharded() bool { return g.options.Shard.Count > 1 }
