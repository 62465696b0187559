package external

import (
	"strings"
	"unicode"
)

const (
	tailBytes = 4096
	tailLines = 4
	tailWidth = 160
)

// tail keeps the end of what is written to it.
type tail struct{ text []byte }

func (t *tail) Write(data []byte) (int, error) {
	t.text = append(t.text, data[max(len(data)-tailBytes, 0):]...)
	t.text = t.text[max(len(t.text)-tailBytes, 0):]
	return len(data), nil
}

// lines returns the last few lines, short and safe to show on a terminal.
func (t *tail) lines() []string {
	var lines []string
	for line := range strings.Lines(string(t.text)) {
		letters := []rune(strings.TrimSpace(strings.Map(printable, line)))
		if len(letters) > tailWidth {
			letters = append(letters[:tailWidth], []rune("...")...)
		}
		if len(letters) > 0 {
			lines = append(lines, string(letters))
		}
	}
	return lines[max(len(lines)-tailLines, 0):]
}

func printable(r rune) rune {
	if unicode.IsPrint(r) {
		return r
	}
	return ' '
}

// lastWords ends an error message with what the solver printed last.
func lastWords(stdout, stderr *tail) string {
	lines := append(stdout.lines(), stderr.lines()...)
	if len(lines) == 0 {
		return "; it printed nothing"
	}
	return "; its last words:\n  " + strings.Join(lines, "\n  ")
}
