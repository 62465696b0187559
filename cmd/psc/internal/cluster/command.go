package cluster

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"time"
)

// reservedOptions are the sbatch options that would hide the tasks from psc, or submit none.
var reservedOptions = []string{"--array", "--job-name", "--chdir", "--clusters", "--wrap", "--wait", "--test-only", "--quiet", "--help", "--usage", "--version"}

// reservedLetter matches their short forms, also behind other letters that take no value.
const reservedLetter = `^-[HOsv]*[aJDMWQhV]`

func isReserved(option string) bool {
	name, _, _ := strings.Cut(option, "=")
	abbreviates := func(reserved string) bool { return strings.HasPrefix(reserved, name) }
	return matches(reservedLetter, option) || strings.HasPrefix(name, "--") && slices.ContainsFunc(reservedOptions, abbreviates)
}

func checkSlurm(options []string) error {
	if i := slices.IndexFunc(options, isReserved); i >= 0 {
		return fmt.Errorf("--sbatch cannot take %s, because psc must find its own jobs (SLURM_CLUSTERS chooses another cluster)", options[i])
	}
	// Job numbers are each cluster's own, so scancel could hit another job.
	if name := clusterName(); name == "all" || strings.Contains(name, ",") {
		return fmt.Errorf("SLURM_CLUSTERS or SBATCH_CLUSTERS must name one cluster, not %q, because psc must find its own jobs", name)
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		return fmt.Errorf("--cluster slurm needs Slurm's commands, so run it on a login node: %w", err)
	}
	return nil
}

func clusterName() string { return cmp.Or(os.Getenv("SLURM_CLUSTERS"), os.Getenv("SBATCH_CLUSTERS")) }

// environment makes all of Slurm's commands see the same jobs. It drops what
// would filter the queue, make scancel ask questions, or steer sbatch alone.
func environment() []string {
	variables := slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return strings.HasPrefix(name, "SQUEUE_") || strings.HasPrefix(name, "SCANCEL_") ||
			slices.Contains([]string{"SBATCH_WAIT", "SBATCH_ARRAY_INX", "SBATCH_JOB_NAME", "SBATCH_CLUSTERS", "SLURM_CLUSTERS"}, name)
	})
	if name := clusterName(); name != "" {
		variables = append(variables, "SLURM_CLUSTERS="+name)
	}
	return variables
}

// callTimeout outlasts the two minutes for which sbatch itself tries a full controller.
const callTimeout = 3 * time.Minute

// call runs one Slurm command.
func call(ctx context.Context, name string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	command := exec.CommandContext(ctx, name, args...)
	command.Env, command.WaitDelay = environment(), time.Second/4
	detach(command)
	var complaint bytes.Buffer
	command.Stderr = &complaint
	said, err := command.Output()
	switch {
	case err == nil:
		return string(said), nil
	case ctx.Err() != nil:
		return "", fmt.Errorf("%s timed out", name)
	}
	return "", fmt.Errorf("%s failed (%w): %s", name, err, strings.TrimSpace(complaint.String()))
}

// Slurm's commands tell their failures apart only in words, those of slurm_strerror.
const (
	// unreachable: the controller is busy or away. It may still have done what was asked.
	unreachable = `(?i)timed out|unable to contact|standby mode|zero bytes|communication \w+ failure|connection re(fused|set)|temporarily disabled|authentication error|unexpected (message|missing socket)`
	// sharedLimit: the queue is full of jobs that may be other people's.
	sharedLimit = `GrpSubmit|SubmitJobs?PerAccount|temporarily un(able|available)`
	// userLimit: the user may queue no more. Without a named limit, the policy's message may mean that too.
	userLimit = `MaxSubmit|job submit limit`
	// otherLimit: the policy refuses what one task asks for, however empty the queue.
	otherLimit = `(QOS|Assoc)(Min|Max[^S]|Grp[^S])`
)

func isUnreachable(err error) bool { return matches(unreachable, err.Error()) }

func isQueueFull(err error) bool {
	said := err.Error()
	return matches(sharedLimit, said) || matches(userLimit, said) && !matches(otherLimit, said)
}

// matches compiles on demand: most runs never get here, and all pay for start-up.
func matches(pattern, text string) bool { return regexp.MustCompile(pattern).MatchString(text) }
