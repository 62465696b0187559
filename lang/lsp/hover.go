package lsp

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang/internal/check"
)

func (s *server) Hover(_ context.Context, params *protocol.HoverParams) (*protocol.Hover, error) {
	a, offset := s.cursor(params.TextDocumentPositionParams)
	if a == nil {
		return nil, nil
	}
	if use, found := a.useAt(offset); found {
		return &protocol.Hover{Contents: describe(use.Symbol), Range: new(a.rangeOf(use.At.Place()))}, nil
	}
	if statement, unit := a.importAt(offset); unit != nil {
		var schemas []string
		for _, symbol := range a.index.Symbols {
			if symbol.Kind == check.Schema && symbol.At.File == unit.Source {
				schemas = append(schemas, symbol.Statement.Text())
			}
		}
		if len(schemas) > 0 {
			return &protocol.Hover{Contents: markdown(codeBlock(strings.Join(schemas, "\n"))), Range: new(a.rangeOf(statement.At.Place()))}, nil
		}
	}
	return nil, nil
}

// describe shows a symbol's declaration, what it is, and its comment.
func describe(symbol *check.Symbol) *protocol.MarkupContent {
	if symbol.Statement.File == nil {
		return markdown(escape(summary(symbol)))
	}
	return markdown(codeBlock(excerpt(symbol.Statement)), escape(summary(symbol)), escape(commentOn(symbol.Statement)))
}

func summary(symbol *check.Symbol) string {
	name, kind := fmt.Sprintf("%s/%d", symbol.Name, symbol.Arity), ""
	switch symbol.Kind {
	case check.DataPredicate:
		kind = "data: what is not stated is false"
	case check.DecisionPredicate:
		kind = "a decision: the solver chooses its atoms"
	case check.DefinedPredicate:
		kind = "defined over decisions: an atom is true exactly when its rules derive it"
	case check.Function:
		kind = "a function of the data"
	case check.Integer:
		kind = "an integer that the solver chooses"
	case check.Quantity:
		kind = "a quantity: its value follows from the decisions"
	case check.PredicateParameter:
		kind = "a parameter of the schema"
	case check.Constant:
		name, kind = symbol.Name, "a constant"
	case check.Schema:
		name, kind = symbol.Name, "a schema"
	case check.GlobalVariable:
		name, kind = symbol.Name, "a global variable: the statement holds for each of its values"
	case check.LocalVariable:
		name, kind = symbol.Name, "local to these braces"
	}
	return name + " is " + kind + "."
}

func excerpt(statement source.Span) string {
	const longest = 400
	if statement.End-statement.Start <= longest {
		return statement.Text()
	}
	statement.End = statement.Start + longest
	return strings.ToValidUTF8(statement.Text(), "") + " ..."
}

// commentOn returns the comment that ends the statement's line, or else the comment lines just above it.
func commentOn(statement source.Span) string {
	text := statement.File.Text
	after, _, _ := bytes.Cut(text[statement.End:], []byte("\n"))
	if comment, ok := lineComment(after); ok {
		return comment
	}
	lineStart := bytes.LastIndexByte(text[:statement.Start], '\n') + 1
	if len(bytes.TrimSpace(text[lineStart:statement.Start])) > 0 {
		return ""
	}
	var lines []string
	for end := lineStart - 1; end > 0; {
		start := bytes.LastIndexByte(text[:end], '\n') + 1
		comment, ok := lineComment(text[start:end])
		if !ok {
			break
		}
		lines, end = append(lines, comment), start-1
	}
	slices.Reverse(lines)
	return strings.Join(lines, "\n")
}

func lineComment(line []byte) (string, bool) {
	comment, ok := bytes.CutPrefix(bytes.TrimSpace(line), []byte("%"))
	return string(bytes.TrimSpace(bytes.TrimSuffix(bytes.TrimLeft(comment, "%*"), []byte("*%")))), ok
}

func markdown(paragraphs ...string) *protocol.MarkupContent {
	return &protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: strings.TrimSpace(strings.Join(paragraphs, "\n\n"))}
}

func codeBlock(code string) string {
	fence := "```"
	for strings.Contains(code, fence) {
		fence += "`"
	}
	return fence + "psc\n" + code + "\n" + fence
}

// escape keeps the user's text from acting as markup.
func escape(text string) string {
	var escaped strings.Builder
	for _, r := range text {
		if strings.ContainsRune("\\`*_[]<>#&~", r) {
			escaped.WriteByte('\\')
		}
		escaped.WriteRune(r)
	}
	return escaped.String()
}
