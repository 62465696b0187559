package ir

import "github.com/psc-lang/psc/internal/source"

// Node gives a part of a statement its place.
type Node struct{ At source.Span }

// Span returns the part's place.
func (n Node) Span() source.Span { return n.At }

// Item is an *Atom, a *Comparison, a *Cardinality or a *Resource.
type Item interface {
	Span() source.Span
	item()
}

// Atom is of a Data, Decision or Defined predicate, except in the head of a
// Rule. Its arguments are data.
type Atom struct {
	Node
	Not  bool
	Pred PredID
	Args []Expr
}

// Comparison compares two values; a 'not' is folded into Op. With Eq or Ne,
// Right may be a *Range, and it tests membership. An Eq in a body, in
// conditions or on the left of a clause binds a lone variable on either side
// once the other side is bound. A comparison with a quantity binds nothing.
type Comparison struct {
	Node
	Op          Relation
	Left, Right Expr
}

// Quantity reports whether the comparison depends on decisions.
func (c *Comparison) Quantity() bool { return IsQuantity(c.Left) || IsQuantity(c.Right) }

// Cardinality is a c-atom.
type Cardinality struct {
	Node
	Not      bool
	Lo, Hi   Expr // data or quantities; nil when absent
	Elements []Element
}

// Element is the literals that one entry between braces stands for. A local
// variable with a Type ranges over it.
type Element struct {
	Node
	Literal    Atom   // of a Decision or a Defined predicate
	Weight     Expr   // data; nil when unweighted
	Conditions []Item // data atoms and comparisons of data
	Locals     []VarID
}

// Resource is #cumulative, or #disjoint if it has no Capacity.
type Resource struct {
	Node
	Tasks    []Task // the entries between its braces, which ';' separates
	Capacity Expr   // data, or nil
}

// Task stands for one task for each binding of its local variables, '_'
// included. A task whose conditions the decisions make false is absent.
type Task struct {
	Node
	Start      Expr   // a quantity or data
	Length     Expr   // data
	Amount     Expr   // data; nil in #disjoint
	Conditions []Item // as in the Body of an Aggregate; there may be none
	Locals     []VarID
}

func (*Atom) item()        {}
func (*Comparison) item()  {}
func (*Cardinality) item() {}
func (*Resource) item()    {}

// Relation is a comparison operator.
type Relation uint8

// The comparison operators.
const (
	Eq Relation = iota
	Ne
	Lt
	Le
	Gt
	Ge
)

// Expr is a *Literal, *ConstRef, *VarRef, *Call, *Operation, *Range or *Aggregate.
// It is data, or else a quantity: its value depends on decisions.
type Expr interface {
	Span() source.Span
	expr()
}

// IsQuantity reports whether an expression depends on decisions. For nil it is false.
func IsQuantity(expr Expr) bool {
	switch expr := expr.(type) {
	case *Call:
		return expr.Quantity
	case *Operation:
		return expr.Quantity
	case *Aggregate:
		return expr.Quantity
	}
	return false
}

// Literal is a value written out.
type Literal struct {
	Node
	Value Value
}

// ConstRef stands for a constant's value.
type ConstRef struct {
	Node
	Const ConstID
}

// VarRef stands for a variable's value.
type VarRef struct {
	Node
	Var VarID
}

// Call is the value of one row of a Function, an Int or a Let. Its arguments
// are data, are never '_' and bind nothing. A row that does not exist is an
// error, unless the data conditions rule the binding out.
type Call struct {
	Node
	Pred     PredID
	Args     []Expr
	Quantity bool // it is not of a Function
}

// Operation is arithmetic. Right is nil for Neg and the operators after it.
// One factor of Mul, the divisor of Div and Mod, and the operand of Round,
// Weekday, Week and Month are data.
type Operation struct {
	Node
	Op          Operator
	Left, Right Expr
	Quantity    bool // an operand is one
}

// Range is the integers, or the dates, from Lo to Hi. Both are data. It is never an operand.
type Range struct {
	Node
	Lo, Hi Expr
}

// Aggregate is #count, #sum, #min or #max. Only Count has several Terms, and
// those are data.
//
// Body is atoms and comparisons. Its positive atoms bind variables, those of
// Decision and Defined predicates too, in which each '_' is a local. In a
// negated atom of any kind '_' is no local: no value there makes the atom true.
type Aggregate struct {
	Node
	Op       Fold
	Terms    []Expr
	Body     []Item
	Locals   []VarID
	Quantity bool // its term is one, or Body depends on decisions
}

func (*Literal) expr()   {}
func (*ConstRef) expr()  {}
func (*VarRef) expr()    {}
func (*Call) expr()      {}
func (*Operation) expr() {}
func (*Range) expr()     {}
func (*Aggregate) expr() {}

// Operator is an arithmetic operator.
type Operator uint8

// The arithmetic operators.
const (
	Add Operator = iota
	Sub
	Mul
	Div
	Mod
	Min
	Max
	Neg
	Abs
	Round   // #round: to the nearest integer, halves away from 0
	Weekday // #weekday: Monday is 1
	Week    // #week, as in ISO 8601
	Month   // #month
)

// Fold is the kind of an aggregate.
type Fold uint8

// The aggregates.
const (
	Count Fold = iota
	Sum
	Least
	Greatest
)
