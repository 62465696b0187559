package backends

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// enumerate finds the wanted number of solutions. A back end that stops at one
// is run again with that one forbidden.
func (s *search) enumerate(ctx context.Context, theory *plcc.Theory) (err error) {
	if s.options.wanted() == 1 {
		exhausted, err := s.round(ctx, theory, nil, s.ledger.add)
		s.ledger.exhausted = exhausted && s.ledger.count == 0
		return err
	}
	distinct := s.distinct()
	if s.has(enumerates) {
		s.ledger.exhausted, err = s.round(ctx, theory, distinct, s.ledger.add)
		return err
	}
	for more := true; more; {
		var found plcc.Assignment
		exhausted, err := s.round(ctx, theory, nil, func(a plcc.Assignment) bool {
			found, more = slices.Clone(a), s.ledger.add(a)
			return false
		})
		if err != nil || found == nil {
			s.ledger.exhausted = exhausted
			return err
		}
		if theory, err = without(theory, found, distinct); err != nil {
			return err
		}
	}
	return nil
}

// optimise finds the best solution. A back end that knows no objective is run
// again under a bound that only a better solution meets.
func (s *search) optimise(ctx context.Context, theory *plcc.Theory) (err error) {
	if s.has(optimises) {
		s.ledger.unbeatable, err = s.round(ctx, theory, nil, s.ledger.improve)
		return err
	}
	budget, err := s.newBudget(ctx, theory)
	if err != nil {
		return err
	}
	limit := int64(plcc.MaxSum)
	for more := true; more; limit = s.ledger.bestCost - 1 {
		bounded, err := budget.atMost(limit)
		if err != nil {
			return err
		}
		improved := false
		exhausted, err := s.round(ctx, bounded, nil, func(a plcc.Assignment) bool {
			improved, more = true, s.ledger.improve(a)
			return false
		})
		if err != nil || !improved {
			s.ledger.unbeatable = exhausted
			return err
		}
	}
	return nil
}

// enumerateOptima finds further solutions as good as the proved best.
func (s *search) enumerateOptima(ctx context.Context, theory *plcc.Theory) error {
	budget, err := s.newBudget(ctx, theory)
	if err != nil {
		return err
	}
	if theory, err = budget.atMost(s.ledger.bestCost); err != nil {
		return err
	}
	if theory, err = without(theory, s.ledger.best.Assignment, s.distinct()); err != nil {
		return err
	}
	if err := s.ledger.close(); err != nil {
		return err
	}
	return s.enumerate(ctx, theory)
}

// without forbids the assignments that agree with a on the atoms.
func without(theory *plcc.Theory, a plcc.Assignment, atoms []plcc.Lit) (*plcc.Theory, error) {
	differs := slices.Clone(atoms)
	for i, atom := range atoms {
		if a[atom] {
			differs[i] = -atom
		}
	}
	b := theory.Extend()
	b.SetRule(plcc.Rule{File: "the solutions found so far"})
	b.Add(differs)
	return b.Theory()
}

func uniqueAtoms(atoms []plcc.Lit) []plcc.Lit {
	sorted := append([]plcc.Lit{}, atoms...)
	slices.Sort(sorted)
	return slices.Compact(sorted)
}
