package local

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/shared/simplify"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/backends/internal/solver/detect/symmetry"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/internal/plcc"
)

// Search under an imposed symmetry, as Herwig, Heule, van Lambalgen and van Maaren
// (2007) did for van der Waerden numbers.

const (
	// Symmetric solutions are sought once the search has failed for this much
	// work, and this much more for each entry of the model.
	involutionsAfter, involutionsAfterEach = 100_000_000, 1000
	// foldWork is the work of folding and compiling, for each entry.
	foldWork = 150
	// mostBlanks draws in a row without a usable involution end the looking.
	mostBlanks = 6
	// A fold gets foldShare turns for each of the others while it has come nearer
	// to a solution than they have. Otherwise they get plainShare times its work.
	foldShare, plainShare = 3, 9
)

// involutions searches for solutions that are symmetric, along one involution after
// another, each for longer than the last.
type involutions struct {
	finder        *symmetry.Finder
	folds, blanks int
	stay          int64 // the work for one fold
	resumeAt      int64 // the outer search's work

	folded *simplify.Reduction
	search *Search // nil between folds
}

func newInvolutions(m *Model) *involutions {
	if m.optimising() || !m.folds {
		return nil
	}
	wait := involutionsAfter + involutionsAfterEach*m.size()
	return &involutions{stay: wait, resumeAt: wait}
}

// runInvolutions gives the search for symmetric solutions a turn.
func (s *Search) runInvolutions(ctx context.Context) {
	m, start := s.involutions, s.work
	if m.search == nil && !s.fold(ctx) {
		if m.blanks++; m.blanks == mostBlanks {
			s.involutions = nil
		}
		m.resumeAt = s.work + plainShare*(s.work-start)
		return
	}
	inner := m.search
	inner.flipsLeft = s.flipsLeft
	s.work += inner.Advance(ctx, foldShare*turn)
	s.meter.Flips.Add(s.flipsLeft - inner.flipsLeft)
	s.flipsLeft = inner.flipsLeft
	if half, _ := inner.incumbent.Best(); half != nil {
		if whole := m.folded.Expand(half.Atoms); s.model.theory.Satisfied(whole) {
			s.best, s.record, s.source, s.unposted = s.model.slots(whole), standing{}, nil, true
		}
	}
	if m.resumeAt = s.work; inner.record.broken >= s.record.broken {
		m.resumeAt += plainShare * (s.work - start)
	}
	if inner.Finished() || inner.work >= m.stay {
		m.search, m.blanks, m.stay = nil, 0, m.stay+m.stay/8
	}
}

// fold starts the search along a new involution, and reports whether it found one.
func (s *Search) fold(ctx context.Context) bool {
	m, theory := s.involutions, s.model.theory
	if m.finder == nil {
		m.finder = symmetry.NewFinder(theory, s.model.places())
	}
	before := m.finder.Work()
	images := m.finder.Draw(ctx, &s.random, m.folds%2 == 0)
	m.folds++
	if s.work += m.finder.Work() - before; images == nil {
		return false
	}
	s.work += foldWork * s.model.size()
	folded, err := symmetry.Fold(ctx, theory, images)
	if err != nil || folded.Theory == nil {
		return false
	}
	found, err := structure.Analyse(ctx, folded.Theory)
	if err != nil {
		return false
	}
	model, err := Compile(ctx, found)
	if err != nil {
		return false
	}
	job := &engine.Job{Theory: folded.Theory, Meter: &engine.Meter{}, Found: func(plcc.Assignment) bool { return false }}
	m.folded, m.search = folded, NewSearch(model, portfolio.NewIncumbent(job, func() {}), job.Meter, engine.NewRand(s.random.Uint64(), 0))
	m.search.involutions = nil
	return true
}

func (m *Model) places() []symmetry.Place {
	places := make([]symmetry.Place, m.theory.NumAtoms()+1)
	for at, lit := range m.lits {
		v := m.owner[at]
		places[lit.Atom()] = symmetry.Place{Variable: v, Value: slot(at) - m.first[v]}
	}
	for _, d := range m.derived {
		places[d.atom] = symmetry.Place{Variable: m.owner[d.slots[0]], Value: none}
	}
	return places
}
