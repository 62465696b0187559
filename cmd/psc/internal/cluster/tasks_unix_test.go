//go:build unix

package cluster

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// The mock commands keep each cluster's queue in a file. NAME.fail holds the
// complaint of a command that fails; sbatch.late is one that comes after the job was taken.
const mockPrelude = `#!/bin/sh
name=${0##*/}; queue=queue$SLURM_CLUSTERS
echo "$name $*" >> calls
if [ -e $name.fail ]; then cat $name.fail >&2; exit 1; fi
`

var mocks = map[string]string{
	"scontrol": `echo "MaxArraySize = 1001"`,
	"squeue":   `if [ -e $queue ]; then cat $queue; fi`,
	"scancel":  `shift; for job; do grep -v "^$(echo $job | tr _ ' ') " $queue > rest; mv rest $queue; done`,
	"sbatch": `queue=queue${SBATCH_CLUSTERS:-$SLURM_CLUSTERS}
for arg; do case $arg in --array=*) indices=$(echo ${arg#*=} | tr , ' ');; --job-name=*) job=${arg#*=};; esac; done
set -- $indices
if [ -e limit ] && [ $(($# + $(grep -c PENDING $queue))) -gt $(cat limit) ]; then
	echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1
fi
echo >> accepted; id=$(grep -c '' accepted)
for index; do echo "$id $index PENDING $job Priority" >> $queue; done
if [ -e sbatch.late ]; then cat sbatch.late >&2; exit 1; fi
echo "Submitted batch job $id"`,
}

const timedOut = "error: Batch job submission failed: Socket timed out on send/recv operation"

type mockCluster struct {
	*testing.T
	tasks   *tasks
	remarks []string
}

func newMockCluster(t *testing.T, shards int) *mockCluster {
	folder := t.TempDir()
	t.Chdir(folder)
	t.Setenv("PATH", folder+string(filepath.ListSeparator)+os.Getenv("PATH"))
	t.Setenv("SLURM_CLUSTERS", "")
	t.Setenv("SBATCH_CLUSTERS", "")
	m := &mockCluster{T: t}
	for name, script := range mocks {
		m.write(name, mockPrelude+script+"\n")
	}
	m.write("queue", "")
	settings := Settings{Retries: 1, Remark: func(remark string) { m.remarks = append(m.remarks, remark) }}
	m.tasks = newTasks(settings, slurm{folder: Folder(folder), prefix: "psc-"}, shards, map[int]bool{})
	return m
}

func (m *mockCluster) must(err error) {
	m.Helper()
	if err != nil {
		m.Fatal(err)
	}
}

func (m *mockCluster) write(name, text string) { m.must(os.WriteFile(name, []byte(text), 0o777)) }

func (m *mockCluster) read(name string) string {
	text, _ := os.ReadFile(name)
	return string(text)
}

func (m *mockCluster) endTask(state string) {
	m.write("queue", strings.Replace(m.read("queue"), "PENDING", state, 1))
}

// look looks at the queue so many times, or until the job ends.
func (m *mockCluster) look(times int) error {
	for range times {
		if err := m.tasks.look(m.Context()); err != nil {
			return err
		}
	}
	return nil
}

func (m *mockCluster) want(file, text string, count int) {
	m.Helper()
	if got := strings.Count(m.read(file), text); got != count {
		m.Fatalf("%q is %d times in %s, want %d:\n%s\n%s", text, got, file, count, m.read("queue"), m.read("calls"))
	}
}

func (m *mockCluster) wantRemark(text string) {
	m.Helper()
	if said := strings.Join(m.remarks, "\n"); strings.Count(said, text) != 1 {
		m.Errorf("want %q once in:\n%s", text, said)
	}
}

func (m *mockCluster) wantEnd(looks int, text string) {
	m.Helper()
	if err := m.look(looks); err == nil || !strings.Contains(err.Error(), text) {
		m.Errorf("got %v, want %q", err, text)
	}
}

func TestAFailedResubmissionIsMadeOnce(t *testing.T) {
	for _, c := range [][2]string{{"sbatch.fail", timedOut}, {"sbatch.late", timedOut}, {"sbatch.fail", "error: never heard of"}} {
		m := newMockCluster(t, 2)
		m.must(m.look(1))
		m.endTask("NODE_FAIL")
		m.write(c[0], c[1])
		m.must(m.look(8))
		if calls := strings.Count(m.read("calls"), "sbatch"); calls > 4 {
			t.Errorf("%d submissions in 8 looks are no back-off", calls)
		}
		m.must(os.Remove(c[0]))
		m.must(m.look(6))
		m.want("queue", "PENDING", 2)
		m.want("accepted", "\n", 2)
		m.want("calls", "scancel", 0)
	}
}

func TestASubmissionThatArrivesTwiceIsCancelledOnce(t *testing.T) {
	m := newMockCluster(t, 1)
	m.write("queue", "8 0 PENDING psc-1 Priority\n9 0 RUNNING psc-1 None\n")
	m.must(m.look(2))
	m.want("queue", "RUNNING", 1)
	m.want("queue", "PENDING", 0)
}

func TestAFailedLookAfterAResumeLosesNothing(t *testing.T) {
	m := newMockCluster(t, 1)
	m.tasks.resumed = true
	m.write("queue", "9 0 RUNNING psc-1 None\n")
	m.write("squeue.fail", "slurm_load_jobs error: anything")
	m.must(m.look(3))
	m.must(os.Remove("squeue.fail"))
	m.must(m.look(3))
	m.want("calls", "sbatch", 0)
	m.write("squeue.fail", timedOut)
	if err := m.look(maxFailures); !errors.Is(err, errQueueLost) {
		t.Errorf("got %v", err)
	}
}

func TestCancellingNeedsNoQueue(t *testing.T) {
	m := newMockCluster(t, 2)
	m.must(m.look(1))
	m.write("squeue.fail", timedOut)
	if err := m.tasks.cancel(t.Context(), time.Now(), false); err == nil {
		t.Error("no word of the failed look")
	}
	m.want("queue", "PENDING", 0)
}

func TestTheQueueIsFedAsRoomAppears(t *testing.T) {
	m := newMockCluster(t, 8)
	m.write("limit", "3")
	for _, waiting := range []int{3, 3, 2} {
		m.must(m.look(2))
		m.want("queue", "PENDING", waiting)
		for index := range m.tasks.queue.live {
			m.tasks.finished[index] = true
			m.endTask("COMPLETED")
		}
	}
	m.want("queue", "COMPLETED", 8)
	m.want("calls", "scancel", 0)
	m.wantRemark("as room appears")
}

func TestWhatCanNeverBeSubmittedIsAnError(t *testing.T) {
	const policy = "Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
	for complaint, looks := range map[string]int{"Invalid partition name": 1, "QOSMaxWallDurationPerJobLimit\n" + policy: 1, policy: 20} {
		m := newMockCluster(t, 4)
		m.write("sbatch.fail", complaint)
		m.wantEnd(looks, complaint)
	}
}

func TestAllCommandsSeeOneCluster(t *testing.T) {
	m := newMockCluster(t, 2)
	t.Setenv("SBATCH_CLUSTERS", "far")
	m.must(m.look(5))
	m.want("queuefar", "PENDING", 2)
	m.must(m.tasks.cancel(t.Context(), time.Now(), false))
	m.want("queuefar", "PENDING", 0)
	m.must(checkSlurm([]string{"--wait-all-nodes=1", "--cluster-constraint=x", "-pall", "--time=5"}))
	for _, option := range []string{"--cluster=far", "-vMfar", "--test", "--wait"} {
		if checkSlurm([]string{option}) == nil {
			t.Errorf("%s was let through", option)
		}
	}
	t.Setenv("SBATCH_CLUSTERS", "far,near")
	if checkSlurm(nil) == nil {
		t.Error("two clusters were let through")
	}
}

func TestATimeoutIsNotRepeatedAndSparesTheOthers(t *testing.T) {
	m := newMockCluster(t, 2)
	m.write("queue", "77 0-1 TIMEOUT psc-1 TimeLimit\n") // of an earlier run
	m.must(m.look(2))
	m.endTask("TIMEOUT")
	m.must(m.look(5))
	m.want("accepted", "\n", 1)
	m.wantRemark("giving up shard 1")
	m.tasks.finished[2] = true
	m.wantEnd(1, "--sbatch=--time")
}

func TestRetriesRunOut(t *testing.T) {
	m := newMockCluster(t, 1)
	m.must(m.look(1))
	m.endTask("FAILED")
	m.must(m.look(3))
	m.endTask("FAILED")
	m.wantEnd(2, "shard 1 ended 2 times")
}

func TestHeldTasksAreKeptAndExplained(t *testing.T) {
	m := newMockCluster(t, 3)
	m.write("queue", "9 0 SPECIAL_EXIT psc-1 JobHeldUser\n9 1 PENDING psc-1 ReqNodeNotAvail, UnavailableNodes:n1\n9 2 PENDING psc-1 Priority\n")
	m.must(m.look(4))
	m.want("calls", "sbatch", 0)
	m.wantRemark("shard 1 waits as job 9_0: SPECIAL_EXIT")
	m.wantRemark("ReqNodeNotAvail, UnavailableNodes:n1")
	if slices.ContainsFunc(m.remarks, func(remark string) bool { return strings.Contains(remark, "Priority") }) {
		t.Errorf("an ordinary wait was remarked on: %q", m.remarks)
	}
}
