// Command pscbench runs psc and its peers side by side on the same work, and
// prints the tables of docs/benchmarks.md and docs/papers.md.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/psc-lang/psc/internal/source"
)

type suite struct {
	name, about string
	needsData   bool
	run         func(*bench) []table
}

var suites = []suite{
	{"start", "start-up time on a small model", false, startUp},
	{"grounding", "six workloads against gringo", false, grounding},
	{"scale", "time and memory at ten times the size", false, scale},
	{"walk", "vb and df against WalkSAT", true, walk},
	{"cdcl", "cdcl against CaDiCaL, and auto against cdcl", true, complete},
	{"latin", "Latin squares and counting queens against clingo", true, latinAndQueens},
	{"optimise", "MaxSAT and pseudo-Boolean files against clasp", true, optimise},
	{"color", "DIMACS graphs against clingo and TabuCol", true, colorPublic},
	{"color-random", "hard random graphs against WalkSAT and TabuCol", false, colorRandom},
	{"mincover", "vertex covers against NuMVC", true, minCover},
	{"large", "large boards and pigeonholes", true, large},
	{"waerden", "van der Waerden partitions", false, waerden},
	{"techniques", "narrow techniques, on families that they were not made for", true, techniques},
	{"roster", "the roster example against clingo", false, roster},
	{"shards", "the balance of work over shards", true, shards},
	{"paper-wsat", "the WSAT(CC) papers' tables", false, paperWSAT},
	{"paper-compile", "compile, then SAT", false, paperCompile},
	{"paper-anc", "ANC against WEIGHT and HALF", true, paperANC},
	{"paper-klit", "k-literal DPLL as k grows", true, paperKLit},
	{"paper-kflip", "k-flip local search as k grows", true, paperKFlip},
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := command().ExecuteContext(ctx)
	stop()
	if err != nil {
		os.Exit(1)
	}
}

func command() *cobra.Command {
	var help strings.Builder
	for _, s := range suites {
		fmt.Fprintf(&help, "\n  %-14s %s", s.name, s.about)
	}
	cmd := &cobra.Command{
		Use: "pscbench SUITE...",
		Long: "Run psc and its peers side by side, one process at a time on one thread, and print\n" +
			"Markdown tables. A peer that is not on PATH is left out.\n\nSuites, or all:" + help.String(),
		Example:      "  go run ./cmd/pscbench grounding\n  go run ./cmd/pscbench --data ~/benchmarks --update docs all",
		Args:         cobra.MinimumNArgs(1),
		SilenceUsage: true,
	}
	b, flags := &bench{}, cmd.Flags()
	flags.StringVar(&b.psc, "psc", "", "the binary to measure (default: build this checkout)")
	flags.StringVar(&b.data, "data", "", "the folder of public benchmark files, with answers.tsv")
	flags.StringVar(&b.instances, "instances", "", "a folder of random instances; those that it lacks are generated")
	flags.IntVar(&b.seeds, "seeds", 3, "runs of each instance")
	flags.IntVar(&b.most, "most", 0, "use at most this many instances of a family (default all)")
	verbose := flags.BoolP("verbose", "v", false, "log every run")
	docs := flags.String("update", "", "replace the tables in this folder's Markdown pages")
	cmd.RunE = func(cmd *cobra.Command, names []string) error {
		if b.ctx, b.log = cmd.Context(), io.Discard; *verbose {
			b.log = cmd.ErrOrStderr()
		}
		chosen, err := choose(names, b)
		if err != nil {
			return err
		}
		return b.runAll(chosen, cmd.OutOrStdout(), *docs)
	}
	return cmd
}

func choose(names []string, b *bench) ([]suite, error) {
	if b.seeds < 1 {
		return nil, fmt.Errorf("--seeds must be at least 1, not %d", b.seeds)
	}
	var known []string
	var chosen []suite
	for _, s := range suites {
		known = append(known, s.name)
		if !slices.Contains(names, s.name) && !slices.Contains(names, "all") {
			continue
		}
		if s.needsData && b.data == "" {
			return nil, fmt.Errorf("the suite %s needs --data; docs/benchmarks.md lists the files", s.name)
		}
		chosen = append(chosen, s)
	}
	for _, name := range names {
		if name != "all" && !slices.Contains(known, name) {
			return nil, source.Unknown("suite", name, known)
		}
	}
	return chosen, nil
}
