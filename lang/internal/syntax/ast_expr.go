package syntax

import (
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// Expr is a *Name or one of the expression types below.
type Expr interface {
	Span() source.Span
	expr()
}

type (
	// Number is an integer or a decimal, with its sign, or a date or a time.
	Number struct {
		Node
		Value ir.Scalar
	}

	// Quoted is a symbol in quotes.
	Quoted struct {
		Node
		Text string
	}

	// Variable is a named variable or '_'.
	Variable struct {
		Node
		Name string
	}

	// Call is a name with arguments where a value belongs: a function, an int or a let.
	Call struct {
		Node
		Name Name
		Rows [][]Expr
	}

	// Operation is arithmetic written with an operator. Right is nil for negation.
	Operation struct {
		Node
		Op          ir.Operator
		Left, Right Expr
	}

	// Range is `lo..hi`.
	Range struct {
		Node
		Lo, Hi Expr
	}

	// Aggregate is `#count { terms : body }` and its kin.
	Aggregate struct {
		Node
		Op    ir.Fold
		Terms []Expr
		Body  []Item
	}
)

func (*Name) expr()      {}
func (*Number) expr()    {}
func (*Quoted) expr()    {}
func (*Variable) expr()  {}
func (*Call) expr()      {}
func (*Operation) expr() {}
func (*Range) expr()     {}
func (*Aggregate) expr() {}

// Function is arithmetic that is written as a Call.
type Function struct {
	Op    ir.Operator
	Arity int
}

// Functions holds the functions of the language by name.
var Functions = map[string]Function{
	"abs": {ir.Abs, 1}, "min": {ir.Min, 2}, "max": {ir.Max, 2},
	"#round": {ir.Round, 1}, "#weekday": {ir.Weekday, 1}, "#week": {ir.Week, 1}, "#month": {ir.Month, 1},
}

// Anonymous reports whether the variable is '_'.
func (v *Variable) Anonymous() bool { return v.Name == "_" }
