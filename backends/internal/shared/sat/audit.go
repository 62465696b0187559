package sat

import (
	"fmt"

	"github.com/psc-lang/psc/internal/plcc"
)

// Nogood is literals and bounds that are claimed not to hold together.
type Nogood struct {
	Lits   []plcc.Lit
	Bounds []Bound
}

// auditLiteral has a propagator explain a literal that it has just implied.
func (s *Solver) auditLiteral(l lit) {
	if s.audit != nil {
		s.auditInference(Nogood{Lits: []plcc.Lit{l.not().external()}}, func() ([]lit, []Bound) { return s.antecedents(l.variable()) })
	}
}

// auditEvent has it explain the strongest and the weakest bound that the last event gives.
func (s *Solver) auditEvent() {
	i := uint32(len(s.integers.events) - 1)
	e := s.integers.events[i]
	for _, need := range []int64{e.bound, e.old + 1} {
		s.auditInference(Nogood{Bounds: []Bound{Bound{e.x, need}.not()}}, func() ([]lit, []Bound) { return s.eventAntecedents(i, need) })
	}
}

func (s *Solver) auditConflict() {
	if s.audit != nil {
		s.auditInference(Nogood{}, func() ([]lit, []Bound) { return s.conflict, s.conflictBounds })
	}
}

// auditInference adds the premises, which must hold, to the opposite of a conclusion.
func (s *Solver) auditInference(claim Nogood, premises func() ([]lit, []Bound)) {
	defer s.analysis.stack.cut(s.analysis.stack.height())
	lits, bounds := premises()
	for _, l := range lits {
		if s.values[l] != isFalse {
			s.fail(fmt.Errorf("the premise %d does not hold", l.not().external()))
		}
		claim.Lits = append(claim.Lits, l.not().external())
	}
	for _, b := range bounds {
		if s.Lower(b.X) < b.Least {
			s.fail(fmt.Errorf("the premise %+v does not hold", b))
		}
	}
	claim.Bounds = append(claim.Bounds, bounds...)
	s.audit(claim)
}
