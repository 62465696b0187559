package syntax

import (
	"fmt"

	"github.com/psc-lang/psc/internal/source"
)

const (
	defaultNesting = 1000
	// highestNesting keeps the grammar's recursion well inside Go's stack limit.
	highestNesting = 20000
)

// NestingLimit returns the limit that holds when a user asks for this one; 0 is the default.
func NestingLimit(asked int) int {
	if asked <= 0 {
		return defaultNesting
	}
	return min(asked, highestNesting)
}

// nesting bounds the depth of a statement's tree from its tokens, before
// anything recurses. A bracket is one level, and so is each operator of a chain.
type nesting struct {
	current level
	outer   []level
	above   int // the levels that the open brackets and their chains hold
}

// level is the inside of one pair of brackets.
type level struct {
	operators int // in the current chain
	operand   int // depth of the current chain's deepest operand
	deepest   int // of the chains before it
}

func (l level) depth() int { return max(l.deepest, l.operators+l.operand) }

// after takes one more token and returns the depth so far.
func (n *nesting) after(k kind) int {
	switch k {
	case '(', '{':
		n.above += 1 + n.current.operators
		n.outer, n.current = append(n.outer, n.current), level{}
	case ')', '}':
		if last := len(n.outer) - 1; last >= 0 {
			inner := n.current.depth()
			n.outer, n.current = n.outer[:last], n.outer[last]
			n.above -= 1 + n.current.operators
			n.current.operand = max(n.current.operand, inner+1)
		}
	case '+', '-', '*', '/', mod, dots:
		n.current.operators++
	}
	if separatesTerms(k) {
		n.current = level{deepest: n.current.depth()}
	}
	return n.above + n.current.depth()
}

func tooDeep(at source.Span, limit int) source.Diagnostic {
	hint := "each bracket and each operator of a chain is one level; add up many values with #sum"
	if limit < highestNesting {
		hint += ", or raise Limits.Nesting"
	}
	return at.Error(fmt.Sprintf("this expression is nested more than %d levels deep", limit)).WithHint(hint)
}
