package walk

import (
	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/plcc"
)

// Sums follows the terms of a formula under one assignment. It keeps each
// term's true members apart from its false ones, so neither needs a scan.
type Sums struct {
	terms    []termSum
	atoms    []plcc.Lit // by place; within a term, the true members come first
	memberAt []int32    // by place
	placeOf  []int32    // by member
	formula  *Formula
}

type termSum struct {
	sum                int64
	start, border, end int32 // places
}

// NewSums returns sums that are ready for Reset.
func NewSums(f *Formula) Sums {
	return Sums{
		terms:    make([]termSum, len(f.Terms)),
		atoms:    make([]plcc.Lit, f.members),
		memberAt: make([]int32, f.members),
		placeOf:  make([]int32, f.members),
		formula:  f,
	}
}

// Reset recounts the terms of a compound clause, and returns how many hold.
func (s *Sums) Reset(clause int32, values plcc.Assignment) (holding int32) {
	first, end := s.formula.TermRange(clause)
	for t := first; t < end; t++ {
		s.resetTerm(t, values)
		if s.Excess(t) == 0 {
			holding++
		}
	}
	return holding
}

func (s *Sums) resetTerm(t int32, values plcc.Assignment) {
	term := &s.formula.Terms[t]
	state := termSum{start: term.first, border: term.first, end: term.first + int32(len(term.Lits))}
	back := state.end
	for i, lit := range term.Lits {
		place, member := state.border, term.first+int32(i)
		if values.Holds(lit) {
			state.sum += term.Weight(i)
			state.border++
		} else {
			back--
			place = back
		}
		s.atoms[place], s.memberAt[place], s.placeOf[member] = lit.Atom(), member, place
	}
	s.terms[t] = state
}

// Shift records that a member flipped, given its [Membership.Change], and
// returns the new sum.
func (s *Sums) Shift(m Membership, change int64) int64 {
	state := &s.terms[m.Term]
	state.sum += change
	to := state.border
	if change > 0 {
		state.border++
	} else {
		to--
		state.border--
	}
	from, other := s.placeOf[m.member], s.memberAt[to]
	s.atoms[from], s.atoms[to] = s.atoms[to], s.atoms[from]
	s.memberAt[from], s.memberAt[to] = other, m.member
	s.placeOf[other], s.placeOf[m.member] = from, to
	return state.sum
}

// Sum returns the weight of the term's true literals.
func (s *Sums) Sum(term int32) int64 { return s.terms[term].sum }

// Excess returns how far the term is from holding.
func (s *Sums) Excess(term int32) int64 { return s.formula.Terms[term].Excess(s.terms[term].sum) }

// Side returns the atoms whose literals in the term are true, or false. The
// slice is valid until the next Shift.
func (s *Sums) Side(term int32, holds bool) []plcc.Lit {
	state := &s.terms[term]
	if holds {
		return s.atoms[state.start:state.border]
	}
	return s.atoms[state.border:state.end]
}

// TooMany reports whether the term's sum is above its upper bound.
func (s *Sums) TooMany(term int32) bool { return s.terms[term].sum > s.formula.Terms[term].Hi }

// Repairs returns the atoms whose flips move a false term towards its bounds.
// There is always one.
func (s *Sums) Repairs(term int32) []plcc.Lit { return s.Side(term, s.TooMany(term)) }

// DrawRepair returns a random atom whose flip moves a false clause, of either
// kind, towards being true.
func (s *Sums) DrawRepair(clause int32, rand *engine.Rand) plcc.Lit {
	if s.formula.Plain(clause) {
		lits := s.formula.Lits(clause)
		return lits[rand.Intn(len(lits))].Atom()
	}
	first, end := s.formula.TermRange(clause)
	repairs := s.Repairs(first + int32(rand.Intn(int(end-first))))
	return repairs[rand.Intn(len(repairs))]
}
