package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var fencedBlock = regexp.MustCompile("(?ms)^```(\\w*)(?: title=\"([^\"]+)\")?[^\n]*\n(.*?)^```$")

// TestDocs runs each page in a folder of its own that holds a copy of examples/.
// A block with a title is written to that file, and any other prolog block must
// pass psc check. In a console block, each "$ psc" or "$ python3" line must print
// the lines below it, standard error first; a line "..." stands for any lines.
func TestDocs(t *testing.T) {
	for _, page := range manualPages(t) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(page)
			must(t, err)
			folder := t.TempDir()
			must(t, os.CopyFS(filepath.Join(folder, "examples"), os.DirFS("../../examples")))
			for _, block := range fencedBlock.FindAllStringSubmatch(string(text), -1) {
				runBlock(t, folder, block[1], block[2], block[3])
			}
		})
	}
}

func runBlock(t *testing.T, folder, language, title, body string) {
	switch {
	case title != "":
		must(t, os.MkdirAll(filepath.Dir(filepath.Join(folder, title)), 0o777))
		must(t, os.WriteFile(filepath.Join(folder, title), []byte(body), 0o666))
	case language == "prolog":
		must(t, os.WriteFile(filepath.Join(folder, "block.ps"), []byte(body), 0o666))
		if got := psc(t, folder, "check", "block.ps"); got.exit != 0 {
			t.Errorf("%s\ndoes not pass psc check:\n%s", body, got.stderr)
		}
	case language == "console":
		for _, exchange := range strings.Split("\n"+body, "\n$ ")[1:] {
			runExchange(t, folder, exchange)
		}
	}
}

func runExchange(t *testing.T, folder, exchange string) {
	line, want, _ := strings.Cut(exchange, "\n")
	words, err := splitWordsOn("linux", line)
	must(t, err)
	if words[0] != "psc" && words[0] != "python3" {
		t.Fatalf("a console block can only run psc and python3, not %q", line)
	}
	installed, err := peerInstalled("peer:" + words[0])
	must(t, err)
	if !installed {
		t.Skipf("%s is not installed", words[0])
	}
	var args []string
	for _, word := range words[1:] {
		args = append(args, expand(t, folder, word)...)
	}
	var pattern strings.Builder
	for wanted := range strings.Lines(strings.TrimRight(want, "\n")) {
		if wanted = strings.TrimRight(wanted, " \n"); wanted == "..." {
			pattern.WriteString(`(.*\n)*`)
		} else {
			pattern.WriteString(regexp.QuoteMeta(wanted) + ` *\r?\n`)
		}
	}
	got := runIn(t, folder, words[0], args...)
	printed := strings.ReplaceAll(got.stderr+got.stdout, "\uFEFF", "")
	if !regexp.MustCompile(`\A` + pattern.String() + `\z`).MatchString(printed) {
		t.Errorf("$ %s\nprinted:\n%s\nthe page says:\n%s", line, printed, want)
	}
	if got.exit == 1 && !strings.Contains(want, "error") && !strings.Contains(want, "invalid") && !strings.Contains(line, "--check") {
		t.Errorf("$ %s\nfailed:\n%s", line, printed)
	}
}

// expand does the shell's work for a word with a star.
func expand(t *testing.T, folder, word string) []string {
	if !strings.Contains(word, "*") {
		return []string{word}
	}
	paths, err := filepath.Glob(filepath.Join(folder, word))
	must(t, err)
	for i := range paths {
		paths[i], err = filepath.Rel(folder, paths[i])
		must(t, err)
	}
	return paths
}

type outcome struct {
	stdout, stderr string
	exit           int
}

// psc runs the command in a folder.
func psc(t *testing.T, folder string, args ...string) outcome {
	return runIn(t, folder, "psc", args...)
}

func runIn(t *testing.T, folder, program string, args ...string) outcome {
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), program, args...)
	command.Dir, command.Stdout, command.Stderr = folder, &stdout, &stderr
	exit := exitCode(command.Run())
	return outcome{stdout.String(), stderr.String(), exit}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
