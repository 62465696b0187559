package eval

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

// locator finds the lines and columns of statements. It goes on from the last
// one where it can, since Span.Place reads a whole line, and a generated file
// may have a million facts on one.
type locator struct {
	file              *source.File
	offset, line, col int
}

func (l *locator) rule(s *ir.Statement) plcc.Rule {
	if s.At.File == nil {
		return plcc.Rule{}
	}
	if s.At.File.Cell != nil { // a sheet has no text
		return plcc.Rule{File: strings.TrimSuffix(s.At.Place().Prefix(), ": ")}
	}
	l.moveTo(s.At)
	via := make([]string, len(s.Applied))
	for i, at := range s.Applied {
		via[i] = strings.TrimSuffix(at.Place().Prefix(), ": ")
	}
	return plcc.Rule{File: l.file.Name, Line: l.line, Col: l.col, Text: s.At.Text(), Via: strings.Join(via, " via "), Label: s.Label}
}

func (l *locator) moveTo(at source.Span) {
	const near = 1 << 12
	if at.File != l.file || at.Start < l.offset || at.Start > l.offset+near {
		place := at.Place()
		*l = locator{at.File, at.Start, place.Line, place.Col}
		return
	}
	passed := l.file.Text[l.offset:at.Start]
	if last := bytes.LastIndexByte(passed, '\n'); last >= 0 {
		l.line, l.col, passed = l.line+bytes.Count(passed, []byte("\n")), 1, passed[last+1:]
	}
	l.offset, l.col = at.Start, l.col+utf8.RuneCount(passed)
}
