package sat

import "iter"

// reason names a constraint: two bits for its kind, and thirty for where it is.
// A clause's reason is its offset in the arena.
type reason uint32

const (
	binaryKind     reason = 1 << 30 // on the trail, with the other literal
	groupKind      reason = 2 << 30 // with an offset in Solver.groups; only in watches
	propagatorKind reason = 3 << 30 // with a propagator and its tag; see Port.reason
	kindMask              = propagatorKind

	decided      = binaryKind | reason(never)
	byBound      = groupKind      // on the trail: the literal of a bound that its integer has passed
	givenBinary  = binaryKind     // in a watch, whose blocker is the other literal
	learntBinary = binaryKind | 1 // likewise
)

func (r reason) kind() reason   { return r & kindMask }
func (r reason) index() uint32  { return uint32(r &^ kindMask) }
func (r reason) isClause() bool { return r < binaryKind }

func impliedBy(falsified lit) reason { return binaryKind | reason(falsified) }

// arena holds the clauses of three or more literals, each after a header. The
// first two literals are watched; in a reason, the first is the implied one.
type arena []lit

// The words of a header.
const (
	sizeWord   = iota
	statusWord // a status
	resumeWord // where the last search for a watch ended
	headerSize
)

// status is a clause's flags, how recently it was used, and its glue.
type status uint32

const (
	learnt status = 1 << iota
	garbage
	vivified
	subsuming // it has been compared with the clauses that it might subsume
	usedOnce  // the unit of a two-bit count of the reductions that it will survive

	usedMask  = 3 * usedOnce
	glueShift = 8
	maxGlue   = 1<<(32-glueShift) - 1

	// Glue, or LBD, is the number of decision levels in a learnt clause. Up to
	// coreGlue it stays for good, and up to middleGlue twice as long as others.
	// Higher limits keep more of what was learnt, and slow propagation.
	coreGlue   = 2
	middleGlue = 6
)

func (st status) glue() int { return int(st >> glueShift) }

// usedWith returns the status of a learnt clause that was just found useful.
func (st status) usedWith(glue int) status {
	lives := usedOnce
	if glue <= middleGlue {
		lives = 2 * usedOnce
	}
	return st&(usedOnce-1) | lives | status(min(glue, maxGlue))<<glueShift
}

func (a arena) lits(c reason) []lit {
	start := int(c) + headerSize
	return a[start : start+int(a[c+sizeWord])]
}

func (a arena) status(c reason) status        { return status(a[c+statusWord]) }
func (a arena) setStatus(c reason, st status) { a[c+statusWord] = lit(st) }
func (a arena) is(c reason, st status) bool   { return a.status(c)&st != 0 }
func (a arena) mark(c reason, st status)      { a[c+statusWord] |= lit(st) }
func (a arena) next(c reason) reason          { return c + headerSize + reason(a[c+sizeWord]) }

// live yields the clauses that have none of the flags and are not garbage.
func (a arena) live(without status) iter.Seq[reason] {
	return func(yield func(reason) bool) {
		for c := reason(0); int(c) < len(a); c = a.next(c) {
			if !a.is(c, without|garbage) && !yield(c) {
				return
			}
		}
	}
}

// store puts a clause in the arena without watching it.
func (s *Solver) store(lits []lit, st status) reason {
	c := len(s.arena)
	end := c + headerSize + len(lits)
	s.checkRoom(end)
	s.arena = extended(s.arena, end)
	s.arena[c+sizeWord], s.arena[c+statusWord], s.arena[c+resumeWord] = lit(len(lits)), lit(st), 2
	copy(s.arena[c+headerSize:], lits)
	return reason(c)
}

// checkRoom fails early enough that the references made before the search
// notices are still valid.
func (s *Solver) checkRoom(size int) {
	if size > int(binaryKind)-int(binaryKind)/16 {
		s.fail(ErrTooLarge)
	}
}
