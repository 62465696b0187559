package portfolio

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// The scheduler is stride scheduling (Waldspurger and Weihl, 1995) over counted
// work, with shares that follow recent gains, as in a bandit. On one thread it
// is deterministic.

const (
	// A turn is one part in turnsSoFar of the work so far, within these limits.
	// Short turns end an easy search early; long ones keep the caches warm.
	shortestTurn, longestTurn, turnsSoFar = 500_000, 20_000_000, 100
	// leadFactor multiplies the share of a worker that has recognised the theory.
	// More starves the others, which may hold the proof.
	leadFactor = 6
	// gainFactor multiplies the share of the worker that has lately gained most.
	gainFactor = 4
	// Credit for gains counts by half at faintCredit. Less keeps a worker that
	// has stalled in favour for longer.
	faintCredit = 0.005
	// Gains count in full only after the opening, in which anyone gains. A longer one
	// favours quick proofs, and a shorter one quick solutions.
	opening = 300_000_000
)

// Entry is a worker, and how it is scheduled.
type Entry struct {
	Name   string
	Worker Worker
	// Share is its part of the work, beside the others', while nobody gains.
	Share float64
	// Wait is the work that the others may do before it is set up, in case they
	// finish by then.
	Wait int64
	// Copies says that differently seeded copies may run on further threads.
	Copies bool
	// Late is the part of its share that it gets only once there is a solution.
	Late float64
}

// Plan returns the entries for a theory and its structure.
type Plan func(*hybrid.Theory, *structure.Structure) []Entry

// lane is an entry with its copies.
type lane struct {
	Entry
	idle     []*Env // ascending by Copy
	copies   int    // that were started
	running  int
	pass     float64 // the work so far, each part divided by the share that it had then
	credit   float64
	weight   float64
	finished bool // a copy has returned, so a new one would too
}

type scheduler struct {
	ctx     context.Context
	stop    func()
	shared  Env
	threads int
	outer   *Env // the worker whose work this is, or nil

	mu     sync.Mutex
	freed  sync.Cond // a turn has ended
	lanes  []*lane
	work   int64
	pace   float64 // the pass of the lane that ran last
	solved bool
	err    error
}

// Run searches with the entries that plan returns for the theory's structure.
func Run(ctx context.Context, job *engine.Job, plan Plan) (engine.Outcome, error) {
	s, err := run(ctx, job, plan, nil)
	if err != nil {
		return engine.Outcome{}, err
	}
	outcome := s.shared.Incumbent.Outcome()
	outcome.Structure = append(s.shared.Structure.Describe(), outcome.Structure...)
	return outcome, nil
}

// Alone runs one worker by itself for the given work, as its tests do.
func Alone(ctx context.Context, job *engine.Job, name string, worker Worker, work int64) (*Incumbent, error) {
	limited := *job
	limited.Work, limited.Threads = work, 1
	s, err := run(ctx, &limited, func(*hybrid.Theory, *structure.Structure) []Entry {
		return []Entry{{Name: name, Worker: worker, Share: 1}}
	}, nil)
	if err != nil {
		return nil, err
	}
	return s.shared.Incumbent, nil
}

// Nest searches another theory, which has no objective, and returns what came of it.
// It begins at start unless that is nil, and ends after the given work, which counts
// as that of e, or when e's own incumbent improves.
func (e *Env) Nest(ctx context.Context, theory *plcc.Theory, start plcc.Assignment, plan Plan, work int64) (*Incumbent, error) {
	job := &engine.Job{Theory: theory, Start: start, Seed: e.Rand.Uint64(), Work: work, Meter: &engine.Meter{}, Found: func(plcc.Assignment) bool { return false }}
	s, err := run(ctx, job, plan, e)
	if err != nil {
		return nil, err
	}
	return s.shared.Incumbent, nil
}

func (e *Env) bestCost() int64 {
	_, cost := e.Incumbent.Best()
	return cost
}

func run(ctx context.Context, job *engine.Job, plan Plan, outer *Env) (*scheduler, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	theory := hybrid.Of(job.Theory)
	found, err := structure.Analyse(ctx, theory.Skeleton())
	if err != nil {
		return nil, err
	}
	s := &scheduler{ctx: ctx, stop: stop, threads: max(job.Threads, 1), outer: outer}
	s.freed.L = &s.mu
	s.shared = Env{Theory: theory, Structure: found, Incumbent: NewIncumbent(job, stop), Job: job}
	s.shared.Incumbent.begin()
	for _, entry := range plan(theory, found) {
		s.lanes = append(s.lanes, &lane{Entry: entry, weight: 1})
	}
	var threads sync.WaitGroup
	for range s.threads - 1 {
		threads.Go(s.serve)
	}
	s.serve()
	threads.Wait()
	for _, l := range s.lanes {
		for _, env := range l.idle {
			env.turn.stop() // it may offer what it has not offered yet
			s.note(env.turn.err)
		}
	}
	return s, s.err
}

// serve gives turns on one thread until the search is over.
func (s *scheduler) serve() {
	var outerCost int64
	if s.outer != nil {
		outerCost = s.outer.bestCost()
	}
	s.mu.Lock()
	for s.ctx.Err() == nil && (s.shared.Job.Work == 0 || s.work/int64(s.threads) < s.shared.Job.Work) {
		s.shared.Incumbent.poll()
		_, cost := s.shared.Incumbent.Best()
		s.solved = cost != NoCost
		l := s.next()
		if l == nil {
			if !slices.ContainsFunc(s.lanes, func(l *lane) bool { return l.running > 0 }) {
				break
			}
			s.freed.Wait()
			continue
		}
		env, length := s.take(l), min(max(s.work/turnsSoFar, shortestTurn), longestTurn)
		s.mu.Unlock()
		work := env.turn.advance(length)
		s.mu.Lock()
		s.account(l, env, work)
		s.freed.Broadcast()
		if s.outer != nil && (!s.outer.Spend(work) || s.outer.bestCost() != outerCost) {
			s.stop()
		}
	}
	s.mu.Unlock() // not deferred: that would hide the panic of a worker, which runs unlocked
}

// next returns the lane that is furthest behind its share, among those that are
// due; or else among all that can run; or nil.
func (s *scheduler) next() (next *lane) {
	var total float64
	for _, l := range s.lanes {
		total += s.share(l)
	}
	nextDue := false
	for _, l := range s.lanes {
		var due bool
		switch {
		case len(l.idle) > 0:
			due = true
		case l.finished || l.copies > 0 && !l.Copies:
			continue
		case l.Late == 1 && !s.solved:
			l.pass = s.pace // it has no arrears to make up
			continue
		case l.copies == 0:
			due = s.work >= l.Wait
		default: // a copy with a small part of a thread would never catch up
			due = s.share(l)/total*float64(s.threads) >= float64(l.copies)+0.7
		}
		if next == nil || due && !nextDue || due == nextDue && l.pass < next.pass {
			next, nextDue = l, due
		}
	}
	return next
}

func (s *scheduler) share(l *lane) float64 {
	if l.finished && len(l.idle)+l.running == 0 {
		return 0
	}
	most := 0.0
	for _, other := range s.lanes {
		most = max(most, other.credit)
	}
	share := l.Share * l.weight * (1 + (gainFactor-1)*l.credit/(most+faintCredit))
	if !s.solved {
		share *= 1 - l.Late
	}
	return share
}

// take returns the lane's first idle copy, or starts one.
func (s *scheduler) take(l *lane) *Env {
	l.running++
	s.pace = l.pass
	if len(l.idle) > 0 {
		env := l.idle[0]
		l.idle = slices.Delete(l.idle, 0, 1)
		return env
	}
	env := s.shared
	env.Name, env.Copy = l.Name, l.copies
	env.Rand = engine.NewRand(env.Job.Seed, uint64(slices.Index(s.lanes, l)<<20+l.copies))
	l.copies++
	newTurn(s.ctx, l.Worker, &env)
	return &env
}

// account notes a turn. Credit is the root of the gain, so that many small gains
// count too, and fades with the square of the work so far.
func (s *scheduler) account(l *lane, env *Env, work int64) {
	work = max(work, 1)
	fade := float64(s.work) / float64(s.work+work)
	s.work += work
	for _, other := range s.lanes {
		other.credit *= fade * fade
	}
	l.credit += math.Sqrt(s.shared.Incumbent.collect(l.Name)) * min(1, math.Pow(float64(s.work)/opening, 2))
	l.weight = env.turn.weight
	l.pass += float64(work) / s.share(l)
	if l.running--; env.turn.done {
		l.finished = true
		s.note(env.turn.err)
		return
	}
	l.idle = append(l.idle, env)
	slices.SortFunc(l.idle, func(a, b *Env) int { return a.Copy - b.Copy })
}

// note ends the search at a worker's first error, unless that is the search's own end.
func (s *scheduler) note(err error) {
	if err != nil && s.err == nil && !errors.Is(err, s.ctx.Err()) {
		s.err = err
		s.stop()
	}
}
