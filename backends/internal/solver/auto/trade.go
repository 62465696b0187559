package auto

import (
	"math"

	"github.com/psc-lang/psc/backends/internal/solver/cdcl"
	"github.com/psc-lang/psc/internal/plcc"
)

// firstLesson is the CDCL work before the engines first trade assignments that
// are not solutions. The wait doubles each time, so that neither is kept from
// its own course.
const firstLesson = 50_000_000

// lesson is what CDCL has for local search.
type lesson struct {
	units  []plcc.Lit
	phases plcc.Assignment
}

// trade is CDCL's side of the exchange.
type trade struct {
	*portfolio
	teach      func(lesson)
	told       int64 // the cost of the last solution that CDCL was given
	nextLesson int64
	fewest     int64 // violated clauses of the last phases that CDCL was given
}

func newTrade(p *portfolio, teach func(lesson)) *trade {
	return &trade{
		portfolio: p, teach: teach, told: math.MaxInt64, fewest: math.MaxInt64,
		nextLesson: firstLesson + setUpWork*int64(p.job.Theory.Hard().Size()),
	}
}

func (t *trade) exchange(view cdcl.View) (advice cdcl.Advice) {
	if bound, known := t.job.Meter.LowerBound.Get(); known {
		t.board.RaiseBound(bound)
	}
	if best, cost := t.board.Best(); cost < t.told {
		advice.Solution, t.told = best, cost
	}
	if work := view.Work() * workPerTick; work >= t.nextLesson {
		t.nextLesson = 2 * work
		l := lesson{phases: view.BestPhases()}
		if t.job.Shards <= 1 { // a shard's units hold only within it
			l.units = view.Units()
		}
		t.teach(l)
		nearest := t.board.Outcome().Nearest
		if fewest, _ := t.job.Meter.Unsatisfied.Get(); nearest != nil && fewest < t.fewest {
			advice.Phases, t.fewest = nearest, fewest
		}
	}
	return advice
}
