package sat

import (
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// Add adds a clause. As with plcc.Builder.Add, c-atoms may have any bounds and weights.
func (s *Solver) Add(lits []plcc.Lit, cards ...plcc.Card) { s.AddIf(0, lits, cards...) }

// AddClause is a quick Add for plain literals over the solver's atoms. It leaves
// their propagation to the next call that propagates.
func (s *Solver) AddClause(lits ...plcc.Lit) {
	if s.refuted || s.err != nil {
		return
	}
	s.backtrack(0)
	for _, l := range lits {
		s.use(l)
	}
	s.clause = s.clause[:0]
	for _, l := range lits {
		s.clause = append(s.clause, internal(l))
	}
	slices.Sort(s.clause)
	s.clause = slices.Compact(s.clause)
	for i := 1; i < len(s.clause); i++ {
		if s.clause[i] == s.clause[i-1].not() {
			return
		}
	}
	s.addClause(s.clause)
}

// Propagate infers what follows without any decision, and reports whether there
// may still be a solution.
func (s *Solver) Propagate() bool {
	s.backtrack(0)
	return s.propagateRoot()
}

// AddIf adds a clause that must hold when the guard does. A guard of 0 always holds.
func (s *Solver) AddIf(guard plcc.Lit, lits []plcc.Lit, cards ...plcc.Card) {
	s.normaliser.Clear()
	stored := s.normaliser.Add(lits, cards...)
	theory, err := s.normaliser.Theory()
	if err != nil {
		s.fail(err)
	} else if stored {
		s.AddFrom(guard, theory.Hard(), 0)
	}
}

// AddFrom is AddIf for clause i of a theory over the solver's atoms.
func (s *Solver) AddFrom(guard plcc.Lit, clauses *plcc.Clauses, i int) {
	if s.refuted || s.err != nil {
		return
	}
	s.backtrack(0)
	unless := never
	if guard != 0 {
		unless = s.use(-guard)
	}
	s.addNormal(unless, clauses, i)
	s.propagateRoot()
}

// addNormal adds clause i with one more literal. Where a clause has several
// items, each c-atom is replaced by a new atom that implies it.
func (s *Solver) addNormal(unless lit, clauses *plcc.Clauses, i int) {
	plain := clauses.Lits(i)
	if len(s.eliminated.records) > 0 {
		s.useAll(clauses, i)
	}
	lits := s.clause[:0]
	for _, l := range plain {
		lits = append(lits, internal(l))
	}
	if slices.Contains(lits, unless.not()) {
		return
	}
	if unless != never && !slices.Contains(lits, unless) {
		lits = append(lits, unless)
	}
	s.clause = lits
	if clauses.NumCards(i) == 0 {
		s.addClause(lits)
		return
	}
	if s.satisfied(lits) {
		return
	}
	lits = s.appendUnassigned(nil, lits)
	if card := clauses.Card(i, 0); clauses.NumCards(i) == 1 && !card.Negated {
		switch {
		case len(lits) == 0:
			s.addBounds(card, card.Lo, card.Hi, never)
			return
		case len(lits) == 1 && !mentions(card, lits[0].variable()):
			s.addBounds(card, card.Lo, card.Hi, lits[0])
			return
		}
	}
	for j := range clauses.NumCards(i) {
		if card := clauses.Card(i, j); card.Negated {
			lits = append(lits, s.reify(card, 0, card.Lo-1), s.reify(card, card.Hi+1, card.Total()))
		} else {
			lits = append(lits, s.reify(card, card.Lo, card.Hi))
		}
	}
	s.addClause(lits)
}

func mentions(card plcc.Card, v variable) bool {
	return slices.ContainsFunc(card.Lits, func(l plcc.Lit) bool { return variable(l.Atom()) == v })
}

// reify returns a new literal that implies the bounds.
func (s *Solver) reify(card plcc.Card, lo, hi int64) lit {
	holds := internal(s.NewAtoms(1))
	if s.err != nil {
		return never
	}
	s.phases.saved[holds.variable()] = isFalse
	s.addBounds(card, lo, hi, holds.not())
	return holds
}

func (s *Solver) addBounds(card plcc.Card, lo, hi int64, unless lit) {
	total := card.Total()
	if hi < total {
		s.addKnapsack(s.termsOf(card, false), hi, unless)
	}
	if lo > 0 {
		s.addKnapsack(s.termsOf(card, true), total-lo, unless)
	}
}

// addClause adds, at the root, a given clause over distinct variables. It may change lits.
func (s *Solver) addClause(lits []lit) {
	if s.satisfied(lits) {
		return
	}
	open := s.appendUnassigned(lits[:0], lits)
	if len(open) < len(lits) && len(open) > 0 {
		s.proof.add(open)
	}
	s.install(open, 0)
}

// install adds a clause of unassigned literals at the root.
func (s *Solver) install(lits []lit, st status) {
	switch len(lits) {
	case 0:
		s.refute()
	case 1:
		s.assign(lits[0], decided)
	default:
		s.attach(lits, st)
	}
}

func (s *Solver) satisfied(lits []lit) bool {
	for _, l := range lits {
		if s.values[l] == isTrue {
			return true
		}
	}
	return false
}

func (s *Solver) appendUnassigned(open, lits []lit) []lit {
	for _, l := range lits {
		if s.values[l] == unassigned {
			open = append(open, l)
		}
	}
	return open
}
