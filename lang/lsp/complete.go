package lsp

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"go.lsp.dev/protocol"

	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang/internal/check"
	"github.com/psc-lang/psc/lang/internal/load"
	"github.com/psc-lang/psc/lang/internal/syntax"
)

// completer gathers what may be typed at the cursor.
type completer struct {
	*analysis
	offset   int
	replaces protocol.Range // the part of the word that is already typed
	items    protocol.CompletionItemSlice
	offered  map[string]bool
}

func (s *server) Completion(_ context.Context, params *protocol.CompletionParams) (protocol.CompletionResult, error) {
	c := completer{items: protocol.CompletionItemSlice{}, offered: map[string]bool{}}
	if c.analysis, c.offset = s.cursor(params.TextDocumentPositionParams); c.analysis == nil {
		return c.items, nil
	}
	cursor := syntax.CursorAt(c.unit.Source.Text, c.offset)
	line := c.document.line(int(params.Position.Line))
	line = line[:bytesIn(line, params.Position.Character)]
	before := strings.TrimSuffix(strings.TrimRightFunc(line, isWordRune), "#")
	if cursor.InQuotes {
		before = line[:strings.LastIndexByte(line, '"')+1]
	}
	c.replaces = protocol.Range{Start: protocol.Position{Line: params.Position.Line, Character: units(before)}, End: params.Position}
	c.complete(cursor)
	return c.items, nil
}

func isWordRune(r rune) bool { return r == '_' || unicode.In(r, unicode.L, unicode.M, unicode.Nd) }

func (c *completer) complete(cursor syntax.Cursor) {
	switch {
	case cursor.InQuotes && cursor.Keyword == "import":
		c.offerImports()
	case cursor.InQuotes, cursor.InComment:
	case cursor.WantsInner:
		c.offerKeywords(syntax.InnerKeyword(cursor.Keyword))
	case cursor.Keyword == "apply" && cursor.Tokens == 1:
		c.offerSymbols(cursor, func(s *check.Symbol) bool { return s.Kind == check.Schema })
	case cursor.Keyword == "show":
		c.offerSymbols(cursor, func(s *check.Symbol) bool { return s.Kind.IsPredicate() })
	case cursor.Keyword == "data" && cursor.InBrackets:
		c.offerSymbols(cursor, isType)
		c.offerKeywords(syntax.ColumnKinds()...)
	case cursor.Keyword == "var" && cursor.Tokens == 1, (cursor.Keyword == "pred" || cursor.Keyword == "int" && !cursor.PastInner) && cursor.InBrackets:
		c.offerSymbols(cursor, isType)
	case cursor.Tokens == 1 && slices.Contains([]string{"const", "data", "pred", "int", "let", "schema"}, cursor.Keyword):
		// A new name belongs here.
	default:
		c.offerSymbols(cursor, func(s *check.Symbol) bool { return s.Kind != check.Schema })
		c.offerWords(cursor)
	}
}

func isType(s *check.Symbol) bool {
	return s.Arity == 1 && (s.Kind == check.DataPredicate || s.Kind == check.PredicateParameter)
}

func (c *completer) offer(label string, kind protocol.CompletionItemKind, detail string) *protocol.CompletionItem {
	item := protocol.CompletionItem{Label: label, Kind: kind, TextEdit: &protocol.TextEdit{Range: c.replaces, NewText: label}}
	if detail != "" {
		item.Detail.Set(detail)
	}
	c.items, c.offered[label] = append(c.items, item), true
	return &c.items[len(c.items)-1]
}

var itemKinds = [...]protocol.CompletionItemKind{
	check.DataPredicate:      protocol.CompletionItemKindStruct,
	check.DecisionPredicate:  protocol.CompletionItemKindFunction,
	check.DefinedPredicate:   protocol.CompletionItemKindFunction,
	check.Function:           protocol.CompletionItemKindConstant,
	check.Integer:            protocol.CompletionItemKindField,
	check.Quantity:           protocol.CompletionItemKindProperty,
	check.PredicateParameter: protocol.CompletionItemKindTypeParameter,
	check.Constant:           protocol.CompletionItemKindConstant,
	check.Schema:             protocol.CompletionItemKindModule,
	check.GlobalVariable:     protocol.CompletionItemKindVariable,
	check.LocalVariable:      protocol.CompletionItemKindVariable,
}

func (c *completer) offerSymbols(cursor syntax.Cursor, fits func(*check.Symbol) bool) {
	schema := c.enclosingSchema()
	// A schema's own names come later, and hide the others.
	for _, symbol := range slices.Backward(c.index.Symbols) {
		visible := !symbol.Private
		switch {
		case symbol.Private:
			visible = symbol.At.File == schema.File && schema.Start <= symbol.At.Start && symbol.At.End <= schema.End
		case symbol.Kind == check.GlobalVariable:
			visible = symbol.At.File == c.unit.Source && schema.File == nil
		}
		if visible && fits(symbol) && !c.offered[symbol.Name] && !c.isBeingTyped(symbol, cursor) {
			c.offer(symbol.Name, itemKinds[symbol.Kind], excerpt(symbol.Statement)).Documentation = describe(symbol)
		}
	}
	slices.SortFunc(c.items, func(a, b protocol.CompletionItem) int { return strings.Compare(a.Label, b.Label) })
}

// isBeingTyped reports whether the half-typed word is all that introduces the symbol.
func (c *completer) isBeingTyped(symbol *check.Symbol, cursor syntax.Cursor) bool {
	return symbol.At.File == c.unit.Source && symbol.At.Start == cursor.WordStart
}

// enclosingSchema returns the extent of the schema around the cursor, or the zero span.
func (c *completer) enclosingSchema() source.Span {
	for _, statement := range c.unit.Statements {
		if schema, ok := statement.(*syntax.Schema); ok && schema.At.Start <= c.offset && c.offset <= schema.End {
			return c.unit.Source.Span(schema.At.Start, schema.End)
		}
	}
	return source.Span{}
}

func (c *completer) offerWords(cursor syntax.Cursor) {
	for _, name := range cursor.Variables {
		if !c.offered[name] {
			c.offer(name, protocol.CompletionItemKindVariable, "")
		}
	}
	if cursor.Tokens == 0 {
		for _, keyword := range syntax.Keywords() {
			c.offer(keyword, protocol.CompletionItemKindKeyword, syntax.Form(keyword))
		}
	}
	c.offerKeywords("not", "mod", "abs", "min", "max")
	c.offerKeywords(syntax.BuiltIns()...)
}

func (c *completer) offerKeywords(words ...string) {
	for _, word := range words {
		c.offer(word, protocol.CompletionItemKindKeyword, "")
	}
}

func (c *completer) offerImports() {
	for _, module := range load.StandardModules() {
		c.offer(module, protocol.CompletionItemKindModule, "standard library")
	}
	neighbours, _ := os.ReadDir(filepath.Dir(c.document.name)) // an unsaved text has none
	for _, entry := range neighbours {
		if extension := filepath.Ext(entry.Name()); (extension == ".ps" || extension == ".lp") && entry.Name() != filepath.Base(c.document.name) {
			c.offer(entry.Name(), protocol.CompletionItemKindFile, "")
		}
	}
}
