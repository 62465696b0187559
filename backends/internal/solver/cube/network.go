package cube

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

const clausesPerCheck = 1 << 12

// network is a theory's hard clauses under a partial assignment. It keeps
// counters, not watches, because lookahead measures every clause that shrinks.
type network struct {
	hard    *plcc.Clauses
	atoms   int
	clauses []clauseState
	cards   []cardState // those of a clause are adjacent
	inPlain index[int32]
	inCards index[membership]

	values   []truth // by slot
	trail    []plcc.Lit
	head     int // the counters reflect trail[:head]
	conflict bool
	era      int64 // from 1; each undo starts another

	pressure int64 // how much clauses have shrunk, since it was last reset
	work     int64
}

type truth int8

const (
	open truth = iota
	isTrue
	isFalse
)

type clauseState struct {
	left      int32 // literals and c-atoms that are not false
	satisfied int32
	firstCard int32
}

type cardState struct {
	plcc.Card
	least, most int64 // the sums that it can still reach
	heaviest    int64
	spent       int64 // the era in which it gave all its literals a value
	clause      int32
}

type membership struct {
	card   int32
	weight int64
}

// slot numbers literals from 0, so that complements differ in the last bit.
func slot(lit plcc.Lit) int {
	if lit < 0 {
		return int(-lit)<<1 | 1
	}
	return int(lit) << 1
}

// index lists the occurrences of each literal.
type index[T any] struct {
	starts []uint32
	items  []T
}

// newIndex runs through the occurrences twice: to count them, and to place them.
func newIndex[T any](atoms int, occurrences func(note func(plcc.Lit, T))) index[T] {
	starts := make([]uint32, 2*atoms+4)
	occurrences(func(lit plcc.Lit, _ T) { starts[slot(lit)+2]++ })
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	items := make([]T, starts[len(starts)-1])
	occurrences(func(lit plcc.Lit, item T) {
		items[starts[slot(lit)+1]] = item
		starts[slot(lit)+1]++
	})
	return index[T]{starts, items}
}

func (x *index[T]) of(lit plcc.Lit) []T { return x.items[x.starts[slot(lit)]:x.starts[slot(lit)+1]] }

// newNetwork assigns what single clauses force, but does not propagate it.
func newNetwork(ctx context.Context, theory *plcc.Theory) (*network, error) {
	hard := theory.Hard()
	n := &network{hard: hard, atoms: theory.NumAtoms(), clauses: make([]clauseState, hard.Len()), era: 1}
	n.values = make([]truth, 2*n.atoms+2)
	eachClause := func(visit func(i int)) {
		for i := 0; i < hard.Len() && (i%clausesPerCheck != 0 || ctx.Err() == nil); i++ {
			visit(i)
		}
	}
	eachClause(n.addClause)
	n.inPlain = newIndex(n.atoms, func(note func(plcc.Lit, int32)) {
		eachClause(func(i int) {
			for _, lit := range hard.Lits(i) {
				note(lit, int32(i))
			}
		})
	})
	n.inCards = newIndex(n.atoms, func(note func(plcc.Lit, membership)) {
		for c := range n.cards {
			for i, lit := range n.cards[c].Lits {
				note(lit, membership{int32(c), n.cards[c].Weight(i)})
			}
		}
	})
	return n, ctx.Err()
}

func (n *network) addClause(i int) {
	n.clauses[i] = clauseState{left: int32(len(n.hard.Lits(i)) + n.hard.NumCards(i)), firstCard: int32(len(n.cards))}
	for card := range n.hard.Cards(i) {
		state := cardState{Card: card, most: card.Total(), heaviest: 1, clause: int32(i)}
		if card.Weights != nil {
			state.heaviest = slices.Max(card.Weights)
		}
		n.cards = append(n.cards, state)
	}
	if n.clauses[i].left < 2 {
		n.enforce(int32(i))
	}
}

func (c *cardState) value() truth { return c.valueWithin(c.least, c.most) }

// valueWithin returns the c-atom's value if its sum is from least to most.
func (c *cardState) valueWithin(least, most int64) truth {
	inside := c.Lo <= least && most <= c.Hi
	switch {
	case !inside && most >= c.Lo && least <= c.Hi:
		return open
	case inside != c.Negated:
		return isTrue
	}
	return isFalse
}
