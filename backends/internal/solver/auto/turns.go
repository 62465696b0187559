package auto

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/solver/local"
	"github.com/psc-lang/psc/internal/plcc"
)

// Work is in local search's units, of roughly a nanosecond.
const (
	workPerTick  = 16      // of CDCL
	exchangeWork = 500_000 // between two exchanges
	// setUpWork, for each literal of the theory, is about what either engine
	// needs before it can search.
	setUpWork = 40
	// Local search gets evenShare of CDCL's work in 100, which keeps the
	// portfolio within twice the time of CDCL alone; or leadShare while the lower
	// bound stalls, if it is probing that bound or its own last improvement is, by
	// the measure of patience, recent.
	evenShare, leadShare, patience = 80, 400, 5
	firstVerdict                   = 1_000_000
	// plainShare replaces evenShare where there is no structure to work with.
	plainShare = 55
)

// turns gives local search its share of a single thread.
type turns struct {
	*portfolio
	search  *local.Search // nil until its first turn
	absent  bool          // there can be no local search
	setUp   int64
	share   int64
	work    int64 // so far, less the opening
	ledUpTo int64 // the work at which local search last improved the best solution

	bound, boundAt int64 // the lower bound, and CDCL's work then
	boundStalls    bool
}

func newTurns(p *portfolio) *turns {
	theory := p.job.Theory
	return &turns{portfolio: p, share: plainShare, setUp: setUpWork * int64(theory.Hard().Size()+theory.Soft().Size())}
}

// open lets local search go first where it is likely to succeed before CDCL is
// even set up: given an objective, a wide bound, or many-valued variables for most atoms.
func (t *turns) open(ctx context.Context) {
	covered := 0
	for _, choice := range t.found.Choices {
		covered += len(choice.Lits)
	}
	if theory := t.job.Theory; theory.Sense() != plcc.Satisfy || t.found.WideBounds > 0 || 2*covered > theory.NumAtoms() {
		t.share = evenShare
		t.advance(ctx, t.setUp)
		t.finish()
	}
}

// catchUp runs local search until it has had its share.
func (t *turns) catchUp(ctx context.Context, cdclWork int64) {
	due := cdclWork / 100 * t.share
	if t.watchBound(cdclWork); t.boundStalls {
		lead := cdclWork / 100 * leadShare
		if t.search == nil || !t.search.Probing() {
			lead = min(lead, patience*t.ledUpTo)
		}
		due = max(due, lead)
	}
	if t.search == nil && due < t.setUp || due <= t.work {
		return
	}
	if t.search == nil {
		t.work += t.setUp
	}
	_, before := t.board.Best()
	t.work += t.advance(ctx, due-t.work)
	if _, after := t.board.Best(); after < before {
		t.ledUpTo = t.work
	}
}

// watchBound judges, each time that CDCL's work has doubled, whether its lower
// bound is closing in on the best solution.
func (t *turns) watchBound(cdclWork int64) {
	best, cost := t.board.Best()
	if best == nil || cdclWork < 2*t.boundAt+firstVerdict {
		return
	}
	bound, _ := t.job.Meter.LowerBound.Get()
	t.boundStalls = t.boundAt > 0 && bound-t.bound <= (cost-bound)/4
	t.bound, t.boundAt = bound, cdclWork
}

func (t *turns) advance(ctx context.Context, work int64) int64 {
	if t.search == nil && !t.absent {
		t.search = t.newSearch(1)
		t.absent = t.search == nil
	}
	if t.absent {
		return work
	}
	return t.search.Advance(ctx, work)
}

func (t *turns) learn(l lesson) {
	if t.search != nil {
		t.search.Learn(l.units, l.phases)
	}
}

func (t *turns) finish() {
	if t.search != nil {
		t.search.Post()
	}
}
