// Backward subsumption and self-subsuming resolution, with signatures (Eén and Biere, 2005).

package sat

import "slices"

// maxSubsumeList is the most clauses that one clause is compared with. More
// finds a few more subsumptions, in quadratic time.
const maxSubsumeList = 1000

// signature has a bit for each variable, modulo the bits of a word.
func signature(lits []lit) (bits lit) {
	for _, l := range lits {
		bits |= 1 << (l.variable() % 32)
	}
	return bits
}

func (e *eliminator) subsumeAll() {
	for e.uses.subsume && len(e.unchecked) > 0 && !e.stopped() {
		c := e.unchecked[len(e.unchecked)-1]
		e.unchecked = e.unchecked[:len(e.unchecked)-1]
		if !e.arena.is(c, garbage) {
			e.arena.mark(c, subsuming)
			e.subsumeWith(c)
		}
	}
}

// subsumeWith removes the clauses that contain c, and shortens those that
// contain it but for one negated literal.
func (e *eliminator) subsumeWith(c reason) {
	lits := e.arena.lits(c) // stays readable if the arena moves
	frequency := func(l lit) int { return len(e.occurrences.of(l)) + len(e.occurrences.of(l.not())) }
	rarest := slices.MinFunc(lits, func(a, b lit) int { return frequency(a) - frequency(b) })
	if frequency(rarest) > maxSubsumeList {
		return
	}
	e.ticks += 2 + int64(frequency(rarest)/8)
	bits := signature(lits)
	e.setInClause(lits, true)
	for _, l := range [...]lit{rarest, rarest.not()} {
		for i := range len(e.occurrences.of(l)) {
			if other := e.occurrences.of(l)[i]; bits&^other.blocker == 0 && other.reason != c {
				e.subsume(len(lits), other.reason)
			}
		}
	}
	e.setInClause(lits, false)
}

// subsume compares a clause with the marked one, which has the given size.
func (e *eliminator) subsume(size int, c reason) {
	e.ticks++
	lits := e.arena.lits(c)
	if len(lits) < size || e.arena.is(c, garbage) {
		return
	}
	shared, negated := 0, never
	for _, l := range lits {
		if e.inClause[l] {
			shared++
		} else if e.inClause[l.not()] {
			negated = l
		}
	}
	switch {
	case shared == size:
		e.discard(c)
	case shared == size-1 && negated != never:
		e.discard(c)
		e.clause = slices.DeleteFunc(append(e.clause[:0], lits...), func(l lit) bool { return l == negated })
		e.derive(e.clause)
	}
}
