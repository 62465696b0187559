package source

import (
	"bytes"
	"context"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const saveAsUTF8 = "save the file as UTF-8"

const zstandardMagic = "\x28\xb5\x2f\xfd"

func decodeText(ctx context.Context, name string, raw []byte) (*File, Diagnostics) {
	if bytes.HasPrefix(raw, []byte(zstandardMagic)) {
		return nil, failure(name, Diagnostic{Message: "this is not text: it is compressed with Zstandard", Hint: "unpack it, or use gzip, xz or bzip2"})
	}
	raw, err := narrow(ctx, raw)
	if err != nil {
		return nil, failure(name, err)
	}
	raw = bytes.TrimPrefix(raw, []byte("\ufeff"))
	var notes Diagnostics
	text, err := mapBlocks(ctx, raw, func(block []byte, offset int) ([]byte, error) {
		if at := bytes.IndexByte(block, 0); at >= 0 {
			return nil, Diagnostic{
				Place:   Place{Line: lineAt(raw, offset+at)},
				Message: "this is not text: it holds a zero byte", Hint: saveAsUTF8,
			}
		}
		if isASCII(block) {
			return unifyLineEnds(block), nil
		}
		if !utf8.Valid(block) {
			decoded, first, ok := fromWindows1252(block)
			if !ok {
				return nil, Diagnostic{
					Place:   Place{Line: lineAt(raw, offset+first)},
					Message: "the text is neither UTF-8, UTF-16 nor Windows-1252", Hint: saveAsUTF8,
				}
			}
			if notes == nil {
				notes = Diagnostics{codePageWarning(name, raw, offset+first)}
			}
			block = decoded
		}
		return Normalise(unifyLineEnds(block)), nil
	})
	if err != nil {
		return nil, failure(name, err)
	}
	// DOS tools end a file with Ctrl-Z.
	return &File{Name: name, Text: bytes.TrimRight(text, "\x1a")}, notes
}

// narrow turns UTF-16 and UTF-32 into UTF-8, and leaves anything else alone.
func narrow(ctx context.Context, raw []byte) ([]byte, error) {
	wide := wideEncoding(raw)
	if wide == nil {
		return raw, nil
	}
	decoded := transform.NewReader(bytes.NewReader(raw), wide.NewDecoder())
	text, err := readAll(decoded, len(raw)/2, func(int64) error { return ctx.Err() })
	if at := bytes.Index(text, []byte("\ufffd")); at >= 0 {
		return nil, Diagnostic{
			Place:   Place{Line: lineAt(text, at)},
			Message: "the UTF-16 or UTF-32 text is damaged or cut short", Hint: saveAsUTF8,
		}
	}
	return text, err
}

func wideEncoding(raw []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(raw, []byte(mark)) }
	// Without a mark, UTF-16 shows in the zero half of each ASCII character.
	var zeros [2]int
	head := raw[:min(len(raw), 1024)]
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	mostlyZero := func(half int) bool { return zeros[half] > len(head)/8 && zeros[half] > 8*zeros[1-half] }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), mostlyZero(1):
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	case starts("\xfe\xff"), mostlyZero(0):
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	}
	return nil
}

// lineAt numbers a line of text whose line ends are not yet unified.
func lineAt(raw []byte, offset int) int {
	count := func(end string) int { return bytes.Count(raw[:offset], []byte(end)) }
	return 1 + count("\n") + count("\r") - count("\r\n")
}
