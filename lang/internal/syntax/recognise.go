package syntax

import (
	"context"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// grammar is built on first use: files of plain facts never need it.
var grammar = sync.OnceValue(func() *participle.Parser[statementNode] {
	return participle.MustBuild[statementNode](participle.Lexer(tokenKinds{}), participle.UseLookahead(0))
})

// tokenKinds names the scanner's kinds for the grammar.
type tokenKinds struct{}

func (tokenKinds) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF":        lexer.EOF,
		"Name":       lexer.TokenType(name),
		"Variable":   lexer.TokenType(variable),
		"Number":     lexer.TokenType(number),
		"Decimal":    lexer.TokenType(decimal),
		"Temporal":   lexer.TokenType(temporal),
		"Function":   lexer.TokenType(function),
		"Resource":   lexer.TokenType(resource),
		"ColumnKind": lexer.TokenType(columnKind),
		"Quoted":     lexer.TokenType(quoted),
		"Fold":       lexer.TokenType(fold),
		"Relation":   lexer.TokenType(relation),
		"Keyword":    lexer.TokenType(keyword),
	}
}

func (tokenKinds) Lex(string, io.Reader) (lexer.Lexer, error) {
	return nil, errors.ErrUnsupported // statements arrive as tokens, through a tokenFeed
}

// tokenFeed hands one statement's tokens to the grammar. A position's Column
// is the token's index.
type tokenFeed struct {
	text   []byte
	tokens []token
	fed    int
}

func (f *tokenFeed) Next() (lexer.Token, error) {
	if f.fed == len(f.tokens) {
		return lexer.EOFToken(lexer.Position{Column: f.fed - 1}), nil
	}
	t := f.tokens[f.fed]
	value := string(f.text[t.start:t.end])
	if t.kind == '.' {
		value = "." // even one that recovery supplied
	}
	position := lexer.Position{Column: f.fed}
	f.fed++
	return lexer.Token{Type: lexer.TokenType(t.kind), Value: value, Pos: position}, nil
}

// recognise runs the grammar on one statement. It returns the tree, or else
// nil and the index of the first token that does not fit.
func recognise(ctx context.Context, text []byte, tokens []token) (tree *statementNode, culprit int) {
	const long = 4096
	if len(tokens) <= long {
		return runGrammar(text, tokens)
	}
	// A file without full stops is one statement, whose error is near its start.
	if _, culprit := runGrammar(text, tokens[:long]); culprit < long-1 {
		return nil, culprit
	}
	// The grammar cannot be interrupted, so it runs aside.
	type result struct {
		tree    *statementNode
		culprit int
	}
	done, own := make(chan result, 1), slices.Clone(tokens)
	go func() {
		tree, culprit := runGrammar(text, own)
		done <- result{tree, culprit}
	}()
	select {
	case <-ctx.Done():
		return nil, 0
	case r := <-done:
		return r.tree, r.culprit
	}
}

func runGrammar(text []byte, tokens []token) (*statementNode, int) {
	feed, err := lexer.Upgrade(&tokenFeed{text: text, tokens: tokens})
	if err != nil {
		return nil, 0
	}
	tree, err := grammar().ParseFromLexer(feed)
	if err == nil {
		return tree, 0
	}
	if failure, ok := errors.AsType[participle.Error](err); ok {
		return nil, failure.Position().Column
	}
	return nil, 0
}
