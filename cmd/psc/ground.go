package main

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/psc-lang/psc/cmd/psc/internal/terminal"
	"github.com/psc-lang/psc/ground"
)

func groundCommand(stderr *terminal.Terminal) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "ground FILE...",
		Short: "Write the ground theory for another tool, or convert one",
		Example: `  psc ground color.ps petersen.col -c k=3 --format text
  psc ground color.ps petersen.col --format cnf -o color.cnf --map color.map
  psc ground theory.opb --format wcnf`,
		Args: needFiles,
	}
	export := ground.Format{Name: "plcc"}
	var outputPath, mapPath string
	choiceFlag(cmd, &export.Name, "format", "", "what to write", ground.Formats())
	choiceFlag(cmd, &export.Encoding, "encoding", "", "how to compile c-atoms that the format lacks", ground.Encodings())
	cmd.Flags().StringVarP(&outputPath, "output", "o", "", "write to `FILE`, atomically; its extension is the default format")
	cmd.Flags().StringVar(&mapPath, "map", "", "write the atoms' names to `FILE`, for psc decode")
	in := addInputFlags(cmd, stderr)
	cmd.Flags().BoolVar(&in.options.Stats, "stats", false, "show each rule's work")
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		if err := in.protect(files, outputPath, mapPath); err != nil {
			return err
		}
		if !cmd.Flags().Changed("format") {
			export.Name = formatOf(outputPath, ground.Formats(), export.Name)
		}
		ctx, cancel := in.timeLimit.apply(cmd.Context())
		defer cancel()
		return in.stoppedOr(ctx, writeTo(ctx, cmd, outputPath, func(w io.Writer) error {
			problem, err := in.load(ctx, files, func(ctx context.Context, inputs []ground.Input, options ground.Options) (*ground.Problem, error) {
				return ground.Export(ctx, stderr.Around(w), export, inputs, options)
			})
			in.printRuleStats(problem)
			if err != nil || mapPath == "" {
				return err
			}
			return writeTo(ctx, cmd, mapPath, func(w io.Writer) error { return problem.Names.WriteMap(ctx, w) })
		}))
	}
	return cmd
}
