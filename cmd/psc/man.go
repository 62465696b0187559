package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/psc-lang/psc/cmd/psc/internal/manpage"
	"github.com/psc-lang/psc/internal/source"
)

// manCommand is for those who package psc.
func manCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "man FOLDER",
		Short:   "Write the manual pages of psc and its commands",
		Example: "  psc man ~/.local/share/man/man1",
		Hidden:  true,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return source.Diagnostic{Message: "name one folder for the pages", Hint: "for example: psc man ~/.local/share/man/man1"}
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			date, err := sourceDate()
			if err != nil {
				return err
			}
			if err := os.MkdirAll(args[0], 0o777); err != nil {
				return err
			}
			for _, page := range manpage.Pages(cmd.Root(), date, manSections()...) {
				err := writeTo(cmd.Context(), cmd, filepath.Join(args[0], page.File), func(w io.Writer) error {
					_, err := io.WriteString(w, page.Roff)
					return err
				})
				if err != nil {
					return err
				}
			}
			return nil
		},
	}
}

// sourceDate is today, unless a reproducible build names its date.
func sourceDate() (time.Time, error) {
	text := os.Getenv("SOURCE_DATE_EPOCH")
	if text == "" {
		return time.Now(), nil
	}
	seconds, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return time.Time{}, fmt.Errorf("SOURCE_DATE_EPOCH must be a number of seconds, not %q", text)
	}
	return time.Unix(seconds, 0).UTC(), nil
}

func manSections() []manpage.Section {
	return []manpage.Section{
		{Title: "EXIT STATUS", Text: fmt.Sprintf(`  0  a solution was found, or the command did its job
  %d  an error in the input or the call
  %d  no solution exists
  %d  nothing was found within the limits`, exitError, exitUnsatisfiable, exitUnknown)},
		{Title: "ENVIRONMENT", Text: `  NO_COLOR  if set, turns colour off
  COLUMNS   the width of grids that do not go to a terminal`},
		{Title: "FILES", Text: `The manual, with the language and a tutorial, is the folder docs of the archive.
The Debian package has it in /usr/share/doc/psc/docs. Start with tutorial.md.`},
	}
}
