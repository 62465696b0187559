package residual

import (
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// workPerOffer is how much search pays for the check of one offer. More wastes
	// less, and leaves a new best unreported for longer.
	workPerOffer = 10
	// A search has stalled once it has worked stallFactor times as long as it took to
	// find its best, and stallWork more. It then leaves more time to the others: for
	// the proof if it leads, and else because they may understand the theory better.
	stallFactor, stallWork     = 8, 200_000_000
	stalledLead, stalledWeight = 1.5, 0.25
	// SetUpWeight is that of a search until it is announced, since it may well have the first solution.
	SetUpWeight = 10
)

// Score is the quality of a candidate: a solution if its Violation is 0.
type Score struct {
	Violation float64
	Cost      int64
}

// Less reports whether s is better than other.
func (s Score) Less(other Score) bool {
	return s.Violation < other.Violation || s.Violation == other.Violation && s.Cost < other.Cost
}

// Reporter is a search's link to the other workers. It counts its work, offers
// its best solution now and then, and tells it of better ones.
type Reporter struct {
	Spent   int64 // all the work so far
	Stopped bool

	env            *portfolio.Env
	assignment     func() plcc.Assignment
	best           int64 // the cost of the best solution that the search knows of
	pending, leads bool
	found          int64 // the work at its last gain
	runs           int64
	price, due     int64
}

// NewReporter takes a function that writes out the search's best solution.
func NewReporter(env *portfolio.Env, assignment func() plcc.Assignment) *Reporter {
	t := env.Theory
	size := t.NumAtoms() + t.Skeleton().Hard().Size() + t.Skeleton().Soft().Size() + 4*len(t.Steps())
	for _, r := range t.Resources() {
		size += 30 * len(r.Tasks)
	}
	return &Reporter{env: env, assignment: assignment, best: portfolio.NoCost, price: 15 * int64(size)}
}

// Announce describes what the search has recognised, and takes the lead if that is all there is.
func (r *Reporter) Announce(phrase string, rest *Rest) {
	r.leads, r.found = rest.Empty(), r.Spent
	r.weigh()
	if !r.leads {
		phrase += " and other rules"
	}
	r.env.Describe(phrase)
}

// Record reports whether a candidate is the best solution so far. If so, the
// search must keep it for the function that writes it out.
func (r *Reporter) Record(s Score) bool {
	if s.Violation > 0 || s.Cost >= r.best {
		return false
	}
	r.best, r.pending, r.found = s.Cost, true, r.Spent
	return true
}

// Spend is [portfolio.Env.Spend]. It may call the function that writes out the best solution.
func (r *Reporter) Spend(work int64) bool {
	if r.Stopped {
		return false
	}
	r.Spent += work
	if r.Spent >= r.due {
		work += r.offer()
	}
	r.weigh()
	r.Stopped = !r.env.Spend(work)
	if r.Stopped {
		r.offer()
	}
	return !r.Stopped
}

func (r *Reporter) weigh() {
	switch stalled := r.Spent > stallFactor*r.found+stallWork; {
	case r.leads && stalled:
		r.env.Weigh(stalledLead)
	case r.leads:
		r.env.Lead()
	case stalled:
		r.env.Weigh(stalledWeight)
	default:
		r.env.Weigh(1)
	}
}

// Again reports whether to start another run. Each counts as one of the job's tries.
func (r *Reporter) Again() bool {
	r.runs++
	if r.env.Job.Tries > 0 && r.runs > r.env.Job.Tries {
		r.offer()
		return false
	}
	return !r.Stopped
}

// offer returns the work that it took.
func (r *Reporter) offer() int64 {
	if !r.pending {
		return 0
	}
	r.pending, r.due = false, r.Spent+workPerOffer*r.price
	if _, cost := r.env.Incumbent.Best(); r.best >= cost {
		return 0
	}
	r.env.Incumbent.Offer(r.env.Name, r.assignment())
	// If the search has misjudged its solution, that must not hide true ones.
	_, r.best = r.env.Incumbent.Best()
	return r.price
}

// News returns the incumbent, once, if it is better than all that the search has found.
func (r *Reporter) News() *hybrid.Values {
	values, cost := r.env.Incumbent.Best()
	if cost >= r.best {
		return nil
	}
	r.best, r.pending = cost, false
	return values
}
