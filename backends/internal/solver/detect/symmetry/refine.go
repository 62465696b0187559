package symmetry

import (
	"math/bits"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/internal/plcc"
)

// mostRounds of refinement, each a pass over the theory, go into one draw.
const mostRounds = 2048

// colouring gives each literal, by flat.Code, a hash of all that tells it from the
// others. A symmetry keeps colours.
type colouring []uint64

func mix(x, salt uint64) uint64 {
	random := engine.NewRand(x, salt)
	return random.Uint64()
}

func (c colouring) card(card plcc.Card) uint64 {
	hash := mix(uint64(card.Lo), uint64(card.Hi))
	if card.Negated {
		hash++
	}
	for i, lit := range card.Lits {
		hash += c[flat.Code(lit)] * (2*uint64(card.Weight(i)) + 1)
	}
	return mix(hash, 1)
}

// clause hashes a clause by its colours, in whatever order they stand.
func (c colouring) clause(clauses *plcc.Clauses, i int) uint64 {
	lits := clauses.Lits(i)
	hash := uint64(len(lits))
	for _, lit := range lits {
		hash += c[flat.Code(lit)]
	}
	for card := range clauses.Cards(i) {
		hash += c.card(card)
	}
	return mix(hash, 2)
}

// payForPass spends for a pass that hashes the clauses, a stretch at a time, and returns
// whether to go on to clause i.
func payForPass(clauses *plcc.Clauses, i int, spend func(int64) bool) bool {
	const stretch, perLiteral = 1 << 12, 8
	return i%stretch != 0 || spend(perLiteral*int64(clauses.Size())*int64(min(stretch, clauses.Len()-i))/int64(clauses.Len()))
}

type refiner struct {
	theory     *plcc.Theory
	roundsLeft int
	spend      func(work int64) bool
}

// refine splits colours by their clauses until that splits no more. It returns
// a hash that is the same for two colourings that a symmetry joins.
func (r *refiner) refine(c colouring) (hash uint64) {
	seen := map[uint64]bool{}
	for before := -1; len(seen) > before && r.roundsLeft > 0; r.roundsLeft-- {
		before, hash = len(seen), 0
		r.round(c)
		clear(seen)
		for _, colour := range c[2:] {
			seen[colour] = true
			hash += colour
		}
	}
	return hash
}

func (r *refiner) round(c colouring) {
	hard, around := r.theory.Hard(), make(colouring, len(c))
	for i := range hard.Len() {
		if !payForPass(hard, i, r.spend) {
			r.roundsLeft = 0
			return
		}
		clause := c.clause(hard, i)
		for _, lit := range hard.Lits(i) {
			around[flat.Code(lit)] += clause
		}
		for card := range hard.Cards(i) {
			within := mix(clause, c.card(card))
			for j, lit := range card.Lits {
				around[flat.Code(lit)] += within * (2*uint64(card.Weight(j)) + 1)
			}
		}
	}
	for at := 2; at < len(c); at += 2 {
		yes, no := mix(c[at], around[at]), mix(c[at+1], around[at+1])
		c[at], c[at+1] = yes+bits.RotateLeft64(no, 17), no+bits.RotateLeft64(yes, 17)
	}
	if !r.spend(30 * int64(len(c))) {
		r.roundsLeft = 0
	}
}
