package check

import (
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// Kind says what a name stands for.
type Kind uint8

// The kinds of names.
const (
	DataPredicate Kind = iota
	DecisionPredicate
	DefinedPredicate
	Function
	Integer
	Quantity
	PredicateParameter
	Constant
	Schema
	GlobalVariable
	LocalVariable
)

// IsPredicate reports whether the kind is one of a predicate, an int or a let.
func (k Kind) IsPredicate() bool { return k <= PredicateParameter }

var symbolKinds = [...]Kind{
	ir.Data: DataPredicate, ir.Decision: DecisionPredicate, ir.Defined: DefinedPredicate,
	ir.Function: Function, ir.Int: Integer, ir.Let: Quantity,
}

// Symbol is something with a name.
type Symbol struct {
	Kind      Kind
	Name      string
	Arity     int         // without the value of an int or a let
	Type      string      // of a variable declared by var
	At        source.Span // the name, where it is declared or first stands
	Statement source.Span // the statement that declares or introduces it, if any
	Private   bool        // visible only in the schema or statement where it stands
}

// Use is one place where a symbol's name stands.
type Use struct {
	At     source.Span
	Symbol *Symbol
}

// Index is what an editor needs to know of a program. A name in a schema has
// one use for each application.
type Index struct {
	Symbols []*Symbol
	Uses    []Use
}

func (x *Index) declare(symbol *Symbol) *Symbol {
	if x != nil {
		x.Symbols = append(x.Symbols, symbol)
		x.use(symbol.At, symbol)
	}
	return symbol
}

func (x *Index) use(at source.Span, symbol *Symbol) {
	if x != nil {
		x.Uses = append(x.Uses, Use{at, symbol})
	}
}
