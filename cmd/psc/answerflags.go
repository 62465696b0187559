package main

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/cmd/psc/internal/output"
	"github.com/psc-lang/psc/internal/source"
)

// answerFlags say how an answer is printed.
type answerFlags struct {
	format, path string
	stats        bool
}

func addAnswerFlags(cmd *cobra.Command, formats []string) *answerFlags {
	f := &answerFlags{format: formats[0]}
	choiceFlag(cmd, &f.format, "format", "", "what to print", formats)
	cmd.Flags().StringVarP(&f.path, "output", "o", "", "write to `FILE`, atomically; its extension is the default format")
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		if cmd.Flags().Changed("format") {
			return nil
		}
		f.format = formatOf(f.path, formats, f.format)
		if hint, foreign := foreignFormats[source.Ext(f.path)]; foreign {
			return source.Diagnostic{Message: "-o cannot write the format that " + f.path + " is named for", Hint: hint}
		}
		return nil
	}
	return f
}

const pageHint, sheetHint = "psc solve --report FILE writes an HTML page", "spreadsheets open the file of -o FILE.csv"

// foreignFormats are the extensions under which plain facts would be a surprise.
var foreignFormats = map[string]string{
	".html": pageHint, ".htm": pageHint, ".pdf": pageHint, ".xlsx": sheetHint, ".xls": sheetHint, ".ods": sheetHint, ".tsv": sheetHint,
}

var errNothingToWrite = errors.New("nothing to write")

// write writes an answer, whose summary is whole once it is written. If that
// goes to a file, the verdict is also said.
func (f *answerFlags) write(ctx context.Context, cmd *cobra.Command, summary *output.Summary, say func(string), answer func(io.Writer) error) error {
	toFile := f.path != "" && f.path != "-"
	err := writeTo(ctx, cmd, f.path, func(w io.Writer) error {
		err := answer(w)
		// A table has no place for a verdict: it would only empty the last answer.
		if err == nil && toFile && f.format == "csv" && summary.Count == 0 {
			return errNothingToWrite
		}
		return err
	})
	switch {
	case errors.Is(err, errNothingToWrite):
		say("psc: " + f.path + " was not written")
		return nil
	case err == nil && toFile && f.format != "csv": // which says it anyway
		say(summary.Verdict())
	}
	return err
}

// exit returns the exit status of an answer, as an error unless it is 0.
func (f *answerFlags) exit(status backends.Status) error {
	switch {
	case f.format == "dimacs":
		return exitStatus(output.CompetitionExit(status))
	case status == backends.Unsatisfiable:
		return exitUnsatisfiable
	case status == backends.Unknown:
		return exitUnknown
	}
	return nil
}

// namedFormats are the formats that need only the atoms' names.
func namedFormats() []string {
	return slices.DeleteFunc(output.Formats(), func(format string) bool { return format == "dimacs" })
}

// print writes an answer that is already whole, and returns its exit status.
func (f *answerFlags) print(cmd *cobra.Command, setup output.Setup, answer *output.Answer) error {
	err := f.write(cmd.Context(), cmd, &answer.Summary, setup.Remark, func(w io.Writer) error {
		printer := output.New(f.format, w, setup)
		for _, model := range answer.Models {
			model.Bits = ""
			if err := printer.Solution(model); err != nil {
				return err
			}
		}
		return printer.Finish(&answer.Summary)
	})
	if err != nil {
		return err
	}
	return f.exit(answer.Status)
}
