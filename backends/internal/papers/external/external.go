// Package external solves a theory with a SAT solver that is installed on the machine.
package external

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/dimacs"
	"github.com/psc-lang/psc/internal/encode"
	"github.com/psc-lang/psc/internal/plcc"
)

// The solver's exit statuses, by the competitions' rules.
const (
	exitSatisfiable   = 10
	exitUnsatisfiable = 20
	exitExhausted     = 30 // clasp: satisfiable, and the search is complete
	exitInterrupted   = 11 // clasp: satisfiable, and then it reached its limit
)

// exitsAtLimit are the statuses of a solver that says "unknown" at a limit of
// its own: most solvers', clasp's and CryptoMiniSat's.
var exitsAtLimit = []int{0, 1, 15}

// Run looks for one solution of the hard clauses. A model is checked; a verdict
// of unsatisfiable is taken on the solver's word.
func Run(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
	cmd, err := findCommand(job.Solver)
	if err != nil {
		return engine.Outcome{}, err
	}
	cnf, err := encode.Compile(ctx, job.Theory.WithoutObjective(), encode.Options{Encoding: job.Encoding})
	if err != nil {
		return engine.Outcome{}, err
	}
	ended, err := solve(ctx, cmd, cnf)
	if err != nil {
		return engine.Outcome{}, err
	}
	if err := ended.check(job.Theory); err != nil {
		return engine.Outcome{}, fmt.Errorf("the solver %s %w%s", cmd.name, err, ended.lastWords)
	}
	if ended.Model != nil {
		job.Found(ended.Model)
	}
	return engine.Outcome{Exhausted: ended.Status == dimacs.Unsatisfiable}, nil
}

// solve runs the solver on files of its own, which it removes again.
func solve(ctx context.Context, cmd command, cnf *plcc.Theory) (ended ending, err error) {
	dir, err := os.MkdirTemp("", "psc-")
	if err != nil {
		return ending{}, fmt.Errorf("cannot make a folder for the solver's input: %w", err)
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	input, result := filepath.Join(dir, "theory.cnf"), filepath.Join(dir, "result.txt")
	if err := writeInput(ctx, input, cnf); err != nil {
		return ending{}, err
	}
	ended, err = execute(ctx, cmd.path, cmd.arguments(input, result), cnf.NumAtoms())
	if err == nil && ended.withholdsModel() && !cmd.namesFiles() {
		// MiniSat's dialect, under a name that did not give it away.
		cmd = cmd.withResultFile()
		ended, err = execute(ctx, cmd.path, cmd.arguments(input, result), cnf.NumAtoms())
	}
	if err != nil {
		return ending{}, err
	}
	return ended, ended.readResult(result, cnf.NumAtoms())
}

func writeInput(ctx context.Context, path string, cnf *plcc.Theory) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(dimacs.WriteCNF(ctx, file, cnf), file.Close())
}

// ending is all that a solver's run left.
type ending struct {
	dimacs.Answer
	garbled   error // why there is no answer
	state     *os.ProcessState
	lastWords string
}

// readResult takes the answer from the result file, if the solver wrote one.
func (e *ending) readResult(path string, atoms int) error {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	answer, garbled := dimacs.ReadAnswer(file, atoms)
	if garbled != nil || answer.Status != dimacs.Missing || answer.Model != nil {
		e.Answer, e.garbled = answer, garbled
	}
	return file.Close()
}

func (e *ending) withholdsModel() bool { return e.Status == dimacs.Satisfiable && e.Model == nil }

// check says what the solver did wrong, as the rest of a sentence about it.
func (e *ending) check(theory *plcc.Theory) error {
	code := e.state.ExitCode()
	satisfiable := e.Model != nil || e.Status == dimacs.Satisfiable || e.Status == dimacs.Optimal
	claimsModel := code == exitSatisfiable || code == exitExhausted || code == exitInterrupted
	agrees := code == 0 || satisfiable && claimsModel || e.Status == dimacs.Unsatisfiable && code == exitUnsatisfiable
	failed := code != 0 && code != exitUnsatisfiable && !claimsModel
	switch {
	case e.Status == dimacs.Unknown && !satisfiable && slices.Contains(exitsAtLimit, code):
		return nil
	case failed:
		return fmt.Errorf("failed (%s)", e.state)
	case e.garbled != nil:
		return fmt.Errorf("gave an answer that cannot be read: %w", e.garbled)
	case e.Status == dimacs.Missing && e.Model == nil:
		return fmt.Errorf("gave no answer (%s)", e.state)
	case !agrees:
		return fmt.Errorf("gave an answer that contradicts its %s", e.state)
	case !satisfiable:
		return nil
	case e.Model == nil:
		return errors.New("says that there is a solution, but printed no model")
	}
	for i := range theory.Hard().Violated(e.Model) {
		if place := theory.Rules()[theory.Hard().Rule(i)].Place(); place != "" {
			return fmt.Errorf("gave a wrong model, which breaks a clause of %s", place)
		}
		return errors.New("gave a wrong model")
	}
	return nil
}
