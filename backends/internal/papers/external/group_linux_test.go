package external

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// awaitEnd fails the test unless the process named in a note ends. It would
// sleep for a minute if it had not been killed.
func awaitEnd(t *testing.T, note string) {
	pid, _, _ := strings.Cut(note, " ")
	for range 2000 {
		// An orphan stays a zombie where nothing reaps it.
		if stat, err := os.ReadFile("/proc/" + pid + "/stat"); err != nil || strings.Contains(string(stat), ") Z ") {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Fatalf("process %s is still running", pid)
}

func TestCancellingAsksThenKillsTheWholeGroup(t *testing.T) {
	notes := filepath.Join(t.TempDir(), "notes")
	watchTemporaryFiles(t)
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		awaitNote(notes, "started")
		cancel()
	}()
	if got := runOnUnits(ctx, t, fake("wrapper", notes)); got != context.Canceled.Error() {
		t.Error(got)
	}
	note, err := os.ReadFile(notes)
	if err != nil || !strings.Contains(string(note), "asked") {
		t.Fatalf("the solver's child had no SIGTERM: %q, %v", note, err)
	}
	awaitEnd(t, string(note))
}

func TestChildrenDoNotOutliveTheSolver(t *testing.T) {
	notes := filepath.Join(t.TempDir(), "notes")
	if got := runOnUnits(t.Context(), t, fake("forgetful", notes)); got != "unsatisfiable" {
		t.Fatal(got)
	}
	awaitEnd(t, awaitNote(notes, "started"))
}
