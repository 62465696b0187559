// Propagators with lazy explanations, as in lazy clause generation (Ohrimenko,
// Stuckey and Codish, 2009) and the IPASIR-UP interface (Fazekas et al., 2023).

package sat

import "github.com/psc-lang/psc/internal/plcc"

// Propagator is a constraint that is not written as clauses. It acts through its
// [Port]. A method that returns false has met a conflict, which one of the
// port's methods has recorded by returning false itself.
//
// Once every atom and integer has a value, it must have noticed any violation,
// at the latest as a [Checker].
type Propagator interface {
	// Notify says that a watched literal has turned true, or a watched lower
	// bound has risen. It does what is cheap, and schedules the rest.
	Notify(tag Tag) bool
	// Propagate runs after [Port.Schedule], once nothing cheaper is left to do.
	Propagate() bool
	// Explain gives the premises of what the propagator inferred with the tag.
	// For a bound they need only imply need, which may be less than it inferred.
	Explain(tag Tag, need int64, why *Reason)
}

// Backtracker is a propagator that has state to undo.
type Backtracker interface {
	// Backtrack follows the undoing of every level above the given one.
	Backtrack(level int)
}

// Checker is a propagator that has the last word on a total assignment.
type Checker interface{ Check() bool }

// Tag is a number that a propagator gives to a watch or an inference, and gets
// back. Memory grows with the largest, so tags should be dense.
type Tag uint32

// Stated is the tag of an inference whose premises are in [Port.Because].
const Stated = ^Tag(0)

// Cost orders the queue: a propagator runs only when no cheaper one waits.
type Cost uint8

// The costs of a call of Propagate, in the size of the constraint.
const (
	Cheap Cost = iota
	Linear
	Quadratic
	costs
)

// Port is a propagator's access to the solver.
type Port struct {
	solver     *Solver
	propagator Propagator
	blocks     []reason // where each block of its tags lies among the reasons
	cost       Cost
	queued     bool
}

// A watch or a reason has 30 bits to name both a propagator and a tag, so the
// tags are handed out in blocks.
const (
	blockBits = 8
	blockSize = 1 << blockBits
)

type tagBlock struct {
	propagator Propagator
	first      Tag
}

// propagators is what the solver keeps of them.
type propagators struct {
	blocks       []tagBlock
	backtrackers []Backtracker
	checkers     []Checker
	foreign      int // how many are not the solver's own
	queues       [costs]portQueue
	waiting      int
}

type portQueue struct {
	ports []*Port
	next  int
}

// Attach adds a propagator at the root, where its first watches belong.
func (s *Solver) Attach(p Propagator, cost Cost) *Port {
	s.backtrack(0)
	s.propagators.foreign++
	return s.newPort(p, cost)
}

func (s *Solver) newPort(p Propagator, cost Cost) *Port {
	all := &s.propagators
	if backtracker, is := p.(Backtracker); is {
		all.backtrackers = append(all.backtrackers, backtracker)
	}
	if checker, is := p.(Checker); is {
		all.checkers = append(all.checkers, checker)
	}
	return &Port{solver: s, propagator: p, cost: cost}
}

// reason returns the name of a tag in watches and on the trail.
func (p *Port) reason(tag Tag) reason {
	if int(tag>>blockBits) >= len(p.blocks) {
		p.addBlocks(tag)
	}
	return p.blocks[tag>>blockBits] | reason(tag%blockSize)
}

func (p *Port) addBlocks(last Tag) {
	all := &p.solver.propagators
	for first := Tag(len(p.blocks)) << blockBits; first <= last; first += blockSize {
		p.solver.checkRoom(len(all.blocks) << blockBits)
		p.blocks = append(p.blocks, propagatorKind|reason(len(all.blocks))<<blockBits)
		all.blocks = append(all.blocks, tagBlock{p.propagator, first})
	}
}

// owner is the inverse of [Port.reason].
func (s *Solver) owner(r reason) (Propagator, Tag) {
	block := &s.propagators.blocks[r.index()>>blockBits]
	return block.propagator, block.first | Tag(r%blockSize)
}

// Watch asks to be notified whenever the literal turns true from now on.
func (p *Port) Watch(l plcc.Lit, tag Tag) {
	s := p.solver
	s.Freeze(l)
	s.watches.push(internal(-l), watch{never, p.reason(tag)})
}

// WatchLower asks to be notified when the lower bound of x rises. Several rises
// may come as one.
func (p *Port) WatchLower(x Int, tag Tag) {
	watchers := &p.solver.integers.watchers[x]
	*watchers = append(*watchers, p.reason(tag))
}

// Schedule asks for a call of Propagate. Backtracking cancels it.
func (p *Port) Schedule() {
	if !p.queued {
		all := &p.solver.propagators
		p.queued = true
		all.queues[p.cost].ports = append(all.queues[p.cost].ports, p)
		all.waiting++
	}
}

// Spend counts work, in ticks: about one for each cache line that is read.
func (p *Port) Spend(ticks int) { p.solver.ticks += int64(ticks) }

// Imply makes a frozen literal true, and reports false if it is false.
func (p *Port) Imply(l plcc.Lit, tag Tag) bool {
	s, implied := p.solver, internal(l)
	switch s.values[implied] {
	case unassigned:
		s.assign(implied, p.justify(tag))
		s.auditLiteral(implied)
	case isFalse:
		p.explainNow(tag, 0).Holds(-l)
		return p.Fail()
	}
	return true
}

// Because returns an empty reason, for [Port.Fail] or inferences tagged [Stated].
func (p *Port) Because() *Reason { return p.solver.statements.begin() }

// Fail records that the premises in [Port.Because] cannot all hold. It returns false.
func (p *Port) Fail() bool {
	s := p.solver
	draft := &s.statements.draft
	s.conflict, s.conflictBounds, s.conflictReason = draft.lits, draft.bounds, propagatorKind
	s.auditConflict()
	return false
}

func (p *Port) justify(tag Tag) reason {
	if tag == Stated {
		return p.solver.statements.keep()
	}
	return p.reason(tag)
}

// explainNow puts the premises of an inference in Because.
func (p *Port) explainNow(tag Tag, need int64) *Reason {
	if tag != Stated {
		p.propagator.Explain(tag, need, p.Because())
	}
	return &p.solver.statements.draft
}

// next takes the cheapest of the propagators that wait. There must be one.
func (all *propagators) next() Propagator {
	q := &all.queues[0]
	for cost := 1; len(q.ports) == 0; cost++ {
		q = &all.queues[cost]
	}
	p := q.ports[q.next]
	q.next++
	if q.next == len(q.ports) {
		q.ports, q.next = q.ports[:0], 0
	}
	p.queued = false
	all.waiting--
	return p.propagator
}

func (all *propagators) backtrack(level int) {
	for all.waiting > 0 {
		all.next()
	}
	for _, p := range all.backtrackers {
		p.Backtrack(level)
	}
}

// accept reports whether a total assignment passes every final check.
func (all *propagators) accept() bool {
	for _, p := range all.checkers {
		if !p.Check() {
			return false
		}
	}
	return true
}
