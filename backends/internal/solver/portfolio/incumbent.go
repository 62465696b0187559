package portfolio

import (
	"math"
	"slices"
	"sync"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// Incumbent is where the workers of one job meet: the best solution, the best
// bound, and hints. It passes on to the job only what is better than everything
// before, and stops the workers when no more is wanted. It is safe for
// concurrent use. What it returns must not be changed.
type Incumbent struct {
	job    *engine.Job
	theory *hybrid.Theory
	stop   func()

	mu      sync.Mutex
	best    *hybrid.Values
	cost    int64
	bound   int64 // no solution costs less
	floor   int64 // the bound at first
	winner  string
	closed  bool
	proved  bool // that there is no solution, or no better one
	nearest plcc.Assignment
	fewest  int64 // hard clauses that nearest violates
	units   []plcc.Lit
	fixed   []bool // by atom: it is among the units
	relaxed *Relaxation
	phases  plcc.Assignment
	phrases []string
	gains   map[string]float64 // by worker, as fractions of the gap, since the scheduler last asked
}

// Relaxation is an optimum of a linear relaxation. It only advises.
type Relaxation struct {
	Atoms   []float64 // by atom, from 0 to 1
	Reduced []float64 // by atom: the least that raising it by 1 adds to the cost
	Vars    []float64 // by quantity
}

// NoCost is the cost of the incumbent until there is one.
const NoCost = math.MaxInt64

// NewIncumbent returns an empty incumbent, which calls stop to end the workers.
func NewIncumbent(job *engine.Job, stop func()) *Incumbent {
	in := &Incumbent{job: job, theory: hybrid.Of(job.Theory), stop: stop, cost: NoCost, fewest: math.MaxInt64, gains: map[string]float64{}}
	in.floor = in.theory.Floor(0)
	in.bound = in.floor
	return in
}

// Offer takes the decisions of an assignment, and reports whether they are a
// solution. It evaluates the whole theory, so a worker that improves in many
// small steps should offer only the last of a turn.
func (in *Incumbent) Offer(worker string, a plcc.Assignment) bool {
	values := in.theory.Evaluate(a)
	if !values.Satisfied() {
		return false
	}
	in.take(worker, values, values.Cost())
	return true
}

// Claim is Offer for a worker that knows its assignment to be a solution, and
// its exact cost. That saves a pass over the theory; Solve checks it all the same.
func (in *Incumbent) Claim(worker string, solution plcc.Assignment, cost int64) {
	in.take(worker, in.theory.Evaluate(solution), cost)
}

func (in *Incumbent) take(worker string, values *hybrid.Values, cost int64) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.closed || cost >= in.cost {
		return
	}
	if in.best != nil {
		in.gains[worker] += in.fractionOfGap(cost, in.cost)
	}
	in.best, in.cost, in.winner = values, cost, worker
	if !in.job.Found(values.Atoms) || !in.optimising() || in.optimal() {
		in.close()
	}
}

// fractionOfGap returns how much of the way from the bound to the best cost an interval is.
func (in *Incumbent) fractionOfGap(from, to int64) float64 {
	return min(1, (float64(to)-float64(from))/max(1, float64(in.cost)-float64(in.bound)))
}

// collect returns the gains of a worker since the last call.
func (in *Incumbent) collect(worker string) float64 {
	in.mu.Lock()
	defer in.mu.Unlock()
	gain := in.gains[worker]
	delete(in.gains, worker)
	return gain
}

// Best returns the best solution, or nil and NoCost.
func (in *Incumbent) Best() (*hybrid.Values, int64) {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.best, in.cost
}

// RaiseBound records a proof that no solution costs less than bound. A proof
// that assumes a better solution than one of cost c gives at most c.
func (in *Incumbent) RaiseBound(worker string, bound int64) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if bound <= in.bound || !in.optimising() {
		return
	}
	if in.best != nil {
		progress := (float64(bound) - float64(in.floor)) / max(1, float64(in.cost)-float64(in.floor))
		in.gains[worker] += in.fractionOfGap(in.bound, bound) * math.Pow(progress, boundScepticism)
	}
	in.bound = bound
	in.job.RaiseBound(bound)
	if in.optimal() {
		in.close()
	}
}

// A bound only pays if it gets all the way, so its gains count by the part of the
// way that it has come, to this power. Less takes time from finding solutions.
const boundScepticism = 8

// Bound returns a cost that no solution is below.
func (in *Incumbent) Bound() int64 {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.bound
}

// Exhaust records a proof that there is no solution, or none better than the best.
func (in *Incumbent) Exhaust(worker string) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.best == nil || in.optimising() && !in.closed {
		in.proved, in.winner = true, worker
	}
	in.close()
}

// Fix records literals that are proved true in every solution better than the best.
func (in *Incumbent) Fix(lits []plcc.Lit) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.fixed == nil {
		in.fixed = make([]bool, in.theory.NumAtoms()+1)
	}
	for _, lit := range lits {
		if atom := int(lit.Atom()); atom < len(in.fixed) && !in.fixed[atom] {
			in.units, in.fixed[atom] = append(in.units, lit), true
		}
	}
}

// Units returns the literals that were fixed. The list only grows.
func (in *Incumbent) Units() []plcc.Lit {
	in.mu.Lock()
	defer in.mu.Unlock()
	return slices.Clip(in.units)
}

// SetRelaxation publishes the latest optimum of a relaxation.
func (in *Incumbent) SetRelaxation(r *Relaxation) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.relaxed = r
}

// Relaxation returns it, or nil.
func (in *Incumbent) Relaxation() *Relaxation {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.relaxed
}

// SetPhases publishes the best trail of a complete search.
func (in *Incumbent) SetPhases(phases plcc.Assignment) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.phases = phases
}

// Phases returns it, or nil.
func (in *Incumbent) Phases() plcc.Assignment {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.phases
}

// begin takes the assignment that the job starts from, if it has one.
func (in *Incumbent) begin() {
	if start := in.job.Start; start != nil && !in.Offer("start", start) {
		in.Approach(start)
	}
}

// poll takes a solution from outside the job, if one has come.
func (in *Incumbent) poll() {
	if in.job.Poll == nil {
		return
	}
	if a := in.job.Poll(); a != nil {
		in.Offer("another shard", a)
	}
}

// Approach takes the decisions of an assignment that is no solution, and returns how
// many hard clauses they violate.
func (in *Incumbent) Approach(a plcc.Assignment) (violated int64) {
	near := in.theory.Evaluate(a).Atoms
	for range in.theory.Skeleton().Hard().Violated(near) {
		violated++
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	if violated < in.fewest {
		in.nearest, in.fewest = near, violated
		in.job.Meter.Unsatisfied.Lower(violated)
	}
	return violated
}

// Nearest returns the assignment that violated the fewest clauses, or nil, and their number.
func (in *Incumbent) Nearest() (plcc.Assignment, int64) {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.nearest, in.fewest
}

// Closed reports whether no more is wanted.
func (in *Incumbent) Closed() bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.closed
}

// Outcome says how things stand.
func (in *Incumbent) Outcome() engine.Outcome {
	in.mu.Lock()
	defer in.mu.Unlock()
	outcome := engine.Outcome{Exhausted: in.proved || in.optimal(), Winner: in.winner, Structure: in.phrases}
	if in.best == nil {
		outcome.Nearest = in.nearest
	}
	return outcome
}

func (in *Incumbent) describe(phrase string) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if !slices.Contains(in.phrases, phrase) {
		in.phrases = append(in.phrases, phrase)
	}
}

func (in *Incumbent) optimising() bool { return in.theory.Sense() != plcc.Satisfy }

func (in *Incumbent) optimal() bool { return in.optimising() && in.best != nil && in.cost <= in.bound }

func (in *Incumbent) close() {
	in.closed = true
	in.stop()
}
