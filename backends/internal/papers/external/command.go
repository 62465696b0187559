package external

import (
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/psc-lang/psc/internal/source"
)

// Words of a command that stand for the files.
const (
	inputWord  = "{cnf}"
	resultWord = "{result}"
)

// knownSolvers are tried in this order when none is named.
var knownSolvers = []string{"kissat", "cadical", "cryptominisat5", "glucose", "minisat", "picosat", "clasp"}

// resultFileSolvers begin the names of solvers that write the model to a second file.
var resultFileSolvers = []string{"minisat", "glucose"}

const installHint = "install one, as with `apt install cadical` or `brew install cadical`, " +
	"and name it with Options.Solver; Options.Backend = \"cdcl\" needs none"

// command is how to call a solver.
type command struct {
	name, path string
	words      []string
}

func findCommand(words []string) (command, error) {
	if len(words) > 0 {
		return newCommand(words[0], words[1:])
	}
	for _, name := range knownSolvers {
		if cmd, err := newCommand(name, nil); err == nil {
			return cmd, nil
		}
	}
	return command{}, source.Diagnostic{
		Message: "no SAT solver is on the PATH: looked for " + strings.Join(knownSolvers, ", "), Hint: installHint,
	}
}

func newCommand(name string, words []string) (command, error) {
	path, err := exec.LookPath(name)
	if err != nil {
		return command{}, source.Diagnostic{
			Message: fmt.Sprintf("cannot run the solver %s: %v", name, errors.Unwrap(err)), Hint: installHint,
		}
	}
	cmd := command{name: name, path: path, words: words}
	base := strings.ToLower(filepath.Base(name))
	if !cmd.namesFiles() && slices.ContainsFunc(resultFileSolvers, func(s string) bool { return strings.HasPrefix(base, s) }) {
		return cmd.withResultFile(), nil
	}
	return cmd, nil
}

func (c command) mentions(placeholder string) bool {
	return slices.ContainsFunc(c.words, func(word string) bool { return strings.Contains(word, placeholder) })
}

func (c command) namesFiles() bool { return c.mentions(inputWord) || c.mentions(resultWord) }

func (c command) withResultFile() command {
	c.words = append(slices.Clip(c.words), inputWord, resultWord)
	return c
}

// arguments fills in the files. The input comes last unless the command places it.
func (c command) arguments(input, result string) []string {
	files := strings.NewReplacer(inputWord, input, resultWord, result)
	var arguments []string
	for _, word := range c.words {
		arguments = append(arguments, files.Replace(word))
	}
	if !c.mentions(inputWord) {
		arguments = append(arguments, input)
	}
	return arguments
}
