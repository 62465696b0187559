package output

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/plcc"
)

// Printer writes one answer. Each call reaches the writer before it returns.
type Printer interface {
	// Improvement announces an objective better than all before it.
	Improvement(objective int64) error
	Solution(Model) error
	Finish(*Summary) error
}

// Setup is what a printer knows before the first solution.
type Setup struct {
	Names   *ground.Names // may be nil
	Sense   plcc.Sense
	Several bool // more than one solution may come
	Ranked  bool // their objectives may differ
	Stats   bool
	Width   int               // of a grid, in characters
	Remark  func(line string) // for what the format itself has no place for
}

var formats = []struct {
	name string
	open func(page) Printer
}{
	{"text", func(p page) Printer { return &textPrinter{page: p} }},
	{"json", func(p page) Printer { return &jsonPrinter{page: p} }},
	{"csv", newCSVPrinter},
	{"grid", newGridPrinter},
	{"xlsx", newWorkbookPrinter},
	{"ics", newCalendarPrinter},
	{"dimacs", func(p page) Printer { return &dimacsPrinter{page: p} }},
	{CSVGrid, newCSVGridPrinter},
}

// CSVGrid is the format of a grid that goes to a CSV file. No flag names it.
const CSVGrid = "csv grid"

// OnlySolutions reports whether a format has nothing to say without a solution.
// Its verdict goes to Setup.Remark.
func OnlySolutions(format string) bool {
	return slices.Contains([]string{"csv", "xlsx", "ics", CSVGrid}, format)
}

// Formats lists the formats, the default first.
func Formats() []string {
	names := make([]string, len(formats))
	for i, format := range formats {
		names[i] = format.name
	}
	return names[:len(names)-1]
}

// New returns the printer of one of Formats.
func New(format string, w io.Writer, setup Setup) Printer {
	chosen := formats[0]
	for _, known := range formats {
		if known.name == format {
			chosen = known
		}
	}
	return chosen.open(page{Setup: setup, out: bufio.NewWriterSize(w, 1<<16)})
}

// page is what the printers share.
type page struct {
	Setup
	out     *bufio.Writer
	printed int64
}

func (*page) Improvement(int64) error { return nil }

// comments writes lines behind a comment mark.
func (p *page) comments(mark string, lines ...string) {
	for _, line := range lines {
		p.out.WriteString(commented(mark, line))
	}
}

// announce numbers a solution, if several may come.
func (p *page) announce(model Model) {
	if p.printed++; p.Several {
		p.comments("%", fmt.Sprint("solution ", p.printed))
	}
	if p.Ranked {
		p.comments("%", "objective "+byRank(model.Objective, model.Objectives))
	}
}

// remark says the closing lines beside a format that has no place for them.
func (p *page) remark(s *Summary) {
	for _, line := range p.closing(s) {
		p.Remark(line)
	}
}
