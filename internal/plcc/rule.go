package plcc

import "fmt"

// Rule is the place that a run of clauses came from.
type Rule struct {
	File      string
	Line, Col int    // from 1; 0 when unknown
	Text      string // the statement as written; empty for a ground file
	Via       string // for a schema's rule, the place of its apply statement
	Label     string // the comment directly above the statement
	Rank      int64  // of its costs; a statement with several ranks is a rule for each
}

// Place returns file:line:col, or as much of it as is known.
func (r Rule) Place() string {
	switch {
	case r.Line == 0:
		return r.File
	case r.Col == 0:
		return fmt.Sprintf("%s:%d", r.File, r.Line)
	}
	return fmt.Sprintf("%s:%d:%d", r.File, r.Line, r.Col)
}

// RuleError says that one rule keeps a back end or a format from taking a theory.
type RuleError struct {
	Rule    Rule
	Message string
	Hint    string // what would work instead
}

// Error returns the message, after the rule's place if it has one.
func (e *RuleError) Error() string {
	if place := e.Rule.Place(); place != "" {
		return place + ": " + e.Message
	}
	return e.Message
}
