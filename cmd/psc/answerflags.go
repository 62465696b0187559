package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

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
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error { return f.settle(formats, cmd.Flags().Changed("format")) }
	return f
}

// settle makes the format and the file's extension agree.
func (f *answerFlags) settle(formats []string, given bool) error {
	named := formatOf(f.path, output.Formats(), "")
	handout := named == "xlsx" || named == "ics"
	refusal := source.Diagnostic{Message: "-o cannot write the format that " + f.path + " is named for"}
	switch {
	case handout && !slices.Contains(formats, named):
		return refusal.WithHint("this command writes " + strings.Join(formats, " or "))
	case !given && foreignHint(f.path) != "":
		return refusal.WithHint(foreignHint(f.path))
	case !given:
		f.format = formatOf(f.path, formats, f.format)
	case f.format == "grid" && named == "csv":
		f.format = output.CSVGrid
	case f.format == "grid" && named == "xlsx":
		f.format = named
	case handout && f.format != named:
		return fmt.Errorf("%s is named for another format than --format %s", f.path, f.format)
	case f.format == "xlsx" && f.path == "":
		return errors.New("a workbook needs a file: give -o FILE.xlsx")
	}
	return nil
}

const pageHint = "psc solve --report FILE writes an HTML page"

// foreignHint knows the extensions under which plain facts would be a surprise.
// Any other, such as .txt or .out, gets the default format.
func foreignHint(path string) string {
	for _, kind := range []struct{ extensions, hint string }{
		{"html htm xhtml pdf doc docx odt rtf ppt pptx odp png jpg jpeg gif svg webp", pageHint + ", which a browser prints"},
		{"xls xlsm xlsb ods numbers tsv", "spreadsheets open the files of -o FILE.xlsx and -o FILE.csv"},
		{"ical icalendar vcs", "-o FILE.ics writes a calendar"},
		{"xml yaml yml toml jsonl ndjson parquet sqlite db zip", "-o FILE.json and -o FILE.csv are for other programs to read"},
	} {
		if slices.Contains(strings.Fields(kind.extensions), strings.TrimPrefix(source.Ext(path), ".")) {
			return kind.hint
		}
	}
	return ""
}

// width is where a grid folds: at the terminal's edge, or else at COLUMNS.
func (f *answerFlags) width() int {
	const unseen = 120
	if columns, _, err := term.GetSize(int(os.Stdout.Fd())); err == nil && columns > 0 && (f.path == "" || f.path == "-") {
		return columns
	}
	if columns, err := strconv.Atoi(os.Getenv("COLUMNS")); err == nil && columns > 0 {
		return columns
	}
	return unseen
}

var errNothingToWrite = errors.New("nothing to write")

// write writes an answer, whose summary is whole once it is written. If that
// goes to a file, the verdict is also said.
func (f *answerFlags) write(ctx context.Context, cmd *cobra.Command, summary *output.Summary, say func(string), answer func(io.Writer) error) error {
	toFile := f.path != "" && f.path != "-"
	err := writeTo(ctx, cmd, f.path, func(w io.Writer) error {
		err := answer(w)
		// A table has no place for a verdict: it would only empty the last answer.
		if err == nil && toFile && output.OnlySolutions(f.format) && summary.Count == 0 {
			return errNothingToWrite
		}
		return err
	})
	switch {
	case errors.Is(err, errNothingToWrite):
		say("psc: " + f.path + " was not written")
		return nil
	case err == nil && toFile && !output.OnlySolutions(f.format): // which says it anyway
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
		setup.Width = f.width()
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
