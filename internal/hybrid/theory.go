// Package hybrid holds ground theories that have more than clauses: integers,
// quantities, defined atoms, resources and ranked objectives.
//
// As in SMT, a theory is a Boolean skeleton in PL^cc, some of whose atoms have a
// meaning. Those atoms, and all quantities, are functions of the decisions: the
// other atoms, and the integers. Every demand is a clause of the skeleton. An
// integer's value is stored in atoms that no clause names, its bits, so that a
// solution is a [plcc.Assignment] like any other.
//
// A [Theory] is a type of its own, so a pass that knows only clauses cannot be
// handed one and miss the rest. Such a pass gets the result of package lower.
package hybrid

import (
	"math/bits"

	"github.com/psc-lang/psc/internal/plcc"
)

// Var is a quantity, numbered from 1.
type Var int32

// Op is how a quantity gets its value.
type Op uint8

// The kinds of quantity. The least of some values is minus the greatest of their
// negations, and a remainder is a sum with a quotient.
const (
	Integer  Op = iota // a decision
	Sum                // of Linear
	Max                // the greatest of the Operands that are present, or 0 if none is
	Quotient           // Dividend over the positive Divisor, rounded down
)

// Quantity is an integer or a function of atoms and of earlier quantities.
type Quantity struct {
	Op     Op
	Lo, Hi int64 // every value lies between them
	// Bits is the first of Width atoms that hold the value less Lo, the lowest
	// bit first. Integers and shown quantities have them; for others it is 0.
	Bits plcc.Lit
	Rule int // index in the skeleton's rules

	Linear   Linear
	Operands []Operand
	Dividend Affine
	Divisor  int64
}

// Width returns the number of bits that the values from lo to hi need.
func Width(lo, hi int64) int { return bits.Len64(uint64(hi - lo)) }

// Operand is a value that is present when If is true, or always if If is 0.
type Operand struct {
	If plcc.Lit
	Affine
}

// Comparison gives Atom its meaning: Linear is at most 0.
type Comparison struct {
	Atom   plcc.Lit
	Linear Linear
	Rule   int
}

// Definition gives Atom its meaning: all the literals of some body are true.
// Where definitions depend on each other, they mean their least fixpoint.
type Definition struct {
	Atom   plcc.Lit
	Bodies [][]plcc.Lit
	Rule   int
}

// Resource gives Atom its meaning: at no time do the amounts of the tasks that
// run add up to more than Capacity. The atom is only ever demanded, never
// forbidden, so an engine need only keep to the capacity where the atom is true.
type Resource struct {
	Atom     plcc.Lit
	Tasks    []Task
	Capacity int64 // not negative
	Rule     int
}

// Task runs from Start to just before Start+Length, if If is true or 0. Length
// and Amount are positive.
type Task struct {
	If             plcc.Lit
	Start          Affine
	Length, Amount int64
}

// Disjoint reports whether each task fits alone and no two fit together.
func (r *Resource) Disjoint() bool {
	least, second := r.Capacity+1, r.Capacity+1
	for _, task := range r.Tasks {
		if task.Amount > r.Capacity {
			return false
		}
		least, second = min(least, task.Amount), min(second, max(least, task.Amount))
	}
	return least+second > r.Capacity
}

// Kind is a set of the things that a theory may have beyond PL^cc.
type Kind uint8

// The kinds. Code that takes a hybrid theory says which it knows, so that a new
// one is lowered for it.
const (
	Quantities Kind = 1 << iota // with their comparisons
	Definitions
	Resources
	Ranks // more than one
)

// Theory is immutable, and so are the slices that its methods return.
type Theory struct {
	skeleton    *plcc.Theory
	quantities  []Quantity // index 0 is unused
	comparisons []Comparison
	definitions []Definition
	resources   []Resource
	steps       []Step
	roles       []Role // by atom; nil if all are decisions
	costs       []Cost
	ranks       []Rank // highest first
}

// Role is what gives an atom its value.
type Role uint8

// The roles of an atom.
const (
	Decided  Role = iota // the solver
	Bit                  // the value of a quantity
	Compared             // a Comparison
	Defined              // a Definition
	Fitted               // a Resource
)

// Carrier is a [plcc.Source] that stands for a hybrid theory.
type Carrier interface{ Hybrid() *Theory }

// Of returns the hybrid theory that t stands for, without lowering anything.
// A theory in plain PL^cc is its own skeleton.
func Of(t *plcc.Theory) *Theory {
	if carrier, deferred := plcc.SourceOf(t).(Carrier); deferred {
		return carrier.Hybrid()
	}
	plain := &Theory{skeleton: t, quantities: make([]Quantity, 1)}
	if t.Sense() != plcc.Satisfy {
		plain.ranks = []Rank{{Sense: t.Sense()}}
		for _, rule := range t.Rules() {
			if rule.Rank != 0 {
				plain.ranks[0].Level = rule.Rank
			}
		}
	}
	return plain
}

// Kinds returns what the theory has beyond PL^cc; 0 if the skeleton is all of it.
func (t *Theory) Kinds() (kinds Kind) {
	if t.NumVars()+len(t.comparisons) > 0 {
		kinds |= Quantities
	}
	if len(t.definitions) > 0 {
		kinds |= Definitions
	}
	if len(t.resources) > 0 {
		kinds |= Resources
	}
	if len(t.ranks) > 1 {
		kinds |= Ranks
	}
	return kinds
}

// Skeleton returns the atoms, the hard and soft clauses of all ranks, the rules
// and the shapes. Alone it is a relaxation: what follows from its hard clauses
// holds, but what satisfies them may be no solution.
func (t *Theory) Skeleton() *plcc.Theory { return t.skeleton }

// NumAtoms returns the number of atoms, of all roles.
func (t *Theory) NumAtoms() int { return t.skeleton.NumAtoms() }

// Role returns what gives a literal's atom its value.
func (t *Theory) Role(l plcc.Lit) Role {
	if t.roles == nil {
		return Decided
	}
	return t.roles[l.Atom()]
}

// NumVars returns the number of quantities; they are 1 to NumVars.
func (t *Theory) NumVars() int { return len(t.quantities) - 1 }

// Quantity returns one of them.
func (t *Theory) Quantity(v Var) *Quantity { return &t.quantities[v] }

// Comparisons returns the meanings of the Compared atoms.
func (t *Theory) Comparisons() []Comparison { return t.comparisons }

// Definitions returns the meanings of the Defined atoms, in the order of Steps.
func (t *Theory) Definitions() []Definition { return t.definitions }

// Resources returns the meanings of the Fitted atoms. Only clauses name those.
func (t *Theory) Resources() []Resource { return t.resources }

// Steps returns an order in which each quantity, comparison and definition
// follows all that it depends on.
func (t *Theory) Steps() []Step { return t.steps }

// Store writes the value of a quantity that has bits into an assignment.
func (q *Quantity) Store(a plcc.Assignment, value int64) {
	for i := range Width(q.Lo, q.Hi) {
		a[int(q.Bits)+i] = (value-q.Lo)>>i&1 == 1
	}
}

// Load reads what Store wrote. Bits from elsewhere may give more than Hi.
func (q *Quantity) Load(a plcc.Assignment) int64 {
	value := q.Lo
	for i := range Width(q.Lo, q.Hi) {
		if a[int(q.Bits)+i] {
			value += 1 << i
		}
	}
	return value
}
