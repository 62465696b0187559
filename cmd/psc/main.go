// Command psc compiles, grounds and solves search problems.
package main

import (
	"errors"
	"os"
	"strconv"
	"syscall"

	"github.com/spf13/cobra"

	_ "github.com/psc-lang/psc/cmd/psc/internal/quickstart" // for its initialiser
	"github.com/psc-lang/psc/cmd/psc/internal/terminal"
	"github.com/psc-lang/psc/internal/source"
)

// exitStatus is an error that only sets the exit status: the command has
// already said what happened.
type exitStatus int

const (
	exitError         exitStatus = 1
	exitUnsatisfiable exitStatus = 3
	exitUnknown       exitStatus = 4
)

func (s exitStatus) Error() string { return "exit status " + strconv.Itoa(int(s)) }

func main() { os.Exit(execute()) }

func execute() int {
	ctx := untilSignal()
	stderr := terminal.New(os.Stderr)
	root := rootCommand(stderr)
	err := root.ExecuteContext(ctx)
	if err != nil && startsWithFile(root, os.Args[1:]) {
		err = source.Diagnostic{Message: "a command must come before the files", Hint: "for example: psc solve " + os.Args[1]}
	}
	if status, said := errors.AsType[exitStatus](err); said || err == nil {
		return int(status)
	}
	if !errors.Is(err, syscall.EPIPE) {
		stderr.Error(err)
	}
	return int(exitError)
}

// startsWithFile reports whether a call has a file where its command belongs.
func startsWithFile(root *cobra.Command, args []string) bool {
	_, _, unknown := root.Find(args)
	return unknown != nil && exists(args[0])
}

func rootCommand(stderr *terminal.Terminal) *cobra.Command {
	root := &cobra.Command{
		Use:   "psc",
		Short: "Solve rosters, timetables, colourings and puzzles from a short model",
		Long: `psc solves search problems. A model says what a solution is, data says which
instance, and psc finds a solution, the best one, all of them, or why there is none.`,
		Example: `  psc examples color
  psc solve color.ps petersen.col -c k=3`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(explainFlagError)
	root.AddCommand(
		solveCommand(stderr),
		groundCommand(stderr),
		checkCommand(stderr),
		verifyCommand(stderr),
		explainCommand(stderr),
		relaxCommand(stderr),
		decodeCommand(stderr),
		mergeCommand(stderr),
		wsatccCommand(stderr),
		examplesCommand(),
		fmtCommand(stderr),
		lspCommand(),
		taskCommand(),
		manCommand(),
		versionCommand(),
	)
	return root
}
