//go:build unix

package atomicfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func TestADescriptorKeepsItsOffset(t *testing.T) {
	path := filepath.Join(t.TempDir(), "log")
	log, err := os.Create(path)
	must(t, err)
	name := fmt.Sprint("/dev/fd/", log.Fd())
	if err := WriteBytes(name, []byte("lost")); !errors.Is(err, unix.EBADF) {
		t.Errorf("a descriptor that was not inherited: got %v", err)
	}
	_, err = unix.FcntlInt(log.Fd(), unix.F_SETFD, 0)
	must(t, err)
	link := filepath.Join(t.TempDir(), "link")
	must(t, os.Symlink(name, link))
	_, err = log.WriteString("before ")
	must(t, err)
	must(t, WriteBytes(name, []byte("direct ")))
	must(t, WriteBytes(link, []byte("linked ")))
	_, err = log.WriteString("after")
	must(t, errors.Join(err, log.Close()))
	wantFolder(t, path, "before direct linked after", 1)
}

func TestAReadOnlyFileIsRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Chmod(".", 0o777))
	must(t, os.WriteFile("out", []byte("old"), 0o444))
	if os.Geteuid() == 0 {
		const nobody = 65534
		if err := unix.Setreuid(-1, nobody); err != nil {
			t.Skip(err)
		}
		defer func() { must(t, unix.Setreuid(-1, 0)) }()
	}
	must(t, WriteBytes("other", nil))
	if err := WriteBytes("out", []byte("new")); !errors.Is(err, fs.ErrPermission) {
		t.Errorf("got %v", err)
	}
	wantFolder(t, "out", "old", 2)
}

func TestAPipeWaitsForItsReaderUntilTheEnd(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	must(t, unix.Mkfifo(path, 0o666))
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := CreateContext(ended, path); !errors.Is(err, errNoReader) {
		t.Errorf("got %v", err)
	}
	text := strings.Repeat("more than a pipe holds ", 1<<14)
	written := make(chan error)
	go func() {
		written <- WriteContext(t.Context(), path, func(w io.Writer) error { _, err := io.WriteString(w, text); return err })
	}()
	got, err := os.ReadFile(path)
	must(t, errors.Join(err, <-written))
	if string(got) != text {
		t.Errorf("read %d bytes of %d", len(got), len(text))
	}
}
