package source

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/base64"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const clean = "name,hours\nJosé Müller,8\n"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func compressed(text string, open func(io.Writer) io.WriteCloser) string {
	var out strings.Builder
	w := open(&out)
	must(io.WriteString(w, text))
	must(0, w.Close())
	return out.String()
}

func gzipped(text string) string {
	return compressed(text, func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) })
}

func encoded(e encoding.Encoding) string { return must(e.NewEncoder().String(clean)) }

func spellings() map[string]string {
	return map[string]string{
		"clean":             clean,
		"BOM":               "\ufeff" + clean,
		"BOM of a 2nd file": strings.Replace(clean, "\n", "\n\ufeff", 1),
		"CRLF":              strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                strings.ReplaceAll(clean, "\n", "\r"),
		"Ctrl-Z":            clean + "\x1a",
		"decomposed":        "name,hours\nJose\u0301 Mu\u0308ller,8\n",
		"no-break space":    strings.ReplaceAll(clean, " ", "\u00a0"),
		"UTF-16LE":          encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":          encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE, no BOM":  encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE, no BOM":  encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32":            encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"gzip":              gzipped(clean),
		"gzip twice":        gzipped(gzipped(clean)),
		"gzip in two parts": gzipped(clean[:5]) + gzipped(clean[5:]),
		"xz":                compressed(clean, func(w io.Writer) io.WriteCloser { return must(xz.NewWriter(w)) }),
		"bzip2": string(must(base64.StdEncoding.DecodeString(
			"QlpoOTFBWSZTWdrOMVEAAAfdnAAQQAQAQAASIkeaAAAgAAQIACAAMUyYmQZGEQDRoek9ILedlwoAvMheux4UhDHxdyRThQkNrOMVEA=="))),
	}
}

func TestEverySpellingGivesTheCleanText(t *testing.T) {
	for name, raw := range spellings() {
		file, diagnostics := Read(t.Context(), "f", iotest.OneByteReader(strings.NewReader(raw)), 0)
		if diagnostics != nil || string(file.Text) != clean {
			t.Errorf("%s: got %+v, %v", name, file, diagnostics)
		}
	}
}

func TestWindows1252IsReadWithAWarning(t *testing.T) {
	file, diagnostics := Decode(t.Context(), "f", []byte("Zoë\r\n1,Jos\xe9,\x80,Müller\r\n\x84GR\xdc\xdf\x93\r\n"), 0)
	if got := string(file.Text); got != "Zoë\n1,José,€,Müller\n„GRÜß“\n" {
		t.Errorf("got %q", got)
	}
	if want := `f:2:1: warning: the file is not UTF-8; read as Windows-1252, it says "José"`; !strings.HasPrefix(diagnostics.Error(), want) {
		t.Errorf("got %v", diagnostics)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		raw      string
		maxBytes int64
		want     string
	}{
		{"some\ntext, and then \x00", 0, "f:2:1: error: this is not text"},
		{"a\n\x81", 0, "f:2:1: error: the text is neither"},
		{"a\n\xc8\xe2\xe0\xed", 0, "f:2:1: error: the text is neither"}, // Иван in Windows-1251
		{"\xff\xfea\x00b", 0, "cut short"},
		{gzipped(clean)[:20], 0, "cut short"},
		{gzipped(gzipped(gzipped(gzipped(clean)))), 0, "times over"},
		{clean, 5, "Limits.Bytes"},
		{gzipped(strings.Repeat("a", 1000)), 999, "limit of 999 bytes"},
		{strings.Repeat(gzipped(strings.Repeat("a", 1<<20)), 4000), 0, "expands more than"},
	} {
		file, diagnostics := Decode(t.Context(), "f", []byte(c.raw), c.maxBytes)
		if file != nil || diagnostics.Err() == nil || !strings.Contains(diagnostics.Error(), c.want) {
			t.Errorf("got %v, want %q", diagnostics, c.want)
		}
	}
}

func TestCleanTextIsNotCopied(t *testing.T) {
	raw := bytes.Repeat([]byte(clean), 3*blockSize/len(clean))
	if file, _ := Decode(t.Context(), "f", raw, 0); &file.Text[0] != &raw[0] {
		t.Error("copied")
	}
	file, _ := Decode(t.Context(), "f", append(bytes.Clone(raw), "a\r\n"...), 0)
	if string(file.Text) != string(raw)+"a\n" {
		t.Error("a change in the last block lost the others")
	}
}

func TestBlockedReadEndsWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	r, w := io.Pipe()
	t.Cleanup(func() { must(0, w.Close()) })
	go func() {
		must(io.WriteString(w, "a start"))
		cancel()
	}()
	if file, diagnostics := Read(ctx, "-", r, 0); file != nil || diagnostics.Err() == nil {
		t.Errorf("got %+v, %v", file, diagnostics)
	}
}

func TestReadFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.csv")
	if file, diagnostics := ReadFile(t.Context(), path, 0); file != nil || diagnostics[0].File != path {
		t.Errorf("a missing file gave %v", diagnostics)
	}
	must(0, os.WriteFile(path, []byte(clean), 0o600))
	if file, _ := ReadFile(t.Context(), path, int64(len(clean))); string(file.Text) != clean {
		t.Errorf("got %q", file.Text)
	}
}

func TestExtAndStem(t *testing.T) {
	for name, want := range map[string]string{
		"dir.d/Staff.CSV.GZ": "Staff|.csv", "a.b.col": "a.b|.col", "graph.xz": "graph|", "-": "-|",
	} {
		if got := Stem(name) + "|" + Ext(name); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, raw := range spellings() {
		f.Add([]byte(raw))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		file, diagnostics := Decode(t.Context(), "f", raw, 1<<20)
		if (file == nil) != (diagnostics.Err() != nil) {
			t.Fatalf("file %v with %v", file, diagnostics)
		}
		if file == nil {
			return
		}
		if !utf8.Valid(file.Text) || bytes.ContainsAny(file.Text, "\r\x00\u00a0\ufeff") {
			t.Fatalf("not normal: %q", file.Text)
		}
		// The line in front keeps text from passing for a magic number.
		once := append([]byte("\n"), file.Text...)
		if again, _ := Decode(t.Context(), "f", once, 0); !bytes.Equal(again.Text, once) {
			t.Fatalf("%q became %q", once, again.Text)
		}
	})
}
