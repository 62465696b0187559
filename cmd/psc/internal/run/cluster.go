package run

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/psc-lang/psc/cmd/psc/internal/cluster"
	"github.com/psc-lang/psc/cmd/psc/internal/output"
	"github.com/psc-lang/psc/internal/atomicfile"
	"github.com/psc-lang/psc/internal/hybrid"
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
	theory := hybrid.Of(r.Problem.Theory)
	values := checked(theory, model.Bits)
	if values == nil {
		return errors.New("a shard's result holds an assignment that is no solution; remove the work folder and run again")
	}
	solution := solutionOf(theory, values)
	if model.Objective != nil {
		r.Summary.Objective, r.Summary.Objectives = output.Objective(r.Problem, &solution.Objective), output.Objectives(r.Problem, solution.Objectives)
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
	r.checkpointTo(folder.PartialPath(index), folder.BestPath())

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
