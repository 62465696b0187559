package ir

import "github.com/psc-lang/psc/internal/source"

// Kind is what gives a predicate its rows.
type Kind uint8

// The kinds of predicate. The last three have a value for each row of their
// arguments. That value is their last column, as in a fact or a solution, and
// only a Call names them.
const (
	Data     Kind = iota // facts, inputs and Rules
	Decision             // the solver; declared by pred
	Defined              // Definitions and facts; some body depends on a decision
	Function             // a let over data: Rules and facts, which must agree on each row's value
	Int                  // the solver; declared by int
	Let                  // a let that depends on a decision: Definitions, which must agree on each row's value
)

// Fixed reports whether the rows are known before solving.
func (k Kind) Fixed() bool { return k == Data || k == Function }

// Boolean reports whether an atom of this kind is a literal of the ground theory.
func (k Kind) Boolean() bool { return k == Decision || k == Defined }

// Valued reports whether the last column is a value that the others determine.
func (k Kind) Valued() bool { return k >= Function }

// Pred is a predicate, an int or a let. They share one set of names.
type Pred struct {
	At      source.Span // its declaration, or else its first fact or rule
	Name    string      // unique in the program
	Kind    Kind
	Columns []Column // one for each argument, and last one for the value of a Valued kind
	Private bool     // belongs to one application of a schema
	// Warns marks the private Data predicate by which a schema of the standard
	// library doubts its arguments. Its first row is a warning at the user's
	// apply: the last value is the hint, and the others, run together, the message.
	Warns bool

	Input bool   // declared by data
	From  string // of an input: the table after 'from', or empty for its own name

	Domain PredID // of a Decision or an Int: the Data predicate after ':', or None
	Lo, Hi Expr   // of an Int: its range, which is data without global variables
	Vars   []Var  // of the aggregates in Lo and Hi

	Shown bool  // any kind may be
	Per   []int // the columns that 'show ... per' names; each is one way to split the rows into grids
}

// Arguments returns the columns without that of the value.
func (p *Pred) Arguments() []Column {
	if p.Kind.Valued() {
		return p.Columns[:len(p.Columns)-1]
	}
	return p.Columns
}

// Column is one argument of a predicate, or its value.
type Column struct {
	At   source.Span
	Name string // empty unless declared by data
	Type PredID // a unary Data predicate, or None; never None for an argument of a Decision or an Int
	// Heading is what to call the column in an answer: its name, its type's, or
	// that of the column that a rule takes its values from. It may be empty.
	Heading string

	// The rest says how a table is read, and is set only by data.
	Cell    Cell
	Order   DateOrder // of a DateCell or a DateTimeCell
	List    bool      // #list: a row for each item of the cell
	Across  bool      // #across: the values are a matrix's headers; at most one column, and at most one follows it
	Key     bool      // #key
	Row     bool      // #row: the row's number; the column has no Cell, List, Across or Default
	Default *Default  // for a blank cell, or nil
}

// Cell is the kind of value that a column's cells are read as.
type Cell uint8

// The kinds of cell.
const (
	PlainCell    Cell = iota
	NumberCell        // #number
	DateCell          // #date
	TimeCell          // #time
	DateTimeCell      // #datetime
	YesNoCell         // #yesno
)

// DateOrder says whether a date such as 01/03/2027 starts with its day.
type DateOrder uint8

// The orders of a date.
const (
	EitherOrder DateOrder = iota // the table must settle it
	DayFirst                     // (dmy)
	MonthFirst                   // (mdy)
)

// Default is what a blank cell stands for: Value if Column is None, and else the
// row's value in that column, which has no such default itself and is no List.
type Default struct {
	At     source.Span
	Column int
	Value  Value
}
