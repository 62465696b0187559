// Recursive model rotation (Belov and Marques-Silva, 2011; Wieringa, 2012).

package conflict

import (
	"context"

	"github.com/psc-lang/psc/internal/plcc"
)

// patience is how many times the conflict's size rotation may work for without
// finding a needed clause.
const patience = 16

const workPerCheck = 1 << 16

// rotator finds needed clauses without a solver. An assignment that violates
// one clause of a conflict proves that clause needed, and flipping an atom of
// that clause often gives another such assignment. The walk goes on through
// clauses that are known to be needed, entering each once by each atom.
type rotator struct {
	*oracle
	occurrences [][]occurrence // by atom
	cards       []plcc.Card    // those of clause i are from firstCard[i]
	firstCard   []int

	values  plcc.Assignment
	support []int   // by clause: its true literals and c-atoms
	sums    []int64 // by c-atom
	broken  int     // how many clauses are violated, dropped ones aside
	culprit int     // their indices xored
	entered map[entry]struct{}

	work, giveUp, nextCheck int
}

type occurrence struct {
	lit    plcc.Lit
	clause int32
	card   int32 // -1 for a plain literal
	weight int64
}

type entry struct {
	clause int
	atom   plcc.Lit
}

func newRotator(o *oracle) *rotator {
	hard := o.Hard()
	r := &rotator{
		oracle: o, occurrences: make([][]occurrence, o.NumAtoms()+1),
		support: make([]int, hard.Len()), entered: map[entry]struct{}{},
	}
	add := func(at occurrence) { r.occurrences[at.lit.Atom()] = append(r.occurrences[at.lit.Atom()], at) }
	for i := range hard.Len() {
		r.firstCard = append(r.firstCard, len(r.cards))
		for _, lit := range hard.Lits(i) {
			add(occurrence{lit: lit, clause: int32(i), card: -1})
		}
		for card := range hard.Cards(i) {
			for j, lit := range card.Lits {
				add(occurrence{lit, int32(i), int32(len(r.cards)), card.Weight(j)})
			}
			r.cards = append(r.cards, card)
		}
	}
	r.firstCard, r.sums = append(r.firstCard, len(r.cards)), make([]int64, len(r.cards))
	return r
}

// rotate starts from a model of every clause in force but the violated one.
func (r *rotator) rotate(ctx context.Context, model plcc.Assignment, violated int) {
	r.values = append(r.values[:0], model...)
	for i := range r.support {
		r.recount(i)
	}
	r.broken, r.culprit = 1, violated
	clear(r.entered)
	r.encourage()
	r.walk(ctx)
}

func (r *rotator) encourage() { r.giveUp = r.work + patience*r.Hard().Size() }

func (r *rotator) recount(i int) {
	r.support[i] = 0
	for _, lit := range r.Hard().Lits(i) {
		r.support[i] += one(r.values.Holds(lit))
	}
	for c := r.firstCard[i]; c < r.firstCard[i+1]; c++ {
		r.sums[c] = 0
		for j, lit := range r.cards[c].Lits {
			r.sums[c] += int64(one(r.values.Holds(lit))) * r.cards[c].Weight(j)
		}
		r.support[i] += r.cardSupport(int32(c))
	}
}

func (r *rotator) cardSupport(c int32) int {
	card, sum := &r.cards[c], r.sums[c]
	return one((card.Lo <= sum && sum <= card.Hi) != card.Negated)
}

func one(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// walk searches depth first, with its own stack: a path may be as long as the conflict.
func (r *rotator) walk(ctx context.Context) {
	type step struct {
		clause int
		next   int      // the position in it of the atom to try
		via    plcc.Lit // the flip that led here
	}
	for path := []step{{clause: r.culprit}}; len(path) > 0 && !r.tired(ctx); {
		top := &path[len(path)-1]
		atom := r.atomAt(top.clause, top.next)
		top.next++
		switch atom {
		case 0:
			r.flip(top.via)
			path = path[:len(path)-1]
		case top.via:
		default:
			r.flip(atom)
			if r.broken == 1 && r.culprit != top.clause && r.enter(atom) {
				path = append(path, step{clause: r.culprit, via: atom})
			} else {
				r.flip(atom)
			}
		}
	}
}

func (r *rotator) tired(ctx context.Context) bool {
	if r.work >= r.nextCheck {
		if ctx.Err() != nil {
			return true
		}
		r.nextCheck = r.work + workPerCheck
	}
	return r.work > r.giveUp
}

// enter requires the one violated clause, and reports whether the walk is new
// to it by this atom.
func (r *rotator) enter(atom plcc.Lit) bool {
	if r.standings[r.culprit] == optional {
		r.require(r.culprit)
		r.encourage()
	}
	_, seen := r.entered[entry{r.culprit, atom}]
	r.entered[entry{r.culprit, atom}] = struct{}{}
	return !seen
}

// atomAt counts through a clause's literals and then its c-atoms'. Past them it returns 0.
func (r *rotator) atomAt(i, position int) plcc.Lit {
	lits := r.Hard().Lits(i)
	for c := r.firstCard[i]; position >= len(lits); c++ {
		if c == r.firstCard[i+1] {
			return 0
		}
		position, lits = position-len(lits), r.cards[c].Lits
	}
	return lits[position].Atom()
}

func (r *rotator) flip(atom plcc.Lit) {
	r.values[atom] = !r.values[atom]
	r.work += 1 + len(r.occurrences[atom])
	for _, at := range r.occurrences[atom] {
		change := 2*one(r.values.Holds(at.lit)) - 1
		if at.card >= 0 {
			before := r.cardSupport(at.card)
			r.sums[at.card] += int64(change) * at.weight
			change = r.cardSupport(at.card) - before
		}
		held := r.support[at.clause] > 0
		r.support[at.clause] += change
		if held != (r.support[at.clause] > 0) && r.standings[at.clause] != dropped {
			r.broken -= change
			r.culprit ^= int(at.clause)
		}
	}
}
