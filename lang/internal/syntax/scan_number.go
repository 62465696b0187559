package syntax

import (
	"fmt"
	"math"

	"github.com/psc-lang/psc/internal/ir"
)

func (s *scanner) skipDigits() {
	for isDigit(s.peek(0)) {
		s.at++
	}
}

// acceptPart steps over the separator and the digits after it, if they come next.
func (s *scanner) acceptPart(separator byte) bool {
	if s.peek(0) != separator || !isDigit(s.peek(1)) {
		return false
	}
	s.at++
	s.skipDigits()
	return true
}

func (s *scanner) number() kind {
	start, found := s.at, number
	s.skipDigits()
	if s.text[start] == '0' && s.at > start+1 {
		found = invalid
	}
	if s.acceptPart('.') && found == number {
		found = decimal
	}
	end := s.at
	s.acceptPart('.') // as in 24.02.2027
	s.skipWord()
	if s.at > end {
		return invalid
	}
	return found
}

// temporal takes what has the shape of a date, a time or both; scalar finds out whether it is one.
func (s *scanner) temporal() kind {
	s.accept('-')
	s.skipDigits()
	if s.peek(0) != ':' {
		for _, separator := range []byte("--T") {
			if !s.acceptPart(separator) {
				return s.endTemporal()
			}
		}
	}
	if s.acceptPart(':') {
		s.acceptPart(':')
	}
	return s.endTemporal()
}

func (s *scanner) endTemporal() kind {
	s.skipWord()
	return temporal
}

// scalar returns the value of a number, a decimal or a temporal. The error is a whole message.
func scalar(k kind, text []byte, negative bool) (ir.Scalar, error) {
	if k == number {
		if n, fits := integer(text, negative); fits {
			return ir.Scalar{N: n}, nil
		}
	}
	literal := string(text)
	if negative {
		literal = "-" + literal
	}
	if k == number {
		return ir.Scalar{}, fmt.Errorf("the number %s overflows 64 bits", clip(literal))
	}
	return ir.ParseLiteral(literal)
}

// integer returns the value of a token of kind number, unless it overflows.
func integer(digits []byte, negative bool) (int64, bool) {
	const mostDigits = 19
	if len(digits) > mostDigits {
		return 0, false
	}
	var size uint64
	for _, digit := range digits {
		size = size*10 + uint64(digit-'0')
	}
	if negative {
		return int64(-size), size <= -math.MinInt64
	}
	return int64(size), size <= math.MaxInt64
}
