package data

import (
	"bytes"

	"github.com/psc-lang/psc/internal/source"
)

// blanks is the delimiter that stands for any run of spaces and tabs.
const blanks = ' '

// scanner splits delimited text into rows. Unlike encoding/csv it allows
// padding around quotes, knows each cell's place and allocates nothing for a row.
type scanner struct {
	scanned   *source.File
	delimiter byte
	comments  bool // skip the lines that start with # or %
	pos       int
	row       row // valid until the next call of next
}

// next moves to the next row that is not empty.
func (s *scanner) next() bool {
	text := s.scanned.Text
	for s.pos < len(text) {
		start := s.pos
		s.skipPadding()
		if s.comments && s.pos < len(text) && isComment(text[s.pos:]) {
			s.pos = lineEnd(text, s.pos) + 1
			continue
		}
		s.row.cells, s.row.problem = s.row.cells[:0], source.Span{}
		for s.scanCell() {
			if s.delimiter != blanks {
				s.pos++
			}
		}
		s.row.at = s.scanned.Span(start, s.pos)
		s.pos++
		if s.row.width() > 0 || s.row.broken() {
			return true
		}
	}
	return false
}

func (s *scanner) nextRow() *row {
	if !s.next() {
		return nil
	}
	return &s.row
}

func (s *scanner) fork() cursor {
	forked := *s
	forked.row.cells = nil
	return &forked
}

// scanCell adds one cell to the row, and reports whether another follows.
func (s *scanner) scanCell() bool {
	text := s.scanned.Text
	s.skipPadding()
	start := s.pos
	var content []byte
	closed := true
	if start < len(text) && text[start] == '"' {
		content, closed = s.scanQuoted()
	} else {
		end := start
		for end < len(text) && !s.endsCell(text[end]) {
			end++
		}
		s.pos, content = end, text[start:end]
	}
	end := s.pos
	for end > start && isBlank(text[end-1]) {
		end--
	}
	s.row.cells = append(s.row.cells, cell{text: bytes.TrimSpace(content), at: s.scanned.Span(start, end)})
	if s.delimiter != blanks {
		s.skipPadding()
	}
	if !closed || s.pos < len(text) && !s.endsCell(text[s.pos]) {
		s.pos = lineEnd(text, start)
		s.row.problem = s.scanned.Span(start, s.pos)
		return false
	}
	s.skipPadding()
	return s.pos < len(text) && text[s.pos] != '\n'
}

func (s *scanner) scanQuoted() (content []byte, closed bool) {
	text, start := s.scanned.Text, s.pos+1
	doubled := false
	for pos := start; ; pos += 2 {
		length := bytes.IndexByte(text[pos:], '"')
		if length < 0 {
			return nil, false
		}
		pos += length
		if pos+1 < len(text) && text[pos+1] == '"' {
			doubled = true
			continue
		}
		s.pos, content = pos+1, text[start:pos]
		if doubled {
			content = bytes.ReplaceAll(content, []byte(`""`), []byte(`"`))
		}
		return content, true
	}
}

func (s *scanner) endsCell(c byte) bool {
	return c == '\n' || c == s.delimiter || c == '\t' && s.delimiter == blanks
}

func (s *scanner) skipPadding() {
	for text := s.scanned.Text; s.pos < len(text) && (text[s.pos] == ' ' || text[s.pos] == '\t' && s.delimiter != '\t'); {
		s.pos++
	}
}

// wellQuoted reports whether a row's quotes are in order, and says so if not.
func (r *reader) wellQuoted(w row) bool {
	if w.broken() {
		r.report(w.problem.Error("the quotes of this cell are not closed at its end").
			WithHint(`put the whole cell in quotes, and write a quote inside it as ""`))
	}
	return !w.broken()
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

func skipBlanks(text []byte, pos int) int {
	for pos < len(text) && isBlank(text[pos]) {
		pos++
	}
	return pos
}

// lineEnd returns the offset of the line feed at or after pos, or of the text's end.
func lineEnd(text []byte, pos int) int {
	if length := bytes.IndexByte(text[pos:], '\n'); length >= 0 {
		return pos + length
	}
	return len(text)
}
