package run

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/cmd/psc/internal/cluster"
	"github.com/psc-lang/psc/cmd/psc/internal/output"
	"github.com/psc-lang/psc/internal/atomicfile"
)

// SolveOnCluster is Solve with each shard of Summary.Shard as a Slurm task.
func (r *Run) SolveOnCluster(ctx context.Context, settings cluster.Settings) error {
	order := &cluster.Order{Shard: *r.Summary.Shard, CountOnly: r.CountOnly, Search: cluster.SearchOf(&r.Options), Threads: r.Options.Threads}
	order.Places = r.Problem.Places(0)
	order.Deadline, _ = ctx.Deadline()
	if err := anchor(&order.Search); err != nil {
		return err
	}
	started := time.Now()
	r.Summary.Shard = nil
	merged, err := cluster.Run(ctx, settings, order, r.Problem)
	if merged == nil {
		return err
	}
	r.Failure = err
	if !merged.Enough && ctx.Err() != nil {
		settings.Remark("the same command resumes the job")
	}
	stats := r.Summary.Stats
	r.Summary = merged.Summary
	r.Summary.Stats.GroundSeconds, r.Summary.Stats.Rules = stats.GroundSeconds, stats.Rules
	r.Summary.Stats.SolveSeconds = output.Seconds(time.Since(started))
	for _, model := range merged.Models {
		if err := r.adopt(model); err != nil {
			return err
		}
	}
	return nil
}

// anchor keeps a solver's relative path valid for tasks, which start elsewhere.
func anchor(search *cluster.Search) (err error) {
	if len(search.Solver) > 0 && strings.ContainsRune(search.Solver[0], filepath.Separator) {
		search.Solver = slices.Clone(search.Solver)
		search.Solver[0], err = filepath.Abs(search.Solver[0])
	}
	return err
}

// adopt checks a task's solution again, and prints it.
func (r *Run) adopt(model output.Model) error {
	theory, a := r.Problem.Theory, output.ParseBits(model.Bits)
	if !theory.Satisfied(a) {
		return errors.New("a shard's result holds an assignment that is no solution; remove the work folder and run again")
	}
	solution := backends.Solution{Assignment: a, Objective: theory.Sense().Objective(theory.Cost(a))}
	if model.Objective != nil {
		r.Summary.Objective = output.Objective(r.Problem, &solution.Objective)
		if err := r.Printer.Improvement(solution.Objective); err != nil {
			return err
		}
	}
	return r.print(solution)
}

// Task does one shard of the job in a work folder. A shard that is stopped
// leaves only a partial result, so that it runs again.
func Task(ctx context.Context, folder cluster.Folder, index int) error {
	order, problem, err := folder.Open(ctx)
	if err != nil {
		return err
	}
	if !order.Deadline.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, order.Deadline)
		defer cancel()
	}
	part := order.Shard
	part.Index = index
	r := &Run{Problem: problem, Options: order.Options(index), CountOnly: order.CountOnly, WithBits: true}
	r.Summary = output.Summary{Shard: &part, Stats: output.Stats{Atoms: problem.Atoms, Clauses: problem.Clauses}}
	if r.Options.Threads == 0 {
		r.Options.Threads, _ = strconv.Atoi(os.Getenv("SLURM_CPUS_ON_NODE"))
	}
	r.checkpointTo(folder.PartialPath(index))

	file, err := atomicfile.Create(folder.ResultPath(index))
	if err != nil {
		return err
	}
	defer file.Discard()
	r.Printer = output.New("json", file, output.Setup{})
	if err := r.Solve(ctx); err != nil {
		return reportFailure(ctx, folder.ErrorPath(index), err)
	}
	if err := r.Printer.Finish(&r.Summary); err != nil {
		return err
	}
	if ctx.Err() != nil && !part.Settled {
		return file.CommitAs(folder.PartialPath(index))
	}
	return file.Commit()
}

// reportFailure ends the whole job, unless the task is being stopped: Slurm may
// signal an external solver just before it signals psc.
func reportFailure(ctx context.Context, path string, failure error) error {
	select {
	case <-ctx.Done():
		return failure
	case <-time.After(time.Second):
		return errors.Join(failure, atomicfile.WriteBytes(path, []byte(failure.Error()+"\n")))
	}
}

// checkpointTo keeps the best solution so far in a file, for the progress line
// and in case the task is killed outright.
func (r *Run) checkpointTo(path string) {
	const interval = 2 * time.Second
	var mu sync.Mutex
	var unsaved *backends.Solution
	var savedAt time.Duration
	part := *r.Summary.Shard
	r.Options.OnImprovement = func(solution backends.Solution) error {
		mu.Lock()
		defer mu.Unlock()
		unsaved = &solution
		return nil
	}
	r.Options.OnProgress = func(p backends.Progress) {
		mu.Lock()
		defer mu.Unlock()
		if unsaved == nil || p.Elapsed < savedAt+interval {
			return
		}
		model := r.Model(*unsaved)
		summary := &output.Summary{Status: backends.Satisfiable, Count: 1, Objective: model.Objective, Shard: &part}
		err := atomicfile.Write(path, func(w io.Writer) error {
			printer := output.New("json", w, output.Setup{})
			return errors.Join(printer.Solution(model), printer.Finish(summary))
		})
		// After a failure the next tick tries again, and the final write reports.
		if savedAt = p.Elapsed; err == nil {
			unsaved = nil
		}
	}
}
