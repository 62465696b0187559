package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/psc-lang/psc/cmd/psc/internal/terminal"
)

var (
	localLink   = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

func manualPages(t *testing.T) []string {
	pages, err := filepath.Glob("../../docs/*.md")
	must(t, err)
	return append(pages, "../../README.md", "../../CONTRIBUTING.md")
}

// prose returns a page without its code blocks.
func prose(t *testing.T, page string) string {
	text, err := os.ReadFile(page)
	must(t, err)
	return fencedBlock.ReplaceAllString(string(text), "")
}

// anchors names a page's headings as GitHub does.
func anchors(text string) map[string]bool {
	names := map[string]bool{}
	for _, match := range heading.FindAllStringSubmatch(text, -1) {
		base := strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-")
		name := base
		for repeat := 1; names[name]; repeat++ {
			name = fmt.Sprintf("%s-%d", base, repeat)
		}
		names[name] = true
	}
	return names
}

func TestManualLinksResolve(t *testing.T) {
	for _, page := range manualPages(t) {
		for _, link := range localLink.FindAllStringSubmatch(prose(t, page), -1) {
			target, anchor := page, link[2]
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			_, err := os.Stat(target)
			switch {
			case err != nil:
				t.Errorf("%s: %v", page, err)
			case anchor != "" && !anchors(prose(t, target))[anchor]:
				t.Errorf("%s: %s has no heading #%s", page, target, anchor)
			}
		}
	}
}

func TestManualNamesEveryCommandAndFlag(t *testing.T) {
	var manual strings.Builder
	for _, page := range manualPages(t) {
		manual.WriteString(prose(t, page))
	}
	// A word counts where it stands whole in a code span.
	named := func(word string) bool {
		return regexp.MustCompile("`([^`\n]* )?" + regexp.QuoteMeta(word) + "[ =`]").MatchString(manual.String())
	}
	var check func(*cobra.Command)
	check = func(command *cobra.Command) {
		if command.Hidden {
			return
		}
		if !named(command.Name()) {
			t.Errorf("the manual lacks %s", command.CommandPath())
		}
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if !flag.Hidden && (!named("--"+flag.Name) || flag.Shorthand != "" && !named("-"+flag.Shorthand)) {
				t.Errorf("the manual lacks --%s of %s, or its short form", flag.Name, command.CommandPath())
			}
		})
		for _, child := range command.Commands() {
			check(child)
		}
	}
	check(rootCommand(terminal.New(os.Stderr)))
}
