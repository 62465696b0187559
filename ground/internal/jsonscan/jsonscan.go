// Package jsonscan walks the tokens of a JSON text (RFC 8259) in place. Unlike
// encoding/json it gives each token's offset, and refuses a key that is given twice.
package jsonscan

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

// ErrDuplicateKey is the cause of an Error at a key that its object already has.
var ErrDuplicateKey = errors.New("this key is given twice")

// Error is a fault at an offset. Its cause is io.ErrUnexpectedEOF if the text ends too early.
type Error struct {
	Offset int
	Cause  error
}

func (e *Error) Error() string { return e.Cause.Error() }
func (e *Error) Unwrap() error { return e.Cause }

const (
	maxDepth = 10_000
	fewKeys  = 16 // up to here, a search of an object's keys beats a map
)

// Scanner reads one JSON value from UTF-8 text. It stays at its first fault.
type Scanner struct {
	text []byte
	pos  int
	open []container
	keys [][]byte // of the open objects
}

type container struct {
	closer   byte
	items    int // an object's keys and values both count
	firstKey int
	manyKeys map[string]bool
}

// New returns a scanner at the start of text.
func New(text []byte) *Scanner { return &Scanner{text: text} }

// Offset is the end of the last token.
func (s *Scanner) Offset() int { return s.pos }

// Peek returns the first byte of the next token, or 0 at a fault.
func (s *Scanner) Peek() byte {
	if start, err := s.next(); err == nil {
		return s.text[start]
	}
	return 0
}

// Value moves past the next key or value, however deep, and returns its text.
func (s *Scanner) Value() ([]byte, error) {
	start, err := s.next()
	if err == nil && isCloser(s.text[start]) {
		err = s.unexpected(start, "a value")
	}
	for depth := len(s.open); err == nil; {
		err = s.Token()
		if err == nil && len(s.open) == depth {
			return s.text[start:s.pos], nil
		}
	}
	return nil, err
}

// Token moves past a bracket, a brace, a key or a plain value.
func (s *Scanner) Token() error {
	start, err := s.next()
	if err != nil {
		return err
	}
	var inside *container
	if len(s.open) > 0 {
		inside = &s.open[len(s.open)-1]
	}
	c, end := s.text[start], start+1
	isKey := inside != nil && inside.closer == '}' && inside.items%2 == 0
	switch {
	case inside != nil && c == inside.closer:
		s.pos, s.keys, s.open = end, s.keys[:inside.firstKey], s.open[:len(s.open)-1]
		return nil
	case c == '"':
		end, err = s.endOfString(start)
	case isKey:
		err = s.unexpected(start, "a key in quotes")
	case c != '[' && c != '{':
		end, err = s.endOfWord(start)
	case len(s.open) == maxDepth:
		err = &Error{start, errors.New("the values are nested too deeply")}
	}
	if err == nil && isKey && !s.addKey(inside, s.text[start:end]) {
		err = &Error{start, ErrDuplicateKey}
	}
	if err != nil {
		return err
	}
	s.pos = end
	if inside != nil {
		inside.items++
	}
	if i := strings.IndexByte("[{", c); i >= 0 {
		s.open = append(s.open, container{closer: "]}"[i], firstKey: len(s.keys)})
	}
	return nil
}

// next returns where the next token starts, behind its comma or colon.
func (s *Scanner) next() (int, error) {
	pos := s.skipSpace(s.pos)
	if pos == len(s.text) {
		return 0, s.unexpected(pos, "")
	}
	if len(s.open) == 0 {
		return pos, nil
	}
	inside, separator := &s.open[len(s.open)-1], byte(',')
	if inside.closer == '}' && inside.items%2 == 1 {
		separator = ':'
	} else if inside.items == 0 || s.text[pos] == inside.closer {
		return pos, nil
	}
	if s.text[pos] != separator {
		return 0, s.unexpected(pos, fmt.Sprintf("%q", separator))
	}
	after := s.skipSpace(pos + 1)
	switch {
	case after < len(s.text) && !isCloser(s.text[after]):
		return after, nil
	case after < len(s.text) && separator == ',':
		return 0, &Error{pos, errors.New("nothing follows this comma")}
	}
	return 0, s.unexpected(after, "a value")
}

func isCloser(c byte) bool { return c == ']' || c == '}' }

func (s *Scanner) skipSpace(pos int) int {
	for pos < len(s.text) && (s.text[pos] == ' ' || s.text[pos] == '\n' || s.text[pos] == '\t' || s.text[pos] == '\r') {
		pos++
	}
	return pos
}

func (s *Scanner) unexpected(pos int, wanted string) error {
	if pos >= len(s.text) {
		return &Error{len(s.text), io.ErrUnexpectedEOF}
	}
	c, _ := utf8.DecodeRune(s.text[pos:])
	return &Error{pos, fmt.Errorf("expected %s, not %q", wanted, c)}
}

func (s *Scanner) endOfString(start int) (int, error) {
	for pos := start + 1; pos < len(s.text); pos++ {
		switch c := s.text[pos]; {
		case c == '\\':
			pos++
		case c < ' ':
			return 0, s.unexpected(pos, "the closing quote")
		case c == '"':
			if _, err := Unquote(s.text[start : pos+1]); err != nil {
				return 0, &Error{start, err}
			}
			return pos + 1, nil
		}
	}
	return 0, s.unexpected(len(s.text), "")
}

// endOfWord finds the end of a number, true, false or null.
func (s *Scanner) endOfWord(start int) (int, error) {
	end := start
	for end < len(s.text) && '0' <= s.text[end] && s.text[end] <= '9' {
		end++
	}
	digits := end - start
	for end < len(s.text) && inWord(s.text[end]) {
		end++
	}
	switch word := s.text[start:end]; {
	case len(word) == 0:
		return 0, s.unexpected(start, "a value")
	case len(word) == digits && word[0] != '0', json.Valid(word):
		return end, nil
	case end == len(s.text) && len(s.open) > 0:
		return 0, s.unexpected(end, "")
	default:
		return 0, &Error{start, fmt.Errorf("expected a value, not %.40q", word)}
	}
}

func inWord(c byte) bool {
	return '0' <= c && c <= '9' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || c == '-' || c == '+' || c == '.'
}

// addKey reports whether a key is new to the object.
func (s *Scanner) addKey(object *container, quoted []byte) bool {
	key, _ := Unquote(quoted) // endOfString has checked it
	first := s.keys[object.firstKey:]
	if object.manyKeys[string(key)] || slices.ContainsFunc(first, func(other []byte) bool { return bytes.Equal(other, key) }) {
		return false
	}
	switch {
	case len(first) < fewKeys:
		s.keys = append(s.keys, key)
	case object.manyKeys == nil:
		object.manyKeys = map[string]bool{string(key): true}
	default:
		object.manyKeys[string(key)] = true
	}
	return true
}

// Unquote returns the text of a string token, which may share its memory.
func Unquote(quoted []byte) ([]byte, error) {
	if len(quoted) >= 2 && bytes.IndexByte(quoted, '\\') < 0 {
		return quoted[1 : len(quoted)-1], nil
	}
	var text string
	if err := json.Unmarshal(quoted, &text); err != nil {
		return nil, errors.New(`this string has an unknown escape; a backslash is written \\`)
	}
	// encoding/json turns half a surrogate pair into U+FFFD, which would make different names equal.
	if lost := strings.Count(text, "\ufffd"); lost > 0 && lost > bytes.Count(quoted, []byte("\ufffd"))+bytes.Count(bytes.ToLower(quoted), []byte(`\ufffd`)) {
		return nil, errors.New("this string has half a surrogate pair")
	}
	return []byte(text), nil
}
