// Package cluster runs the shards of one job through Slurm. Tasks never talk:
// each reads a work folder and leaves one file in it.
package cluster

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/psc-lang/psc/cmd/psc/internal/shard"
	"github.com/psc-lang/psc/ground"
)

// Settings says where and how a job runs.
type Settings struct {
	Work    string   // the work folder; "" names one after the job
	Sbatch  []string // the user's own options
	Retries int      // how often one shard may be submitted again

	Remark   func(string)
	Progress func(string)
}

// Check reports what would keep any job from running.
func (s *Settings) Check() error {
	if s.Retries < 0 {
		return errors.New("--retries must not be negative")
	}
	return checkSlurm(s.Sbatch)
}

// The folder is cheap to look at; the controller serves everyone.
const (
	folderInterval   = 200 * time.Millisecond
	maxQueueInterval = 30 * time.Second
	windUpTime       = 10 * time.Second
)

type job struct {
	*tasks
	order   *Order
	results *results
}

// Run submits the shards that have no result yet and waits until the answer is
// known, every shard has ended, or ctx ends. It leaves no task in the queue,
// unless the controller is lost. The answer is nil if no shard reported, and
// may come with the error that ended the job.
func Run(ctx context.Context, settings Settings, order *Order, problem *ground.Problem) (*shard.Merged, error) {
	j, err := prepare(ctx, settings, order, problem)
	if err != nil {
		return nil, err
	}
	err = j.watch(ctx)
	if !errors.Is(err, errQueueLost) {
		j.windUp(ctx)
	}
	errLate := j.results.collect()
	if j.results.answered() {
		return j.results.merged, nil
	}
	return j.results.merged, cmp.Or(err, errLate)
}

func prepare(ctx context.Context, settings Settings, order *Order, problem *ground.Problem) (*job, error) {
	digest, err := order.digest()
	if err != nil {
		return nil, err
	}
	if settings.Work == "" {
		settings.Work = "psc-work-" + digest
	}
	path, err := filepath.Abs(settings.Work)
	if err != nil {
		return nil, err
	}
	if strings.Contains(path, `\`) {
		return nil, fmt.Errorf("sbatch cannot name logs under a path with a backslash, as in %s; give --work another folder", path)
	}
	folder := Folder(path)
	if err := folder.claim(digest); err != nil {
		return nil, err
	}
	resumed := folder.has(binaryFile)
	if err := folder.fill(ctx, order, problem); err != nil {
		return nil, err
	}
	j := &job{order: order, results: newResults(folder, order)}
	s := slurm{folder: folder, prefix: fmt.Sprintf("psc-%.4x-", sha256.Sum256([]byte(path+digest))), options: settings.Sbatch}
	j.tasks = newTasks(settings, s, order.Shard.Count, j.results.finished)
	j.resumed = resumed
	for index := 1; index <= order.Shard.Count; index++ {
		if err := os.Remove(folder.ErrorPath(index)); err != nil && !errors.Is(err, os.ErrNotExist) {
			return nil, err
		}
	}
	if err := j.results.collect(); err != nil {
		return nil, err
	}
	j.Remark(fmt.Sprintf("work folder %s: %d of %d shards are done", settings.Work, len(j.results.finished), order.Shard.Count))
	return j, nil
}

func (j *job) watch(ctx context.Context) error {
	started := time.Now()
	var nextLook time.Time
	for ctx.Err() == nil {
		if err := j.results.collect(); err != nil || j.results.answered() {
			return err
		}
		if time.Now().After(nextLook) {
			if err := j.look(ctx); err != nil {
				return err
			}
			interval := (time.Second + time.Since(started)/10) << min(j.queueFailures, 5)
			nextLook = time.Now().Add(min(interval, maxQueueInterval))
		}
		j.Progress(j.progressLine(time.Since(started)))
		select {
		case <-ctx.Done():
		case <-time.After(folderInterval):
		}
	}
	return nil
}

// windUp cancels what is left. If the answer is still open, it gives the tasks
// a moment to leave what they have found.
func (j *job) windUp(ctx context.Context) {
	if j.queue == nil && !j.resumed {
		return
	}
	if err := j.cancel(context.WithoutCancel(ctx), time.Now().Add(windUpTime), !j.results.answered()); err != nil {
		// What was found is still worth printing.
		j.Remark(fmt.Sprintf("jobs named %s* may still be queued: %v", j.prefix, err))
	}
}

func (j *job) progressLine(elapsed time.Duration) string {
	running, reason := 0, ""
	for index := 1; j.queue != nil && index <= j.order.Shard.Count; index++ {
		switch task, queued := j.queue.live[index]; {
		case !queued || j.finished[index]:
		case task.state == "RUNNING":
			running++
		case reason == "" && task.reason != "None":
			reason = task.reason
		}
	}
	line := fmt.Sprintf("slurm  %.0fs  done %d of %d  running %d", elapsed.Seconds(), len(j.finished), j.order.Shard.Count, running)
	switch merged := j.results.merged; {
	case merged == nil:
	case merged.Objective != nil:
		line += fmt.Sprintf("  best %v", *merged.Objective)
	case merged.Count > 0:
		line += fmt.Sprintf("  solutions %d", merged.Count)
	}
	if reason != "" {
		line += "  waiting: " + reason
	}
	return line
}
