// Failed-literal probing (Freeman, 1995), and cores that propagation alone finds.

package sat

import "github.com/psc-lang/psc/internal/plcc"

// Implied gives visit each literal that propagation derives from l; visit must
// not call the solver. If l leads to a conflict, Implied makes it false for
// good and visits nothing.
func (s *Solver) Implied(l plcc.Lit, visit func(plcc.Lit)) {
	s.backtrack(0)
	probe := s.use(l)
	if !s.propagateRoot() || s.err != nil || s.values[probe] != unassigned {
		return
	}
	start := len(s.trail)
	s.suppose(probe)
	consistent := s.propagate()
	if consistent {
		for _, implied := range s.trail[start+1:] {
			visit(implied.external())
		}
	}
	s.retract(0)
	if !consistent {
		s.proof.add([]lit{probe.not()})
		s.assign(probe.not(), decided)
		s.propagateRoot()
	}
}

// Cores returns Core, and then the cores that propagation alone finds if each
// failing assumption is passed over. They may overlap. It must directly follow
// a search that ended Unsatisfiable.
func (s *Solver) Cores() [][]plcc.Lit {
	cores := [][]plcc.Lit{s.core}
	if s.refuted {
		return cores
	}
	level, limit := s.level(), s.ticks+10*s.size()
	for _, l := range s.assumptions[level+1:] {
		if s.ticks > limit || s.cancelled() {
			break
		}
		switch s.values[l] {
		case isFalse:
			cores = append(cores, s.coreOf(l))
		case unassigned:
			s.suppose(l)
			if !s.propagate() {
				cores = append(cores, externals(s.decisionsBehind(nil, s.conflict, s.conflictBounds)))
				s.retract(s.level() - 1)
			}
		}
	}
	s.retract(level)
	return cores
}

// coreOf returns a false assumption with those that make it so.
func (s *Solver) coreOf(failed lit) []plcc.Lit {
	return externals(s.decisionsBehind([]lit{failed}, []lit{failed}, nil))
}
