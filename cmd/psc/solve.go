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
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

// solveCall is one call of psc solve.
type solveCall struct {
	in      *inputFlags
	search  *searchFlags
	answer  *answerFlags
	cluster *clusterFlags
	change  *changeFlags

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
  psc solve rota.ps rota.xlsx --time-limit 10s -o plan.xlsx --report plan.html
  psc solve rota.ps rota.xlsx ill.ps --time-limit 10s --close-to plan.xlsx -o new.xlsx
  psc solve theory.cnf --format dimacs`,
		Args: needFiles,
	}
	c := &solveCall{in: addInputFlags(cmd, stderr), answer: addAnswerFlags(cmd, output.Formats())}
	flags := cmd.Flags()
	c.addReportFlag(cmd)
	flags.BoolVar(&c.answer.stats, "stats", false, "show the search's work, and each rule's")
	flags.BoolVar(&c.run.CountOnly, "count", false, "count solutions without printing them; -n defaults to all")
	c.search, c.change = addSearchFlags(cmd), addChangeFlags(cmd)
	flags.BoolVar(&c.change.diverse, "diverse", false, "with -n: find solutions that are far apart")
	flags.BoolVar(&c.change.ranked, "ranked", false, "with -n: find the best solutions, in order")
	flags.StringVar(&c.proofPath, "proof", "", "write a DRAT proof for CNF input to `FILE`")
	c.cluster = addClusterFlags(cmd)
	cmd.RunE = c.execute
	return cmd
}

func (c *solveCall) addReportFlag(cmd *cobra.Command) {
	cmd.Flags().StringVar(&c.reportPath, "report", "", "also write a self-contained HTML page to `FILE`")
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
	if err := errors.Join(errProof, errPage, c.change.validate(c.run.Options)); err != nil {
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
	if c.run.Summary.Status == backends.Unsatisfiable && c.answer.format != "dimacs" && !c.change.relax {
		c.in.stderr.Say("psc: to see which rules conflict, run psc explain on the same files and constants; psc relax says what to give up")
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
	switch format := c.answer.format; {
	case c.run.CountOnly && (format == "xlsx" || format == "ics"):
		return fmt.Errorf("--count prints no solutions, so there would be nothing in the %s file", format)
	case c.run.Options.Models != 1 && format == "ics":
		return errors.New("a calendar holds one solution, so it cannot go with -n")
	}
	inputs := slices.Concat(files, []string{c.change.start, c.change.closeTo})
	return errors.Join(c.cluster.parse(cmd, &c.run.Options), c.change.parse(cmd, &c.run.Options), c.in.protect(inputs, c.answer.path, c.proofPath, c.reportPath))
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
	setup := output.Setup{Several: r.Options.Models != 1, Ranked: c.change.ranked, Stats: c.answer.stats, Width: c.answer.width(), Remark: c.in.stderr.Say}
	if problem != nil {
		setup.Names = problem.Names
		r.Summary.Stats.Atoms, r.Summary.Stats.Clauses = problem.Atoms, problem.Clauses
		r.Summary.Stats.Rules = output.RuleStatsOf(problem.Stats)
	}
	if whole {
		r.Problem = problem
		if err := c.prepare(ctx); err != nil && ctx.Err() == nil {
			return err
		}
		setup.Sense = r.Problem.Theory.Sense()
	}
	r.Printer = output.New(c.answer.format, c.in.stderr.Around(w), setup)
	if whole {
		if err := c.searchProblem(ctx); err != nil && !errors.Is(err, ctx.Err()) {
			return err
		}
	}
	c.in.stderr.Print("")
	r.Summary.Stopped = whyStopped(ctx)
	return r.Printer.Finish(&r.Summary)
}

// prepare does all that could fail before a long search.
func (c *solveCall) prepare(ctx context.Context) error {
	if c.answer.format == "ics" {
		if err := output.CheckCalendar(c.run.Problem.Names); err != nil {
			return err
		}
	}
	return c.change.read(ctx, &c.run, c.in.stderr.Say)
}

func (c *solveCall) searchProblem(ctx context.Context) (err error) {
	r := &c.run
	if c.in.stderr.Live() {
		r.Options.OnProgress = c.progress(ctx)
	}
	if r.Options.Target != nil {
		if *r.Options.Target, err = scaleTarget(c.search.target, r.Places(0), r.Problem.Theory.Sense()); err != nil {
			return err
		}
	}
	if c.search.project || c.change.diverse || r.Problem.Theory.Sense() != plcc.Satisfy && r.Options.Models == 1 && !c.change.relax {
		r.Options.Project = r.Problem.Names.Shown()
	}
	if r.Options.Shard.Count > 0 {
		if r.Summary.Shard, err = shard.Identify(ctx, r.Problem, &r.Options, version()); err != nil {
			return err
		}
	}
	switch {
	case c.cluster.system != "":
		return r.SolveOnCluster(ctx, c.cluster.settings)
	case c.change.relax:
		return r.Relax(ctx, c.change.keep)
	case c.change.ranked:
		return r.SolveRanked(ctx)
	case c.change.diverse:
		return r.SolveDiverse(ctx)
	}
	return r.Solve(ctx)
}

// progress shows the search on a terminal. An optimisation that has no limit
// and is not soon over says, once, how to end it.
func (c *solveCall) progress(ctx context.Context) func(backends.Progress) {
	_, told := ctx.Deadline()
	places := c.run.Places
	if c.change.relax { // it ends by itself, and counts instances
		told, places = true, func(int) int { return 0 }
	}
	return func(p backends.Progress) {
		if !told && p.Objective != nil && p.Elapsed > 2*time.Second {
			c.in.stderr.Say("psc: searching on until the best solution is proved optimal; Ctrl-C stops, and keeps the best so far")
			told = true
		}
		c.in.stderr.Searching(p, places)
	}
}
