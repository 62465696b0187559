package breakout

import (
	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/internal/plcc"
)

// unit is what a false clause costs at first. It is more than 1 so that
// weighted c-atoms can cost fractions of it.
const unit = 64

// search is an assignment, and what each flip would do to its cost: the total
// weight of the false clauses, added ones included.
type search struct {
	formula *walk.Formula
	derive  derivation

	trail       walk.Trail
	sums        walk.Sums
	tallies     []tally  // by clause: the theory's, then the added ones
	unsatisfied flat.Set // of the theory's clauses
	gains       []int64  // by atom: how much its flip lowers the cost
	improving   flat.Set // the atoms with a positive gain

	compounds compounds
	added     pool
	scratch   []plcc.Lit
	marked    []bool // by atom; all false between uses
}

// tally is a clause's state. Of a compound one it says just whether Trues is
// 0, and its weight multiplies a penalty.
type tally struct {
	walk.Tally
	weight int64
}

func newSearch(f *walk.Formula, derive derivation) *search {
	s := &search{
		formula:     f,
		derive:      derive,
		trail:       walk.NewTrail(f.Atoms),
		sums:        walk.NewSums(f),
		unsatisfied: flat.NewSet(f.Hard.Len()),
		gains:       make([]int64, f.Atoms+1),
		improving:   flat.NewSet(f.Atoms + 1),
		compounds:   newCompounds(f),
		marked:      make([]bool, f.Atoms+1),
	}
	if derive != nil {
		s.added = newPool(f)
	}
	s.tallies = make([]tally, f.Hard.Len()+s.added.capacity())
	return s
}

// Start implements [walk.Walker].
func (s *search) Start(try *walk.Try) {
	s.trail.Randomise(&try.Rand)
	s.unsatisfied.Clear()
	s.improving.Clear()
	s.added.clear()
	clear(s.gains)
	for clause := range int32(s.formula.Hard.Len()) {
		if try.Stopped() {
			return
		}
		if !s.formula.Plain(clause) {
			s.startCompound(clause)
			continue
		}
		lits := s.formula.Lits(clause)
		t := tally{walk.TallyOf(lits, s.trail.Values), unit}
		s.tallies[clause] = t
		s.account(t, lits, 1)
		if t.Trues == 0 {
			s.unsatisfied.Add(clause)
		}
	}
	s.trail.Note(s.unsatisfied.Len())
}

// account adds a plain clause's part in the gains or, with a sign of -1, takes it away.
func (s *search) account(t tally, lits []plcc.Lit, sign int64) {
	switch t.Trues {
	case 0:
		s.credit(lits, sign*t.weight)
	case 1:
		s.adjust(t.Xor, -sign*t.weight)
	}
}

func (s *search) credit(lits []plcc.Lit, amount int64) {
	for _, lit := range lits {
		s.adjust(lit.Atom(), amount)
	}
}

func (s *search) adjust(atom plcc.Lit, amount int64) {
	before := s.gains[atom]
	after := before + amount
	s.gains[atom] = after
	switch {
	case before <= 0 && after > 0:
		s.improving.Add(int32(atom))
	case before > 0 && after <= 0:
		s.improving.Remove(int32(atom))
	}
}

func (s *search) original(clause int32) bool { return int(clause) < s.formula.Hard.Len() }

func (s *search) lits(clause int32) []plcc.Lit {
	if s.original(clause) {
		return s.formula.Lits(clause)
	}
	return s.added.lits(clause)
}

func (s *search) flip(atom plcc.Lit) {
	falling := walk.TrueLit(s.trail.Values, atom)
	s.trail.Flip(atom)
	s.rise(atom, s.formula.Occurrences(-falling))
	s.fall(atom, s.formula.Occurrences(falling))
	if s.derive != nil {
		s.rise(atom, s.added.occurrences(-falling))
		s.fall(atom, s.added.occurrences(falling))
	}
	s.shiftTerms(falling)
}

// rise updates the clauses in which the atom's literal became true.
func (s *search) rise(atom plcc.Lit, clauses []int32) {
	for _, clause := range clauses {
		t := &s.tallies[clause]
		switch t.Trues {
		case 0:
			s.credit(s.lits(clause), -t.weight)
			s.adjust(atom, -t.weight)
			if s.original(clause) {
				s.unsatisfied.Remove(clause)
			}
		case 1:
			s.adjust(t.Xor, t.weight)
		}
		t.Trues++
		t.Xor ^= atom
	}
}

// fall updates the clauses in which the atom's literal became false.
func (s *search) fall(atom plcc.Lit, clauses []int32) {
	for _, clause := range clauses {
		t := &s.tallies[clause]
		t.Trues--
		t.Xor ^= atom
		switch t.Trues {
		case 0:
			s.adjust(atom, t.weight)
			s.credit(s.lits(clause), t.weight)
			if s.original(clause) {
				s.unsatisfied.Add(clause)
			}
		case 1:
			s.adjust(t.Xor, -t.weight)
		}
	}
}
