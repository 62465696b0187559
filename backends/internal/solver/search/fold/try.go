package fold

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/simplify"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/internal/plcc"
)

// The searching of folds, in rounds that double.

const (
	// The first round takes leastWork, and searchWork for each literal of the fold.
	// Less tries more folds, and judges them worse.
	leastWork, searchWork = 4_000_000, 200
	// mostRounds keeps the work within an int64, should the plan return early each time.
	mostRounds = 24
	// nearerFactor multiplies the worker's share once a fold has come nearer to a
	// solution than the search of the whole theory had.
	nearerFactor = 8
)

// candidate is a fold, and how its search has gone.
type candidate struct {
	reduction *simplify.Reduction // of the whole theory
	faults    int64               // the fewest clauses of the fold that were violated
	rounds    int
	stalls    int // rounds that came no nearer
	settled   bool
}

// rank is lowest for the fold to search next. Each gets work in inverse proportion to
// the square of its faults, and less with each stall.
func (c *candidate) rank() float64 {
	return 2*math.Log2(float64(c.faults)) + float64(c.rounds+c.stalls)
}

func (s *search) revisit(ctx context.Context) error {
	next := s.kept[0]
	s.kept = s.kept[1:]
	return s.try(ctx, next)
}

// try gives a fold a round of search, and keeps it unless that settles it.
func (s *search) try(ctx context.Context, c *candidate) error {
	work := (leastWork + searchWork*int64(c.reduction.Theory.Hard().Size())) << c.rounds
	inner, err := s.nest(ctx, c.reduction, nil, work)
	if err != nil {
		return err
	}
	c.settled = inner.Closed() || c.rounds == mostRounds
	if c.settled {
		return nil
	}
	nearest, faults := inner.Nearest()
	c.rounds++
	if faults >= c.faults {
		c.stalls++
	}
	c.faults = min(c.faults, faults)
	s.kept = append(s.kept, c)
	slices.SortStableFunc(s.kept, func(a, b *candidate) int { return cmp.Compare(a.rank(), b.rank()) })
	s.kept = s.kept[:min(len(s.kept), s.room())]
	if _, plain := s.env.Incumbent.Nearest(); faults < plain && plain < math.MaxInt64 {
		s.env.Weigh(nearerFactor)
	}
	if nearest == nil {
		return nil
	}
	return s.mend(ctx, c.reduction.Expand(nearest), work)
}

// mend searches the whole theory from a symmetric near miss, if that is about as
// near as any so far: a solution may be symmetric but for a few variables.
func (s *search) mend(ctx context.Context, near plcc.Assignment, work int64) error {
	theory, incumbent := s.env.Structure.Theory, s.env.Incumbent
	s.spend(4 * int64(theory.Hard().Size()))
	if _, fewest := incumbent.Nearest(); incumbent.Approach(near)/2 > fewest {
		return nil
	}
	inner, err := s.nest(ctx, simplify.None(theory), near, work)
	if err == nil && !inner.Closed() {
		near, _ = inner.Nearest()
		incumbent.Approach(near)
	}
	return err
}

// nest searches a fold, and offers the solution if it finds one.
func (s *search) nest(ctx context.Context, fold *simplify.Reduction, start plcc.Assignment, work int64) (*portfolio.Incumbent, error) {
	s.work += work
	inner, err := s.env.Nest(ctx, fold.Theory, start, s.plan, work)
	if err != nil {
		return nil, err
	}
	if best, _ := inner.Best(); best != nil {
		s.env.Incumbent.Offer(s.env.Name, fold.Expand(best.Atoms))
	}
	return inner, nil
}
