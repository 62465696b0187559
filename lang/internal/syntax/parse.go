package syntax

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

const (
	// maxErrors is how many syntax errors one file may have before reading stops.
	maxErrors = 20
	// maxTokens bounds the grammar's memory for one statement. Plain facts have no such limit.
	maxTokens = 1_000_000
	// checkInterval is how many facts, rows or tokens are read between two looks at the context.
	checkInterval = 256
)

// Options says how to read a file.
type Options struct {
	// Values takes the values of plain facts. If nil, every fact becomes a Statement.
	Values *ir.Values
	// MaxNesting limits the depth of an expression; see NestingLimit.
	MaxNesting int
}

// Parse reads a file. After an error it goes on with the next statement, so
// the file is never nil. Once ctx is done it stops early, and its results mean nothing.
func Parse(ctx context.Context, file *source.File, options Options) (*File, source.Diagnostics) {
	p := &parser{
		scanner: scanner{text: file.Text},
		ctx:     ctx,
		file:    &File{Source: file, Damaged: map[string]bool{}, Labels: map[int]string{}},
		limit:   NestingLimit(options.MaxNesting),
	}
	if options.Values != nil && uint64(len(file.Text)) <= math.MaxUint32 {
		p.facts = &factReader{ctx: ctx, file: p.file, values: options.Values, tables: map[factKey]*Facts{}}
	}
	p.parseFile()
	return p.file, p.problems
}

type parser struct {
	scanner
	ctx      context.Context
	file     *File
	facts    *factReader // nil without the fast path
	limit    int
	tokens   []token   // of the statement being read
	schemas  []*Schema // that are open, innermost last
	shapes   shapes
	label    string // of the statement before
	problems source.Diagnostics
}

func (p *parser) span(t token) source.Span { return p.file.Source.Span(t.start, t.end) }

func (p *parser) word(t token) string { return string(p.text[t.start:t.end]) }

func (p *parser) report(problem source.Diagnostic) { p.problems = append(p.problems, problem) }

func (p *parser) parseFile() {
	for count := 0; ; count++ {
		if count%checkInterval == 0 && p.ctx.Err() != nil {
			p.file.Incomplete = true
			return
		}
		gap := p.at
		first := p.next()
		if first.kind == endOfFile {
			break
		}
		if len(p.problems) >= maxErrors {
			p.report(p.span(first).Error("too many errors: the rest of this file was not read"))
			p.file.Incomplete = true
			return
		}
		p.noteLabel(gap, first.start)
		if first.kind == name && p.facts != nil && len(p.schemas) == 0 && p.facts.read(&p.scanner, first) {
			continue
		}
		p.at = first.start
		if known := len(p.problems); !p.parseStatement() {
			p.abandon()
			p.explainForeign(first.start, known)
		}
	}
	for _, schema := range p.schemas {
		p.report(schema.At.Error("this schema is never closed").WithHint("finish it with 'end.'"))
		p.file.Incomplete = true
	}
}

// parseStatement reports whether the statement could be read.
func (p *parser) parseStatement() bool {
	sound := p.scanStatement()
	markKeywords(p.text, p.tokens)
	if !sound {
		return false
	}
	tree, culprit := p.recognise()
	if tree == nil {
		tree = p.supplyFullStop(culprit)
	}
	if tree == nil {
		p.report(p.explain(culprit))
		return false
	}
	b := builder{file: p.file.Source, tokens: p.tokens}
	statement := b.statement(p.statementSpan(), tree)
	if b.failure != nil {
		p.report(*b.failure)
		return false
	}
	p.add(statement)
	return true
}

func (p *parser) statementSpan() Node {
	return between(p.span(p.tokens[0]), p.span(p.tokens[len(p.tokens)-1]))
}

// scanStatement collects the tokens up to a full stop or the end of the file,
// and reports whether they are fit for the grammar.
func (p *parser) scanStatement() bool {
	p.tokens = p.tokens[:0]
	sound := true
	var depth nesting
	for count := 1; count%checkInterval != 0 || p.ctx.Err() == nil; count++ {
		t := p.next()
		if t.kind == invalid {
			if p.reportInvalid(t) {
				return false
			}
			sound = false
		}
		if sound && depth.after(t.kind) > p.limit {
			p.report(tooDeep(p.span(t), p.limit))
			sound = false
		}
		if sound && count > maxTokens {
			p.reportTooLong()
			sound = false
		}
		// Of a faulty statement only the start and the words matter.
		if sound || count <= 2 || count <= maxTokens && (t.kind == name || t.kind == variable) {
			p.tokens = append(p.tokens, t)
		}
		if t.kind == '.' || t.kind == endOfFile {
			return sound
		}
	}
	return false
}

// reportInvalid reports the token, and whether the next one starts a new statement.
func (p *parser) reportInvalid(t token) (endsStatement bool) {
	if count := len(p.problems); count < maxErrors {
		// The parts of one date are one error.
		if problem := explainInvalid(p.span(t)); count == 0 || p.problems[count-1].Place != problem.Place {
			p.report(problem)
		}
	}
	word := p.word(t)
	p.file.Incomplete = p.file.Incomplete || word == "#include" || t.end == len(p.text)
	// An unclosed quote has swallowed the full stop.
	return isUnclosedQuote(word) || isForeignComment(word) && len(p.tokens) == 0
}

func (p *parser) reportTooLong() {
	p.file.Incomplete = true
	p.report(p.span(p.tokens[0]).Error(fmt.Sprintf("this statement has more than %d words and signs", maxTokens)).
		WithHint("end each fact with '.'; state long lists as facts, and let a rule or a condition range over them"))
}

// supplyFullStop recovers from the commonest error. If the statement was whole
// at the end of the line before the culprit's, and the culprit's line can start
// another, it reports the missing full stop and resumes there.
func (p *parser) supplyFullStop(culprit int) *statementNode {
	cut := culprit
	for cut > 0 && p.tokens[cut].kind != endOfFile && !p.startsLine(cut) {
		cut--
	}
	if cut == 0 || !startsStatement(p.tokens[cut].kind) {
		return nil
	}
	end := p.tokens[cut-1].end
	shortened := append(slices.Clone(p.tokens[:cut]), token{'.', end, end})
	tree, _ := recognise(p.ctx, p.text, shortened)
	if tree == nil || p.tokens[cut-1].kind == arrow && p.tokens[cut].kind != endOfFile && !p.isDeclaration(cut) {
		return nil
	}
	hint := "add a full stop"
	if p.tokens[cut-1].kind == number && bytes.HasPrefix(p.text[end:], []byte("%")) {
		hint = "'%' starts a comment, so write 20% as 0.2; or add a full stop"
	}
	p.report(p.file.Source.Span(end, end).Error("this statement does not end with '.'").WithHint(hint))
	p.at, p.tokens = p.tokens[cut].start, shortened
	return tree
}

func (p *parser) startsLine(index int) bool {
	return bytes.IndexByte(p.text[p.tokens[index-1].end:p.tokens[index].start], '\n') >= 0
}

func (p *parser) isDeclaration(index int) bool {
	return forms[p.word(p.tokens[index])] != "" && p.tokens[index+1].kind == name
}

func startsStatement(k kind) bool {
	return k == name || k == variable || isScalar(k) || k == fold || k == function || k == resource || k == not || k == '{' || k == endOfFile
}

// abandon notes what a statement with an error might have declared.
func (p *parser) abandon() {
	if len(p.tokens) == 0 {
		return
	}
	for _, t := range p.tokens {
		if t.kind == name || t.kind == variable {
			p.file.Damaged[p.word(t)] = true
		}
	}
	if first := p.tokens[0]; first.kind == keyword {
		switch p.word(first) {
		case "schema": // its body is read and dropped
			p.schemas = append(p.schemas, &Schema{Node: Node{p.span(first)}})
		case "import":
			p.file.Incomplete = true
		}
	}
}

func (p *parser) add(statement Statement) {
	open := len(p.schemas)
	if open == 0 {
		p.file.Statements = append(p.file.Statements, statement)
	} else if len(p.tokens) == 2 && p.word(p.tokens[0]) == "end" {
		p.schemas[open-1].End, p.schemas = p.at, p.schemas[:open-1]
	} else if message, hint := outOfPlace(statement); message != "" {
		p.report(p.span(p.tokens[0]).Error(message).WithHint(hint))
		p.file.Incomplete = true
	} else {
		p.schemas[open-1].Body = append(p.schemas[open-1].Body, statement)
	}
	if schema, ok := statement.(*Schema); ok {
		schema.End, p.schemas = len(p.text), append(p.schemas, schema)
	}
}

// outOfPlace says why a statement cannot stand in a schema, if it cannot.
func outOfPlace(statement Statement) (message, hint string) {
	switch statement.(type) {
	case *Schema:
		return "a schema cannot be defined inside another", "close the one above with 'end.'"
	case *Import:
		return "an import cannot stand inside a schema", "move it to the top of the file"
	case *Data:
		return "a schema cannot declare input", "take the predicate as a parameter"
	case *Show:
		return "show cannot stand inside a schema", "what a schema declares is never shown; take the predicate as a parameter"
	}
	return "", ""
}
