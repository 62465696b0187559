package format

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"unicode/utf8"

	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

// end is what a scanner sees past the last byte.
const end = -1

// scanner walks over a file's bytes.
type scanner struct {
	file *source.File
	text []byte
	pos  int
	// Lines are counted only on demand: lines of them end before counted.
	lines, counted int
}

func isDigit(c byte) bool { return c-'0' <= 9 }

func isSpace(c byte) bool { return c == ' ' || c-'\t' <= '\r'-'\t' }

// isBreak reports whether c may follow a number.
func isBreak(c byte) bool {
	return isSpace(c) || c == ',' || c == '{' || c == '}' || c == ';' || c == '*'
}

// next skips white space and returns the byte after it.
func (s *scanner) next() int {
	for ; s.pos < len(s.text); s.pos++ {
		if c := s.text[s.pos]; !isSpace(c) {
			return int(c)
		}
	}
	return end
}

// nextInLine is like next, but stops at the end of the line.
func (s *scanner) nextInLine() int {
	for ; s.pos < len(s.text); s.pos++ {
		if c := s.text[s.pos]; c == '\n' || !isSpace(c) {
			return int(c)
		}
	}
	return end
}

func (s *scanner) atLineEnd() bool {
	c := s.nextInLine()
	return c == '\n' || c == end
}

// restOfLine moves to the end of the line and returns what it passed.
func (s *scanner) restOfLine() []byte {
	rest, _, _ := bytes.Cut(s.text[s.pos:], []byte("\n"))
	s.pos += len(rest)
	return rest
}

// accept moves past the given text if it comes next.
func (s *scanner) accept(text string) bool {
	found := bytes.HasPrefix(s.text[s.pos:], []byte(text))
	if found {
		s.pos += len(text)
	}
	return found
}

// lineOf returns the line of an offset, which must not be before the last one asked for.
func (s *scanner) lineOf(offset int) int {
	s.lines += bytes.Count(s.text[s.counted:offset], []byte("\n"))
	s.counted = offset
	return s.lines + 1
}

// integer reads a whole number. What says what was expected, for the error.
func (s *scanner) integer(what string) (int64, error) {
	start := s.pos
	negative := s.pos < len(s.text) && s.text[s.pos] == '-'
	if negative || s.pos < len(s.text) && s.text[s.pos] == '+' {
		s.pos++
	}
	value, ok := s.digits()
	switch {
	case !ok || s.pos < len(s.text) && !isBreak(s.text[s.pos]):
		return 0, s.expected(start, what)
	case value > math.MaxInt64:
		return 0, s.wordAt(start).Error("this number does not fit in 64 bits")
	case negative:
		return -int64(value), nil
	}
	return int64(value), nil
}

// digits reads a run of digits. A value past an int64 stays past it.
func (s *scanner) digits() (value uint64, found bool) {
	text, pos := s.text, s.pos
	for ; pos < len(text) && isDigit(text[pos]); pos++ {
		value = min(value, math.MaxInt64/10+1)*10 + uint64(text[pos]-'0')
	}
	found, s.pos = pos > s.pos, pos
	return value, found
}

// natural reads a number that is not negative, on the current line.
func (s *scanner) natural(what string) (int64, error) {
	if s.nextInLine() == '-' {
		return 0, s.expected(s.pos, what)
	}
	return s.integer(what)
}

// wordAt returns the text from an offset to the next space, cut short if long.
func (s *scanner) wordAt(start int) source.Span {
	const longest = 40
	stop := start
	for stop < len(s.text) && !isSpace(s.text[stop]) && stop-start < longest {
		_, width := utf8.DecodeRune(s.text[stop:])
		stop += width
	}
	return s.file.Span(start, stop)
}

// endBefore returns the end of the last word before an offset.
func (s *scanner) endBefore(offset int) source.Span {
	stop := len(bytes.TrimRight(s.text[:offset], " \t\r\n"))
	return s.file.Span(stop, stop)
}

// lastWord is the place to report that the file ends too soon.
func (s *scanner) lastWord() source.Span { return s.endBefore(len(s.text)) }

func (s *scanner) expected(start int, what string) source.Diagnostic {
	word := s.wordAt(start)
	switch {
	case start == len(s.text):
		return s.lastWord().Error(fmt.Sprintf("expected %s, found the end of the file", what)).WithHint(cutOffHint)
	case word.Text() == "":
		return word.Error(fmt.Sprintf("expected %s, found the end of the line", what))
	}
	return word.Error(fmt.Sprintf("expected %s, found %q", what, word.Text()))
}

const cutOffHint = "the file may be cut off"

// shortNumber reads up to seven digits at once, and returns the offset after
// them, which is inside the text. For more digits, or near the end of the text,
// it reads nothing.
func shortNumber(text []byte, pos int) (value plcc.Lit, next int) {
	if pos+8 > len(text) {
		return 0, pos
	}
	word := binary.LittleEndian.Uint64(text[pos:]) ^ 0x30303030_30303030
	// A byte's top bit is set if it is above 9; a carry spoils only later bytes.
	width := bits.TrailingZeros64((word+0x76767676_76767676|word)&0x80808080_80808080) >> 3 & 7
	word <<= 64 - 8*uint(width)
	word = word * (10<<8 + 1) >> 8 & 0x00ff_00ff_00ff_00ff
	word = word * (100<<16 + 1) >> 16 & 0x0000ffff_0000ffff
	return plcc.Lit(word * (10000<<32 + 1) >> 32), pos + width
}
