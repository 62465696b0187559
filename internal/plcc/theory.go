// Package plcc holds theories of PL^cc: propositional clauses whose items may
// also be cardinality atoms (c-atoms).
//
// ground/plcc publishes its types, so every exported method and field is a
// promise. What only psc needs is a function.
package plcc

// Lit is an atom, numbered from 1, or its negation, written as in DIMACS.
type Lit int32

// Atom returns the literal's atom, which is also its positive literal.
func (l Lit) Atom() Lit { return max(l, -l) }

// MaxSum bounds the total weight of a c-atom and of an objective, so that two
// such sums can be added without overflow.
const MaxSum = 1<<62 - 1

// Card is a c-atom: it holds when the weights of its true literals add up to
// between Lo and Hi or, if Negated, when they do not.
//
// In a Theory it is in normal form: its atoms are distinct; weights are
// positive and not all equal; 0 <= Lo <= Hi <= Total; it is neither constant
// nor a plain disjunction; and it is Negated only if both bounds restrict it.
type Card struct {
	Lits    []Lit
	Weights []int64 // nil when every literal weighs 1
	Lo, Hi  int64   // both count, so "at least Lo" needs a Hi of Total or more
	Negated bool
}

// Weight returns the weight of the i-th literal.
func (c Card) Weight(i int) int64 {
	if c.Weights == nil {
		return 1
	}
	return c.Weights[i]
}

// Total returns the sum of all weights.
func (c Card) Total() int64 {
	if c.Weights == nil {
		return int64(len(c.Lits))
	}
	var total int64
	for _, weight := range c.Weights {
		total += weight
	}
	return total
}

// Theory is an immutable set of hard clauses and an optional objective. The
// slices that its methods return are its own storage and must not be changed.
//
// The objective is a cost to minimise: a fixed part plus the penalties of the
// violated soft clauses.
type Theory struct {
	atoms, public int
	hard, soft    Clauses
	penalties     []int64
	rules         []Rule
	fixedCosts    []int64 // by rule
	sense         Sense
	shapes        []Shape
	source        Source // if set, it has all but public, rules, sense and shapes
}

// Sense says whether a theory has an objective and how it is reported.
type Sense uint8

// The senses of a theory.
const (
	Satisfy  Sense = iota // no objective
	Minimize              // the objective is the cost
	Maximize              // the objective is minus the cost
)

// Objective converts a cost to the objective that users see, and back.
func (s Sense) Objective(cost int64) int64 {
	if s == Maximize {
		return -cost
	}
	return cost
}

// NumAtoms returns the number of atoms; they are 1 to NumAtoms.
func (t *Theory) NumAtoms() int { return t.whole().atoms }

// NumPublic returns how many of the first atoms tell solutions apart. The
// others are auxiliary.
func (t *Theory) NumPublic() int { return t.public }

// Hard returns the clauses that every solution satisfies.
func (t *Theory) Hard() *Clauses { return &t.whole().hard }

// Soft returns the clauses that a solution may violate at a penalty.
func (t *Theory) Soft() *Clauses { return &t.whole().soft }

// Penalty returns the positive cost of violating the i-th soft clause.
func (t *Theory) Penalty(i int) int64 { return t.whole().penalties[i] }

// FixedCost returns the part of the cost that every assignment pays. No cost
// is lower.
func (t *Theory) FixedCost() int64 {
	var total int64
	for _, cost := range t.whole().fixedCosts {
		total += cost
	}
	return total
}

// Sense returns the kind of objective.
func (t *Theory) Sense() Sense { return t.sense }

// WithoutObjective returns the theory of just the hard clauses, which the two share.
func (t *Theory) WithoutObjective() *Theory {
	hard := *t.whole()
	hard.soft, hard.penalties, hard.fixedCosts, hard.sense = Clauses{}, nil, make([]int64, len(hard.rules)), Satisfy
	return &hard
}

// Rules returns the places that clauses came from; see [Clauses.Rule].
func (t *Theory) Rules() []Rule { return t.rules }
