package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/psc-lang/psc/internal/atomicfile"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// timeLimit is a flag that takes a duration, or a bare number of seconds.
type timeLimit time.Duration

func (l *timeLimit) Type() string { return "duration" }

func (l *timeLimit) String() string {
	if *l == 0 {
		return ""
	}
	return time.Duration(*l).String()
}

func (l *timeLimit) Set(text string) error {
	duration, err := time.ParseDuration(text)
	if seconds, bad := strconv.ParseFloat(text, 64); bad == nil && seconds > 0 {
		duration, err = time.Duration(math.Ceil(min(seconds, 1e9)*1e9)), nil
	}
	if err != nil || duration <= 0 {
		return errors.New("give a positive time, such as 10, 1.5s or 2h")
	}
	*l = timeLimit(duration)
	return nil
}

func (l timeLimit) apply(ctx context.Context) (context.Context, context.CancelFunc) {
	if l == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, time.Duration(l))
}

// whyStopped says what ended ctx, or "" if nothing has.
func whyStopped(ctx context.Context) string {
	switch {
	case ctx.Err() == nil:
		return ""
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return "the time limit was reached"
	}
	return "the run was interrupted"
}

// choice is a flag that takes one of a few words.
type choice struct {
	flag  string
	value *string
	words []string
}

func (c choice) Type() string   { return "name" }
func (c choice) String() string { return *c.value }

func (c choice) Set(word string) error {
	if !slices.Contains(c.words, word) {
		if hint, known := otherWays[c.flag+" "+word]; known {
			return source.Diagnostic{Message: fmt.Sprintf("unknown %s %q", c.flag, word), Hint: hint}
		}
		return source.Unknown(c.flag, word, c.words)
	}
	*c.value = word
	return nil
}

// otherWays tells how to get what a flag with that word would be expected to give.
var otherWays = map[string]string{
	"format html":     pageHint,
	"backend cadical": "use -b external --solver cadical",
	"backend kissat":  "use -b external --solver kissat",
	"backend minisat": "use -b external --solver minisat",
}

// choiceFlag adds a flag whose words are checked, listed in the help and completed.
func choiceFlag(cmd *cobra.Command, value *string, name, short, usage string, words []string) {
	cmd.Flags().VarP(choice{name, value, words}, name, short, usage+": "+strings.Join(words, ", "))
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)))
}

func explainFlagError(cmd *cobra.Command, err error) error {
	if d, ok := errors.AsType[source.Diagnostic](err); ok {
		return d
	}
	d := source.Diagnostic{Message: err.Error(), Hint: "see " + cmd.CommandPath() + " --help"}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
		if nearest := source.Nearest(unknown.GetSpecifiedName(), names); nearest != "" {
			d.Hint = "did you mean --" + nearest + "?"
		}
	}
	return d
}

// needFiles is the argument check of the commands that read input.
func needFiles(cmd *cobra.Command, files []string) error {
	if len(files) == 0 {
		return lacks(cmd, "at least one file")
	}
	for _, file := range files {
		if name, _, set := strings.Cut(file, "="); set && ir.IsName(name) && cmd.Flags().Lookup("const") != nil && !exists(file) {
			return source.Diagnostic{Message: "there is no file " + file, Hint: "-c NAME=VALUE sets a constant, and -d PRED=FILE reads a table"}
		}
	}
	return nil
}

// lacks is the error for a call without something that the command needs.
func lacks(cmd *cobra.Command, what string) error {
	_, rest, _ := strings.Cut(cmd.Example, cmd.CommandPath())
	arguments, _, _ := strings.Cut(rest, "\n")
	return source.Diagnostic{Message: cmd.CommandPath() + " needs " + what, Hint: "for example: " + cmd.CommandPath() + arguments}
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// writeTo hands write standard output or, given a path, a file that replaces
// that path only if write succeeds.
func writeTo(ctx context.Context, cmd *cobra.Command, path string, write func(io.Writer) error) error {
	if path == "" || path == "-" {
		return write(cmd.OutOrStdout())
	}
	return atomicfile.WriteContext(ctx, path, write)
}

// formatOf returns the format that a path's extension names, or else fallback.
func formatOf(path string, formats []string, fallback string) string {
	if extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")); slices.Contains(formats, extension) {
		return extension
	}
	return fallback
}
