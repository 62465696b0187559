// Package breakout holds the local searches of Cha and Iwama. Each descends
// by the best flip, and raises the ground under a local minimum until it is
// one no more: by weighting the false clauses, or by adding implied ones.
package breakout

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/internal/plcc"
)

// Weight adds one to the weight of each clause that is false at a local minimum.
func Weight(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
	return run(ctx, job, nil)
}

// ANC adds, for each clause that is false at a local minimum, a resolvent that
// is false there too.
func ANC(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
	return run(ctx, job, (*search).resolvent)
}

// Half adds, for each clause that is false at a local minimum, a copy with one
// more false literal.
func Half(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
	return run(ctx, job, (*search).lengthened)
}

// A derivation returns an implied clause that is false, like the given plain
// one, or nothing. The result may use the search's scratch space.
type derivation func(s *search, clause int32, rand *engine.Rand) []plcc.Lit

const (
	// mostCandidates bounds the improving flips that one step compares.
	mostCandidates = 256
	// patience is how often a minimum is raised before a random flip leaves it.
	// Under c-atoms there are minima that no weights can turn into slopes.
	patience = 256
)

func run(ctx context.Context, job *engine.Job, derive derivation) (engine.Outcome, error) {
	f, err := walk.NewFormula(ctx, job.Theory)
	if err != nil {
		return engine.Outcome{}, err
	}
	if f.Contradictory {
		return engine.Outcome{Exhausted: true}, nil
	}
	return walk.Run(ctx, job, func() walk.Walker { return newSearch(f, derive) }), nil
}

// Trail implements [walk.Walker].
func (s *search) Trail() *walk.Trail { return &s.trail }

// Walk implements [walk.Walker]. A flip is a move to another cell; raising a
// minimum is not one.
func (s *search) Walk(try *walk.Try, limit int64) (flips int64) {
	for ; flips < limit && s.unsatisfied.Len() > 0 && !try.Stopped(); flips++ {
		s.flip(s.choose(try))
		s.trail.Note(s.unsatisfied.Len())
	}
	return flips
}

func (s *search) choose(try *walk.Try) plcc.Lit {
	rand := &try.Rand
	for raised := 0; s.improving.Len() == 0 && raised < patience && !try.Stopped(); raised++ {
		s.raise(try)
	}
	if s.improving.Len() > 0 {
		return s.steepest(rand)
	}
	return s.sums.DrawRepair(s.unsatisfied.Draw(rand), rand)
}

func (s *search) steepest(rand *engine.Rand) (best plcc.Lit) {
	var least walk.Least[int64]
	for _, atom := range walk.Window(s.improving.Items(), mostCandidates, rand) {
		if least.Offer(-s.gains[atom], rand) {
			best = plcc.Lit(atom)
		}
	}
	return best
}

// raise makes the current assignment cost more, once for each false clause of
// the theory.
func (s *search) raise(try *walk.Try) {
	for _, clause := range s.unsatisfied.Items() {
		if try.Stopped() {
			return
		}
		if !s.formula.Plain(clause) {
			s.weighCompound(clause)
			continue
		}
		var lits []plcc.Lit
		if s.derive != nil {
			lits = s.derive(s, clause, &try.Rand)
		}
		if len(lits) > 0 && len(lits) <= longestAdded {
			s.add(lits)
		} else {
			s.tallies[clause].weight += unit
			s.credit(s.formula.Lits(clause), unit)
		}
	}
}
