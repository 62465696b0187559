// Simplification by the literals that hold at the root.

package sat

// size estimates the ticks of one pass over all constraints.
func (s *Solver) size() int64 {
	return int64(len(s.vars) + len(s.arena)/2 + len(s.watches.pool)/2)
}

// simplifyDue reports whether there are new units, and enough work has been
// done to pay for removing them.
func (s *Solver) simplifyDue() bool {
	return s.rootSize() > s.schedule.simplifiedUnits && s.ticks >= s.schedule.simplify.next
}

// simplify removes the assigned literals from all constraints, at a propagated root.
func (s *Solver) simplify() {
	s.proveUnits()
	s.schedule.simplifiedUnits = len(s.trail)
	s.watches.retain(func(l lit, w watch) bool {
		if w.reason.kind() == propagatorKind {
			p, _ := s.owner(w.reason)
			return p != &s.knapsacks && s.values[l] == unassigned
		}
		if w.reason.kind() != binaryKind {
			return false
		}
		open := s.values[l] == unassigned && s.values[w.blocker] == unassigned
		if !open && l < w.blocker {
			s.dropClause([]lit{l, w.blocker}, status(w.reason)&learnt)
		}
		return open
	})
	// Groups and knapsacks may turn into clauses, so the clauses come first.
	s.rewatchClauses()
	s.rebuildGroups()
	s.rebuildKnapsacks()
	s.reorder()
	s.propagateRoot()
	s.schedule.simplify.postpone(s.ticks, 10*s.size())
}

// rewatchClauses installs the arena's clauses afresh, without their false
// literals. Their watches must be gone.
func (s *Solver) rewatchClauses() {
	old := s.arena
	s.arena = old[:0] // an installed clause never overtakes the one being read
	for c, next := reason(0), reason(0); int(c) < len(old); c = next {
		next = old.next(c)
		lits, st := old.lits(c), old.status(c)
		if st&garbage != 0 || s.satisfied(lits) {
			s.proveUnits()
			s.dropClause(lits, st)
			continue
		}
		s.clause = s.appendUnassigned(s.clause[:0], lits)
		if len(s.clause) < len(lits) && len(s.clause) > 0 {
			s.proof.add(s.clause)
			s.dropClause(lits, st)
		}
		s.install(s.clause, st)
	}
}

// dropClause accounts for a clause that is about to disappear.
func (s *Solver) dropClause(lits []lit, st status) {
	s.proof.delete(lits)
	if st&(learnt|garbage) == 0 {
		s.touch(lits)
	}
}

func (s *Solver) touch(lits []lit) {
	for _, l := range lits {
		s.flags[l.variable()] |= touched
	}
}
