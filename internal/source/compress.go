package source

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/bzip2"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
)

// Reaching the default limit takes the slower decompressors a minute. So
// unless the user chose a limit, data past freeBytes may be only maxExpansion
// times its compressed size; real instances stay well below that.
const (
	freeBytes    = 64 << 20
	maxExpansion = 300
	maxLayers    = 3
	magicLength  = 10
)

type decompressor func(io.Reader) (io.Reader, error)

// decompressorFor goes by the first bytes, as names lie. It returns nil for plain data.
func decompressorFor(head []byte) decompressor {
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		return func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) }
	case bytes.HasPrefix(head, []byte("\xfd7zXZ\x00")):
		return openXZ
	case len(head) >= magicLength && bytes.HasPrefix(head, []byte("BZh")) &&
		(string(head[4:10]) == "1AY&SY" || string(head[4:10]) == "\x17rE8P\x90"):
		return func(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }
	}
	return nil
}

// endsInMagic reports whether data is compressed, but cut before that is sure.
// Only the name tells the very shortest from text.
func endsInMagic(name string, raw []byte) bool {
	head, named := string(raw[:min(len(raw), magicLength)]), Ext(name) != strings.ToLower(filepath.Ext(name))
	if len(head) > 3 && strings.HasPrefix(head, "BZh") {
		head = "BZh9" + head[4:] // any block size
	}
	begins := func(magic string) bool { return strings.HasPrefix(magic, head) }
	return (named || len(head) > 3) && (begins("\x1f\x8b") || begins("\xfd7zXZ\x00") || begins("BZh91AY&SY"))
}

func damaged(err error) error {
	if usesOtherFilter(err) {
		return Diagnostic{Message: "this xz file uses a filter that psc cannot unpack: it knows only LZMA2", Hint: "unpack it with xz -d first"}
	}
	return fmt.Errorf("the compressed data is damaged or cut short: %w", err)
}

func decompress(ctx context.Context, name string, raw []byte, maxBytes int64) ([]byte, error) {
	limit := byteLimit(maxBytes)
	if int64(len(raw)) > limit {
		return nil, tooLarge(limit)
	}
	if decompressorFor(raw) == nil {
		if endsInMagic(name, raw) {
			return nil, damaged(io.ErrUnexpectedEOF)
		}
		return raw, nil
	}
	compressed := bytes.NewReader(raw)
	admit := func(total int64) error {
		if total > limit {
			return tooLarge(limit)
		}
		return cmp.Or(admitExpansion(total, int64(len(raw)-compressed.Len()), maxBytes), ctx.Err())
	}
	plain, err := unwrap(compressed, admit)
	if _, refused := errors.AsType[Diagnostic](err); err != nil && !refused && ctx.Err() == nil {
		err = damaged(err)
	}
	return plain, err
}

func admitExpansion(unpacked, packed, maxBytes int64) error {
	if maxBytes > 0 || unpacked <= freeBytes || unpacked <= maxExpansion*packed {
		return nil
	}
	return Diagnostic{
		Message: fmt.Sprintf("the compressed data expands more than %d times, past %d MiB", maxExpansion, freeBytes>>20),
		Hint:    "if it really is that large, give its size with Limits.Bytes",
	}
}

// unwrap opens one layer of compression after another: a download is sometimes compressed twice.
func unwrap(r io.Reader, admit func(total int64) error) ([]byte, error) {
	for range maxLayers + 1 {
		buffered := bufio.NewReader(&admittedReader{r: r, admit: admit})
		head, err := buffered.Peek(magicLength)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		open := decompressorFor(head)
		if open == nil {
			return readAll(buffered, 0, admit)
		}
		if r, err = open(buffered); err != nil {
			return nil, err
		}
	}
	return nil, Diagnostic{Message: fmt.Sprintf("the data is compressed more than %d times over", maxLayers)}
}

// admittedReader bounds an inner layer, which can be endless while the next one yields nothing.
type admittedReader struct {
	r     io.Reader
	total int64
	admit func(total int64) error
}

func (a *admittedReader) Read(p []byte) (int, error) {
	if err := a.admit(a.total); err != nil {
		return 0, err
	}
	n, err := a.r.Read(p)
	a.total += int64(n)
	return n, err
}
