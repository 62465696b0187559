package output

import (
	"bufio"
	"io"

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
	Stats   bool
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
	{"dimacs", func(p page) Printer { return &dimacsPrinter{page: p} }},
}

// Formats lists the formats, the default first.
func Formats() []string {
	names := make([]string, len(formats))
	for i, format := range formats {
		names[i] = format.name
	}
	return names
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
