// Package anneal is simulated annealing with compound moves, on any hybrid theory.
//
// The theory is compiled into a network, in which only real decisions are
// variables and all else is kept up incrementally. The moves come from the
// network's structure and the theory's shapes. See docs/annealing.md.
package anneal

import (
	"context"
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

const (
	// nanoseconds is about how long a unit of the search's work takes.
	nanoseconds = 2
	// reportRatio is the work between two reports, for each literal of the
	// theory. It keeps their checking to a small part of the time.
	reportRatio = 300
	// The first cycle does firstWork for each variable, in at least firstTicks.
	firstWork, firstTicks = 5000, 40
	// When the number of tries is set, each is a cycle of so many moves, and so
	// many more for each variable. One counts for moveWork.
	leastFlips, flipsPerVariable, moveWork = 100_000, 500, 100
	// polishPart is the part of a cycle that anneals rebuilt rows.
	polishPart = 0.15
)

// worker runs a search within a portfolio.
type worker struct {
	*search
	env               *portfolio.Env
	spent, reportedAt int64
	reportWork        int64
	cycles, metered   int64
	alive             bool
}

// Work is the [portfolio.Worker].
func Work(ctx context.Context, env *portfolio.Env) error {
	if env.Job.Flips > 0 && env.Theory.Kinds() == 0 {
		return nil // the tabu search has all those flips
	}
	n := compile(env.Theory, env.Structure.Choices, technique.Helpers.On(ctx), env.Spend)
	if n == nil {
		return nil
	}
	skeleton := env.Theory.Skeleton()
	w := &worker{search: newSearch(n, env.Rand), env: env, alive: true}
	w.reportWork = reportRatio * int64(skeleton.NumAtoms()+skeleton.Hard().Size()+skeleton.Soft().Size())
	w.findMoves(ctx)
	start := w.randomPoint()
	if nearest, _ := env.Incumbent.Nearest(); nearest != nil && env.Job.Start != nil {
		start = w.read(nearest)
	}
	w.load(start)
	w.record()
	if len(w.moves) > 0 {
		w.satisfy()
		w.optimise()
	}
	w.report()
	return nil
}

// satisfy searches for a first solution, whatever it costs.
func (w *worker) satisfy() {
	unsolved := func() bool {
		w.adopt()
		return !w.solved && w.goOn()
	}
	for work := w.firstCycle(); unsolved() && w.run(cycle{work: work, hot: 1, cold: 1}, unsolved); work += work / 2 {
		w.report()
	}
	w.report()
}

func (w *worker) optimise() {
	if !w.solved || w.env.Theory.Sense() == plcc.Satisfy {
		return
	}
	// Copies differ in their heat, and end their cycles at different times.
	plan := planner{trials: w.env.Copy, heat: heats[w.env.Copy%len(heats)], work: w.firstCycle() * int64(4+w.env.Copy%4) / 4}
	var rows *pricer
	if w.decomposition != nil && w.env.Job.Tries == 0 && w.env.Job.Flips == 0 {
		w.env.Lead()
		rows = newPricer(w.decomposition, &w.rand, w.spend)
	}
	suited := w.suited()
	w.load(&w.best)
	for plan.begin(w.search, rows != nil); w.goOn(); {
		w.adopt()
		w.load(&w.best)
		before := w.bestCost
		c := plan.next(w.search)
		if c.method == pricing && !w.price(rows, &c) || !w.run(c, w.goOn) {
			return
		}
		plan.learn(c, w.outcome, w.bestCost < before)
		w.report()
		if _, cost := w.env.Incumbent.Best(); w.bestCost < before && w.bestCost <= cost && suited {
			w.env.Lead()
		}
	}
}

// price spends most of a cycle's work on rebuilding rows, and leaves the rest to polish them.
func (w *worker) price(rows *pricer, c *cycle) bool {
	var at point
	w.save(&at)
	if !rows.run(&at, int64((1-polishPart)*float64(c.work)), c.grain, w.spend) {
		return false
	}
	w.load(&at)
	w.record()
	c.work, c.hot = int64(polishPart*float64(c.work))+1, math.Sqrt(c.hot*c.cold)
	return true
}

func (w *worker) spend(work int64) bool {
	w.work += work
	return w.goOn()
}

// suited reports whether annealing is the specialists' method for such a
// network: many-valued variables at a cost that is more than linear, without
// integers or globals.
func (n *network) suited() bool {
	nonlinear := slices.ContainsFunc(n.nodes, func(n node) bool { return n.cost != 0 }) ||
		slices.ContainsFunc(n.rules, func(r rule) bool { return r.role == soft }) ||
		slices.ContainsFunc(n.links.Items, func(l link) bool { return l.priced() })
	manyValued := len(n.slots) > 3*len(n.variables)
	return nonlinear && manyValued && len(n.integers) == 0 && !slices.ContainsFunc(n.nodes, func(n node) bool { return n.kind == global })
}

func (w *worker) firstCycle() int64 {
	return max(firstWork*int64(len(w.movable)+len(w.integers)), firstTicks*w.shortestTick())
}

// run runs a cycle as one of the job's tries, and reports whether it came to its end.
func (w *worker) run(c cycle, goOn func() bool) bool {
	job := w.env.Job
	switch {
	case job.Tries > 0 && w.cycles*int64(max(job.Threads, 1))+int64(w.env.Copy) >= job.Tries:
		return false
	case job.Flips > 0:
		flips := min(job.Flips, unlimited/moveWork/2)
		c.work, w.lastTry = moveWork*flips, w.tries+flips
	case job.Tries > 0:
		c.work = moveWork * (leastFlips + flipsPerVariable*int64(len(w.movable)+len(w.integers)))
	}
	if w.cycles++; job.Tries > 0 && w.env.Theory.Kinds() != 0 {
		job.Meter.Tries.Add(1) // elsewhere, the tabu search counts them
	}
	return w.cool(c, goOn)
}

// goOn accounts for the work so far, and reports whether to do more.
func (w *worker) goOn() bool {
	if w.work-w.reportedAt >= w.reportWork {
		w.report()
	}
	w.alive = w.alive && w.env.Spend(nanoseconds*(w.work-w.spent))
	w.env.Job.Meter.Flips.Add(w.tries - w.metered)
	w.spent, w.metered = w.work, w.tries
	return w.alive
}

// report passes on the best point, if it is new.
func (w *worker) report() {
	if _, cost := w.env.Incumbent.Best(); !w.unreported || cost <= w.bestCost && cost != portfolio.NoCost {
		return
	}
	a := make(plcc.Assignment, w.env.Theory.NumAtoms()+1)
	w.write(&w.best, a)
	if w.solved {
		w.env.Incumbent.Claim(w.env.Name, a, w.bestCost)
	} else {
		w.env.Incumbent.Approach(a)
	}
	w.work += w.reportWork / 50
	w.unreported, w.reportedAt = false, w.work
}

// adopt goes on from the incumbent, if that is better than the search's own best.
func (w *worker) adopt() {
	if best, cost := w.env.Incumbent.Best(); cost < w.bestCost {
		w.load(w.read(best.Atoms))
		w.record()
	}
}
