package external

import (
	"context"
	"fmt"
	"io"
	"os/exec"
	"time"

	"github.com/psc-lang/psc/internal/dimacs"
)

// grace is how long a solver has to end once it is asked to, and how long its
// children may keep its output open after it has ended.
const grace = 250 * time.Millisecond

// execute runs a solver to its end, or to the context's. No process of its
// group is left running.
func execute(ctx context.Context, path string, arguments []string, atoms int) (ending, error) {
	var stdout, stderr tail
	output, feed := io.Pipe()
	cmd := exec.CommandContext(ctx, path, arguments...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = io.MultiWriter(&stdout, feed), &stderr, grace

	var ended ending
	parsed := make(chan struct{})
	go func() {
		defer close(parsed)
		ended.Answer, ended.garbled = dimacs.ReadAnswer(output, atoms)
		// The solver must not block on what follows a fault. Neither end of
		// this pipe can fail.
		_, _ = io.Copy(io.Discard, output)
	}()
	err := runInGroup(cmd)
	_ = feed.Close()
	<-parsed

	switch {
	case ctx.Err() != nil:
		return ending{}, ctx.Err()
	case cmd.ProcessState == nil:
		return ending{}, fmt.Errorf("cannot run the solver: %w", err)
	}
	ended.state, ended.lastWords = cmd.ProcessState, lastWords(&stdout, &stderr)
	return ended, nil
}
