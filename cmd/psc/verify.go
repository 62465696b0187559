package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/psc-lang/psc/cmd/psc/internal/output"
	"github.com/psc-lang/psc/cmd/psc/internal/run"
	"github.com/psc-lang/psc/cmd/psc/internal/terminal"
	"github.com/psc-lang/psc/ground"
)

func verifyCommand(stderr *terminal.Terminal) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify FILE... --solution FILE",
		Short: "Say whether a saved or edited solution holds, or which rules it breaks",
		Long: `Say whether a saved or edited solution holds, or which rules it breaks. Atoms of
shown predicates that it omits are false; hidden ones are searched for.

Exit status: 0 if it holds, 1 if it does not or on an error, 4 if the limits ended the check.`,
		Example: `  psc solve color.ps petersen.col -o colouring.lp
  psc verify color.ps petersen.col --solution colouring.lp`,
		Args: needFiles,
	}
	solutionPath := cmd.Flags().String("solution", "", "the `FILE` that psc solve wrote, as text, JSON, CSV or a workbook")
	in, answer := addInputFlags(cmd, stderr), addAnswerFlags(cmd, []string{"text", "json"})
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		if *solutionPath == "" {
			return lacks(cmd, "--solution FILE")
		}
		if err := in.protect(append(files, *solutionPath), answer.path); err != nil {
			return err
		}
		ctx, cancel := in.timeLimit.apply(cmd.Context())
		defer cancel()
		problem, err := in.load(ctx, files, ground.Load)
		if err != nil {
			return in.stoppedOr(ctx, err)
		}
		stop := stderr.Working("checking")
		verdict, err := run.Verify(ctx, problem, ground.Input{Name: *solutionPath})
		stop()
		if err != nil {
			return in.stoppedOr(ctx, err)
		}
		err = writeTo(ctx, cmd, answer.path, func(w io.Writer) error { return output.Write(w, answer.format, verdict, true) })
		if err == nil && !verdict.Valid {
			return exitError
		}
		return err
	}
	return cmd
}
