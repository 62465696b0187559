//go:build unix

package atomicfile

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

// descriptorPath matches the name of an open file, once its folder's links are resolved.
var descriptorPath = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d+)$`)
})

func isDescriptor(path string) bool { return descriptorPath().MatchString(path) }

// openDescriptor shares the offset and the append mode that the shell set up,
// which opening the name anew would lose.
func openDescriptor(path string) (*os.File, error) {
	match := descriptorPath().FindStringSubmatch(path)
	if self, _ := os.Readlink("/proc/self"); match[1] != "" && match[1] != filepath.Base(self) {
		return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	}
	fd, err := strconv.ParseUint(match[2], 10, 31)
	if err != nil {
		return nil, unix.EBADF
	}
	// A descriptor that closes on exec was not inherited: it is one of psc's own files.
	flags, errFlags := unix.FcntlInt(uintptr(fd), unix.F_GETFD, 0)
	mode, errMode := unix.FcntlInt(uintptr(fd), unix.F_GETFL, 0)
	if errFlags != nil || errMode != nil || flags&unix.FD_CLOEXEC != 0 || mode&unix.O_ACCMODE == unix.O_RDONLY {
		return nil, unix.EBADF
	}
	copied, err := unix.FcntlInt(uintptr(fd), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(copied), path), nil
}

var errNoReader = errors.New("the run ended before anything opened the pipe to read it")

// openStream opens a device or a pipe. It polls for a pipe's reader, because
// a blocking open cannot be interrupted.
func openStream(ctx context.Context, path string, mode fs.FileMode) (*os.File, error) {
	if mode&fs.ModeNamedPipe == 0 {
		return os.OpenFile(path, os.O_WRONLY, 0)
	}
	for {
		fd, err := unix.Open(path, unix.O_WRONLY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
		if err == nil {
			if err := unix.SetNonblock(fd, false); err != nil {
				return nil, errors.Join(err, unix.Close(fd))
			}
			return os.NewFile(uintptr(fd), path), nil
		}
		if !errors.Is(err, unix.ENXIO) && !errors.Is(err, unix.EINTR) {
			return nil, err
		}
		select {
		case <-ctx.Done():
			return nil, errNoReader
		case <-time.After(10 * time.Millisecond):
		}
	}
}
