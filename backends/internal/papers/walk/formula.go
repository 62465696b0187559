// Package walk holds what local searches share: an index of the hard clauses,
// the sums of their c-atoms, the set of false clauses, and the running of tries.
package walk

import (
	"context"
	"errors"
	"math"

	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/internal/aside"
	"github.com/psc-lang/psc/internal/plcc"
)

// CheckEvery is how many clauses a set-up loop visits between looks at its context.
const CheckEvery = 1 << 14

// Formula indexes a theory's hard clauses, under their own numbers. It is
// read-only, so threads share it.
//
// A clause is plain, or it is compound: a disjunction of terms. A negated
// c-atom makes two terms, too few and too many, and the plain literals beside
// a c-atom make one, at least one of them.
type Formula struct {
	Theory *plcc.Theory
	Hard   *plcc.Clauses
	Atoms  int
	Terms  []Term
	// Contradictory says that a clause is empty.
	Contradictory bool

	firstTerm   []int32                // by clause; stops after the last compound one
	occurrences flat.Lists[int32]      // by Code: the plain clauses that hold the literal
	memberships flat.Lists[Membership] // by atom, in the order of Terms
	members     int32
}

// Term holds when the weights of its true literals add up to between Lo and
// Hi. It is never Negated.
type Term struct {
	plcc.Card
	Clause int32
	Sole   bool    // it is all of its clause
	Mean   float64 // of the weights
	first  int32   // the number of its first member, among those of all terms
}

// Excess returns how far a sum lies outside the bounds.
func (t *Term) Excess(sum int64) int64 { return max(t.Lo-sum, sum-t.Hi, 0) }

// Membership is the place of an atom in a term.
type Membership struct {
	Term   int32
	member int32
	gain   int64 // the weight, negated if the literal is negative
}

// Change returns what the term's sum gains when the atom flips from value.
func (m Membership) Change(value bool) int64 {
	if value {
		return -m.gain
	}
	return m.gain
}

// Code numbers the literals densely, for use as an index.
func Code(lit plcc.Lit) int { return int(uint32(flat.Code(lit))) }

// TrueLit returns the literal of the atom that the assignment makes true.
func TrueLit(values plcc.Assignment, atom plcc.Lit) plcc.Lit {
	if values[atom] {
		return atom
	}
	return -atom
}

// NewFormula indexes the theory's hard clauses.
func NewFormula(ctx context.Context, theory *plcc.Theory) (*Formula, error) {
	return aside.Run(ctx, func() (*Formula, error) { return index(ctx, theory) })
}

func index(ctx context.Context, theory *plcc.Theory) (*Formula, error) {
	f := &Formula{Theory: theory, Hard: theory.Hard(), Atoms: theory.NumAtoms()}
	if max(f.Hard.Size(), f.Hard.Len()) > math.MaxInt32/2 {
		return nil, errors.New("the theory is too large for local search: it must have under 2^30 clauses and literals")
	}
	f.occurrences = flat.NewLists[int32](2*f.Atoms + 2)
	for clause := range f.Hard.Len() {
		if clause%CheckEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if f.Hard.NumCards(clause) > 0 {
			f.addCompound(clause)
			continue
		}
		lits := f.Hard.Lits(clause)
		f.Contradictory = f.Contradictory || len(lits) == 0
		for _, lit := range lits {
			f.occurrences.Count(int32(Code(lit)))
		}
	}
	f.occurrences.Allocate()
	for clause := range int32(f.Hard.Len()) {
		if clause%CheckEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if f.Plain(clause) {
			for _, lit := range f.Lits(clause) {
				f.occurrences.Put(int32(Code(lit)), clause)
			}
		}
	}
	return f, f.indexTerms(ctx)
}

func (f *Formula) addCompound(clause int) {
	first := len(f.Terms)
	for len(f.firstTerm) <= clause {
		f.firstTerm = append(f.firstTerm, int32(first))
	}
	add := func(card plcc.Card, lo, hi int64) {
		card.Lo, card.Hi, card.Negated = lo, hi, false
		mean := float64(card.Total()) / float64(len(card.Lits))
		f.Terms = append(f.Terms, Term{Card: card, Clause: int32(clause), Mean: mean, first: f.members})
		f.members += int32(len(card.Lits))
	}
	if lits := f.Hard.Lits(clause); len(lits) > 0 {
		add(plcc.Card{Lits: lits}, 1, int64(len(lits)))
	}
	for card := range f.Hard.Cards(clause) {
		if card.Negated {
			add(card, 0, card.Lo-1)
			add(card, card.Hi+1, card.Total())
		} else {
			add(card, card.Lo, card.Hi)
		}
	}
	f.Terms[first].Sole = len(f.Terms) == first+1
	f.firstTerm = append(f.firstTerm, int32(len(f.Terms)))
}

func (f *Formula) indexTerms(ctx context.Context) error {
	f.memberships = flat.NewLists[Membership](f.Atoms + 1)
	for t := range f.Terms {
		for _, lit := range f.Terms[t].Lits {
			f.memberships.Count(int32(lit.Atom()))
		}
	}
	f.memberships.Allocate()
	for t := range f.Terms {
		if err := ctx.Err(); err != nil {
			return err
		}
		term := &f.Terms[t]
		for i, lit := range term.Lits {
			gain := term.Weight(i)
			if lit < 0 {
				gain = -gain
			}
			f.memberships.Put(int32(lit.Atom()), Membership{Term: int32(t), member: term.first + int32(i), gain: gain})
		}
	}
	return nil
}

// Plain reports whether the clause has no c-atom.
func (f *Formula) Plain(clause int32) bool {
	return int(clause)+1 >= len(f.firstTerm) || f.firstTerm[clause] == f.firstTerm[clause+1]
}

// Lits returns the literals of a plain clause.
func (f *Formula) Lits(clause int32) []plcc.Lit { return f.Hard.Lits(int(clause)) }

// TermRange returns the bounds, in Terms, of a compound clause.
func (f *Formula) TermRange(clause int32) (first, end int32) {
	return f.firstTerm[clause], f.firstTerm[clause+1]
}

// Occurrences returns the plain clauses that hold the literal, in order.
func (f *Formula) Occurrences(lit plcc.Lit) []int32 { return f.occurrences.Of(int32(Code(lit))) }

// Memberships returns the atom's places in terms, in the order of Terms.
func (f *Formula) Memberships(atom plcc.Lit) []Membership { return f.memberships.Of(int32(atom)) }
