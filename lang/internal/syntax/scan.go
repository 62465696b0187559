package syntax

import (
	"bytes"
	"strconv"
	"unicode"
	"unicode/utf8"
)

// scanner cuts text into tokens. It never fails and never allocates for
// unescaped text: what is not a token of the language is an invalid token.
type scanner struct {
	text []byte
	at   int
}

// next returns the next token that is not a comment.
func (s *scanner) next() token {
	for {
		if t := s.nextOrComment(); t.kind != comment {
			return t
		}
	}
}

func (s *scanner) nextOrComment() token {
	s.skipSpace()
	start := s.at
	if start == len(s.text) {
		return token{endOfFile, start, start}
	}
	var found kind
	switch c := s.text[start]; {
	case c == '(', c == ')', c == ',', c == ';', c == '{', c == '}', c == '+', c == '@':
		s.at++
		found = kind(c)
	case isDigit(c):
		found = s.number()
	case isWordByte(c):
		found = s.word()
	case c >= utf8.RuneSelf:
		found = s.beyondASCII()
	default:
		found = s.mark(c)
	}
	return token{found, start, s.at}
}

func (s *scanner) skipSpace() {
	for s.at < len(s.text) {
		switch c := s.text[s.at]; {
		case c == ' ', c >= '\t' && c <= '\r':
			s.at++
		case c < utf8.RuneSelf:
			return
		default:
			r, size := utf8.DecodeRune(s.text[s.at:])
			if !unicode.IsSpace(r) {
				return
			}
			s.at += size
		}
	}
}

func (s *scanner) peek(ahead int) byte {
	if s.at+ahead < len(s.text) {
		return s.text[s.at+ahead]
	}
	return 0
}

// accept steps over c if it comes next.
func (s *scanner) accept(c byte) bool {
	if s.peek(0) != c {
		return false
	}
	s.at++
	return true
}

func isDigit(c byte) bool { return c-'0' < 10 }

func isWordByte(c byte) bool { return (c|0x20)-'a' < 26 || isDigit(c) || c == '_' }

func (s *scanner) skipWord() {
	for s.at < len(s.text) {
		c := s.text[s.at]
		if isWordByte(c) {
			s.at++
			continue
		}
		if c < utf8.RuneSelf {
			return
		}
		r, size := utf8.DecodeRune(s.text[s.at:])
		if !unicode.IsLetter(r) && !unicode.IsMark(r) && !unicode.IsDigit(r) {
			return
		}
		s.at += size
	}
}

func (s *scanner) skipLine() {
	if length := bytes.IndexByte(s.text[s.at:], '\n'); length >= 0 {
		s.at += length
	} else {
		s.at = len(s.text)
	}
}

func (s *scanner) word() kind {
	start := s.at
	s.skipWord()
	word := s.text[start:s.at]
	first, _ := utf8.DecodeRune(word)
	switch {
	case first == '_' && len(word) > 1:
		return invalid
	case first == '_', unicode.IsUpper(first):
		return variable
	case string(word) == "not":
		return not
	case string(word) == "mod":
		return mod
	}
	return name
}

func (s *scanner) beyondASCII() kind {
	r, size := utf8.DecodeRune(s.text[s.at:])
	if unicode.IsLetter(r) {
		return s.word()
	}
	s.at += size
	if isForeignQuote(r) {
		s.skipForeignQuotation()
	}
	return invalid
}

// skipForeignQuotation takes in the text up to a closing quote on the same
// line, so that one quotation gets one message.
func (s *scanner) skipForeignQuotation() {
	const longest = 200
	rest := s.text[s.at:min(s.at+longest, len(s.text))]
	end := bytes.IndexFunc(rest, func(r rune) bool { return isForeignQuote(r) || r == '"' || r == '\n' })
	if end >= 0 && rest[end] != '\n' {
		_, size := utf8.DecodeRune(rest[end:])
		s.at += end + size
	}
}

func (s *scanner) mark(c byte) kind {
	s.at++
	switch c {
	case '.':
		return s.either('.', dots, '.')
	case '-':
		return s.either('>', arrow, '-')
	case ':':
		return s.either('-', neck, ':')
	case '|':
		return s.either('|', invalid, '|')
	case '*':
		return s.either('*', invalid, '*')
	case '!':
		return s.either('=', relation, invalid)
	case '&':
		s.accept('&')
	case '=', '<', '>':
		return s.relation(c)
	case '%':
		return s.comment()
	case '/':
		return s.slash()
	case '#':
		return s.hash()
	case '"':
		return s.quoted()
	case '\'', '`':
		if s.at < 2 || !isWordByte(s.text[s.at-2]) {
			s.skipForeignQuotation()
		}
	}
	return invalid
}

func (s *scanner) either(second byte, pair, single kind) kind {
	if s.accept(second) {
		return pair
	}
	return single
}

func (s *scanner) relation(first byte) kind {
	if first != '>' && s.accept('>') || first == '=' && s.accept('<') {
		return invalid
	}
	s.accept('=')
	return relation
}

func (s *scanner) comment() kind {
	if !s.accept('*') {
		s.skipLine()
		return comment
	}
	if !s.skipPast("*%") {
		return invalid
	}
	return comment
}

// skipPast moves past the closer, or to the end of the text if there is none.
func (s *scanner) skipPast(closer string) bool {
	_, rest, found := bytes.Cut(s.text[s.at:], []byte(closer))
	s.at = len(s.text) - len(rest)
	return found
}

// slash takes a comment of another language as one invalid token.
func (s *scanner) slash() kind {
	switch {
	case s.accept('/'):
		s.skipLine()
	case s.accept('*'):
		s.skipPast("*/")
	default:
		return s.either('=', invalid, '/')
	}
	return invalid
}

func (s *scanner) hash() kind {
	start := s.at - 1
	if isDigit(s.peek(0)) || s.peek(0) == '-' && isDigit(s.peek(1)) {
		return s.temporal()
	}
	s.skipWord()
	if s.at == start+1 {
		s.skipLine()
	}
	if k, known := hashWords[string(s.text[start:s.at])]; known {
		return k
	}
	return invalid
}

func (s *scanner) quoted() kind {
	start, escaped := s.at-1, false
	for s.at < len(s.text) && s.text[s.at] != '\n' {
		c := s.text[s.at]
		s.at++
		switch {
		case c == '\\' && s.peek(0) != '\n' && s.at < len(s.text):
			escaped = true
			s.at++
		case c == '"' && !escaped:
			return quoted
		case c == '"':
			if _, err := strconv.Unquote(string(s.text[start:s.at])); err != nil {
				return invalid
			}
			return quoted
		}
	}
	return invalid
}

// unquote returns the symbol that a token of kind quoted spells.
func unquote(text []byte) []byte {
	if bytes.IndexByte(text, '\\') < 0 {
		return text[1 : len(text)-1]
	}
	symbol, _ := strconv.Unquote(string(text)) // the scanner has checked the escapes
	return []byte(symbol)
}
