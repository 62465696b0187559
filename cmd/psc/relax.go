package main

import (
	"github.com/spf13/cobra"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/cmd/psc/internal/terminal"
)

func relaxCommand(stderr *terminal.Terminal) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "relax FILE...",
		Short: "Find the fewest rule instances to give up, and the plan that results",
		Long: `For a model without a solution, find the fewest rule instances to give up. Of such
plans it takes one that misses them by the least, and then the best by the model's
own objectives. Without --time-limit it searches for up to 10 seconds.

Exit status: 0 with a plan, 3 if the kept rules conflict, 4 if none was found, 1 on an error.`,
		Example: `  psc relax color.ps petersen.col -c k=2
  psc relax rota.ps rota.xlsx --keep rota.ps:20 -o plan.xlsx`,
		Args: needFiles,
	}
	c := &solveCall{
		in: addInputFlags(cmd, stderr), answer: addAnswerFlags(cmd, namedFormats()), change: addChangeFlags(cmd),
		search: &searchFlags{options: backends.Options{Backend: backends.Names()[0], Models: 1}}, cluster: &clusterFlags{},
	}
	c.change.relax = true
	c.addReportFlag(cmd)
	cmd.Flags().StringArrayVar(&c.change.keep, "keep", nil, "never give up the rule at `FILE:LINE`, or those of FILE:FIRST-LAST or of a whole FILE")
	cmd.Flags().Uint64Var(&c.search.options.Seed, "seed", 0, "start the random choices from `N`")
	cmd.RunE = c.execute
	return cmd
}
