package wsat

import (
	"math/bits"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/internal/plcc"
)

// state is an assignment with the counts that follow from it.
type state struct {
	formula     *walk.Formula
	trail       walk.Trail
	sums        walk.Sums
	unsatisfied flat.Set
	tallies     []walk.Tally // by clause
	// breaks counts, for each atom, the plain clauses that it alone satisfies.
	// Its length is a power of two, so any tally's Xor is an index.
	breaks  []int32
	ranking *ranking // nil if no term is ranked
}

func newState(f *walk.Formula, ranked []int32) *state {
	s := &state{
		formula:     f,
		trail:       walk.NewTrail(f.Atoms),
		sums:        walk.NewSums(f),
		unsatisfied: flat.NewSet(f.Hard.Len()),
		tallies:     make([]walk.Tally, f.Hard.Len()),
		breaks:      make([]int32, 1<<bits.Len(uint(f.Atoms))),
	}
	if len(ranked) > 0 {
		s.ranking = newRanking(s, ranked)
	}
	return s
}

// recount derives everything from the values, unless the try is stopped first.
func (s *state) recount(try *walk.Try) {
	f, values := s.formula, s.trail.Values
	s.unsatisfied.Clear()
	clear(s.breaks)
	for clause := range int32(len(s.tallies)) {
		if try.Stopped() {
			return
		}
		var t walk.Tally
		if f.Plain(clause) {
			t = walk.TallyOf(f.Lits(clause), values)
			s.breaks[t.Xor] += oneIf(t.Trues == 1)
		} else {
			t.Trues = s.sums.Reset(clause, values)
		}
		s.tallies[clause] = t
		if t.Trues == 0 {
			s.unsatisfied.Add(clause)
		}
	}
	if s.ranking != nil {
		s.ranking.reset()
	}
	s.trail.Note(s.unsatisfied.Len())
}

// flip changes one atom. Whether a clause has just one true literal is as good
// as random, so break-counts are updated by arithmetic instead of by a branch.
func (s *state) flip(atom plcc.Lit) {
	falling := walk.TrueLit(s.trail.Values, atom)
	s.trail.Flip(atom)
	tallies, breaks := s.tallies, s.breaks
	var made int32
	for _, clause := range s.formula.Occurrences(-falling) {
		t := tallies[clause]
		tallies[clause] = walk.Tally{Trues: t.Trues + 1, Xor: t.Xor ^ atom}
		breaks[t.Xor] -= oneIf(t.Trues == 1)
		if t.Trues == 0 {
			s.unsatisfied.Remove(clause)
			made++
		}
	}
	for _, clause := range s.formula.Occurrences(falling) {
		t := tallies[clause]
		t = walk.Tally{Trues: t.Trues - 1, Xor: t.Xor ^ atom}
		tallies[clause] = t
		breaks[t.Xor] += oneIf(t.Trues == 1)
		if t.Trues == 0 {
			s.unsatisfied.Add(clause)
		}
	}
	breaks[atom] = made
	if len(s.formula.Terms) > 0 {
		s.shiftTerms(falling)
	}
}

func (s *state) shiftTerms(fallen plcc.Lit) {
	for _, m := range s.formula.Memberships(fallen.Atom()) {
		term, change := &s.formula.Terms[m.Term], m.Change(fallen > 0)
		sum := s.sums.Shift(m, change)
		held, holds := term.Excess(sum-change) == 0, term.Excess(sum) == 0
		t := &s.tallies[term.Clause]
		switch {
		case holds && !held:
			if t.Trues++; t.Trues == 1 {
				s.unsatisfied.Remove(term.Clause)
			}
		case held && !holds:
			if t.Trues--; t.Trues == 0 {
				s.unsatisfied.Add(term.Clause)
			}
		}
	}
	if s.ranking != nil {
		s.ranking.follow(fallen)
	}
}

// eachRepair visits the literals whose atoms would move a false clause towards
// being true: all those of a plain one, and at most limit from each term.
func (s *state) eachRepair(clause int32, limit int, rand *engine.Rand, visit func([]plcc.Lit)) {
	if s.formula.Plain(clause) {
		visit(s.formula.Lits(clause))
		return
	}
	first, end := s.formula.TermRange(clause)
	for term := first; term < end; term++ {
		visit(walk.Window(s.sums.Repairs(term), limit, rand))
	}
}

func oneIf(condition bool) int32 {
	if condition {
		return 1
	}
	return 0
}
