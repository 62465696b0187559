package backends

import "time"

// snapshot returns the figures of a result, as they stand.
func (g *gate) snapshot() *Result {
	g.mu.Lock()
	defer g.mu.Unlock()
	m, sense := &g.meter, g.theory.Sense()
	r := &Result{Status: Unknown}
	r.Progress = Progress{
		Elapsed: time.Since(g.started), Count: g.count, Flips: m.Flips.Load(), Tries: m.Tries.Load(),
		Decisions: m.Decisions.Load(), Conflicts: m.Conflicts.Load(), Propagations: m.Propagations.Load(),
	}
	r.Depth, _ = m.Depth.Get()
	if g.best != nil {
		r.Objective, r.Objectives = new(sense.Objective(g.costs[0])), g.theory.Objectives(g.costs)
	}
	if objectives := r.Objectives; len(objectives) > 0 {
		r.ByRank = &objectives
	}
	if len(g.bounds) > 0 && !g.sharded() {
		r.Bound, r.Bounds = new(sense.Objective(g.bounds[0])), g.theory.Objectives(g.bounds)
	}
	if fewest, known := m.Unsatisfied.Get(); known && g.count == 0 && g.best == nil {
		r.Unsatisfied = &fewest
	}
	return r
}

func (g *gate) result() *Result {
	r := g.snapshot()
	r.Solutions = g.kept
	if g.count > 0 {
		r.Status = Satisfiable
	}
	settled := g.exhausted || g.provedOptimal()
	r.ShardSettled = settled && g.options.Shard != Shard{}
	switch {
	case g.sharded() || !settled:
	case g.count == 0:
		r.Status, r.Exhausted, r.Bound, r.Bounds, r.Unsatisfied = Unsatisfiable, true, nil, nil, nil
	case g.best != nil:
		r.Status, r.Exhausted = Optimal, g.exhausted
	default:
		r.Exhausted = true
	}
	return r
}

// watch reports progress until the function that it returns is called.
func (g *gate) watch(report func(Progress), every time.Duration) (stop func()) {
	if report == nil {
		return func() {}
	}
	ticker, done := time.NewTicker(every), make(chan struct{})
	go func() {
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				report(g.snapshot().Progress)
			case <-done:
				return
			}
		}
	}()
	// An unbuffered send, so that no report follows it.
	return func() { done <- struct{}{} }
}
