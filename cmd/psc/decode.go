package main

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/cmd/psc/internal/output"
	"github.com/psc-lang/psc/cmd/psc/internal/terminal"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/dimacs"
	"github.com/psc-lang/psc/internal/source"
)

func decodeCommand(stderr *terminal.Terminal) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "decode --map FILE OUTPUT",
		Short: "Turn another solver's output into named atoms",
		Long: `Turn another solver's output into named atoms.

A map holds no clauses, so the answer is that solver's word. psc verify checks it.`,
		Example: `  psc ground color.ps petersen.col -o color.cnf --map color.map
  cadical color.cnf | psc decode --map color.map -`,
	}
	mapPath := cmd.Flags().String("map", "", "the `FILE` that psc ground --map wrote")
	answer := addAnswerFlags(cmd, namedFormats())
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		if *mapPath == "" || len(files) != 1 {
			return lacks(cmd, "--map FILE and one solver's output, or - for standard input")
		}
		if err := (&inputFlags{}).protect([]string{files[0], *mapPath}, answer.path); err != nil {
			return err
		}
		// In a pipeline the map is whole only once the solver's output has ended.
		said, diagnostics := source.ReadInput(cmd.Context(), files[0], nil, 0)
		if said == nil {
			return diagnostics
		}
		names, err := ground.ReadMap(cmd.Context(), ground.Input{Name: *mapPath}, ground.Limits{})
		if err != nil {
			return err
		}
		decoded, err := decode(said, names)
		if err != nil {
			return err
		}
		return answer.print(cmd, output.Setup{Names: names, Remark: stderr.Say}, decoded)
	}
	return cmd
}

func decode(said *source.File, names *ground.Names) (*output.Answer, error) {
	claim, err := dimacs.ReadAnswer(bytes.NewReader(said.Text), names.NumAtoms())
	if fault, placed := errors.AsType[*dimacs.AnswerError](err); placed {
		return nil, source.Diagnostic{Place: source.Place{File: said.Name, Line: fault.Line}, Message: fault.Message}
	}
	answer := &output.Answer{Summary: output.Summary{Status: backends.Unknown, Stopped: wordOf(claim, names)}}
	answer.Stats.Atoms = int64(names.NumAtoms())
	fault := source.Diagnostic{Place: source.Place{File: said.Name}}
	switch {
	case err != nil:
		return nil, err
	case claim.Status == dimacs.Unsatisfiable:
		answer.Status, answer.Exhausted = backends.Unsatisfiable, true
	case claim.Model != nil:
		answer.Status, answer.Count = backends.Satisfiable, 1
		answer.Models = []output.Model{{Atoms: names.Relations(claim.Model)}}
	case claim.Status == dimacs.Missing:
		fault.Message = "there is no solver's answer here: no s line, and no values"
		return nil, fault
	case claim.Status != dimacs.Unknown:
		fault.Message = "the solver found a solution but printed no values"
		return nil, fault.WithHint("run it with the option that prints the model")
	}
	return answer, nil
}

// wordOf gives the cost as the solver did: a map does not hold the objective.
func wordOf(claim dimacs.Answer, names *ground.Names) string {
	const unchecked = "this is the solver's word, unchecked"
	cost := ground.Int(claim.Cost).Text()
	// Several ranks are scaled into one cost, which their places do not undo.
	if unscaled := output.Objective(&ground.Problem{Names: names}, &claim.Cost).Text(); unscaled != cost {
		cost += " (" + unscaled + ", if the model has one rank)"
	}
	switch {
	case !claim.HasCost:
		return unchecked
	case claim.Status == dimacs.Optimal:
		return fmt.Sprintf("its cost of %v is optimal; %s", cost, unchecked)
	}
	return fmt.Sprintf("its cost is %v; %s", cost, unchecked)
}
