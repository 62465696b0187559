package cluster

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// taskScript holds none of the user's text: the work folder and the array's
// offset reach it as arguments.
const taskScript = `#!/bin/sh
exec "$1/` + binaryFile + `" task "$1" "$(($2 + SLURM_ARRAY_TASK_ID))"
`

// slurm runs shards as job arrays. An array's indices must stay below the
// cluster's limit, so shard = offset + index, and the offset ends the job's
// name. The queue alone thus says which shards are under way, also to a psc
// that did not submit them.
type slurm struct {
	folder  Folder
	prefix  string // of the job names
	options []string
	size    int // of an array; 0 until the controller has said
}

const arrayLimits = `(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`

// arraySize returns how many indices, from 0, one array may have.
func arraySize(ctx context.Context) (int, error) {
	config, err := call(ctx, "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	size := 1000
	for _, match := range regexp.MustCompile(arrayLimits).FindAllStringSubmatch(config, -1) {
		if limit, err := strconv.Atoi(match[1]); err == nil {
			size = min(size, limit)
		}
	}
	if size == 0 {
		return 0, errors.New("this cluster allows no job arrays (MaxArraySize is 0); run psc solve --shard I/N in jobs of your own")
	}
	return size, nil
}

const submitted = `(?m)^(?:Submitted batch job )?(\d+)(?:$|;| on cluster)`

// submit offers sbatch those of the ascending shards that fit in one array. It
// returns them, and the array's job number if sbatch gave one.
func (s *slurm) submit(ctx context.Context, shards []int) (offered []int, array string, err error) {
	if s.size == 0 {
		if s.size, err = arraySize(ctx); err != nil {
			return nil, "", err
		}
	}
	offset := shards[0]
	fitting, _ := slices.BinarySearch(shards, offset+s.size)
	offered = shards[:fitting]
	var indices []string
	for _, index := range offered {
		indices = append(indices, strconv.Itoa(index-offset))
	}
	logs := filepath.Join(strings.ReplaceAll(string(s.folder), "%", "%%"), "log-%A-%a.txt")
	args := slices.Concat([]string{"--output=" + logs}, s.options, []string{
		"--job-name=" + s.prefix + strconv.Itoa(offset), "--array=" + strings.Join(indices, ","), "--chdir=" + string(s.folder),
		s.folder.path(scriptFile), string(s.folder), strconv.Itoa(offset),
	})
	// The end of a run does not cut this short: a submission that is half made could not be cancelled.
	said, err := call(context.WithoutCancel(ctx), "sbatch", args...)
	if match := regexp.MustCompile(submitted).FindStringSubmatch(said); match != nil {
		array = match[1]
	}
	return offered, array, err
}

// task is one line of the queue.
type task struct {
	array         string
	index, shard  int
	state, reason string
}

func (t task) id() string { return t.array + "_" + strconv.Itoa(t.index) }

// finalStates are those of squeue(1) from which a job never runs again.
// SPECIAL_EXIT is none: that job was requeued, and is held.
var finalStates = []string{
	"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL",
	"OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT",
}

// ordinaryReasons are those of a task that only waits for its turn.
var ordinaryReasons = []string{"", "None", "Priority", "Resources", "WaitingForScheduling", "Prolog", "Cleaning"}

// obstacle says what, other than its turn, keeps a task from starting.
func (t task) obstacle() string {
	switch {
	case slices.Contains([]string{"SPECIAL_EXIT", "REQUEUE_HOLD", "RESV_DEL_HOLD"}, t.state):
		return fmt.Sprintf("%s (%s), held until scontrol release", t.state, t.reason)
	case t.state == "PENDING" && !slices.Contains(ordinaryReasons, t.reason):
		return t.reason
	}
	return ""
}

// queue is the job's tasks at one moment.
type queue struct {
	live     map[int]task // those that wait, run or are being wound up, by shard
	spare    []task       // further live tasks of the same shards
	ended    []task       // the controller remembers these for MinJobAge
	userJobs int          // the user's live jobs, of any kind
}

func (s *slurm) list(ctx context.Context) (*queue, error) {
	listing, err := call(ctx, "squeue", "--me", "--all", "--array", "--noheader", "--states=all", "--format=%F %K %T %j %r")
	if err != nil {
		return nil, err
	}
	q := &queue{live: map[int]task{}}
	for line := range strings.Lines(listing) {
		fields := strings.Fields(line)
		if len(fields) < 4 {
			continue
		}
		t := task{array: fields[0], state: fields[2], reason: strings.Join(fields[4:], " ")}
		if !slices.Contains(finalStates, t.state) {
			q.userJobs++
		}
		suffix, ours := strings.CutPrefix(fields[3], s.prefix)
		offset, errOffset := strconv.ParseUint(suffix, 10, 30)
		if !ours || errOffset != nil {
			continue
		}
		for _, t.index = range arrayIndices(fields[1]) {
			t.shard = int(offset) + t.index
			q.add(t)
		}
	}
	return q, nil
}

// arrayIndices reads an index, or a list such as 0-3,7 of tasks that ended before they started.
func arrayIndices(text string) (indices []int) {
	for part := range strings.SplitSeq(text, ",") {
		var first, last uint16
		if n, _ := fmt.Sscanf(part, "%d-%d", &first, &last); n > 0 {
			for index := int(first); index <= int(max(first, last)); index++ {
				indices = append(indices, index)
			}
		}
	}
	return indices
}

func (q *queue) add(t task) {
	other, twice := q.live[t.shard]
	switch {
	case slices.Contains(finalStates, t.state):
		q.ended = append(q.ended, t)
	case !twice:
		q.live[t.shard] = t
	case t.state == "RUNNING" && other.state != "RUNNING" || other.state == "COMPLETING":
		q.live[t.shard], q.spare = t, append(q.spare, other)
	default:
		q.spare = append(q.spare, t)
	}
}

// arrays returns the job numbers that have live tasks.
func (q *queue) arrays() map[string]bool {
	arrays := map[string]bool{}
	for _, t := range q.live {
		arrays[t.array] = true
	}
	for _, t := range q.spare {
		arrays[t.array] = true
	}
	return arrays
}

func scancel(ctx context.Context, jobs []string) error {
	if len(jobs) == 0 {
		return nil
	}
	_, err := call(ctx, "scancel", append([]string{"--quiet"}, jobs...)...)
	return err
}
