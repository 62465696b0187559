// Literals for bounds, made on demand: when a caller asks for one, or a learnt
// clause needs one. Those that no clause names any more are used again.

package sat

import (
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// sweepMinimum is how many literals are made before unused ones are sought. Each
// slows the bounds that pass it, and each sweep restarts the search.
const sweepMinimum = 1000

// threshold is a variable that is true when its integer is at least the value.
type threshold struct {
	value    int64
	variable variable
}

type boundLiterals struct {
	meanings []Bound // by variable, for those flagged bounding
	// late lists, by level, the variables that were made after their bound held.
	// They have a value but no place on the trail.
	late      [][]lit
	spare     []variable
	count     int // of thresholds
	nextSweep int
}

// AtLeast returns a frozen literal that is true exactly when x is at least the value.
func (s *Solver) AtLeast(x Int, value int64) plcc.Lit {
	s.backtrack(0)
	switch {
	case value <= s.Lower(x):
		return s.True()
	case value > s.Upper(x):
		return -s.True()
	}
	l := s.literalFor(Bound{x, value})
	s.flags[l.variable()] |= frozen
	return l.external()
}

// True returns a literal that always holds.
func (s *Solver) True() plcc.Lit {
	if s.truth == 0 {
		s.backtrack(0)
		s.truth = s.NewAtoms(1)
		s.AddClause(s.truth)
	}
	return s.truth
}

// meaning returns the bound that a literal of a threshold stands for.
func (s *Solver) meaning(l lit) Bound {
	b := s.integers.literals.meanings[l.variable()]
	if l&1 == 1 {
		return b.not()
	}
	return b
}

// firstAbove returns the index of the first threshold above a value.
func firstAbove(thresholds []threshold, value int64) int {
	lo, hi := 0, len(thresholds)
	for lo < hi {
		if mid := (lo + hi) / 2; thresholds[mid].value > value {
			hi = mid
		} else {
			lo = mid + 1
		}
	}
	return lo
}

// locate returns a bound's literal, or never; and its threshold's value and place.
func (ints *integers) locate(b Bound) (l lit, value int64, place int) {
	negated := lit(b.X & 1)
	if negated == 1 {
		b = b.not()
	}
	thresholds := ints.all[b.X/2].thresholds
	place = firstAbove(thresholds, b.Least-1)
	if place < len(thresholds) && thresholds[place].value == b.Least {
		l = thresholds[place].variable.positive() | negated
	}
	return l, b.Least, place
}

// literalFor takes a bound that is not false, nor true at the root.
func (s *Solver) literalFor(b Bound) lit {
	ints := &s.integers
	l, value, place := ints.locate(b)
	if l != never {
		return l
	}
	v, literals := s.newThresholdVariable(), &ints.literals
	literals.meanings = extended(literals.meanings, len(s.vars))
	literals.meanings[v] = Bound{b.X &^ 1, value}
	literals.count++
	owner := &ints.all[b.X/2]
	owner.thresholds = slices.Insert(owner.thresholds, place, threshold{value, v})
	s.phases.saved[v] = truthOf(owner.high)
	l = v.positive() | lit(b.X&1)
	if b.Least <= s.Lower(b.X) {
		e := &ints.events[ints.eventFor(b)]
		s.values[l], s.values[l.not()] = isTrue, isFalse
		s.vars[v] = assignment{e.level, e.position, byBound}
		literals.late = extended(literals.late, int(e.level)+1)
		literals.late[e.level] = append(literals.late[e.level], l)
	}
	return l
}

func (s *Solver) newThresholdVariable() variable {
	spare := &s.integers.literals.spare
	if len(*spare) == 0 {
		*spare = append(*spare, variable(s.NewAtoms(1)))
	} else {
		s.activate((*spare)[len(*spare)-1])
	}
	v := (*spare)[len(*spare)-1]
	*spare = (*spare)[:len(*spare)-1]
	s.flags[v] = bounding
	return v
}

// assignThresholds gives values to the literals that a bound has passed since old.
// One that has the wrong value is still to be propagated, and will fail then.
func (s *Solver) assignThresholds(b Bound, old int64) {
	thresholds, negated := s.integers.all[b.X/2].thresholds, lit(b.X&1)
	above, upTo := old, b.Least
	if negated == 1 {
		above, upTo = -b.Least, -old
	}
	s.ticks++
	for _, t := range thresholds[firstAbove(thresholds, above):] {
		if t.value > upTo {
			break
		}
		if l := t.variable.positive() | negated; s.values[l] == unassigned {
			s.assign(l, byBound)
		}
	}
}

// applyThreshold moves a bound to where a true literal says.
func (s *Solver) applyThreshold(l lit) bool {
	switch b := s.meaning(l); {
	case b.Least > s.Upper(b.X):
		why := s.statements.begin()
		why.Holds(l.external())
		why.AtMost(b.X, b.Least-1)
		s.conflict, s.conflictBounds, s.conflictReason = why.lits, why.bounds, propagatorKind
		return false
	case b.Least > s.Lower(b.X):
		s.raise(b, impliedBy(l.not()))
	}
	return true
}

// retractLate unassigns the late literals above a level.
func (s *Solver) retractLate(level int) {
	late := s.integers.literals.late
	for above := level + 1; above <= min(s.level(), len(late)-1); above++ {
		s.unassign(late[above])
		late[above] = late[above][:0]
	}
}

func (s *Solver) sweepDue() bool {
	literals := &s.integers.literals
	return literals.count > literals.nextSweep+sweepMinimum
}

// sweepThresholds sets aside the literals that nothing names.
func (s *Solver) sweepThresholds() {
	s.backtrack(0)
	used := make([]bool, len(s.vars))
	for c := reason(0); int(c) < len(s.arena); c = s.arena.next(c) {
		for _, l := range s.arena.lits(c) {
			used[l.variable()] = true
		}
	}
	for _, l := range s.assumptions {
		used[l.variable()] = true
	}
	literals := &s.integers.literals
	literals.count = 0
	for i := range s.integers.all {
		owner := &s.integers.all[i]
		owner.thresholds = slices.DeleteFunc(owner.thresholds, func(t threshold) bool {
			l := t.variable.positive()
			if s.values[l] != unassigned {
				return true
			}
			if used[t.variable] || s.flags[t.variable]&frozen != 0 || len(s.watches.of(l))+len(s.watches.of(l.not())) > 0 {
				return false
			}
			s.flags[t.variable] |= removed
			s.heap.forget(t.variable)
			literals.spare = append(literals.spare, t.variable)
			return true
		})
		literals.count += len(owner.thresholds)
	}
	s.reorder()
	s.ticks += s.size()
	literals.nextSweep = literals.count + literals.count/4 + len(s.vars)/8
}
