package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/psc-lang/psc/cmd/psc/internal/terminal"
	"github.com/psc-lang/psc/ground"
)

// inputFlags are the flags of every command that grounds.
type inputFlags struct {
	consts, data []string
	options      ground.Options
	timeLimit    timeLimit
	outputs      []string // that protect was given
	stderr       *terminal.Terminal
}

func addInputFlags(cmd *cobra.Command, stderr *terminal.Terminal) *inputFlags {
	in := &inputFlags{stderr: stderr}
	flags, limits := cmd.Flags(), &in.options.Limits
	flags.SortFlags = false
	flags.StringArrayVarP(&in.consts, "const", "c", nil, "set a constant, as `NAME=VALUE`")
	flags.StringArrayVarP(&in.data, "data", "d", nil, "read a table into a predicate, as `PRED=FILE`")
	flags.Var(&in.timeLimit, "time-limit", "stop after this long, all phases included; a bare number is seconds")
	flags.IntVar(&in.options.Threads, "threads", 0, "use up to `N` threads (default all cores)")
	flags.BoolVarP(&stderr.Quiet, "quiet", "q", false, "print no progress, warnings or remarks")
	flags.Int64Var(&limits.Atoms, "max-atoms", 0, "raise the limit on atoms to `N`")
	flags.Int64Var(&limits.Rows, "max-rows", 0, "raise the limit on rows of data to `N`")
	flags.Int64Var(&limits.Size, "max-size", 0, "raise the limit on the ground theory's size to `N`")
	flags.Int64Var(&limits.Bytes, "max-bytes", 0, "raise the limit on an unpacked file's bytes to `N`")
	flags.IntVar(&limits.Nesting, "max-nesting", 0, "raise the limit on nested expressions to `N`")
	return in
}

// grounding is ground.Load or one of its relatives.
type grounding func(context.Context, []ground.Input, ground.Options) (*ground.Problem, error)

// loadOrStop is load for a command that writes an answer even when ctx ends
// first. Then whole is false, and the problem is nil or has no theory.
func (in *inputFlags) loadOrStop(ctx context.Context, files []string) (problem *ground.Problem, whole bool, err error) {
	problem, err = in.load(ctx, files, ground.Load)
	if err != nil && ctx.Err() != nil {
		return problem, false, in.protectUnfinished(problem)
	}
	return problem, err == nil, err
}

// load grounds the files and prints the warnings.
func (in *inputFlags) load(ctx context.Context, files []string, how grounding) (*ground.Problem, error) {
	inputs, err := in.inputs(files)
	if err != nil {
		return nil, err
	}
	options := in.options
	if options.Consts, err = in.constants(); err != nil {
		return nil, err
	}
	stop := in.stderr.Working("grounding")
	problem, err := how(ctx, inputs, options)
	stop()
	if err != nil {
		return problem, err
	}
	in.stderr.Diagnostics(problem.Warnings)
	// Imports are known only now. Every output is still a temporary file.
	return problem, in.protect(problem.ModelFiles(), in.outputs...)
}

func (in *inputFlags) inputs(files []string) ([]ground.Input, error) {
	var inputs []ground.Input
	for _, name := range files {
		inputs = append(inputs, ground.Input{Name: name})
	}
	for _, pair := range in.data {
		pred, name, _ := strings.Cut(pair, "=")
		if pred == "" || name == "" {
			return nil, fmt.Errorf("-d takes PRED=FILE, as in -d wish=wishes.csv, not %q", pair)
		}
		inputs = append(inputs, ground.Input{Name: name, Pred: pred})
	}
	return inputs, nil
}

func (in *inputFlags) constants() (map[string]ground.Value, error) {
	consts := map[string]ground.Value{}
	for _, pair := range in.consts {
		name, text, _ := strings.Cut(pair, "=")
		if name = strings.TrimSpace(name); name == "" || text == "" {
			return nil, fmt.Errorf("-c takes NAME=VALUE, as in -c k=4, not %q", pair)
		}
		value, err := ground.ParseValue(text)
		if err != nil {
			return nil, fmt.Errorf("-c %s: %w", pair, err)
		}
		consts[name] = value
	}
	return consts, nil
}

// stoppedOr turns the end of ctx into a remark and exit status 4.
func (in *inputFlags) stoppedOr(ctx context.Context, err error) error {
	if err == nil || ctx.Err() == nil {
		return err
	}
	in.stderr.Print("psc: stopped: " + whyStopped(ctx) + "\n")
	return exitUnknown
}
