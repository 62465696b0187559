package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/psc-lang/psc/lang/lsp"
)

func lspCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lsp",
		Short: "Run the language server, for editors",
		Long: `lsp speaks the Language Server Protocol on standard input and output. An editor
starts it, and gets diagnostics, hover, definitions, references, completion and
formatting.`,
		Example: `  psc lsp --stdio    # the command to give your editor`,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			err := lsp.Serve(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout())
			if errors.Is(err, context.Canceled) {
				return nil // editors stop their servers with a signal
			}
			return err
		},
	}
	cmd.Flags().Bool("stdio", true, "use standard input and output, as always; some editors pass this")
	cmd.Flags().Int("clientProcessId", 0, "the editor's process `ID`, which some editors pass; the server ends when its input does")
	return cmd
}
