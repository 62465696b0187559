package backends

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
)

// enumerate finds the wanted number of solutions. A back end that stops at one
// is run again with that one forbidden.
func (s *search) enumerate(ctx context.Context, theory *plcc.Theory) (err error) {
	if s.options.wanted() == 1 {
		exhausted, err := s.round(ctx, theory, task{found: s.gate.add})
		s.gate.exhausted = exhausted && s.gate.count == 0
		return err
	}
	distinct := s.distinct()
	if s.has(enumerates) {
		s.gate.exhausted, err = s.round(ctx, theory, task{distinct: distinct, found: s.gate.add})
		return err
	}
	for more := true; more; {
		var found plcc.Assignment
		exhausted, err := s.round(ctx, theory, task{found: func(a plcc.Assignment) bool {
			found, more = slices.Clone(a), s.gate.add(a)
			return false
		}})
		if err != nil || found == nil {
			s.gate.exhausted = exhausted
			return err
		}
		if theory, err = without(theory, found, distinct); err != nil {
			return err
		}
	}
	return nil
}

// enumerateOptima finds further solutions as good as the proved best.
func (s *search) enumerateOptima(ctx context.Context, theory *plcc.Theory) (err error) {
	if hybrid.Of(theory).Kinds() != 0 {
		theory, err = lower.Build(hybrid.Of(theory).Stage(s.gate.costs), theory)
	} else {
		theory, err = s.atMost(ctx, theory, s.gate.costs[0])
	}
	if err != nil {
		return err
	}
	if theory, err = without(theory, s.gate.best.Atoms, s.distinct()); err != nil {
		return err
	}
	if err := s.gate.close(); err != nil {
		return err
	}
	return s.enumerate(ctx, theory)
}

// without forbids the assignments that agree with a on the atoms.
func without(theory *plcc.Theory, a plcc.Assignment, atoms []plcc.Lit) (*plcc.Theory, error) {
	whole := hybrid.Of(theory)
	b := whole.Extend()
	b.SetRule(plcc.Rule{File: "the solutions found so far"})
	b.Add(b.Differences(whole, a, atoms))
	return lower.Build(b, theory)
}

// distinct returns the atoms that tell solutions apart.
func (s *search) distinct() []plcc.Lit {
	if s.options.Project != nil && s.options.wanted() != 1 {
		atoms := append([]plcc.Lit{}, s.options.Project...)
		slices.Sort(atoms)
		return slices.Compact(atoms)
	}
	atoms := make([]plcc.Lit, s.gate.theory.Skeleton().NumPublic())
	for i := range atoms {
		atoms[i] = plcc.Lit(i + 1)
	}
	return atoms
}
