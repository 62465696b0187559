package main

import (
	"github.com/spf13/cobra"

	"github.com/psc-lang/psc/cmd/psc/internal/terminal"
	"github.com/psc-lang/psc/cmd/psc/internal/wsatcc"
)

func wsatccCommand(stderr *terminal.Terminal) *cobra.Command {
	return &cobra.Command{
		Use:   "wsatcc -f FILE [-t TRIES] [-c FLIPS] [-N A B] [-VB | -DF | -PF]",
		Short: "Run local search with the command line of WSAT(CC)",
		Long: `Run local search with the command line of WSAT(CC). It prints what psc solve
--stats prints, and appends a record of the call to ` + wsatcc.StatFile + `.

  -f FILE       the theory
  -t TRIES      tries (default 100)
  -c FLIPS      flips in each try (default 100000)
  -N A B        noise A/B, the probability of a random-walk step
  -VB           virtual break-count (default)
  -DF           double flip
  -PF           permutation flip
  --seed N, --threads N   as in psc solve`,
		Example:               "  psc wsatcc -f theory.plcc -t 200 -c 150000 -N 10 100 -DF",
		DisableFlagParsing:    true,
		DisableFlagsInUseLine: true,
		RunE: func(cmd *cobra.Command, args []string) error {
			call, err := wsatcc.Parse(args)
			if err != nil {
				return err
			}
			if call.Help {
				return cmd.Help()
			}
			c := &solveCall{
				in: &inputFlags{stderr: stderr}, answer: &answerFlags{format: "text", stats: true},
				search: &searchFlags{}, cluster: &clusterFlags{}, change: &changeFlags{},
			}
			c.run.Options = call.Options
			if err := c.solve(cmd.Context(), []string{call.File}, cmd.OutOrStdout()); err != nil {
				return err
			}
			summary := &c.run.Summary
			if err := call.Record(summary.Status, summary.Stats.Tries, summary.Stats.Flips, summary.Stats.SolveSeconds); err != nil {
				return err
			}
			return c.answer.exit(summary.Status)
		},
	}
}
