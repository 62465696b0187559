// Package auto is the production solver: presolve, and then a portfolio of
// workers. CDCL makes it complete.
package auto

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/complete/cdcl"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/backends/internal/solver/linear/relax"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/backends/internal/solver/presolve"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/technique"
)

// shortageWork is what a listing spends first on a refutation that CDCL would not find.
const shortageWork = 200_000_000

// Run is the auto back end.
func Run(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
	if job.Enumerate && job.Proof == nil && technique.LP.On(ctx) {
		if theory := hybrid.Of(job.Theory); relax.Counts(theory) && relax.FindShortage(ctx, theory, nil, shortageWork) != nil {
			return engine.Outcome{Exhausted: true, Winner: technique.LP.Name}, nil
		}
	}
	if job.Enumerate || job.Proof != nil {
		outcome, err := cdcl.Run(ctx, job)
		outcome.Winner = technique.CDCL.Name
		return outcome, err
	}
	return search(ctx, job, func(row) bool { return true })
}

// RunLocal is the local back end: only the local searches.
func RunLocal(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
	outcome, err := search(ctx, job, func(r row) bool { return r.local })
	outcome.Winner = ""
	return outcome, err
}

func search(ctx context.Context, job *engine.Job, wanted func(row) bool) (engine.Outcome, error) {
	return presolve.Run(ctx, job, func(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
		return portfolio.Run(ctx, job, plan(ctx, wanted))
	})
}

// plan picks the wanted workers that apply and are switched on.
func plan(ctx context.Context, wanted func(row) bool) portfolio.Plan {
	return func(theory *hybrid.Theory, found *structure.Structure) (entries []portfolio.Entry) {
		inner := plan(ctx, func(r row) bool { return wanted(r) && r.technique != technique.Folding })
		for _, r := range workers(theory, found, inner) {
			if wanted(r) && r.share > 0 && theory.Kinds()&^r.takes == 0 && r.technique.On(ctx) {
				entries = append(entries, portfolio.Entry{Name: r.technique.Name, Worker: r.worker, Share: r.share, Wait: r.wait, Copies: r.copies, Late: r.late})
			}
		}
		return entries
	}
}
