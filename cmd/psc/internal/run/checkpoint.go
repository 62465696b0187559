package run

import (
	"errors"
	"io"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/cmd/psc/internal/output"
	"github.com/psc-lang/psc/internal/atomicfile"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// checkpointInterval is kind to a file system that a thousand tasks share.
const checkpointInterval = 2 * time.Second

// checkpointTo keeps the best solution so far in a file, for the progress line
// and in case the task is killed outright, and shares it with the other shards.
func (r *Run) checkpointTo(path, sharedPath string) {
	var mu sync.Mutex
	var best, saved *backends.Solution
	var savedAt time.Duration
	part, theory, shared := *r.Summary.Shard, hybrid.Of(r.Problem.Theory), make(chan plcc.Assignment, 1)
	r.Options.Shared = shared
	r.Options.OnImprovement = func(solution backends.Solution) error {
		mu.Lock()
		defer mu.Unlock()
		best = &solution
		return nil
	}
	r.Options.OnProgress = func(p backends.Progress) {
		if p.Elapsed < savedAt+checkpointInterval || theory.Sense() == plcc.Satisfy {
			return
		}
		mu.Lock()
		latest := best
		mu.Unlock()
		savedAt = p.Elapsed
		// After a failure the next turn tries again, and the final write reports.
		if latest != saved && r.save(path, &part, *latest) == nil {
			saved = latest
		}
		if better := share(theory, sharedPath, latest); better != nil && len(shared) == 0 {
			shared <- better
		}
	}
}

func (r *Run) save(path string, part *output.Shard, solution backends.Solution) error {
	model := r.Model(solution)
	summary := &output.Summary{Status: backends.Satisfiable, Count: 1, Objective: model.Objective, Objectives: model.Objectives, Shard: part}
	return atomicfile.Write(path, func(w io.Writer) error {
		printer := output.New("json", w, output.Setup{})
		return errors.Join(printer.Solution(model), printer.Finish(summary))
	})
}

// share returns the solution in a file if it is better than ours, which may be
// nil, and puts ours there if that is better. It is only a hint, so a write that
// fails, or that another shard's overtakes, is just made again the next time.
func share(theory *hybrid.Theory, path string, ours *backends.Solution) plcc.Assignment {
	bits, _ := os.ReadFile(path)
	theirs := checked(theory, string(bits))
	order := -1
	switch {
	case ours == nil && theirs == nil:
		return nil
	case ours == nil:
		return theirs.Atoms
	case theirs != nil:
		order = slices.Compare(theory.Evaluate(ours.Assignment).Costs(), theirs.Costs())
	}
	if order > 0 {
		return theirs.Atoms
	}
	if order < 0 {
		_ = atomicfile.WriteBytes(path, []byte(output.Bits(ours.Assignment)))
	}
	return nil
}

// checked returns the solution that another process wrote, or nil if it is none.
func checked(theory *hybrid.Theory, bits string) *hybrid.Values {
	if len(bits) < theory.NumAtoms() {
		return nil
	}
	if values := theory.Evaluate(output.ParseBits(bits)); values.Satisfied() {
		return values
	}
	return nil
}
