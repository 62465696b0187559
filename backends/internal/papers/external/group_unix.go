//go:build unix

package external

import (
	"os/exec"
	"runtime"
	"syscall"
)

// runInGroup runs a command in a process group of its own. Cancelling sends the
// group SIGTERM; whatever is left of it when the command has ended is killed.
func runInGroup(cmd *exec.Cmd) error {
	// The signal at a parent's death follows the thread that started the child.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	cmd.SysProcAttr = groupAttributes()
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGTERM) }
	err := cmd.Run()
	if cmd.Process != nil {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // fails when the group is already gone
	}
	return err
}
