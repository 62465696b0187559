package wsat

import (
	"math"

	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/internal/plcc"
)

// joint measures flips of several atoms at once, without making them. Adding
// up the atoms' own break-counts would be wrong wherever they share a clause.
type joint struct {
	*state
	moving  []bool  // by atom; all false between uses
	changes []int64 // by term; all 0 between uses
}

func newJoint(s *state) joint {
	return joint{state: s, moving: make([]bool, s.formula.Atoms+1), changes: make([]int64, len(s.formula.Terms))}
}

// jointBreaks counts the clauses that flipping the distinct atoms would make
// false or, if compound, take further from holding. Once the count is known to
// exceed the least so far, it may stop early.
func (j *joint) jointBreaks(atoms []plcc.Lit, least *walk.Least[int32]) int32 {
	limit := int32(math.MaxInt32)
	if least.Any() {
		limit = least.Score
	}
	for _, atom := range atoms {
		j.moving[atom] = true
	}
	var total int32
	for _, atom := range atoms {
		if total += j.plainBreaks(atom, int32(len(atoms)), limit-total); total > limit {
			break
		}
	}
	for _, atom := range atoms {
		j.moving[atom] = false
	}
	if total > limit {
		return total
	}
	return total + j.compoundBreaks(atoms)
}

// plainBreaks counts the broken clauses whose first true literal is the atom's.
func (j *joint) plainBreaks(atom plcc.Lit, movers, limit int32) (total int32) {
	tallies, moving := j.tallies, j.moving
	for _, clause := range j.formula.Occurrences(walk.TrueLit(j.trail.Values, atom)) {
		t := tallies[clause]
		if t.Trues == 2 && !moving[t.Xor^atom] || t.Trues > movers {
			continue
		}
		if j.firstToBreak(clause) == atom {
			if total++; total > limit {
				break
			}
		}
	}
	return total
}

// firstToBreak returns the atom of a clause's first true literal if the clause
// would end false, and otherwise 0.
func (j *joint) firstToBreak(clause int32) (first plcc.Lit) {
	for _, lit := range j.formula.Lits(clause) {
		holds := j.trail.Values.Holds(lit)
		if holds != j.moving[lit.Atom()] {
			return 0
		}
		if holds && first == 0 {
			first = lit.Atom()
		}
	}
	return first
}

func (j *joint) compoundBreaks(atoms []plcc.Lit) (total int32) {
	f := j.formula
	for _, atom := range atoms {
		for _, m := range f.Memberships(atom) {
			j.changes[m.Term] += m.Change(j.trail.Values[atom])
		}
	}
	for _, atom := range atoms {
		for _, m := range f.Memberships(atom) {
			if j.changes[m.Term] == 0 {
				continue
			}
			before, after := int64(math.MaxInt64), int64(math.MaxInt64)
			first, end := f.TermRange(f.Terms[m.Term].Clause)
			for term := first; term < end; term++ {
				before = min(before, j.sums.Excess(term))
				after = min(after, f.Terms[term].Excess(j.sums.Sum(term)+j.changes[term]))
				j.changes[term] = 0
			}
			total += oneIf(after > before)
		}
	}
	return total
}
