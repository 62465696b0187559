package output

import (
	"strings"
)

// textPrinter writes facts and comments, so that a solution is a valid input.
type textPrinter struct{ page }

func (p *textPrinter) Solution(model Model) error {
	p.announce(model)
	p.facts(model.Atoms)
	return p.out.Flush()
}

func (p *textPrinter) facts(atoms Atoms) {
	for _, relation := range atoms {
		for _, row := range relation.Rows {
			p.out.Write(append(p.Names.AppendAtom(p.out.AvailableBuffer(), relation.Name, row), ".\n"...))
		}
	}
}

func (p *textPrinter) Finish(s *Summary) error {
	if s.Nearest != nil {
		p.comments("%", "NOT A SOLUTION: this is the nearest miss")
		p.facts(s.Nearest.Atoms)
	}
	p.comments("%", p.closing(s)...)
	return p.out.Flush()
}

// closing returns the lines that follow the solutions.
func (p *page) closing(s *Summary) []string {
	var lines []string
	if s.Nearest != nil {
		lines = append([]string{"the nearest miss breaks:"}, InstanceLines(s.Nearest.Broken, false)...)
	}
	if s.Changes != nil {
		lines = append(lines, s.Changes.Lines(p.Names)...)
	}
	if s.Relaxed != nil && len(s.Relaxed.Broken) > 0 {
		lines = append(append(lines, "this plan gives up:"), InstanceLines(s.Relaxed.Broken, true)...)
	}
	lines = append(lines, s.Verdict())
	if p.Stats {
		lines = append(lines, s.statLines()...)
	}
	return lines
}

// commented keeps every line of the text a comment, whatever a file is called.
func commented(mark, text string) string {
	text = mark + " " + strings.NewReplacer("\n", "\n"+mark+" ", "\r", " ").Replace(text)
	return strings.TrimRight(text, " ") + "\n"
}
