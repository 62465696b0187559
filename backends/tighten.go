package backends

import (
	"context"
	"time"

	"github.com/psc-lang/psc/backends/internal/solver/complete/conflict"
	"github.com/psc-lang/psc/internal/aside"
	"github.com/psc-lang/psc/internal/plcc"
)

// tightenTime may follow the end of a search. Helper atoms need far less; it
// stops a search among hidden atoms that are real decisions.
const tightenTime = 150 * time.Millisecond

// tighten keeps the atoms that tell solutions apart, and gives the others their
// cheapest values. A search that is cut short may have left a helper atom true,
// and paid for, without need.
func (s *search) tighten(ctx context.Context, theory *plcc.Theory) {
	g := s.gate
	if g.best == nil || g.provedOptimal() || g.failure() != nil || s.takes == plain {
		return
	}
	atoms := s.options.Project
	if atoms == nil {
		atoms = s.distinct()
	}
	kept := make([]plcc.Lit, len(atoms))
	for i, atom := range atoms {
		if kept[i] = atom; !g.best.Atoms[atom] {
			kept[i] = -atom
		}
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), tightenTime)
	defer cancel()
	completion, err := aside.Run(ctx, func() (conflict.Completion, error) { return conflict.Complete(ctx, theory, kept) })
	if err == nil && g.theory.Evaluate(completion.Assignment).Satisfied() {
		g.improve(completion.Assignment)
	}
}
