//go:build !unix

package atomicfile

import (
	"context"
	"errors"
	"io/fs"
	"os"
)

func isDescriptor(string) bool { return false }

func openDescriptor(string) (*os.File, error) { return nil, errors.ErrUnsupported }

func openStream(_ context.Context, path string, _ fs.FileMode) (*os.File, error) {
	return os.OpenFile(path, os.O_WRONLY, 0)
}
