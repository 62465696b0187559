package syntax

import (
	"bytes"
	"strings"
)

// noteLabel records the label of the statement at start, which the text from gap precedes.
func (p *parser) noteLabel(gap, start int) {
	const shortestComment = len("%a\n")
	if start-gap < shortestComment && p.label == "" {
		return
	}
	// Statements on one line share the comment above it.
	if gap == 0 || bytes.IndexByte(p.text[gap:start], '\n') >= 0 {
		p.label = commentAbove(p.text[:start], gap)
	}
	if p.label != "" {
		p.file.Labels[start] = p.label
	}
}

// commentAbove returns, as one line, the comments that end text with no blank
// line among or after them. A comment beside the code before gap is none of them.
func commentAbove(text []byte, gap int) string {
	var words []string
	s, ownLine := scanner{text: text, at: gap}, gap == 0
	for {
		end := s.at
		t := s.nextOrComment()
		breaks := bytes.Count(text[end:t.start], []byte("\n"))
		if breaks > 1 {
			words = nil
		}
		if t.kind != comment {
			return strings.Join(words, " ")
		}
		ownLine = ownLine || breaks > 0
		if ownLine {
			words = append(words, strings.Fields(prose(string(text[t.start:t.end])))...)
		}
	}
}

// prose returns a comment without its marks, and without lines that only decorate it.
func prose(comment string) string {
	if block, isBlock := strings.CutPrefix(comment, "%*"); isBlock {
		comment = strings.TrimSuffix(block, "*%")
	}
	return strings.TrimRight(strings.TrimLeft(comment, "%*-= "), "*-= \r")
}
