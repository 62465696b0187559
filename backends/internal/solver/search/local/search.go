package local

import (
	"context"
	"math"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// turn is the work that a tactic does between looks at the context and the incumbent.
	turn = 100_000
	// stepWork is the least that a step counts for, so that every turn ends.
	stepWork = 30
	// leaderShare is how many turns the tactic that last improved gets for each
	// of another's. Where exchange leads, the others seldom have anything to add.
	leaderShare, exchangeShare = 3, 12
	// probeShare is how many turns the probe gets for each of the others.
	probeShare = 4
	// probeDiscount makes the work count for less while probing: reaching the
	// bound is a proof, but shows no gain until then.
	probeDiscount = 4
	// headStart is the work for each entry of the model before swaps are tried.
	headStart = 100
	// The searches of conflicts alone wait for this work, and this much more for each
	// entry of the model, which spares an easy theory their setting up.
	pairwiseWait, pairwiseWaitEach = 2_000_000, 2
	// postingRatio is the work between two postings for each entry of the model.
	// It keeps their checking to a small part of the time.
	postingRatio = 100
)

// tactic is one way to move through a state, towards a solution that costs at
// most limit. Every step advances the state's clock.
type tactic interface{ step(s *state, limit int64) }

// standing ranks assignments: by violated hard constraints, then by cost.
type standing struct {
	broken int
	cost   int64
}

func (a standing) beats(b standing) bool {
	return a.broken < b.broken || a.broken == b.broken && a.cost < b.cost
}

func (s *state) standing() standing {
	now := standing{s.broken.Len(), s.totalCost()}
	if now.cost > s.limit {
		now.broken++
	}
	return now
}

// runner is a tactic at work on its own state.
type runner struct {
	tactic
	state *state // nil before its first turn
	debt  int64  // work done, scaled by its share
}

// Search is one try. It can be paused and resumed at will, and its course
// depends only on its seed and on what it finds in the incumbent.
type Search struct {
	model     *Model
	incumbent *portfolio.Incumbent
	meter     *engine.Meter
	random    engine.Rand
	runners   []*runner
	leader    *runner
	probe     *Search // nil until needed

	origin   []slot // where runners start, unless nil or there is a solution
	best     []slot
	record   standing // of best
	source   *state   // that best was saved from
	unposted bool

	work, postedAt int64
	flipsLeft      int64
}

// NewSearch prepares a search that posts what it finds in the incumbent.
func NewSearch(m *Model, incumbent *portfolio.Incumbent, meter *engine.Meter, random engine.Rand) *Search {
	s := &Search{
		model: m, incumbent: incumbent, meter: meter, random: random,
		best: make([]slot, m.variables()), record: standing{broken: math.MaxInt}, flipsLeft: math.MaxInt64,
	}
	if m.exchanges && m.prices != nil && m.onlyPrices() {
		s.runners = append(s.runners, &runner{tactic: newExchange(m)})
	}
	s.runners = append(s.runners, &runner{tactic: newRepair(m, nil)})
	if m.permuted {
		// Single moves are cheaper, and have a head start: they often suffice.
		s.runners = append(s.runners, &runner{tactic: newRepair(m, &swaps{}), debt: headStart * m.size()})
	}
	if m.prices == nil && len(m.conflicts.Items) > 0 {
		wait := pairwiseWait + pairwiseWaitEach*m.size()
		if m.partial {
			s.runners = append(s.runners, &runner{tactic: newPartial(), debt: wait})
		}
		if m.memetic {
			s.runners = append(s.runners, &runner{tactic: newMemetic(), debt: 4 * wait})
		}
	}
	s.leader = s.runners[0]
	return s
}

// Advance searches on for about the given work, in units of roughly a
// nanosecond, and returns the work that it did. It stops early when ctx ends or
// there is no more to find.
func (s *Search) Advance(ctx context.Context, work int64) int64 {
	start := s.work
	for s.work-start < work && !s.Finished() && ctx.Err() == nil {
		s.adopt()
		s.run(ctx, s.next())
		if !s.Finished() && s.Probing() {
			s.runProbe(ctx)
		}
		if s.Finished() || s.work-s.postedAt >= postingRatio*s.model.size() {
			s.Post()
		}
	}
	return s.work - start
}

// Finished reports whether the search has nothing more to do.
func (s *Search) Finished() bool {
	solved := s.record.broken == 0 && (!s.model.optimising() || s.record.cost <= s.incumbent.Bound())
	return solved || s.flipsLeft <= 0 || s.model.variables() == 0 && s.work > 0
}

// Post puts the search's best assignment in the incumbent, unless it is there.
func (s *Search) Post() {
	if s.probe != nil {
		s.probe.Post()
	}
	if !s.unposted {
		return
	}
	s.unposted, s.postedAt = false, s.work
	if best := s.model.assignment(s.best); s.record.broken == 0 {
		s.incumbent.Claim(Name, best, s.record.cost)
	} else {
		s.incumbent.Approach(best)
	}
}

// Learn takes what a complete search knows. The search no longer moves to a slot
// that makes one of the units false, and it goes on from the assignment if that
// is not much worse than its own best.
func (s *Search) Learn(units []plcc.Lit, phases plcc.Assignment) {
	refuted := make([]plcc.Lit, s.model.theory.NumAtoms()+1)
	for _, unit := range units {
		refuted[unit.Atom()] = -unit
	}
	var hint []slot
	if s.record.broken > 0 && violations(s.model.theory, phases) <= 2*int64(min(s.record.broken, math.MaxInt32)) {
		hint = s.model.slots(phases)
	}
	s.work += 5 * s.model.size()
	for _, r := range s.runners {
		if _, general := r.tactic.(*repair); !general || r.state == nil {
			continue
		}
		for at, lit := range s.model.lits {
			if lit != 0 && refuted[lit.Atom()] == lit {
				r.state.tabu[at] = math.MaxInt64
			}
		}
		r.state.moveTo(hint)
		s.save(r)
	}
}

func violations(theory *plcc.Theory, a plcc.Assignment) (count int64) {
	for range theory.Hard().Violated(a) {
		count++
	}
	return count
}

// adopt takes over a better solution from the incumbent.
func (s *Search) adopt() {
	if solution, cost := s.incumbent.Best(); solution != nil && !s.model.narrowed && s.model.optimising() && (standing{0, cost}).beats(s.record) {
		s.best, s.record, s.source, s.unposted = s.model.slots(solution.Atoms), standing{0, cost}, nil, false
		s.work += int64(len(s.model.owner))
	}
}

// next returns the runner whose turn it is.
func (s *Search) next() *runner {
	// With no cost to beat, exchange has no limit to keep: repair, the next, leads.
	if _, exchanging := s.leader.tactic.(*exchange); exchanging && s.leader.state != nil && s.model.optimising() && s.record.broken > 0 {
		s.leader = s.runners[1]
	}
	next := s.leader
	for _, r := range s.runners {
		if r.debt < next.debt {
			next = r
		}
	}
	return next
}

// run gives a runner its turn.
func (s *Search) run(ctx context.Context, r *runner) {
	var work, clock int64
	if r.state != nil {
		work, clock = r.state.work, r.state.clock
	} else if !s.start(ctx, r) {
		return
	}
	state := r.state
	state.lastFlip = clock + min(s.flipsLeft, math.MaxInt32)
	s.stepUntil(r, state.work+turn)
	flips := min(state.clock, state.lastFlip) - clock
	s.flipsLeft -= flips
	s.meter.Flips.Add(flips)
	work = state.work - work + 1
	s.work += work
	if _, exchanging := s.leader.tactic.(*exchange); r != s.leader && exchanging {
		work *= exchangeShare
	} else if r != s.leader {
		work *= leaderShare
	}
	r.debt += work
	if tactic, ok := r.tactic.(*conflictsOnly); ok {
		s.review(r, tactic)
	}
}

// stepUntil lets a runner step until its state's work reaches a mark, or the try ends.
func (s *Search) stepUntil(r *runner, work int64) {
	state := r.state
	inTurn := func() bool { return state.work < work && state.clock < state.lastFlip }
	for len(state.taken) > 0 && inTurn() && !s.Finished() {
		limit := state.limit
		if s.record.broken == 0 {
			limit = s.record.cost - 1
		}
		for improved := false; !improved && inTurn(); {
			r.step(state, limit)
			state.work += stepWork
			improved = state.broken.Len() <= s.record.broken && s.save(r)
		}
	}
}

// start gives a runner its state, and reports whether ctx let it.
func (s *Search) start(ctx context.Context, r *runner) bool {
	state := newState(s.model, engine.NewRand(s.random.Uint64(), 0))
	origin := s.origin
	if s.record.broken == 0 {
		origin = s.best
	}
	for _, at := range origin {
		state.take(at)
	}
	if origin == nil && state.startGreedily(ctx) != nil {
		return false
	}
	r.state = state
	s.save(r)
	return true
}

// save keeps a runner's assignment if it is the best so far.
func (s *Search) save(r *runner) bool {
	state := r.state
	now := state.standing()
	if !now.beats(s.record) {
		return false
	}
	if s.source == state {
		for _, v := range state.changed {
			s.best[v] = state.taken[v]
		}
	} else {
		copy(s.best, state.taken)
	}
	state.changed, state.savedAt = state.changed[:0], state.clock
	s.record, s.source, s.unposted = now, state, true
	if now.broken == 0 || s.model.prices == nil {
		s.leader = r
	}
	return true
}
