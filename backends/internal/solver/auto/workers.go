package auto

import (
	"github.com/psc-lang/psc/backends/internal/solver/complete/cdcl"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/backends/internal/solver/linear/relax"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/backends/internal/solver/search/anneal"
	"github.com/psc-lang/psc/backends/internal/solver/search/descend"
	"github.com/psc-lang/psc/backends/internal/solver/search/fold"
	"github.com/psc-lang/psc/backends/internal/solver/search/lns"
	"github.com/psc-lang/psc/backends/internal/solver/search/local"
	"github.com/psc-lang/psc/backends/internal/solver/search/route"
	"github.com/psc-lang/psc/backends/internal/solver/search/schedule"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

// row is a worker of the portfolio; see [portfolio.Entry].
type row struct {
	technique *technique.Technique
	worker    portfolio.Worker
	takes     hybrid.Kind // it is left out of a theory that has any other
	share     float64     // 0 leaves it out
	wait      int64
	copies    bool
	late      float64
	local     bool // it is part of the local back end
}

const (
	allKinds = hybrid.Quantities | hybrid.Definitions | hybrid.Resources
	// setUpWork, for each literal of the theory, is about what a worker needs
	// before it can search.
	setUpWork = 40
	// lnsWait spares a theory that is soon proved the loading of a second solver.
	lnsWait = 100_000_000
	// foldWait spares a theory that is soon solved the search for its symmetries.
	foldWait = 50_000_000
	// lpWait spares a theory that is proved at once the linear relaxation.
	lpWait = 30_000_000
)

// workers returns the table of workers. Those that need not wait start in its order.
// The inner plan serves those that search a theory of their own making.
func workers(theory *hybrid.Theory, found *structure.Structure, inner portfolio.Plan) []row {
	skeleton := theory.Skeleton()
	setUp := setUpWork * int64(skeleton.Hard().Size()+skeleton.Soft().Size())
	// Local search's share keeps the portfolio within twice the time of CDCL alone.
	localShare, localWait, cdclWait := 0.55, 2*setUp, int64(0)
	if suitsLocalSearch(theory, found) {
		localShare, localWait, cdclWait = 0.8, 0, setUp
	}
	colouring := theory.Sense() == plcc.Satisfy && found.Pairwise
	if colouring {
		cdclWait *= 4 // loading so many binary clauses takes that much longer
	}
	// The tabu search is better at first solutions and at covers, where it applies, and
	// leaves annealing nothing to add on colourings.
	annealShare, annealWait := localShare, localWait
	switch {
	case theory.Kinds() != 0 || theory.Sense() != plcc.Satisfy && len(found.Choices) > 0:
	case suitsLocalSearch(theory, found) && !colouring:
		annealShare, annealWait = 0.2, 2*setUp+lnsWait
	default:
		annealShare = 0
	}
	return []row{
		{technique: technique.Ordering, worker: schedule.Work, takes: allKinds, share: 1, copies: true, local: true},
		{technique: technique.Routing, worker: route.Work, takes: allKinds, share: 1, copies: true, local: true},
		{technique: technique.Weighting, worker: local.NewWorker(), share: localShare, wait: localWait, copies: true, local: true},
		{technique: technique.Annealing, worker: anneal.Work, takes: allKinds, share: annealShare, wait: annealWait, copies: true, local: true},
		{technique: technique.CDCL, worker: cdcl.Work, takes: allKinds, share: 1, wait: cdclWait},
		{technique: technique.Folding, worker: fold.NewWorker(inner), share: 0.3, wait: foldWait + 10*setUp, local: true},
		{technique: technique.Descent, worker: descend.NewWorker(inner), takes: allKinds, share: 0.3, wait: lnsWait, late: 1, local: true},
		{technique: technique.LNS, worker: lns.Work, takes: allKinds, share: 0.3, wait: lnsWait, copies: true, late: 1},
		{technique: technique.LP, worker: relax.Work, takes: allKinds, share: 1, wait: 4*setUp + lpWait, late: 0.8},
	}
}

// suitsLocalSearch reports whether local search is likely to succeed before CDCL
// is even set up: given an objective, a wide bound, or many-valued variables for most atoms.
func suitsLocalSearch(theory *hybrid.Theory, found *structure.Structure) bool {
	return theory.Sense() != plcc.Satisfy || found.WideBounds > 0 || found.MostlyChoices()
}
