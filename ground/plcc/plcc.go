// Package plcc holds theories of PL^cc: propositional clauses whose items may
// also be cardinality atoms (c-atoms).
//
// Its types are aliases, so that psc's own packages can share more than is
// promised here. Each lists its fields and methods.
package plcc

import "github.com/psc-lang/psc/internal/plcc"

// Lit is an atom, numbered from 1, or its negation, written as in DIMACS.
// Its method Atom returns the positive literal.
type Lit = plcc.Lit

// MaxSum bounds the total weight of a c-atom and of an objective, so that two
// such sums can be added without overflow.
const MaxSum = plcc.MaxSum

// Card is a c-atom: it holds when the weights of its true literals add up to
// between Lo and Hi or, if Negated, when they do not. Both bounds count,
// so Card{Lo: 1} never holds; for one bound, use [AtLeast] or [AtMost].
//
//	Lits    []Lit
//	Weights []int64 // nil when every literal weighs 1
//	Lo, Hi  int64
//	Negated bool
//
//	Weight(i int) int64
//	Total() int64
//	Holds(Assignment) bool
//
// In a Theory it is in normal form: its atoms are distinct; weights are
// positive and not all equal; 0 <= Lo <= Hi <= Total; it is neither constant
// nor a plain disjunction; and it is Negated only if both bounds restrict it.
type Card = plcc.Card

// AtLeast returns a c-atom that holds when at least n of the literals do. With
// Weights set, it is their weights that must reach n.
func AtLeast(n int64, lits ...Lit) Card { return Card{Lits: lits, Lo: n, Hi: MaxSum} }

// AtMost is AtLeast for an upper bound.
func AtMost(n int64, lits ...Lit) Card { return Card{Lits: lits, Lo: -MaxSum, Hi: n} }

// Theory is an immutable set of hard clauses and an optional objective: a cost
// to minimise, which is a fixed part plus the penalties of the violated soft
// clauses. The slices that its methods return must not be changed.
//
//	NumAtoms() int
//	NumPublic() int // how many of the first atoms tell solutions apart
//	Hard() *Clauses
//	Soft() *Clauses
//	Penalty(softClause int) int64
//	FixedCost() int64
//	Sense() Sense
//	Rules() []Rule
//	Satisfied(Assignment) bool
//	Cost(Assignment) int64
//	RuleCosts(Assignment) []int64
//	WithoutObjective() *Theory
//	Extend() *Builder // starts from a copy
type Theory = plcc.Theory

// Clauses is a list of disjunctions of literals and c-atoms. No clause names
// an atom twice among its plain literals. An empty clause is false.
//
//	Len() int
//	Size() int   // literal occurrences
//	Plain() bool // no clause has a c-atom
//	Lits(i int) []Lit
//	NumCards(i int) int
//	Card(i, j int) Card
//	Cards(i int) iter.Seq[Card]
//	Rule(i int) int // an index in the theory's Rules
//	Runs() iter.Seq[Run]
//	Holds(i int, a Assignment) bool
//	Violated(Assignment) iter.Seq[int]
type Clauses = plcc.Clauses

// Run is the clauses from Start up to End, which the rule with index Rule made.
type Run = plcc.Run

// Sense says whether a theory has an objective and how it is reported. Its
// method Objective converts a cost to the objective that users see, and back.
type Sense = plcc.Sense

// The senses of a theory.
const (
	Satisfy  = plcc.Satisfy  // no objective
	Minimize = plcc.Minimize // the objective is the cost
	Maximize = plcc.Maximize // the objective is minus the cost
)

// Assignment is a []bool that gives each atom its value, at the atom's number.
// Index 0 is unused. Its method Holds reports whether a literal is true.
type Assignment = plcc.Assignment

// Rule is the place that a run of clauses came from.
//
//	File      string
//	Line, Col int    // from 1; 0 when unknown
//	Text      string // the statement as written; empty for a ground file
//	Via       string // for a schema's rule, the place of its apply statement
//	Label     string // the comment directly above the statement
//	Rank      int64  // of the rule's costs
//
//	Place() string // file:line:col
type Rule = plcc.Rule

// RuleError says that one rule keeps a back end or a format from taking a
// theory. Its fields are Rule, Message and Hint, which says what would work.
type RuleError = plcc.RuleError

// Builder makes a Theory, and brings its clauses into normal form. It copies
// what it is given, and ignores further clauses after an error. Use it from one
// goroutine at a time.
//
//	AddAtoms(n int) (first Lit) // auxiliary atoms
//	SetRule(Rule)               // the origin of what follows
//	SetSense(Sense)
//	Add(lits []Lit, cards ...Card) (stored bool)
//	AddSoft(penalty int64, lits []Lit, cards ...Card) (stored bool)
//	AddCost(cost int64, lit Lit) (stored bool)
//	AddFixedCost(cost int64)
//	Take(other *Builder) // moves the other's clauses here
//	Clear()              // drops the clauses only
//	Err() error
//	Theory() (*Theory, error) // valid until the builder is next changed
type Builder = plcc.Builder

// NewBuilder starts a theory whose first atoms, 1 to public, tell solutions apart.
func NewBuilder(public int) *Builder { return plcc.NewBuilder(public) }

// Errors that a Builder records.
var (
	ErrOverflow = plcc.ErrOverflow
	ErrTooLarge = plcc.ErrTooLarge
	ErrLiteral  = plcc.ErrLiteral
)
