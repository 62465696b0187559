// Package syntax reads source text into statements, and lays source text out.
// It knows nothing of what names mean.
package syntax

import (
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// File is what could be read of one source file.
type File struct {
	Source     *source.File
	Statements []Statement
	Facts      []*Facts
	// Labels holds the comment directly above a statement, by the offset where the statement starts.
	Labels map[int]string

	// Damaged holds the words of statements with syntax errors. What those
	// statements declare is unknown, so errors about the words may be false.
	Damaged map[string]bool
	// Incomplete is set when an import or the rest of the file was lost.
	Incomplete bool
}

// Facts is a file's plain facts for one name and arity. Every name among the
// values is taken for a symbol: a constant may be declared in any file.
type Facts struct {
	Name    Name        // of the first fact
	First   source.Span // the whole of the first fact
	Arity   int
	Rows    []ir.Value
	Offsets []uint32 // of the name for a fact's first row, of the first value after ';'
}

// Node gives a part of the text its place.
type Node struct{ At source.Span }

// Span returns the part's place.
func (n Node) Span() source.Span { return n.At }

// Name is a word that names a predicate, a constant, a schema or a symbol.
type Name struct {
	Node
	Text string
}

// Statement is one of the statement types below.
type Statement interface {
	Span() source.Span
	statement()
}

type (
	// Const is `const name = default.`
	Const struct {
		Node
		Name    Name
		Default Expr // may be nil
	}

	// Data is `data name(column: type) from table.`
	Data struct {
		Node
		Name    Name
		Columns []Column
		From    *Name
	}

	// Pred is `pred name(type) : domain.` or `int name(type) : domain in range.`
	Pred struct {
		Node
		Name   Name
		Types  []Name
		Domain *Name
		Range  *Range // nil for pred
	}

	// Let is `let head = value :- body.`
	Let struct {
		Node
		Head  *Atom
		Value Expr
		Body  []Item
	}

	// Var is `var type X, Y.`
	Var struct {
		Node
		Type      Name
		Variables []*Variable
	}

	// Show is `show name, name per column.`
	Show struct {
		Node
		Entries []Shown
	}

	// Import is `import "path".`
	Import struct {
		Node
		Path *Quoted
	}

	// Schema runs from `schema name(parameters).` to `end.`; its span is the first line's.
	Schema struct {
		Node
		Name       Name
		Parameters []Parameter
		Body       []Statement
		End        int // the offset where its text ends
	}

	// Apply is `apply name(arguments).`
	Apply struct {
		Node
		Name Name
		Args []Expr
	}

	// Goal is `minimize@rank { elements }.` or `minimize@rank value.`, or the same with maximize.
	Goal struct {
		Node
		Maximize bool
		Rank     Expr // may be nil
		Value    Expr // nil with braces
		Elements []Element
	}

	// Rule is `head :- body.`
	Rule struct {
		Node
		Head *Atom
		Body []Item
	}

	// Fact is a lone atom: a fact, or a unit clause if it names a decision predicate.
	Fact struct {
		Node
		Atom *Atom
	}

	// Clause is `soft@rank penalty : left -> right.`
	Clause struct {
		Node
		Penalty     Expr // nil for a hard clause
		Rank        Expr // may be nil
		Left, Right []Item
	}
)

func (*Const) statement()  {}
func (*Data) statement()   {}
func (*Pred) statement()   {}
func (*Let) statement()    {}
func (*Var) statement()    {}
func (*Show) statement()   {}
func (*Import) statement() {}
func (*Schema) statement() {}
func (*Apply) statement()  {}
func (*Goal) statement()   {}
func (*Rule) statement()   {}
func (*Fact) statement()   {}
func (*Clause) statement() {}

// Column is one column of a data declaration.
type Column struct {
	Node
	Name    Name
	Type    *Name
	Form    ir.Column // what its kinds say; without place, name, type and default
	Default Expr      // may be nil
}

// Shown is one entry of a show statement.
type Shown struct {
	Name Name
	Per  *Name
}

// Parameter is one parameter of a schema.
type Parameter struct {
	Name      Name
	Predicate bool
	Arity     int
}

// Item is an *Atom, a *Comparison, a *Cardinality or a *Resource.
type Item interface {
	Span() source.Span
	item()
}

type (
	// Atom has at least one row of arguments, and its rows are equally long.
	Atom struct {
		Node
		Not  bool
		Name Name
		Rows [][]Expr
	}

	// Comparison has any 'not' folded into Op.
	Comparison struct {
		Node
		Op          ir.Relation
		Left, Right Expr
	}

	// Cardinality is `lo { elements } hi`.
	Cardinality struct {
		Node
		Not      bool
		Lo, Hi   Expr // nil when absent
		Elements []Element
	}

	// Resource is `#disjoint { tasks }` or `#cumulative { tasks } capacity`.
	Resource struct {
		Node
		Tasks    []Task
		Capacity Expr // nil for #disjoint
	}
)

func (*Resource) item()    {}
func (*Atom) item()        {}
func (*Comparison) item()  {}
func (*Cardinality) item() {}

// Arity returns the length of the atom's rows.
func (a *Atom) Arity() int { return len(a.Rows[0]) }

// Element is `literal = weight : conditions`.
type Element struct {
	Node
	Literal    *Atom
	Weight     Expr // may be nil
	Conditions []Item
}

// Task is `start, length, amount : conditions`.
type Task struct {
	Node
	Start, Length Expr
	Amount        Expr // nil in #disjoint
	Conditions    []Item
}
