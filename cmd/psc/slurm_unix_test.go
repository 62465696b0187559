//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const (
	queens = `const n = 8. const label = none.
index(1..n). pred q(index, index). var index R, C, I.
1 { q(R, _) } 1.  1 { q(_, C) } 1.
q(R, C), q(R+I, C+I) -> .
q(R, C), q(R+I, C-I) -> .
`
	// gatedSolver keeps a task under way for as long as the file "closed" is in
	// its work folder's parent, and notes which tasks got that far.
	gatedSolver = `#!/bin/sh
echo "$PPID" > "../waiting-$SLURM_JOB_ID"
while [ -e ../closed ]; do sleep 0.1; done
exec picosat "$@"
`
)

// slurmFolder skips unless .ci/with-slurm runs the tests: they must never submit to a real cluster.
func slurmFolder(t *testing.T) string {
	if os.Getenv("PSC_TEST_SLURM") == "" {
		if os.Getenv("CI") == "true" {
			t.Fatal("run the tests through .ci/with-slurm")
		}
		t.Skip("needs the cluster that .ci/with-slurm starts")
	}
	folder := folderWith(t, "queens.ps", queens)
	must(t, os.WriteFile(filepath.Join(folder, "gated"), []byte(gatedSolver), 0o777))
	t.Cleanup(func() { await(t, "an empty queue", func() bool { return slurm(t, "squeue", "--noheader") == "" }) })
	return folder
}

func slurm(t *testing.T, words ...string) string {
	said, err := exec.Command(words[0], words[1:]...).Output()
	must(t, err)
	return string(said)
}

func onCluster(more ...string) []string {
	return append([]string{"solve", "queens.ps", "--cluster", "slurm", "--format", "json"}, more...)
}

// startGated counts the 10 solutions of five queens, and returns once a task waits at the gate.
func startGated(t *testing.T, folder string, more ...string) (p *started, waiting string) {
	must(t, os.WriteFile(filepath.Join(folder, "closed"), nil, 0o666))
	p = start(t, folder, gated(more...)...)
	await(t, "a task", func() bool {
		for _, waiting = range matching(filepath.Join(folder, "waiting-*")) {
			if info, err := os.Stat(waiting); err == nil && info.Size() > 0 {
				return true
			}
		}
		return false
	})
	return p, waiting
}

func gated(more ...string) []string {
	return onCluster(append([]string{"-c", "n=5", "-n", "0", "--jobs", "2", "--work", "work", "-b", "external", "--solver", "./gated"}, more...)...)
}

func wantCount(t *testing.T, got outcome, count int64) {
	t.Helper()
	if got.exit != 0 {
		t.Fatalf("got %+v", got)
	}
	if answer := answerOf(t, got.stdout); answer.Count != count || len(answer.Models) != int(count) || !answer.Exhausted {
		t.Errorf("got %+v with %d models, want all %d", answer.Summary, len(answer.Models), count)
	}
}

func TestSlurmCountsResumesAndKeepsTextText(t *testing.T) {
	folder := slurmFolder(t)
	work := `it's a "$(touch injected)" 100%j folder`
	args := onCluster("-n", "0", "--jobs", "5", "--work", work, "-c", `label=a 'b' $(touch injected)`, "--sbatch=--comment=two words")
	wantCount(t, psc(t, folder, args...), 92)
	if found := append(matching(filepath.Join(folder, "injected")), matching(filepath.Join(folder, "*", "injected"))...); len(found) > 0 {
		t.Errorf("a shell ran the user's text: %v", found)
	}
	if comments := slurm(t, "squeue", "--states=all", "--noheader", "--format=%k"); !strings.Contains(comments, "two words") {
		t.Errorf("the sbatch option did not arrive: %s", comments)
	}

	must(t, os.Remove(filepath.Join(folder, work, "shard-4.json")))
	again := psc(t, folder, args...)
	wantCount(t, again, 92)
	if logs := matching(filepath.Join(folder, "*", "log-*")); !strings.Contains(again.stderr, "4 of 5 shards are done") || len(logs) != 6 {
		t.Errorf("want just one more task, got %v after %s", logs, again.stderr)
	}
	wantCount(t, psc(t, folder, append([]string{"merge", "--format", "json"}, matching(filepath.Join(folder, "*", "shard-*"))...)...), 92)

	if other := psc(t, folder, append(args, "-c", "n=6")...); other.exit != 1 || !strings.Contains(other.stderr, "belongs to a job with other") {
		t.Errorf("another job took over the folder: %+v", other)
	}
}

func TestSlurmSubmitsAKilledTaskAgain(t *testing.T) {
	folder := slurmFolder(t)
	p, waiting := startGated(t, folder)
	pid, err := os.ReadFile(waiting)
	must(t, err)
	slurm(t, "sh", "-c", `kill -KILL "$0"`, strings.TrimSpace(string(pid)))
	must(t, os.Remove(filepath.Join(folder, "closed")))
	got := p.finish(t)
	wantCount(t, got, 10)
	if !strings.Contains(got.stderr, "submitting again") {
		t.Errorf("no word of the lost task in %q", got.stderr)
	}
}

func TestSlurmGivesUpAfterTheRetries(t *testing.T) {
	p, _ := startGated(t, slurmFolder(t), "--retries", "0")
	slurm(t, "scancel", "--user", "root")
	if got := p.finish(t); got.exit != 1 || !strings.Contains(got.stderr, "without a result") {
		t.Errorf("got %+v", got)
	}
}

func TestSlurmInterruptCancelsAndResumes(t *testing.T) {
	folder := slurmFolder(t)
	p, _ := startGated(t, folder)
	must(t, p.Process.Signal(os.Interrupt))
	if got := p.finish(t); got.exit != 4 || answerOf(t, got.stdout).Status != "unknown" {
		t.Errorf("got %+v", got)
	}
	if left := slurm(t, "squeue", "--noheader", "--states=PENDING,RUNNING"); left != "" {
		t.Errorf("tasks were left:\n%s", left)
	}
	must(t, os.Remove(filepath.Join(folder, "closed")))
	wantCount(t, psc(t, folder, gated()...), 10)
}

func TestSlurmStopsOnceTheAnswerIsKnown(t *testing.T) {
	folder := slurmFolder(t)
	got := psc(t, folder, onCluster("--jobs", "30", "--work", "work")...)
	if got.exit != 0 || answerOf(t, got.stdout).Count != 1 {
		t.Fatalf("got %+v", got)
	}
	if left, ran := slurm(t, "squeue", "--noheader", "--states=PENDING"), matching(filepath.Join(folder, "work", "log-*")); left != "" || len(ran) == 30 {
		t.Errorf("%d tasks ran, and these were left:\n%s", len(ran), left)
	}
}

func TestSlurmProves(t *testing.T) {
	folder := slurmFolder(t)
	if got := psc(t, folder, onCluster("--jobs", "2", "-c", "n=3")...); got.exit != 3 {
		t.Errorf("three queens: %+v", got)
	}
	must(t, os.WriteFile(filepath.Join(folder, "corner.ps"), []byte("maximize { q(1, C) = C : index(C) }."), 0o666))
	best := answerOf(t, psc(t, folder, onCluster("--jobs", "2", "corner.ps")...).stdout)
	if best.Status != "optimal" || best.Models[0].Objective.Text() != "8" {
		t.Errorf("the farthest queen of the first row: %+v", best)
	}
	if got := psc(t, folder, onCluster("--jobs", "2", "-b", "df")...); got.exit != 1 || !strings.Contains(got.stderr, "queens.ps:3") {
		t.Errorf("a task's refusal must reach the user: %+v", got)
	}
}
