// Package manpage writes the help of cobra commands as manual pages, in roff.
//
// Cobra's own generator reads help as Markdown, which runs its aligned lists
// together, and it would add a Markdown parser to the start of every run.
package manpage

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Section is a part of a page that no command's help has. Its text is laid out as help is.
type Section struct{ Title, Text string }

// Page is a manual page of section 1.
type Page struct{ File, Roff string }

// Pages returns the page of root, which ends with the extra sections, and one for each of its commands.
func Pages(root *cobra.Command, date time.Time, extra ...Section) []Page {
	commands := listed(root)
	pages := []Page{page(root, date, extra, commands)}
	for _, command := range commands {
		pages = append(pages, page(command, date, nil, []*cobra.Command{root}))
	}
	return pages
}

func listed(parent *cobra.Command) []*cobra.Command {
	var commands []*cobra.Command
	for _, command := range parent.Commands() {
		if command.IsAvailableCommand() {
			commands = append(commands, command)
		}
	}
	return commands
}

func pageName(command *cobra.Command) string {
	return strings.ReplaceAll(command.CommandPath(), " ", "-")
}

func page(command *cobra.Command, date time.Time, extra []Section, seeAlso []*cobra.Command) Page {
	command.InitDefaultHelpFlag()
	command.InitDefaultVersionFlag()
	name, path, root := pageName(command), command.CommandPath(), command.Root()
	description, exitStatus, _ := strings.Cut(cmp.Or(command.Long, command.Short+"."), "\n\nExit status: ")
	arguments := strings.TrimPrefix(command.UseLine(), path)
	if !command.Runnable() {
		arguments = " COMMAND ..."
	}

	var r roff
	r.linef(`.TH %s 1 %s "%s %s" "User Commands"`, escape(strings.ToUpper(name)), date.Format(time.DateOnly), root.Name(), escape(root.Version))
	r.linef(".nr HY 0\n.nh\n.ad l") // a hyphenated flag could not be searched for
	r.linef(".SH NAME\n%s \\- %s", escape(name), escape(command.Short))
	r.linef(".SH SYNOPSIS\n%s%s", bold(path), escape(arguments))
	r.section(Section{"DESCRIPTION", description})
	if command.HasAvailableSubCommands() {
		r.linef(".SH COMMANDS")
		for _, child := range listed(command) {
			r.item(bold(child.Name()), child.Short)
		}
	}
	r.linef(".SH OPTIONS")
	command.Flags().VisitAll(r.flag)
	r.section(Section{"EXIT STATUS", exitStatus})
	r.section(Section{"EXAMPLES", command.Example})
	for _, section := range extra {
		r.section(section)
	}
	var references []string
	for _, other := range seeAlso {
		references = append(references, bold(pageName(other))+"(1)")
	}
	r.linef(".SH SEE ALSO\n%s", strings.Join(references, ",\n"))
	return Page{name + ".1", r.String()}
}

type roff struct{ strings.Builder }

func (r *roff) linef(format string, args ...any) { r.WriteString(fmt.Sprintf(format, args...) + "\n") }

func (r *roff) item(tag, text string) { r.linef(".TP\n%s\n%s", tag, escape(text)) }

// section fills the text's paragraphs, but leaves its indented lines as they are.
func (r *roff) section(s Section) {
	if s.Text == "" {
		return
	}
	r.linef(".SH %s", s.Title)
	for i, paragraph := range strings.Split(strings.Trim(s.Text, "\n"), "\n\n") {
		if i > 0 {
			r.linef(".PP")
		}
		prose, indented, hasIndented := strings.Cut("\n"+paragraph, "\n  ")
		if prose != "" {
			r.linef("%s", escape(prose[1:]))
		}
		if hasIndented {
			r.linef(".EX\n%s\n.EE", escape("  "+indented))
		}
	}
}

func (r *roff) flag(flag *pflag.Flag) {
	if flag.Hidden {
		return
	}
	tag := bold("--" + flag.Name)
	if flag.Shorthand != "" {
		tag = bold("-"+flag.Shorthand) + ", " + tag
	}
	value, usage := pflag.UnquoteUsage(flag)
	if value != "" {
		tag += ` \fI` + escape(value) + `\fR`
	}
	switch flag.DefValue {
	case "", "0", "false", "[]":
	default:
		usage += " (default " + flag.DefValue + ")"
	}
	r.item(tag, usage)
}

func bold(text string) string { return `\fB` + escape(text) + `\fR` }

// escape keeps text from being read as a request, and its ASCII from being
// typeset as other characters, so that a command can be copied from the page.
func escape(text string) string {
	escaped := strings.NewReplacer(
		`\`, `\e`, "-", `\-`, "'", `\(aq`, `"`, `\(dq`, "`", `\(ga`, "^", `\(ha`, "~", `\(ti`, "\n.", "\n\\&.",
	).Replace("\n" + text)
	return escaped[1:]
}
