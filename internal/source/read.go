package source

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
)

// defaultMaxBytes limits a file, once decompressed, when the caller gives 0.
// A CNF of 50 million clauses fits.
const defaultMaxBytes = 2 << 30

// hardMaxBytes keeps every offset in a file within 32 bits.
const hardMaxBytes = math.MaxUint32

// blockSize is how many bytes are handled between two looks at the context.
const blockSize = 1 << 20

// Decode turns bytes as people save them into a File: it decompresses them,
// finds their encoding and normalises the text. The File is nil exactly when
// the diagnostics hold an error, as they do once ctx has ended. It may share
// memory with raw, which is never changed.
func Decode(ctx context.Context, name string, raw []byte, maxBytes int64) (*File, Diagnostics) {
	return textOnly(decode(ctx, name, raw, maxBytes))
}

func textOnly(file *File, diagnostics Diagnostics) (*File, Diagnostics) {
	if file != nil && file.Workbook != nil {
		return nil, failure(file.Name, Diagnostic{Message: "this is not text: it is a workbook", Hint: "a workbook can only be the data of a model"})
	}
	return file, diagnostics
}

// decode is Decode that takes a workbook too.
func decode(ctx context.Context, name string, raw []byte, maxBytes int64) (*File, Diagnostics) {
	raw, err := decompress(ctx, name, raw, maxBytes)
	if err != nil {
		return nil, failure(name, err)
	}
	if isOffice(name, raw) {
		if err := admitWorkbook(name, raw, maxBytes); err != nil {
			return nil, failure(name, err)
		}
		return &File{Name: name, Workbook: raw}, nil
	}
	file, diagnostics := decodeText(ctx, name, raw)
	if file != nil && int64(len(file.Text)) > hardMaxBytes {
		return nil, failure(name, tooLarge(hardMaxBytes))
	}
	return file, diagnostics
}

// Read is Decode for a stream. It returns when ctx ends, even if r blocks.
func Read(ctx context.Context, name string, r io.Reader, maxBytes int64) (*File, Diagnostics) {
	return textOnly(loadStream(ctx, name, r, maxBytes))
}

func loadStream(ctx context.Context, name string, r io.Reader, maxBytes int64) (*File, Diagnostics) {
	return load(ctx, name, maxBytes, func() ([]byte, error) { return readStream(ctx, r, byteLimit(maxBytes)) })
}

// ReadFile is Read for the file at path.
func ReadFile(ctx context.Context, path string, maxBytes int64) (*File, Diagnostics) {
	return textOnly(loadFile(ctx, path, maxBytes))
}

func loadFile(ctx context.Context, path string, maxBytes int64) (*File, Diagnostics) {
	return load(ctx, path, maxBytes, func() ([]byte, error) {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer file.Close() //nolint:errcheck // only read from
		return readStream(ctx, file, byteLimit(maxBytes))
	})
}

// load runs read aside, because opening or reading a pipe cannot be interrupted.
func load(ctx context.Context, name string, maxBytes int64, read func() ([]byte, error)) (*File, Diagnostics) {
	type result struct {
		raw []byte
		err error
	}
	done := make(chan result, 1)
	go func() {
		raw, err := read()
		done <- result{raw, err}
	}()
	select {
	case <-ctx.Done():
		return nil, failure(name, ctx.Err())
	case r := <-done:
		if r.err != nil {
			return nil, failure(name, r.err)
		}
		return decode(ctx, name, r.raw, maxBytes)
	}
}

// readStream reads a regular file into one allocation, and anything else in blocks.
func readStream(ctx context.Context, r io.Reader, limit int64) ([]byte, error) {
	var size int64
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			size = info.Size()
		}
	}
	admit := func(total int64) error {
		if total > limit {
			return tooLarge(limit)
		}
		return ctx.Err()
	}
	if err := admit(size); err != nil {
		return nil, err
	}
	return readAll(r, int(size), admit)
}

// readAll reads r to its end, and asks admit about the total after each read.
func readAll(r io.Reader, expected int, admit func(total int64) error) ([]byte, error) {
	var full [][]byte
	var total int64
	block := make([]byte, 0, expected+512)
	for {
		if len(block) == cap(block) {
			full = append(full, block)
			block = make([]byte, 0, min(total, 16*blockSize))
		}
		n, err := r.Read(block[len(block):min(cap(block), len(block)+blockSize)])
		block, total = block[:len(block)+n], total+int64(n)
		if refusal := admit(total); refusal != nil {
			return nil, refusal
		}
		switch {
		case err == nil:
		case !errors.Is(err, io.EOF):
			return nil, err
		case full == nil:
			return block, nil
		default:
			return slices.Concat(append(full, block)...), nil
		}
	}
}

func byteLimit(maxBytes int64) int64 {
	return min(cmp.Or(max(maxBytes, 0), defaultMaxBytes), hardMaxBytes)
}

func tooLarge(limit int64) Diagnostic {
	hint := "raise the limit with Limits.Bytes"
	if limit == hardMaxBytes {
		hint = "split the file: Limits.Bytes goes no higher"
	}
	return Diagnostic{Message: fmt.Sprintf("the input is larger than the limit of %d bytes", limit), Hint: hint}
}

// failure reports err against the file as a whole.
func failure(name string, err error) Diagnostics {
	d, ok := errors.AsType[Diagnostic](err)
	if !ok {
		if pathError, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathError.Err
		}
		d.Message = "cannot read: " + err.Error()
	}
	d.File = name
	return Diagnostics{d}
}
