package local

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/backends/internal/solver/search/pairwise"
	"github.com/psc-lang/psc/internal/plcc"
)

// A variable takes one of its slots, which are numbered consecutively. A choice
// has a slot for each literal, and one for "none" unless it is exact; any other
// atom has a slot for false and one for true.
type (
	variable = int32
	slot     = int32
)

// none is no slot, variable or constraint.
const none = -1

// Model is a theory in terms of variables and slots. Searches share it and do
// not change it.
//
// Each clause takes the cheapest form that fits it: a pair of conflicting slots, a
// nogood of any number of slots, or a disjunction of bounded sums.
type Model struct {
	theory *plcc.Theory

	first   []slot     // by variable, and one past the last
	owner   []variable // by slot
	lits    []plcc.Lit // by slot: what it makes true, or 0
	derived []derivation

	conflicts  flat.Lists[slot] // by slot, ascending
	hard, soft nogoods
	linear     linear
	// These say which techniques are switched on.
	exchanges, partial, memetic bool
	graph                       func() *pairwise.Graph // of the conflicts; built when first needed
	permuted                    bool                   // some variables and sums form a permutation

	// The cost of an assignment is floor, plus the prices of its slots, plus
	// the penalties of the soft nogoods and disjunctions that it violates.
	floor  int64
	prices []int64 // by slot, the least of each variable's being 0; nil without costs
	// limit is the most that a solution may cost. Without an objective, costs
	// stand for one wide bound of the theory, and this is its limit.
	limit int64
	// The least, the mean and the greatest of the positive prices and penalties.
	leastCost, meanCost, greatestCost float64

	// No solution costs less than bound. To reach it, a solution must use each of
	// some at-most-one groups. The probe, if not nil, returns the narrowed model
	// that has those groups as variables, which is far easier to search. It is
	// tried once the cost to beat is within reach of the bound.
	bound, reach int64
	probe        func() (*Model, error)
	narrowed     bool
}

// nogoods are sets of slots, of different variables, that must not all be taken.
type nogoods struct {
	members   flat.Lists[slot]
	bySlot    flat.Lists[int32]
	penalties []int64 // of soft ones
}

// linear holds disjunctions of bounded sums over slots. The plain ones, which
// are hard and have one sum, are the common case and the quickest to score.
type linear struct {
	disjunctions []disjunction
	sums         []sum
	terms        flat.Lists[term] // by sum; index is a slot
	plain, other flat.Lists[term] // by slot; index is a sum
}

type disjunction struct {
	start, end int32 // of its sums
	penalty    int64 // 0 if it is hard
}

func (d disjunction) plain() bool { return d.penalty == 0 && d.end-d.start == 1 }

// sum wants the weights of its taken slots to add up to between lo and hi. A
// search works on its own copy.
type sum struct {
	value, lo, hi int64
	factor        float32 // the score of a unit of distance
	disjunction   int32
}

// distance returns how far value is out of bounds.
func (s *sum) distance(value int64) int64 { return max(s.lo-value, value-s.hi, 0) }

type term struct {
	index  int32
	weight int64
}

func (m *Model) variables() int32 { return int32(len(m.first) - 1) }

func (m *Model) width(v variable) int32 { return m.first[v+1] - m.first[v] }

func (m *Model) optimising() bool { return m.theory.Sense() != plcc.Satisfy }

// size is roughly the number of entries in the model.
func (m *Model) size() int64 {
	return int64(len(m.owner) + len(m.conflicts.Items) + len(m.hard.members.Items) + len(m.soft.members.Items) + len(m.linear.terms.Items))
}

// assignment spells out the slots that the variables take.
func (m *Model) assignment(taken []slot) plcc.Assignment {
	a := make(plcc.Assignment, m.theory.NumAtoms()+1)
	for s, lit := range m.lits {
		a[lit.Atom()] = lit < 0 != (taken[m.owner[s]] == slot(s))
	}
	a[0] = false
	for _, d := range m.derived {
		_, a[d.atom] = slices.BinarySearch(d.slots, taken[m.owner[d.slots[0]]])
	}
	return a
}

// slots returns the slot of each variable in an assignment: the first whose
// literal holds, or else the last.
func (m *Model) slots(solution plcc.Assignment) []slot {
	taken := make([]slot, m.variables())
	for v := range m.variables() {
		s := m.first[v]
		for s+1 < m.first[v+1] && !solution.Holds(m.lits[s]) {
			s++
		}
		taken[v] = s
	}
	return taken
}
