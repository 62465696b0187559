// Package sat is an incremental conflict-driven solver for clauses, weighted sums
// and integers, and for any constraint that is written as a [Propagator].
//
// Each technique has a file. Clauses, watches and sums lie in pointer-free
// slices, which the garbage collector never scans. Every schedule runs on
// conflicts or on ticks, a count of memory accesses, so a run repeats exactly.
package sat

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/plcc"
)

// ErrTooLarge says that the solver's 30-bit references have run out.
var ErrTooLarge = errors.New("the theory is too large for complete search: it must have under 2^29 atoms and under 2^30 literals")

// Options configure a solver. The zero value is ready.
type Options struct {
	Seed  uint64
	Meter *engine.Meter // receives decisions, conflicts and propagations
	// Proof receives DRAT. It is a proof only if all clauses are plain and
	// are added before the first search.
	Proof io.Writer
	// Audit, for tests, receives every inference of a propagator with its
	// explanation. A premise that does not hold is an error of the solver.
	Audit func(Nogood)
}

// Stats counts what a solver has done so far.
type Stats struct {
	Decisions, Conflicts, Propagations int64
}

// Solver holds constraints and what it has learnt about them. It is not safe
// for concurrent use.
type Solver struct {
	values []truth // by literal
	vars   []assignment
	flags  []flag // by variable

	trail      []lit
	propagated int     // how much of the trail has been propagated
	frames     []frame // frames[i] starts level i+1

	arena       arena
	watches     watchTable
	groups      []lit // each at-most-one group: its size, then its members
	knapsacks   knapsacks
	integers    integers
	propagators propagators
	statements  statements
	truth       plcc.Lit // see True

	conflict       []lit   // the false clause that stopped propagation
	conflictBounds []Bound // more premises of the conflict
	conflictReason reason
	refuted        bool // the empty clause is derived

	assumptions []lit
	floor       int    // the level that no backjump passes
	scope       uint32 // the last level that learnt clauses leave out; see SolveOnce
	core        []plcc.Lit
	model       plcc.Assignment

	analysis      analysis
	queue         queue
	heap          heap
	phases        phases
	stable        bool     // the mode: scores and rare restarts, or the queue and rapid ones
	beliefs       *beliefs // not nil in the turns of stable mode that decide by them
	restarts      restarts
	restartPeriod int64 // of stable mode
	schedule      schedule
	eliminated    eliminated

	normaliser *plcc.Builder
	clause     []lit // the clause being added

	uses    switches
	audit   func(Nogood)
	ticks   int64
	effort  effort
	stats   Stats
	monitor monitor
	proof   *proof
	random  engine.Rand
	err     error
}

// flag is the standing of a variable.
type flag uint8

const (
	frozen   flag = 1 << iota // never eliminated
	removed                   // eliminated
	touched                   // its clauses changed since elimination last tried it
	bounding                  // it stands for a bound of an integer
)

// New returns a solver without atoms.
func New(options Options) *Solver {
	s := &Solver{
		values:        []truth{isFalse, isTrue},
		vars:          make([]assignment, 1),
		flags:         []flag{frozen},
		normaliser:    plcc.NewBuilder(0),
		monitor:       monitor{ctx: context.Background(), meter: options.Meter, end: math.MaxInt64},
		integers:      integers{events: make([]event, 1), notified: 1, grain: 1},
		uses:          switches{cycles: true},
		audit:         options.Audit,
		proof:         newProof(options.Proof),
		random:        engine.NewRand(options.Seed, 0),
		queue:         newQueue(),
		heap:          heap{increment: 1},
		restarts:      newRestarts(),
		restartPeriod: stablePeriod,
		schedule:      newSchedule(),
	}
	s.knapsacks.port, s.statements.port = s.newPort(&s.knapsacks, Cheap), s.newPort(&s.statements, Cheap)
	s.analysis.stack.solver = s
	s.statements.draft = Reason{solver: s, when: moment{endOfTime, endOfTime}}
	s.growTables()
	return s
}

// NumAtoms returns the number of atoms, those that the solver made for c-atoms included.
func (s *Solver) NumAtoms() int { return len(s.vars) - 1 }

// NewAtoms adds n atoms and returns the first.
func (s *Solver) NewAtoms(n int) plcc.Lit {
	first := len(s.vars)
	if n > maxAtoms-first {
		s.fail(ErrTooLarge)
		return plcc.Lit(first)
	}
	s.normaliser.AddAtoms(n)
	s.vars = extended(s.vars, first+n)
	s.growTables()
	for v := variable(first); int(v) < len(s.vars); v++ {
		s.flags[v] = touched
		s.phases.saved[v] = initialPhase
		s.activate(v)
	}
	return plcc.Lit(first)
}

func (s *Solver) growTables() {
	n := len(s.vars)
	s.values = extended(s.values, 2*n)
	s.flags = extended(s.flags, n)
	if n > cap(s.trail) {
		s.trail = slices.Grow(s.trail, cap(s.vars)-len(s.trail))
	}
	s.watches.lists = extended(s.watches.lists, 2*n)
	s.analysis.marks = extended(s.analysis.marks, n)
	s.queue.links = extended(s.queue.links, n)
	s.phases.grow(n)
	if s.stable {
		s.heap.grow(n)
	}
}

// Freeze keeps the atoms from being eliminated. That only saves time: an
// eliminated atom is restored when a constraint or an assumption names it.
func (s *Solver) Freeze(lits ...plcc.Lit) {
	for _, l := range lits {
		s.flags[s.use(l).variable()] |= frozen
	}
}

// Fixed reports whether the literal is known to hold in every solution.
func (s *Solver) Fixed(l plcc.Lit) bool {
	return s.values[internal(l)] == isTrue && s.vars[l.Atom()].level == 0
}

// IsTrue reports whether a literal is true at this point of the search.
func (s *Solver) IsTrue(l plcc.Lit) bool { return s.values[internal(l)] == isTrue }

// IsFalse reports whether it is false.
func (s *Solver) IsFalse(l plcc.Lit) bool { return s.values[internal(l)] == isFalse }

// Level returns the number of decisions in force.
func (s *Solver) Level() int { return s.level() }

// Units returns the literals that are known to hold in every solution. Later
// calls only extend the list.
func (s *Solver) Units() []plcc.Lit { return externals(s.trail[:s.rootSize()]) }

// Stats returns the counts so far.
func (s *Solver) Stats() Stats { return s.stats }

// Work returns the ticks spent so far.
func (s *Solver) Work() int64 { return s.ticks }

// Err returns the first failure: a constraint that is malformed or too large,
// a failed write of the proof, or the end of the context within a long step
// that cannot be resumed. After one, every search ends Unknown.
func (s *Solver) Err() error { return s.err }

func (s *Solver) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

// extended returns the slice at length n, padded with zeros. After a large step it
// leaves some room, so that the next small one does not double it.
func extended[T any](slice []T, n int) []T {
	if n <= len(slice) {
		return slice
	}
	old := len(slice)
	if n > cap(slice) {
		return append(make([]T, 0, max(n+n/16, 2*old)), slice...)[:n]
	}
	slice = slice[:n]
	clear(slice[old:])
	return slice
}
