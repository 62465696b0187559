package atomicfile

import (
	"context"
	"io"
)

// Set is optional outputs that are committed together. Its zero value is ready.
type Set struct{ files []*File }

// Create adds a file to the set. An empty path gives a nil writer.
func (s *Set) Create(ctx context.Context, path string) (io.Writer, error) {
	if path == "" {
		return nil, nil
	}
	file, err := CreateContext(ctx, path)
	if err != nil {
		return nil, err
	}
	s.files = append(s.files, file)
	return file, nil
}

// Commit puts every file in place.
func (s *Set) Commit() error {
	for _, file := range s.files {
		if err := file.Commit(); err != nil {
			return err
		}
	}
	return nil
}

// Discard drops the files that were not committed.
func (s *Set) Discard() {
	for _, file := range s.files {
		file.Discard()
	}
}
