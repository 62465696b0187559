package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/psc-lang/psc/cmd/psc/internal/output"
	"github.com/psc-lang/psc/cmd/psc/internal/run"
	"github.com/psc-lang/psc/cmd/psc/internal/terminal"
)

func explainCommand(stderr *terminal.Terminal) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "explain FILE...",
		Short: "Show a minimal set of rule instances that leave no solution",
		Long: `Show a minimal set of rule instances that leave no solution. Under a time limit,
or after Ctrl-C, it shows the smallest conflict so far.

Exit status: 3 with a conflict, 0 if a solution exists, 4 if neither was found, 1 on an error.`,
		Example: "  psc explain color.ps petersen.col -c k=2",
		Args:    needFiles,
	}
	in, answer := addInputFlags(cmd, stderr), addAnswerFlags(cmd, []string{"text", "json"})
	all := cmd.Flags().Bool("all", false, "list every instance, however many")
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		if err := in.protect(files, answer.path); err != nil {
			return err
		}
		ctx, cancel := in.timeLimit.apply(cmd.Context())
		defer cancel()
		explanation := output.Unexplained()
		err := writeTo(ctx, cmd, answer.path, func(w io.Writer) error {
			problem, whole, err := in.loadOrStop(ctx, files)
			if err != nil {
				return err
			}
			if whole {
				stop := stderr.Working("looking for a conflict")
				explanation, err = run.Explain(ctx, problem)
				stop()
			}
			if err != nil && ctx.Err() == nil {
				return err
			}
			explanation.Stopped = whyStopped(ctx)
			return output.Write(w, answer.format, explanation, *all)
		})
		if err != nil {
			return err
		}
		return answer.exit(explanation.Status)
	}
	return cmd
}
