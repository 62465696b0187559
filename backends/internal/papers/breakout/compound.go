package breakout

import (
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/internal/plcc"
)

// compounds holds what clauses with c-atoms add to the gains. Such a clause
// costs its weight times the penalty of its nearest term.
type compounds struct {
	// drops has, for each member of each term, how much its flip lowers the
	// clause's penalty. An atom in several of a clause's terms counts in the first.
	drops    [][]int64
	heaviest []int64 // by term
}

func newCompounds(f *walk.Formula) compounds {
	c := compounds{drops: make([][]int64, len(f.Terms)), heaviest: make([]int64, len(f.Terms))}
	for t := range f.Terms {
		term := &f.Terms[t]
		c.drops[t], c.heaviest[t] = make([]int64, len(term.Lits)), 1
		if term.Weights != nil {
			c.heaviest[t] = slices.Max(term.Weights)
		}
	}
	return c
}

// penalty is one unit for passing a bound, and one more for each mean weight
// by which it is passed.
func penalty(term *walk.Term, sum int64) int64 {
	excess := term.Excess(sum)
	if excess == 0 || term.Weights == nil {
		return unit * excess
	}
	return unit + int64(unit*float64(excess-1)/term.Mean)
}

// penaltyAfter returns a compound clause's penalty if the atom were flipped.
// Atom 0 gives its penalty now.
func (s *search) penaltyAfter(clause int32, atom plcc.Lit) int64 {
	least, places := int64(math.MaxInt64), s.formula.Memberships(atom)
	first, end := s.formula.TermRange(clause)
	at, _ := slices.BinarySearchFunc(places, first, func(m walk.Membership, term int32) int { return int(m.Term - term) })
	for t := first; t < end; t++ {
		sum := s.sums.Sum(t)
		if at < len(places) && places[at].Term == t {
			sum += places[at].Change(s.trail.Values[atom])
			at++
		}
		least = min(least, penalty(&s.formula.Terms[t], sum))
	}
	return least
}

func (s *search) startCompound(clause int32) {
	holding := s.sums.Reset(clause, s.trail.Values)
	s.tallies[clause] = tally{walk.Tally{Trues: holding}, 1}
	if holding == 0 {
		s.unsatisfied.Add(clause)
	}
	first, end := s.formula.TermRange(clause)
	for _, drops := range s.compounds.drops[first:end] {
		clear(drops)
	}
	s.rescore(clause)
}

func (s *search) weighCompound(clause int32) {
	s.tallies[clause].weight++
	first, end := s.formula.TermRange(clause)
	for t := first; t < end; t++ {
		for i, drop := range s.compounds.drops[t] {
			s.adjust(s.formula.Terms[t].Lits[i].Atom(), drop)
		}
	}
}

// shiftTerms updates the compound clauses after a literal became false.
func (s *search) shiftTerms(fallen plcc.Lit) {
	places, stale := s.formula.Memberships(fallen.Atom()), false
	for i, m := range places {
		term, change := &s.formula.Terms[m.Term], m.Change(fallen > 0)
		sum := s.sums.Shift(m, change)
		// While no single flip can make a term false, its clause gives no gains.
		margin := s.compounds.heaviest[m.Term]
		stale = stale || !safe(term, sum, margin) || !safe(term, sum-change, margin)
		if stale && (i+1 == len(places) || s.formula.Terms[places[i+1].Term].Clause != term.Clause) {
			s.rescore(term.Clause)
			stale = false
		}
	}
}

func safe(term *walk.Term, sum, margin int64) bool {
	return (term.Lo == 0 || sum-margin >= term.Lo) && sum+margin <= term.Hi
}

// rescore brings a compound clause's truth and drops up to date with its sums.
func (s *search) rescore(clause int32) {
	now, t := s.penaltyAfter(clause, 0), &s.tallies[clause]
	switch {
	case now == 0 && t.Trues == 0:
		t.Trues = 1
		s.unsatisfied.Remove(clause)
	case now > 0 && t.Trues > 0:
		t.Trues = 0
		s.unsatisfied.Add(clause)
	}
	first, end := s.formula.TermRange(clause)
	if s.formula.Terms[first].Sole {
		s.rescoreSole(first, now, t.weight)
		return
	}
	for term := first; term < end; term++ {
		for i, lit := range s.formula.Terms[term].Lits {
			if atom := lit.Atom(); !s.marked[atom] {
				s.marked[atom] = true
				s.setDrop(&s.compounds.drops[term][i], atom, now-s.penaltyAfter(clause, atom), t.weight)
			}
		}
	}
	for term := first; term < end; term++ {
		s.unmark(s.formula.Terms[term].Lits)
	}
}

func (s *search) rescoreSole(t int32, now, weight int64) {
	term, sum, drops := &s.formula.Terms[t], s.sums.Sum(t), s.compounds.drops[t]
	for i, lit := range term.Lits {
		change := term.Weight(i)
		if s.trail.Values.Holds(lit) {
			change = -change
		}
		s.setDrop(&drops[i], lit.Atom(), now-penalty(term, sum+change), weight)
	}
}

func (s *search) setDrop(stored *int64, atom plcc.Lit, drop, weight int64) {
	if drop != *stored {
		s.adjust(atom, (drop-*stored)*weight)
		*stored = drop
	}
}

func (s *search) unmark(lits []plcc.Lit) {
	for _, lit := range lits {
		s.marked[lit.Atom()] = false
	}
}
