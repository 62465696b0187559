// Package residual evaluates what is left of a theory when a specialised search
// has taken the part that it understands. The search sets its own decisions. The
// open ones, such as a flag for each late task, are given the least values that
// the remaining clauses need, and what stays violated is the search's penalty.
package residual

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// rounds bounds the passes over the clauses; a longer chain of open decisions
// that runs neither with nor against their order counts as violated.
const rounds = 8

// Part is what a search takes care of.
type Part struct {
	Atoms   []bool // it sets these, which may be defined ones
	Vars    []bool // and these integers
	Clauses []bool // its candidates keep these hard clauses, or it counts the violation itself
	// Left is the cost that it does not count.
	Left hybrid.Objective
}

// NewPart returns the empty part of a theory.
func NewPart(t *hybrid.Theory) *Part {
	return &Part{Atoms: make([]bool, t.NumAtoms()+1), Vars: make([]bool, t.NumVars()+1), Clauses: make([]bool, t.Skeleton().Hard().Len())}
}

// Rest is the remainder of a theory, with the values of one candidate.
type Rest struct {
	lazy
	part               *Part
	clauses            []int32              // those that no atom of the search guards
	guarded            map[plcc.Lit][]int32 // those that hold while the atom is false
	raised             []plcc.Lit           // the true atoms of the search
	flipped            []plcc.Lit           // the open atoms that have left their default
	moved              []hybrid.Var         // the open integers that have
	usual              []bool               // by atom: the default of an open one
	falling            []bool               // by Var: its default is its greatest value
	floor              int64
	worklist, violated []int32
}

// New returns what the part leaves of a theory.
func New(t *hybrid.Theory, part *Part) *Rest {
	r := &Rest{
		lazy: newLazy(t, part.Atoms), part: part, guarded: map[plcc.Lit][]int32{},
		usual: make([]bool, t.NumAtoms()+1), falling: make([]bool, t.NumVars()+1),
	}
	hard := t.Skeleton().Hard()
	for i, kept := range part.Clauses {
		lits := hard.Lits(i)
		if kept || slices.ContainsFunc(lits, r.Certain) {
			continue
		}
		if j := slices.IndexFunc(lits, func(l plcc.Lit) bool { return l < 0 && part.Atoms[-l] }); j >= 0 {
			r.guarded[-lits[j]] = append(r.guarded[-lits[j]], int32(i))
		} else {
			r.clauses = append(r.clauses, int32(i))
		}
	}
	r.floor, _ = t.Bounds(part.Left.Linear)
	for _, w := range part.Left.Linear.Lits {
		if r.isOpen(w.Lit) && w.Weight < 0 {
			r.usual[w.Lit], r.values.Atoms[w.Lit] = true, true
		}
	}
	for _, term := range part.Left.Linear.Terms {
		r.falling[term.Var] = term.Coef < 0
	}
	for v := hybrid.Var(1); int(v) <= t.NumVars(); v++ {
		r.values.Vars[v] = r.usualValue(v)
	}
	return r
}

// Empty reports whether the search has the whole theory.
func (r *Rest) Empty() bool {
	left := &r.part.Left
	return len(r.clauses)+len(r.guarded)+len(left.Clauses) == 0 && left.Linear.Constant()
}

// Floor returns a cost that Evaluate is never below.
func (r *Rest) Floor() int64 { return r.floor }

// Clear makes all the atoms of the search false.
func (r *Rest) Clear() {
	for _, atom := range r.raised {
		r.values.Atoms[atom] = false
	}
	r.raised = r.raised[:0]
}

// Set makes an atom of the search true. It ignores 0, and negative literals.
func (r *Rest) Set(atom plcc.Lit) {
	if atom > 0 && !r.values.Atoms[atom] {
		r.values.Atoms[atom], r.raised = true, append(r.raised, atom)
	}
}

// SetVar gives an integer of the search the value in its range that is nearest to the given one.
func (r *Rest) SetVar(v hybrid.Var, value int64) {
	q := r.theory.Quantity(v)
	r.values.Vars[v] = min(max(value, q.Lo), q.Hi)
}

// Evaluate settles the open decisions. Each violated clause adds at least 1 to
// the violation, and more the further it is from holding.
func (r *Rest) Evaluate() (violation float64, cost int64) {
	r.reopen()
	r.worklist = append(r.worklist[:0], r.clauses...)
	if len(r.guarded) > 0 {
		for _, atom := range r.raised {
			r.worklist = append(r.worklist, r.guarded[atom]...)
		}
	}
	r.work += 20 * int64(len(r.raised))
	hard := r.theory.Skeleton().Hard()
	for round, mended := 1, true; mended; round++ {
		violation, mended, r.violated = 0, false, r.violated[:0]
		for _, i := range r.worklist {
			switch {
			case r.clauseHolds(hard, int(i)):
			case round < rounds && r.mendClause(hard, int(i)):
				mended = true
			default:
				violation, r.violated = violation+1+r.distance(hard, int(i)), append(r.violated, i)
			}
		}
		slices.Reverse(r.worklist)
	}
	cost = r.linear(r.part.Left.Linear)
	for _, i := range r.part.Left.Clauses {
		if !r.clauseHolds(r.theory.Skeleton().Soft(), i) {
			cost += r.theory.Skeleton().Penalty(i)
		}
	}
	return violation, cost
}

// Remedy draws a false literal of the search that would help a clause which the last
// evaluation found violated. It returns 0 if that clause has none.
func (r *Rest) Remedy(rand *engine.Rand) (remedy plcc.Lit) {
	if len(r.violated) == 0 {
		return 0
	}
	hard, i, seen := r.theory.Skeleton().Hard(), int(r.violated[rand.Intn(len(r.violated))]), 0
	consider := func(lits []plcc.Lit, sign plcc.Lit) {
		for _, lit := range lits {
			if r.part.Atoms[lit.Atom()] && !r.holds(sign*lit) {
				seen++
				if rand.Intn(seen) == 0 {
					remedy = sign * lit
				}
			}
		}
	}
	consider(hard.Lits(i), 1)
	for card := range hard.Cards(i) {
		if r.total(card) > card.Hi {
			consider(card.Lits, -1)
		} else {
			consider(card.Lits, 1)
		}
	}
	return remedy
}

// Holds reports whether a clause holds as the decisions stand.
func (r *Rest) Holds(clauses *plcc.Clauses, i int) bool {
	r.now++
	return r.clauseHolds(clauses, i)
}

// Value returns that of a form as the decisions stand.
func (r *Rest) Value(l hybrid.Linear) int64 {
	r.now++
	return r.linear(l)
}

// Work returns what Evaluate has cost since the last call, in about nanoseconds.
func (r *Rest) Work() int64 {
	work := r.work
	r.work = 0
	return work
}

// Assignment returns the decisions of the candidate, until it next changes.
func (r *Rest) Assignment() plcc.Assignment {
	r.Evaluate()
	for v := hybrid.Var(1); int(v) <= r.theory.NumVars(); v++ {
		if q := r.theory.Quantity(v); q.Op == hybrid.Integer {
			q.Store(r.values.Atoms, r.values.Vars[v])
		}
	}
	return r.values.Atoms
}

func (r *Rest) reopen() {
	for _, atom := range r.flipped {
		r.values.Atoms[atom] = r.usual[atom]
	}
	for _, v := range r.moved {
		r.values.Vars[v] = r.usualValue(v)
	}
	r.flipped, r.moved = r.flipped[:0], r.moved[:0]
	r.now++
}

func (r *Rest) usualValue(v hybrid.Var) int64 {
	if r.falling[v] {
		return r.theory.Quantity(v).Hi
	}
	return r.theory.Quantity(v).Lo
}

func (r *Rest) isOpen(lit plcc.Lit) bool {
	return !r.part.Atoms[lit.Atom()] && r.theory.Role(lit) == hybrid.Decided
}
