// Package atomicfile replaces files so that a reader, a crash or a failed
// write leaves either the whole old content or the whole new.
package atomicfile

import (
	"context"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// File is new content for a path, unseen until Commit.
type File struct {
	name   string // as the user gave it
	target string // empty when writing straight to a device, pipe or descriptor
	file   *os.File
}

// Create starts new content for path. It follows symbolic links, keeps an
// existing file's permissions, and refuses a file that may not be written. A
// device, a pipe or an open descriptor such as /dev/stdout is written in place.
func Create(path string) (*File, error) { return CreateContext(context.Background(), path) }

// CreateContext is Create that waits for a pipe's reader only until ctx ends.
func CreateContext(ctx context.Context, path string) (*File, error) {
	f := &File{name: path}
	target := followLinks(path)
	old, err := os.Stat(path)
	exists := err == nil
	switch {
	case isDescriptor(target):
		f.file, err = openDescriptor(target)
	case exists && !old.Mode().IsRegular():
		f.file, err = openStream(ctx, path, old.Mode())
	case exists:
		err = checkWritable(path)
	default:
		err = nil
	}
	if err != nil {
		return nil, f.failure(err)
	}
	if f.file != nil {
		return f, nil
	}
	f.target = target
	temporary := filepath.Join(filepath.Dir(f.target), ".psc-"+rand.Text()[:12]+".tmp")
	if f.file, err = os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
		return nil, f.failure(err)
	}
	if exists {
		if err := f.file.Chmod(old.Mode().Perm()); err != nil {
			f.Discard()
			return nil, f.failure(err)
		}
	}
	return f, nil
}

// IsDescriptor reports whether path names an open descriptor, which is never replaced.
func IsDescriptor(path string) bool { return isDescriptor(followLinks(path)) }

// checkWritable asks what a rename would not: that needs only the folder's permission.
func checkWritable(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return file.Close()
}

// followLinks also follows a link whose target does not exist yet. It stops at a descriptor.
func followLinks(path string) string {
	const maxLinks = 40
	for range maxLinks {
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(folder + ".")
		if err != nil {
			break
		}
		path = filepath.Join(folder, name)
		target, err := os.Readlink(path)
		if err != nil || isDescriptor(path) {
			break
		}
		if !filepath.IsAbs(target) {
			target = folder + string(filepath.Separator) + target
		}
		path = target
	}
	return path
}

func (f *File) Write(data []byte) (int, error) {
	n, err := f.file.Write(data)
	return n, f.failure(err)
}

// Commit puts the content in place.
func (f *File) Commit() error {
	if f.target == "" {
		return f.failure(f.file.Close())
	}
	defer f.Discard()
	if err := f.file.Sync(); err != nil {
		return f.failure(err)
	}
	if err := f.file.Close(); err != nil {
		return f.failure(err)
	}
	return f.failure(os.Rename(f.file.Name(), f.target))
}

// CommitAs puts the content at another path in the same folder instead.
func (f *File) CommitAs(path string) error {
	f.name, f.target = path, path
	return f.Commit()
}

// Discard drops the content. After Commit it does nothing.
func (f *File) Discard() {
	_ = f.file.Close()
	if f.target != "" {
		_ = os.Remove(f.file.Name())
	}
}

// failure names the user's path instead of the temporary one.
func (f *File) failure(err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return &fs.PathError{Op: "cannot write", Path: f.name, Err: err}
}

// Write replaces path with what write produces, unless that fails.
func Write(path string, write func(io.Writer) error) error {
	return WriteContext(context.Background(), path, write)
}

// WriteContext is Write that waits for a pipe's reader only until ctx ends.
func WriteContext(ctx context.Context, path string, write func(io.Writer) error) error {
	f, err := CreateContext(ctx, path)
	if err != nil {
		return err
	}
	defer f.Discard()
	if err := write(f); err != nil {
		return err
	}
	return f.Commit()
}

// WriteBytes replaces path with data.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}
