package breakout

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/internal/plcc"
)

// add stores a clause that is false, in place of the oldest.
func (s *search) add(lits []plcc.Lit) {
	clause := s.added.oldest()
	if old := s.added.lits(clause); len(old) > 0 {
		s.account(s.tallies[clause], old, -1)
	}
	s.added.replace(lits)
	s.tallies[clause] = tally{weight: unit}
	s.credit(lits, unit)
}

// resolvent resolves a false clause with a random neighbour, original or added.
func (s *search) resolvent(clause int32, rand *engine.Rand) []plcc.Lit {
	lits := s.formula.Lits(clause)
	neighbour, found := s.drawNeighbour(lits, rand)
	if !found {
		return nil
	}
	pivot := s.tallies[neighbour].Xor
	s.scratch, s.marked[pivot] = s.scratch[:0], true
	for _, parent := range [][]plcc.Lit{lits, s.lits(neighbour)} {
		for _, lit := range parent {
			if !s.marked[lit.Atom()] {
				s.marked[lit.Atom()] = true
				s.scratch = append(s.scratch, lit)
			}
		}
	}
	s.marked[pivot] = false
	s.unmark(s.scratch)
	return s.scratch
}

// drawNeighbour returns a random clause whose resolvent with the false
// literals is false: one whose only true literal negates one of them.
func (s *search) drawNeighbour(lits []plcc.Lit, rand *engine.Rand) (neighbour int32, found bool) {
	var uniform walk.Least[int32]
	for _, lit := range lits {
		for _, clauses := range [][]int32{s.formula.Occurrences(-lit), s.added.occurrences(-lit)} {
			for _, clause := range clauses {
				if s.tallies[clause].Trues == 1 && uniform.Offer(0, rand) {
					neighbour = clause
				}
			}
		}
	}
	return neighbour, uniform.Any()
}

// lengthened returns a false clause with the false literal of a random other atom.
func (s *search) lengthened(clause int32, rand *engine.Rand) []plcc.Lit {
	lits := s.formula.Lits(clause)
	if len(lits) >= min(s.formula.Atoms, longestAdded) {
		return nil
	}
	for {
		extra := -walk.TrueLit(s.trail.Values, plcc.Lit(1+rand.Intn(s.formula.Atoms)))
		if !slices.Contains(lits, extra) {
			s.scratch = append(append(s.scratch[:0], lits...), extra)
			return s.scratch
		}
	}
}
