package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/cmd/psc/internal/output"
	"github.com/psc-lang/psc/cmd/psc/internal/run"
	"github.com/psc-lang/psc/cmd/psc/internal/shard"
	"github.com/psc-lang/psc/cmd/psc/internal/terminal"
	"github.com/psc-lang/psc/internal/atomicfile"
	"github.com/psc-lang/psc/internal/technique"
)

// solveCall is one call of psc solve.
type solveCall struct {
	in      *inputFlags
	search  *searchFlags
	answer  *answerFlags
	cluster *clusterFlags

	proofPath, reportPath string
	run                   run.Run
}

func solveCommand(stderr *terminal.Terminal) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "solve FILE...",
		Short: "Ground a model with its data and solve it, or solve a ground theory",
		Long:  solveHelp(),
		Example: `  psc solve color.ps petersen.col -c k=3
  psc solve queens.ps -c n=8 --count
  psc solve roster.ps *.csv --time-limit 10s --format grid
  psc solve theory.cnf --format dimacs`,
		Args: needFiles,
	}
	c := &solveCall{in: addInputFlags(cmd, stderr), answer: addAnswerFlags(cmd, output.Formats())}
	flags := cmd.Flags()
	flags.StringVar(&c.reportPath, "report", "", "also write a self-contained HTML page to `FILE`")
	flags.BoolVar(&c.answer.stats, "stats", false, "show the search's work, and each rule's")
	flags.BoolVar(&c.run.CountOnly, "count", false, "count solutions without printing them; -n defaults to all")
	c.search = addSearchFlags(cmd)
	flags.StringVar(&c.proofPath, "proof", "", "write a DRAT proof for CNF input to `FILE`")
	c.cluster = addClusterFlags(cmd)
	cmd.RunE = c.execute
	return cmd
}

func solveHelp() string {
	var text strings.Builder
	text.WriteString("Ground a model with its data and solve it, or solve a ground theory.\n\nBack ends:\n")
	for _, name := range backends.Names() {
		fmt.Fprintf(&text, "  %-9s %s\n", name, backends.Describe(name))
	}
	text.WriteString("\nExit status: 0 solved, 1 error, 3 no solution exists, 4 none found within the limits.")
	return text.String()
}

func (c *solveCall) execute(cmd *cobra.Command, files []string) error {
	if err := c.parse(cmd, files); err != nil {
		return err
	}
	ctx, err := technique.Without(cmd.Context(), c.search.without...)
	if err != nil {
		return err
	}
	ctx, cancel := c.in.timeLimit.apply(ctx)
	defer cancel()
	// Every output opens first, so that a bad path cannot cost a long search.
	var extras atomicfile.Set
	defer extras.Discard()
	proof, errProof := extras.Create(ctx, c.proofPath)
	page, errPage := extras.Create(ctx, c.reportPath)
	c.run.Options.Proof = proof
	if err := errors.Join(errProof, errPage, c.run.Options.Validate()); err != nil {
		return err
	}
	solve := func(w io.Writer) error { return c.solve(ctx, files, w) }
	if err := c.answer.write(ctx, cmd, &c.run.Summary, c.in.stderr.Say, solve); err != nil {
		return err
	}
	if page != nil {
		if err := c.run.Report(ctx, page, slices.Concat(files, c.in.data, c.in.consts)); err != nil {
			return err
		}
	}
	if err := extras.Commit(); err != nil {
		return err
	}
	if c.run.Failure != nil {
		return c.run.Failure
	}
	if c.run.Summary.Status == backends.Unsatisfiable && c.answer.format != "dimacs" {
		c.in.stderr.Say("psc: to see which rules conflict, run psc explain on the same files and constants")
	}
	return c.answer.exit(c.run.Summary.Status)
}

func (c *solveCall) parse(cmd *cobra.Command, files []string) (err error) {
	if c.run.Options, err = c.search.parse(cmd); err != nil {
		return err
	}
	c.in.options.Stats = c.answer.stats
	c.run.Options.Threads, c.run.Options.Unlowered = c.in.options.Threads, true
	if c.run.CountOnly && !cmd.Flags().Changed("models") {
		c.run.Options.Models = backends.All
	}
	if cmd.Flags().Changed("shard") && c.answer.format == "text" && !cmd.Flags().Changed("format") {
		c.answer.format = "json"
	}
	c.cluster.settings.Progress = c.in.stderr.Progress
	c.cluster.settings.Remark = func(remark string) { c.in.stderr.Say("psc: " + remark) }
	return errors.Join(c.cluster.parse(cmd, &c.run.Options), c.in.protect(files, c.answer.path, c.proofPath, c.reportPath))
}

func (c *solveCall) solve(ctx context.Context, files []string, w io.Writer) error {
	r, started := &c.run, time.Now()
	problem, whole, err := c.in.loadOrStop(ctx, files)
	if err != nil {
		c.in.printRuleStats(problem)
		return err
	}
	r.Summary = output.Summary{Status: backends.Unknown, Backend: r.Options.Backend}
	r.Summary.Stats.GroundSeconds = output.Seconds(time.Since(started))
	setup := output.Setup{Several: r.Options.Models != 1, Stats: c.answer.stats, Remark: c.in.stderr.Say}
	if problem != nil {
		setup.Names = problem.Names
		r.Summary.Stats.Atoms, r.Summary.Stats.Clauses = problem.Atoms, problem.Clauses
		r.Summary.Stats.Rules = output.RuleStatsOf(problem.Stats)
	}
	if whole {
		setup.Sense = problem.Theory.Sense()
	}
	r.Printer = output.New(c.answer.format, c.in.stderr.Around(w), setup)
	if whole {
		r.Problem = problem
		if err := c.searchProblem(ctx); err != nil && !errors.Is(err, ctx.Err()) {
			return err
		}
	}
	c.in.stderr.Print("")
	r.Summary.Stopped = whyStopped(ctx)
	return r.Printer.Finish(&r.Summary)
}

func (c *solveCall) searchProblem(ctx context.Context) (err error) {
	r := &c.run
	if c.in.stderr.Live() {
		r.Options.OnProgress = c.progress(ctx)
	}
	if r.Options.Target != nil {
		if *r.Options.Target, err = scaleTarget(c.search.target, r.Problem); err != nil {
			return err
		}
	}
	if c.search.project {
		r.Options.Project = r.Problem.Names.Shown()
	}
	if r.Options.Shard.Count > 0 {
		if r.Summary.Shard, err = shard.Identify(ctx, r.Problem, &r.Options, version()); err != nil {
			return err
		}
	}
	if c.cluster.system != "" {
		return r.SolveOnCluster(ctx, c.cluster.settings)
	}
	return r.Solve(ctx)
}

// progress shows the search on a terminal. An optimisation that has no limit
// and is not soon over says, once, how to end it.
func (c *solveCall) progress(ctx context.Context) func(backends.Progress) {
	_, told := ctx.Deadline()
	return func(p backends.Progress) {
		if !told && p.Objective != nil && p.Elapsed > 2*time.Second {
			c.in.stderr.Say("psc: searching on until the best solution is proved optimal; Ctrl-C stops, and keeps the best so far")
			told = true
		}
		c.in.stderr.Searching(p, c.run.Problem.Places)
	}
}
