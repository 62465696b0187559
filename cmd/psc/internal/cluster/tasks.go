package cluster

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/psc-lang/psc/cmd/psc/internal/shard"
)

const (
	// looksToMiss is how many looks in a row must miss a task before it counts as
	// gone: its result may reach this machine late, and so may a submission the queue.
	looksToMiss = 2
	// maxFailures is how often in a row a command may find no controller. With the
	// back-off, a restart of ten minutes does not end a job of several days.
	maxFailures = 30
	// maxRefusals is how often a user with no jobs may be told that the queue is full.
	maxRefusals = 5
	// maxPause bounds the back-off between submissions, in looks.
	maxPause = 8
)

// shardState is what this run knows of one shard's tasks.
type shardState struct {
	expected bool   // a task was accepted or seen, and has not been counted as lost
	grace    int    // how many more looks must miss it before it is submitted
	ending   string // the final state of its last task, if the queue showed it
	losses   int    // tasks that ended without a result
	givenUp  error
}

// tasks keeps one task in the queue for each shard that has no result. Short
// of losing the controller, it does not give up while any task is under way.
type tasks struct {
	Settings
	slurm
	finished map[int]bool
	shards   []shardState // from 1
	resumed  bool         // an earlier run may have left tasks

	queue   *queue          // as last seen; nil before the first look
	ended   map[string]bool // the tasks whose end has been seen
	arrays  map[string]bool // that may hold tasks, for when squeue cannot tell
	inDoubt bool            // the last submission failed, but may yet arrive
	said    map[string]bool

	batch                         int // how many tasks to offer at once
	pause                         int // looks until the next submission
	queueFailures, submitFailures int // in a row
}

func newTasks(settings Settings, s slurm, count int, finished map[int]bool) *tasks {
	return &tasks{
		Settings: settings, slurm: s, finished: finished, shards: make([]shardState, count+1), batch: count,
		ended: map[string]bool{}, arrays: map[string]bool{}, said: map[string]bool{},
	}
}

var errQueueLost = errors.New("the tasks were left in the queue; run the same command to resume")

// look reads the queue once and submits what is missing. An error ends the job.
func (t *tasks) look(ctx context.Context) error {
	q, err := t.list(ctx)
	if ctx.Err() != nil {
		return nil //nolint:nilerr // the end of the run cut squeue short
	}
	if err != nil {
		return t.queueFailed(err)
	}
	t.queueFailures = 0
	t.observe(ctx, q)
	due, open := t.sortOut()
	switch {
	case len(due) == 0 && !open:
		return t.failure()
	case t.pause > 0:
		t.pause--
		return nil
	}
	return t.feed(ctx, due, open)
}

func (t *tasks) queueFailed(err error) error {
	t.queueFailures++
	switch {
	case t.queue == nil && !t.resumed && !isUnreachable(err):
		return err
	case t.queueFailures >= maxFailures:
		return fmt.Errorf("%w; %w", err, errQueueLost)
	}
	t.sayOnce(err.Error() + "; trying again")
	return nil
}

// observe notes the tasks that have ended, and says why others wait.
func (t *tasks) observe(ctx context.Context, q *queue) {
	for _, task := range q.ended {
		// What had ended before the first look belongs to an earlier run.
		if !t.ended[task.id()] && t.queue != nil && task.shard < len(t.shards) {
			state := &t.shards[task.shard]
			state.expected, state.ending = true, task.state
		}
		t.ended[task.id()] = true
	}
	t.queue, t.arrays = q, q.arrays()
	for _, index := range slices.Sorted(maps.Keys(q.live)) {
		if reason := q.live[index].obstacle(); reason != "" && !t.said[reason] {
			t.said[reason] = true
			t.Remark(fmt.Sprintf("shard %d waits as job %s: %s", index, q.live[index].id(), reason))
		}
	}
	// A submission that timed out can arrive after its replacement.
	var spare []string
	for _, task := range q.spare {
		spare = append(spare, task.id())
	}
	if err := scancel(ctx, spare); err != nil {
		t.sayOnce(err.Error())
	}
}

// sortOut returns the shards to submit, and whether any other may still give a result.
func (t *tasks) sortOut() (due []int, open bool) {
	var again []int
	for index := 1; index < len(t.shards); index++ {
		state := &t.shards[index]
		_, queued := t.queue.live[index]
		switch {
		case t.finished[index] || state.givenUp != nil:
			continue
		case queued:
			state.expected, state.grace, state.ending = true, looksToMiss, ""
		case state.grace > 0:
			state.grace--
		}
		if state.grace > 0 {
			open = true
			continue
		}
		if state.expected {
			state.expected = false
			state.losses++
			state.givenUp = t.verdict(state)
			if state.givenUp != nil {
				t.Remark(fmt.Sprintf("giving up shard %d, which %v", index, state.givenUp))
				continue
			}
			again = append(again, index)
		}
		due = append(due, index)
	}
	if len(again) > 0 {
		t.Remark("submitting again, after an end without a result: shard " + shard.List(again))
	}
	return due, open
}

// verdict says why a shard that lost its task gets no other. A shard starts
// from its beginning, so the same limits would end it again.
func (t *tasks) verdict(state *shardState) error {
	switch {
	case state.ending == "TIMEOUT" || state.ending == "DEADLINE":
		return fmt.Errorf("ran out of time (%s) without a result; resume with a longer --sbatch=--time, or start anew with more --jobs", state.ending)
	case state.ending == "OUT_OF_MEMORY":
		return errors.New("ran out of memory (OUT_OF_MEMORY) without a result; resume with a larger --sbatch=--mem")
	case state.losses > t.Retries:
		return fmt.Errorf("ended %d times without a result; see the logs in %s, and run the same command to resume", state.losses, t.Work)
	}
	return nil
}

// failure names the first shard that was given up and still has no result.
func (t *tasks) failure() error {
	for index, state := range t.shards {
		if state.givenUp != nil && !t.finished[index] {
			return fmt.Errorf("shard %d %w", index, state.givenUp)
		}
	}
	return nil
}

// feed submits as many of the due shards as the cluster takes. An array is
// accepted or refused whole, so it finds the room by halving.
func (t *tasks) feed(ctx context.Context, due []int, open bool) error {
	for roomy := true; len(due) > 0 && ctx.Err() == nil; {
		offered, array, err := t.submit(ctx, due[:min(len(due), t.batch)])
		switch {
		case err == nil:
			for _, index := range offered {
				state := &t.shards[index]
				state.expected, state.grace, state.ending = true, looksToMiss, ""
			}
			if array != "" {
				t.arrays[array] = true
			}
			due, open, t.submitFailures, t.inDoubt = due[len(offered):], true, 0, false
			if roomy {
				t.batch = min(2*t.batch, len(t.shards))
			}
		case isQueueFull(err) && len(offered) > 1:
			t.batch, roomy = len(offered)/2, false
		case isQueueFull(err) && (open || t.queue.userJobs > 0 || matches(sharedLimit, err.Error())):
			t.sayOnce("the queue takes no more jobs for now; the other shards follow as room appears")
			return nil
		case ctx.Err() != nil && len(offered) == 0:
			return nil
		default:
			return t.submitFailed(err, offered, open)
		}
	}
	return nil
}

func (t *tasks) submitFailed(err error, offered []int, open bool) error {
	t.submitFailures++
	patience := 1
	switch {
	case isQueueFull(err):
		patience = maxRefusals
	case isUnreachable(err):
		patience, t.inDoubt = maxFailures, len(offered) > 0
		for _, index := range offered {
			t.shards[index].grace = looksToMiss
		}
	}
	if !open && t.submitFailures >= patience {
		return err
	}
	t.pause = min(1<<min(t.submitFailures-1, maxPause), maxPause)
	t.sayOnce(err.Error() + "; trying again")
	return nil
}

func (t *tasks) sayOnce(remark string) {
	if !t.said[remark] {
		t.said[remark] = true
		t.Remark(remark)
	}
}
