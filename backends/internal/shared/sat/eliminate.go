// Bounded variable elimination, with AND gates (Eén and Biere, 2005).

package sat

import "slices"

// Higher limits remove more variables, and leave more and longer clauses.
const (
	eliminateInterval = 2000    // conflicts; the n-th interval is n times as long
	eliminatePercent  = 15      // of the work, which the search then lacks
	eliminateMinimum  = 1 << 19 // ticks, so that a small formula is done at once
	eliminatePasses   = 3       // each finds less than the last
	maxOccurrences    = 200     // of a variable to eliminate; the work is their square
	maxResolvent      = 100     // literals
	maxClauseGrowth   = 16      // clauses that one elimination may add in the end
)

// eliminator holds the given clauses in occurrence lists, while none is watched.
type eliminator struct {
	*Solver
	occurrences watchTable // the blocker is a signature of the clause's variables
	inClause    []bool     // by literal; all false between uses
	native      []bool     // by variable: in a group, or watched by a propagator
	unchecked   []reason   // clauses that may subsume others
	sides       [2][]occurrence
	resolvents  []lit // each after its size
	limit       int64
}

type occurrence struct {
	clause reason
	inGate bool
}

// eliminate replaces the clauses of a variable by their resolvents, where those
// are hardly more, and removes subsumed clauses on the way.
func (s *Solver) eliminate() {
	plan := &s.schedule
	plan.eliminate.postpone(s.stats.Conflicts, eliminateInterval*(plan.eliminate.rounds+2))
	budget := eliminateMinimum + (s.ticks-plan.eliminated)*eliminatePercent/100
	if budget < 4*s.size() {
		return
	}
	s.backtrack(0)
	s.simplify()
	if s.refuted {
		return
	}
	e := &eliminator{Solver: s, inClause: make([]bool, len(s.values)), limit: s.ticks + budget}
	e.findNative()
	if len(e.candidates()) > 0 {
		e.connect()
		e.run()
		e.disconnect()
		if s.beliefs != nil {
			s.beliefs = s.newBeliefs() // the old ones name eliminated variables
		}
	}
	plan.eliminated = s.ticks
}

func (e *eliminator) findNative() {
	e.native = make([]bool, len(e.vars))
	for l := range lit(len(e.values)) {
		if slices.ContainsFunc(e.watches.of(l), func(w watch) bool { return w.reason >= groupKind }) {
			e.native[l.variable()] = true
		}
	}
}

func (e *eliminator) candidates() []variable {
	var candidates []variable
	for v := e.queue.first(); v != 0; v = e.queue.links[v].after {
		if e.flags[v] == touched && !e.native[v] {
			candidates = append(candidates, v)
		}
	}
	return candidates
}

// connect moves the binary clauses to the arena, and lists the given clauses.
func (e *eliminator) connect() {
	e.watches.retain(func(l lit, w watch) bool {
		if w.reason.kind() == binaryKind && l < w.blocker {
			e.store([]lit{l, w.blocker}, status(w.reason)&learnt)
		}
		return w.reason >= groupKind
	})
	counts := make([]uint32, len(e.values))
	for c := range e.arena.live(learnt) {
		for _, l := range e.arena.lits(c) {
			counts[l]++
		}
	}
	e.occurrences.lists = make([]watchList, len(e.values))
	e.occurrences.layOut(func(l lit) uint32 { return counts[l] })
	for c := range e.arena.live(learnt) {
		e.list(c)
	}
	e.ticks += e.size()
}

func (e *eliminator) list(c reason) {
	lits := e.arena.lits(c)
	entry := watch{signature(lits), c}
	for _, l := range lits {
		e.occurrences.push(l, entry)
	}
	if !e.arena.is(c, subsuming) {
		e.unchecked = append(e.unchecked, c)
	}
}

func (e *eliminator) disconnect() {
	for c := range e.arena.live(0) {
		if slices.ContainsFunc(e.arena.lits(c), func(l lit) bool { return e.flags[l.variable()]&removed != 0 }) {
			e.arena.mark(c, garbage)
		}
	}
	e.rewatchClauses()
	e.reorder()
	e.propagateRoot()
}

func (e *eliminator) stopped() bool { return e.ticks > e.limit || e.refuted || e.cancelled() }

// run lets the formula grow a little more next time if it finishes.
func (e *eliminator) run() {
	for range eliminatePasses {
		e.subsumeAll()
		candidates := e.candidates()
		cost := func(v variable) int {
			return len(e.occurrences.of(v.positive())) * len(e.occurrences.of(v.positive().not()))
		}
		slices.SortStableFunc(candidates, func(u, v variable) int { return cost(u) - cost(v) })
		for _, v := range candidates {
			if e.stopped() {
				return
			}
			if e.flags[v] == touched {
				e.try(v)
			}
		}
	}
	if e.eliminated.bound < maxClauseGrowth {
		e.eliminated.bound = max(1, 2*e.eliminated.bound)
		for v := range e.flags {
			e.flags[v] |= touched
		}
	}
}

func (e *eliminator) try(v variable) {
	e.flags[v] &^= touched
	pivot := v.positive()
	if e.values[pivot] != unassigned {
		return
	}
	e.gather(0, pivot)
	e.gather(1, pivot.not())
	positive, negative := len(e.sides[0]), len(e.sides[1])
	if positive > 0 && negative > 0 && positive+negative > maxOccurrences {
		return
	}
	if !e.resolveAll(pivot, positive+negative+e.eliminated.bound) {
		return
	}
	e.flags[v] |= removed
	e.eliminated.begin(v)
	for side, occurrences := range e.sides {
		for _, o := range occurrences {
			e.eliminated.keep(pivot^lit(side), e.arena.lits(o.clause))
			e.discard(o.clause)
		}
	}
	for rest := e.resolvents; len(rest) > 0; rest = rest[1+rest[0]:] {
		e.derive(rest[1 : 1+rest[0]])
	}
	e.subsumeAll()
}

// gather lists the clauses of l that still count.
func (e *eliminator) gather(side int, l lit) {
	e.sides[side] = e.sides[side][:0]
	entries := slices.DeleteFunc(e.occurrences.of(l), func(w watch) bool {
		return e.arena.is(w.reason, garbage) || e.satisfied(e.arena.lits(w.reason))
	})
	e.ticks += 1 + int64(e.occurrences.lists[l].size)
	e.occurrences.lists[l].size = uint32(len(entries))
	for _, w := range entries {
		e.sides[side] = append(e.sides[side], occurrence{clause: w.reason})
	}
}

// resolveAll collects the resolvents, unless they are too many or too long.
// If some clauses define the pivot, only those need resolving with the others.
func (e *eliminator) resolveAll(pivot lit, most int) bool {
	defined := e.findGate(0, pivot) || e.findGate(1, pivot.not())
	e.resolvents = e.resolvents[:0]
	for _, first := range e.sides[0] {
		lits := e.arena.lits(first.clause)
		e.setInClause(lits, true)
		for _, second := range e.sides[1] {
			if defined && first.inGate == second.inGate {
				continue
			}
			e.ticks++
			if size, needed := e.resolve(pivot, lits, e.arena.lits(second.clause)); needed {
				most--
				if most < 0 || size > maxResolvent {
					e.setInClause(lits, false)
					return false
				}
			}
		}
		e.setInClause(lits, false)
	}
	return true
}

// resolve appends the resolvent of the marked clause and another, unless it is always true.
func (e *eliminator) resolve(pivot lit, marked, other []lit) (size int, needed bool) {
	start := len(e.resolvents)
	e.resolvents = append(e.resolvents, 0)
	for _, l := range other {
		switch {
		case l == pivot.not() || e.inClause[l]:
		case e.inClause[l.not()]:
			e.resolvents = e.resolvents[:start]
			return 0, false
		default:
			e.resolvents = append(e.resolvents, l)
		}
	}
	for _, l := range marked {
		if l != pivot {
			e.resolvents = append(e.resolvents, l)
		}
	}
	size = len(e.resolvents) - start - 1
	e.resolvents[start] = lit(size)
	return size, true
}

// findGate looks for clauses that make output the conjunction of some inputs:
// (output or not all inputs) on the given side, (not output or input) on the other.
func (e *eliminator) findGate(side int, output lit) bool {
	binaries := e.sides[1-side]
	inputOf := func(o occurrence) lit {
		if lits := e.arena.lits(o.clause); len(lits) == 2 {
			return lits[0] ^ lits[1] ^ output.not()
		}
		return never
	}
	for _, o := range binaries {
		e.inClause[inputOf(o)] = true
	}
	base := slices.IndexFunc(e.sides[side], func(o occurrence) bool {
		return !slices.ContainsFunc(e.arena.lits(o.clause), func(l lit) bool { return l != output && !e.inClause[l.not()] })
	})
	for _, o := range binaries {
		e.inClause[inputOf(o)] = false
	}
	if base < 0 {
		return false
	}
	e.sides[side][base].inGate = true
	lits := e.arena.lits(e.sides[side][base].clause)
	for i, o := range binaries {
		binaries[i].inGate = slices.Contains(lits, inputOf(o).not())
	}
	return true
}

func (e *eliminator) setInClause(lits []lit, in bool) {
	for _, l := range lits {
		e.inClause[l] = in
	}
}

func (e *eliminator) discard(c reason) {
	e.arena.mark(c, garbage)
	e.touch(e.arena.lits(c))
}

// derive adds a given clause that follows from the others. It may change lits.
func (e *eliminator) derive(lits []lit) {
	if e.refuted || e.satisfied(lits) {
		return
	}
	lits = e.appendUnassigned(lits[:0], lits)
	if len(lits) > 0 {
		e.proof.add(lits)
	}
	if len(lits) < 2 {
		e.install(lits, 0)
		return
	}
	e.list(e.store(lits, 0))
}
