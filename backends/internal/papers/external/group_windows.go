package external

import (
	"errors"
	"os/exec"

	"golang.org/x/sys/windows"
)

// runInGroup runs a command in a job of its own. Cancelling sends it Ctrl-Break;
// whatever is left of the job when the command has ended is terminated.
func runInGroup(cmd *exec.Cmd) error {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return err
	}
	cmd.SysProcAttr = &windows.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
	cmd.Cancel = func() error {
		return windows.GenerateConsoleCtrlEvent(windows.CTRL_BREAK_EVENT, uint32(cmd.Process.Pid))
	}
	if err = cmd.Start(); err == nil {
		err = errors.Join(join(job, cmd.Process.Pid), cmd.Wait())
	}
	return errors.Join(err, windows.TerminateJobObject(job, 1), windows.CloseHandle(job))
}

func join(job windows.Handle, pid int) error {
	process, err := windows.OpenProcess(windows.PROCESS_SET_QUOTA|windows.PROCESS_TERMINATE, false, uint32(pid))
	if err != nil {
		return err
	}
	return errors.Join(windows.AssignProcessToJobObject(job, process), windows.CloseHandle(process))
}
