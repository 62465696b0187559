// Package fold searches for solutions that are symmetric. It folds the theory along
// one symmetry after another, folds those folds again, and searches what remains.
// Prescribing a symmetry is how many records on designs and Ramsey-type bounds were
// set (Kramer and Mesner, 1976; Herwig, Heule, van Lambalgen and van Maaren, 2007).
package fold

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/shared/simplify"
	"github.com/psc-lang/psc/backends/internal/solver/detect/symmetry"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/internal/plcc"
)

// NewWorker returns a worker that searches each folded theory by the plan.
func NewWorker(plan portfolio.Plan) portfolio.Worker {
	return func(ctx context.Context, env *portfolio.Env) error {
		// A job with tries must end with them, and one with a start wants a solution near it.
		if env.Theory.Sense() != plcc.Satisfy || env.Job.Tries > 0 || env.Job.Start != nil {
			return nil
		}
		s := &search{env: env, plan: plan, met: map[outline]bool{}}
		return s.run(ctx)
	}
}

type search struct {
	env  *portfolio.Env
	plan portfolio.Plan
	met  map[outline]bool
	// deeper has the folds that may fold again, and kept those that may have a solution.
	deeper []*origin
	kept   []*candidate
	work   int64
}

// activity is one of the things that the search takes turns at.
type activity struct {
	open func() bool
	step func(context.Context) error
	work int64
}

func (s *search) spend(work int64) bool {
	s.work += work
	return s.env.Spend(work)
}

// run shares the work equally among new shifts, new automorphisms, folding again, and
// longer searches of the folds that came nearest.
func (s *search) run(ctx context.Context) (err error) {
	fromWhole := func(draw symmetry.Source) *activity {
		o := newOrigin(simplify.None(s.env.Structure.Theory), draw)
		return &activity{open: o.open, step: func(ctx context.Context) error { return s.explore(ctx, o) }}
	}
	activities := []*activity{
		fromWhole(symmetry.Shifts(s.env.Structure, &s.env.Rand, s.spend)),
		fromWhole(symmetry.Automorphisms(s.env.Structure, &s.env.Rand, s.spend)),
		{open: func() bool { return len(s.deeper) > 0 }, step: s.exploreDeeper},
		{open: func() bool { return len(s.kept) > 0 }, step: s.revisit},
	}
	for err == nil && s.spend(1) {
		var next *activity
		for _, a := range activities {
			if a.open() && (next == nil || a.work < next.work) {
				next = a
			}
		}
		if next == nil {
			break
		}
		before := s.work
		err = next.step(ctx)
		next.work += s.work - before
	}
	return err
}

// room returns how many folds of this theory one list may hold.
func (s *search) room() int {
	const most, literals = 256, 16_000_000
	return min(most, 1+literals/(1+s.env.Structure.Theory.Hard().Size()))
}
