package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/cmd/psc/internal/cluster"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

// searchFlags are the flags that become backends.Options.
type searchFlags struct {
	options       backends.Options
	project       bool
	noise         float64
	target        ir.Scalar
	solver, shard string
	gap           string
	without       []string
}

func addSearchFlags(cmd *cobra.Command) *searchFlags {
	f := &searchFlags{options: backends.Options{Backend: backends.Names()[0]}}
	flags, o := cmd.Flags(), &f.options
	choiceFlag(cmd, &o.Backend, "backend", "b", "who searches", backends.Names())
	flags.Int64VarP(&o.Models, "models", "n", 1, "find `N` distinct solutions; 0 is all")
	flags.BoolVar(&f.project, "project", false, "tell solutions apart by shown atoms only")
	flags.Func("target", "stop once the objective is at least as good as `N`", func(text string) (err error) {
		f.target, err = ir.ParseLiteral(strings.TrimPrefix(text, "+"))
		return err
	})
	flags.StringVar(&f.gap, "gap", "", "stop once the objective is proved within `PERCENT` of the best possible, as in 1%")
	flags.Uint64Var(&o.Seed, "seed", 0, "start the random choices from `N`; with --threads 1 a seed repeats its run")
	flags.Int64Var(&o.Tries, "tries", 0, "local search: restart up to `N` times")
	flags.Int64Var(&o.Flips, "flips", 0, "local search: make up to `N` moves in each try")
	flags.Float64Var(&f.noise, "noise", 0, "vb, df, pf: take a random-walk step with probability `P`")
	flags.IntVarP(&o.K, "width", "k", 0, "the k of klit and kflip, as `N`")
	choiceFlag(cmd, &o.Branching, "branching", "", "how klit splits", backends.Branchings())
	choiceFlag(cmd, &o.Strategy, "strategy", "", "how cdcl optimises (default both)", backends.Strategies())
	choiceFlag(cmd, &o.Encoding, "encoding", "", "how c-atoms are compiled", ground.Encodings())
	flags.StringVar(&f.solver, "solver", "", "the `COMMAND` behind the external back end; no shell sees it")
	flags.StringVar(&f.shard, "shard", "", "do only part `I/N` of the job, for psc merge")
	flags.StringSliceVar(&f.without, "without", nil, "switch off the solver's techniques with these `NAMES`, to measure them")
	flags.Lookup("without").Hidden = true
	return f
}

// parse completes the options from the flags that were given.
func (f *searchFlags) parse(cmd *cobra.Command) (backends.Options, error) {
	o, given := f.options, cmd.Flags().Changed
	for _, count := range []struct {
		flag  string
		value int64
	}{{"tries", o.Tries}, {"flips", o.Flips}, {"width", int64(o.K)}} {
		if given(count.flag) && count.value < 1 {
			return o, fmt.Errorf("--%s must be at least 1", count.flag)
		}
	}
	switch {
	case o.Models < 0:
		return o, errors.New("-n must not be negative; 0 asks for all solutions")
	case o.Models == 0:
		o.Models = backends.All
	}
	if given("noise") {
		o.Noise = &f.noise
	}
	if given("target") {
		o.Target = new(int64) // scaleTarget sets it, once the problem is known
	}
	var err error
	if given("gap") {
		if o.Gap, err = parseGap(f.gap); err != nil {
			return o, err
		}
	}
	if given("solver") {
		if o.Solver, err = splitWords(f.solver); err != nil || len(o.Solver) == 0 {
			return o, fmt.Errorf("--solver takes a program and its arguments, as in \"cadical -q\", not %q", f.solver)
		}
	}
	if given("shard") {
		o.Shard, err = parseShard(f.shard)
	}
	return o, err
}

// parseGap insists on the percent sign, as 1 could mean 1% or 100%.
func parseGap(text string) (float64, error) {
	number, marked := strings.CutSuffix(text, "%")
	percent, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || !marked && percent != 0 || !(percent >= 0) || math.IsInf(percent, 0) {
		return 0, fmt.Errorf("--gap takes a percentage, as in 1%% or 0.5%%, not %q", text)
	}
	return percent / 100, nil
}

func parseShard(text string) (backends.Shard, error) {
	left, right, _ := strings.Cut(text, "/")
	index, badIndex := strconv.Atoi(left)
	count, badCount := strconv.Atoi(right)
	if badIndex != nil || badCount != nil || count < 1 {
		return backends.Shard{}, fmt.Errorf("--shard takes I/N, as in 3/16, not %q", text)
	}
	return backends.Shard{Index: index, Count: count}, nil
}

// clusterFlags are the flags of a run on a cluster.
type clusterFlags struct {
	system   string
	jobs     int
	settings cluster.Settings
}

func addClusterFlags(cmd *cobra.Command) *clusterFlags {
	f, flags := &clusterFlags{}, cmd.Flags()
	choiceFlag(cmd, &f.system, "cluster", "", "run the job as shards on a cluster", []string{"slurm"})
	flags.IntVar(&f.jobs, "jobs", 0, "cluster: split the job into `N` shards")
	flags.StringVar(&f.settings.Work, "work", "", "cluster: keep the job in `FOLDER`, which the nodes must see (default psc-work-DIGEST)")
	flags.StringArrayVar(&f.settings.Sbatch, "sbatch", nil, "cluster: pass one `OPTION` to sbatch, as in --sbatch=--time=8:00:00")
	flags.IntVar(&f.settings.Retries, "retries", 3, "cluster: submit a killed task again up to `N` times")
	return f
}

// parse makes the options those of the job's first shard.
func (f *clusterFlags) parse(cmd *cobra.Command, options *backends.Options) error {
	given := cmd.Flags().Changed
	if f.system == "" {
		for _, flag := range []string{"jobs", "work", "sbatch", "retries"} {
			if given(flag) {
				return fmt.Errorf("--%s needs --cluster slurm", flag)
			}
		}
		return nil
	}
	switch {
	case f.jobs < 1 || f.jobs > backends.MaxShards:
		return fmt.Errorf("--cluster needs --jobs N, from 1 to %d", backends.MaxShards)
	case given("shard") || given("proof"):
		return errors.New("--cluster cannot go with --shard or --proof")
	}
	options.Shard = backends.Shard{Index: 1, Count: f.jobs}
	return f.settings.Check()
}

// scaleTarget returns the worst of the solver's integers that is as good as the target.
func scaleTarget(target ir.Scalar, places int, sense plcc.Sense) (int64, error) {
	scaled, err := ir.Apply(ir.Mul, target, ir.Scalar{N: ir.Pow10(places)})
	if err != nil {
		return 0, fmt.Errorf("--target %v cannot be an objective of this model", target)
	}
	whole, _ := ir.Apply(ir.Div, scaled, ir.Scalar{N: 1})
	if whole != scaled && sense == plcc.Maximize {
		whole.N++
	}
	return whole.N, nil
}
