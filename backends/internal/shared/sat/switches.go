package sat

import (
	"context"

	"github.com/psc-lang/psc/internal/technique"
)

// switches say which techniques are on. The first search reads them from its context.
type switches struct {
	read                                                  bool
	vsids, vmtf, restarts, targets, rephase, walk, belief bool
	minimize, shrink, reduce, vivify, eliminate, subsume  bool
	cycles                                                bool
}

func readSwitches(ctx context.Context) switches {
	return switches{
		read:  true,
		vsids: technique.VSIDS.On(ctx), vmtf: technique.VMTF.On(ctx), restarts: technique.Restarts.On(ctx),
		targets: technique.TargetPhases.On(ctx), rephase: technique.Rephasing.On(ctx), walk: technique.ProbSAT.On(ctx),
		belief: technique.Beliefs.On(ctx), minimize: technique.Minimisation.On(ctx), shrink: technique.Shrinking.On(ctx),
		reduce: technique.Reduction.On(ctx), vivify: technique.Vivification.On(ctx),
		eliminate: technique.Elimination.On(ctx), subsume: technique.Subsumption.On(ctx), cycles: technique.Cycles.On(ctx),
	}
}
