// Package ir is the checked program that lang hands to ground: imports loaded,
// schemas applied, names resolved to indices, every variable known to be bound.
package ir

import "github.com/psc-lang/psc/internal/source"

// Program is a checked model. Grounding does not change it.
type Program struct {
	Values *Values
	Consts []Const
	Preds  []Pred
	Tables []Table
	Rules  []Rule    // of Data predicates and Functions
	Order  []Stratum // every constant, Data predicate and Function, after all that it depends on

	Definitions []Rule // of Defined predicates and Lets
	// Derived has every Defined predicate and Let, after all that it depends
	// on. A stratum is of one kind. Defined predicates name each other only in
	// positive atoms that are items of their bodies. Lets call each other only
	// in their values, and whether a row then needs itself is for grounding to find.
	Derived []Stratum

	Clauses []Clause // hard and soft
	Goals   []Goal
	Files   []string // that it was read from, imports included, but not the standard library
}

// ConstID indexes Program.Consts.
type ConstID int32

// PredID indexes Program.Preds.
type PredID int32

// None is the absent ConstID or PredID.
const None = -1

// Const is a declared constant.
type Const struct {
	At      source.Span
	Name    string
	Private bool  // belongs to one application of a schema; cannot be set
	Default Expr  // nil when it must be set
	Vars    []Var // of the aggregates in Default
}

// Table is plain facts from one file. For a Decision they are unit clauses, for
// a Defined predicate rules without a body, and for an Int or a Let they demand
// the value in their last column.
type Table struct {
	Pred    PredID
	File    *source.File
	Rows    []Value  // row after row
	Offsets []uint32 // where each row starts in File; its length is the number of rows

	// Merged looks for rows that differ only in columns that the predicate
	// ignores, and returns a warning or nil. It is nil if no column is ignored.
	Merged func() *source.Diagnostic
	// CellAt gives the offset of a value in a sheet, from that of its row. It is nil for text.
	CellAt func(offset uint32, column int) int
	// Labels has the comments above the facts of File, by offset; it may be nil.
	Labels map[int]string
}

// Span returns the place of a value: its cell in a sheet, and else the start of its row.
func (t *Table) Span(row, column int) source.Span {
	offset := int(t.Offsets[row])
	if t.CellAt != nil {
		offset = t.CellAt(t.Offsets[row], column)
	}
	return t.File.Span(offset, offset)
}

// Stratum is one constant, or predicates that depend on each other only positively.
// A Function is alone in its stratum, and never depends on itself.
type Stratum struct {
	Const ConstID // or None
	Preds []PredID
}

// Statement is what rules, clauses and goals share.
type Statement struct {
	At      source.Span
	Applied []source.Span // the apply statements that it came through, innermost first
	Label   string        // the comment directly above the outermost of those that has one, or else above itself
	Vars    []Var         // global and local; two locals of one name are two entries
}

// VarID indexes the Vars of the enclosing statement.
type VarID int32

// Var is a variable of one statement. Each '_' is a variable of its own, and
// occurs only as a whole argument of an atom.
type Var struct {
	At        source.Span
	Name      string
	Type      PredID // from var; None if undeclared, and always in a Rule
	Local     bool   // belongs to one element, aggregate or task
	Once      bool   // it occurs just once
	Anonymous bool   // '_': "for some value" in its atom, or every value in an element's literal
}

// Rule gives rows to its head, or is a fact too rich for a Table. Each row of a
// fact with ';' is a rule of its own. Head arguments are data, and may be a Range.
//
// The body of a Defined predicate may hold what the left of a clause may, and
// binds variables in the same way. Every other body is data atoms and
// comparisons of data. The last head argument of a Function or a Let is its
// value, which is never a Range; for a Let it may be a quantity.
type Rule struct {
	Statement
	Head Atom
	Body []Item
}

// Clause stands for its instances over its global variables: if all of Left
// hold, one of Right does. Arguments of a lone decision atom on the right, with
// nothing on the left, may be a Range. A *Resource is alone on the right of a
// hard clause whose left is data.
type Clause struct {
	Statement
	Left, Right []Item
	Penalty     Expr // data; nil for a hard clause
	Rank        Expr // of the penalty: data, which may hold global variables; nil for 0
}

// Goal is a minimize or maximize statement. It has no global variables.
type Goal struct {
	Statement
	Maximize bool
	Rank     Expr // data; nil for 0
	Value    Expr // a quantity or data; nil if the goal is written with braces
	Elements []Element
}
