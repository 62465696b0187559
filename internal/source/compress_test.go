package source

import (
	"encoding/base64"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"
)

// squares is the text of the samples that bzip2 and xz --x86 --lzma2 made.
func squares() string {
	var text strings.Builder
	for i := range 40 {
		fmt.Fprintln(&text, i, i*i%97)
	}
	return text.String()
}

const (
	squaresBzip2 = "QlpoOTFBWSZTWZ/8GXcAACnYAAAQQAB/4DAApqIp7RhKBA0DQEqn+om1TETNT6Vt8cW42cB9DmZPor7LywYYMrte1fSuxCUxpXeMC122ZPh32ucH7xdtYrtBQ5UkypdmIqi+N87WSERRVDD2uJyKqa3Uhi8K9RphvyuBIJ8Q3SaMZrUmB+LuSKcKEhP/gy7g"
	squaresBCJ   = "/Td6WFoAAATm1rRGAgEEACEBDADWfBiv4ADeAKddABgIAmK9usQvHdeXrjGDT6LPYv20CcaA+64K5SV8JV41YYmXRwN1j6BLYH8YZGHq4XB5VCv/1k/GH+XvOBe4Fa+ORBWk46FPgv7eVyDye5jLFiZ1pykzfr1WVjCn0LwwqvX0PIXY9MjI6KviBFOkO45MKcVxQlnItjVEomL8rK0W7BXOjCHBKqqG2wIo4gViCgGy0AaEQ7+IefHSM1/abaU8pKzr6awAAAD8sSGMtrzhQwABwwHfAQAAj1K8FrHEZ/sCAAAAAARZWg=="
)

func TestEveryPrefixIsRefused(t *testing.T) {
	inBlocks := func(text string) string {
		return compressed(text, func(w io.Writer) io.WriteCloser {
			return must(xz.WriterConfig{BlockSize: 128, DictCap: 4096}.NewWriter(w))
		})
	}
	for name, stream := range map[string]string{
		"f.gz": gzipped(squares()), "f.xz": inBlocks(squares()), "f.bz2": string(must(base64.StdEncoding.DecodeString(squaresBzip2))),
		"twice.xz": inBlocks(inBlocks(squares())),
	} {
		// A file may hold several streams, and may end after any of them.
		two := stream + stream
		for length := range len(two) + 1 {
			file, problems := Decode(t.Context(), name, []byte(two[:length]), 0)
			switch whole := length > 0 && length%len(stream) == 0; {
			case whole && (file == nil || string(file.Text) != strings.Repeat(squares(), length/len(stream))):
				t.Errorf("%s, whole at %d bytes: %v", name, length, problems)
			case !whole && (file != nil || !strings.Contains(problems.Error(), "cut short")):
				t.Errorf("%s, cut to %d of %d bytes: %v", name, length, len(stream), problems)
			}
		}
	}
	if file, problems := Decode(t.Context(), "padded.xz", []byte(inBlocks("a\n")+strings.Repeat("\x00", 8192)), 0); file == nil {
		t.Error(problems)
	}
}

func TestAnotherFilterIsNoDamage(t *testing.T) {
	_, problems := Decode(t.Context(), "f.xz", must(base64.StdEncoding.DecodeString(squaresBCJ)), 0)
	if len(problems) != 1 || !strings.Contains(problems[0].Message, "uses a filter") {
		t.Errorf("got %v", problems)
	}
}
