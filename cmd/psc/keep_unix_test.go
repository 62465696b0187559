//go:build unix

package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// shell runs a script in a folder, and returns all that it printed.
func shell(t *testing.T, folder, script string) string {
	command := exec.CommandContext(t.Context(), "sh", "-c", script)
	command.Dir = folder
	printed, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, printed)
	}
	return string(printed)
}

func TestOutputsToDescriptorsAppend(t *testing.T) {
	got := shell(t, folderWith(t, "m.cnf", "p cnf 1 2\n1 0\n-1 0\n"), `echo first > log
		psc solve m.cnf -q -o /dev/stdout >> log
		psc solve m.cnf -q -b cdcl --proof /dev/fd/7 7>> log > /dev/null
		cat log`)
	if !strings.HasPrefix(got, "first\n% unsatisfiable") || !strings.HasSuffix(got, "\n0\n") {
		t.Errorf("the log holds %q", got)
	}
}

func TestAPipeWithoutAReaderEndsWithTheTimeLimit(t *testing.T) {
	folder := folderWith(t, "m.ps", endless)
	shell(t, folder, "mkfifo pipe")
	for _, flag := range []string{"-o", "--report"} {
		if got := psc(t, folder, "solve", "m.ps", flag, "pipe", "--time-limit", "0.1"); got.exit != 1 || !strings.Contains(got.stderr, "cannot write pipe") {
			t.Errorf("%s: got %+v", flag, got)
		}
	}
}

func TestAStoppedRunReplacesNoImport(t *testing.T) {
	const library = "t(1..100000)."
	folder := folderWith(t, "lib.ps", library)
	model := `import "lib.ps". pred p(t). var t X, Y, Z. (X * Y) mod 1000003 + (Y * Z) mod 1000003 < 0 -> p(X).`
	must(t, os.WriteFile(filepath.Join(folder, "m.ps"), []byte(model), 0o666))
	for _, call := range []string{"solve -o", "solve --report", "explain -o"} {
		for _, limit := range []string{"1ns", "200ms"} {
			got := psc(t, folder, append(strings.Fields(call), "lib.ps", "m.ps", "--time-limit", limit)...)
			if text := shell(t, folder, "cat lib.ps"); text != library || got.exit == 0 || !strings.Contains(got.stderr, "lib.ps") {
				t.Fatalf("%s after %s: %+v left %q", call, limit, got, text)
			}
		}
	}
}

// streaming starts a run that prints without end, and waits for its first byte.
func streaming(t *testing.T, prelude string) (*exec.Cmd, io.Reader) {
	command := exec.CommandContext(t.Context(), "sh", "-c", prelude+"exec psc solve m.ps -n 0 --threads 1")
	command.Dir = folderWith(t, "m.ps", endless)
	stdout, err := command.StdoutPipe()
	must(t, err)
	must(t, command.Start())
	_, err = io.ReadFull(stdout, make([]byte, 1))
	must(t, err)
	return command, stdout
}

func TestASignalThatArrivesTwiceCountsOnce(t *testing.T) {
	command, stdout := streaming(t, "")
	time.Sleep(200 * time.Millisecond) // the full pipe then keeps psc from ending
	for range 2 {
		must(t, command.Process.Signal(os.Interrupt))
		time.Sleep(50 * time.Millisecond)
	}
	rest, err := io.ReadAll(stdout)
	must(t, err)
	if exit := exitCode(command.Wait()); exit != 0 || !strings.Contains(string(rest), "interrupted") {
		t.Errorf("exit status %d", exit)
	}
}

func TestAnIgnoredHangUpStaysIgnored(t *testing.T) {
	command, stdout := streaming(t, "trap '' HUP; ")
	must(t, command.Process.Signal(syscall.SIGHUP))
	if _, err := io.CopyN(io.Discard, stdout, 2<<20); err != nil {
		t.Errorf("the run stopped: %v", err)
	}
	must(t, command.Process.Kill())
	_ = command.Wait()
}

func TestAClusterThatGivesUpPrintsItsBestAndKeepsItsBinary(t *testing.T) {
	folder := folderWith(t, "queens.ps", queens+"maximize { q(1, C) = C : index(C) }.")
	// This sbatch runs the first shard at once, and loses the second.
	for name, script := range map[string]string{
		"sbatch":   `shift $(($# - 3)); if [ "$3" = 1 ]; then SLURM_ARRAY_TASK_ID=0 sh "$@"; fi`,
		"squeue":   "",
		"scancel":  "",
		"scontrol": "",
	} {
		must(t, os.WriteFile(filepath.Join(folder, name), []byte("#!/bin/sh\n"+script+"\n"), 0o777))
	}
	t.Setenv("PATH", folder+":"+os.Getenv("PATH"))
	args := onCluster("--jobs", "2", "--retries", "0", "--work", "work")
	got := psc(t, folder, args...)
	if got.exit != 1 || !strings.Contains(got.stderr, "shard 2 ended") {
		t.Fatalf("got %+v", got)
	}
	if answer := answerOf(t, got.stdout); answer.Status != "satisfiable" || len(answer.Models) != 1 {
		t.Errorf("got %+v", answer)
	}
	const identify = "ls -i work/psc work/theory.bin"
	before := shell(t, folder, identify)
	psc(t, folder, append(args, "--time-limit", "1")...)
	if after := shell(t, folder, identify); after != before {
		t.Errorf("the resume replaced %s with %s", before, after)
	}
}
