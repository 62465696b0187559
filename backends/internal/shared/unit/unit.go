// Package unit is unit propagation over clauses and c-atoms, with undo. It keeps
// counters, not watches: that needs no index until something is forced, and lets
// lookahead measure every clause that shrinks.
package unit

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/internal/hugepage"
	"github.com/psc-lang/psc/internal/plcc"
)

// checkEvery is the clauses, or literals, between two looks at the context.
const checkEvery = 1 << 12

// Truth is a three-valued truth value; negating it negates the number.
type Truth int8

// The truth values.
const (
	False Truth = -1
	Open  Truth = 0
	True  Truth = 1
)

// Propagator is a theory's hard clauses under a partial assignment.
type Propagator struct {
	Trail    []plcc.Lit
	Conflict bool
	// Pressure grows as clauses shrink; the caller resets it. Work only grows.
	Pressure, Work int64

	ctx     context.Context
	hard    *plcc.Clauses
	clauses []clauseState
	cards   []cardState // those of a clause are adjacent
	inPlain flat.Lists[int32]
	inCards flat.Lists[membership]

	values []Truth // by code
	head   int     // the counters reflect Trail[:head]
	era    int64   // from 1; each Undo starts another
}

type clauseState struct {
	left      int32 // literals and c-atoms that are not false
	satisfied int32
	firstCard int32
}

type cardState struct {
	lo, hi      int64
	least, most int64 // the sums that it can still reach
	heaviest    int64
	// No open literal weighs more than heaviestOpen, as long as the era is scanned.
	heaviestOpen, scanned int64
	clause                int32
	negated               bool
}

type membership struct {
	card   int32
	weight int64
}

// New assigns what single clauses force, but does not propagate it. Once ctx
// has ended, propagation stops short.
func New(ctx context.Context, theory *plcc.Theory) (*Propagator, error) {
	hard := theory.Hard()
	p := &Propagator{ctx: ctx, hard: hard, clauses: hugepage.Make[clauseState](hard.Len(), hard.Len()), values: make([]Truth, 2*theory.NumAtoms()+2), era: 1}
	return p, plcc.EachClause(ctx, hard, p.addClause)
}

func (p *Propagator) addClause(i int) {
	p.clauses[i] = clauseState{left: int32(len(p.hard.Lits(i)) + p.hard.NumCards(i)), firstCard: int32(len(p.cards))}
	for card := range p.hard.Cards(i) {
		state := cardState{lo: card.Lo, hi: card.Hi, negated: card.Negated, most: card.Total(), heaviest: 1, clause: int32(i)}
		if card.Weights != nil {
			state.heaviest = slices.Max(card.Weights)
		}
		p.cards = append(p.cards, state)
	}
	if p.clauses[i].left < 2 {
		p.enforce(int32(i))
	}
}

// Index builds the occurrence lists, which all further calls but Value need.
func (p *Propagator) Index() error {
	p.inPlain, p.inCards = flat.NewLists[int32](len(p.values)), flat.NewLists[membership](len(p.values))
	err := plcc.EachClause(p.ctx, p.hard, func(i int) {
		for _, lit := range p.hard.Lits(i) {
			p.inPlain.Count(flat.Code(lit))
		}
		for j := range p.hard.NumCards(i) {
			for _, lit := range p.hard.Card(i, j).Lits {
				p.inCards.Count(flat.Code(lit))
			}
		}
	})
	if err != nil {
		return err
	}
	p.inPlain.Allocate()
	p.inCards.Allocate()
	return plcc.EachClause(p.ctx, p.hard, func(i int) {
		for _, lit := range p.hard.Lits(i) {
			p.inPlain.Put(flat.Code(lit), int32(i))
		}
		for j := range p.hard.NumCards(i) {
			card := p.hard.Card(i, j)
			for k, lit := range card.Lits {
				p.inCards.Put(flat.Code(lit), membership{p.clauses[i].firstCard + int32(j), card.Weight(k)})
			}
		}
	})
}

// Forced returns a propagator that holds all that the theory forces. Most
// theories force nothing, and for them it builds no index.
func Forced(ctx context.Context, theory *plcc.Theory) (*Propagator, error) {
	p, err := New(ctx, theory)
	if err != nil || len(p.Trail) == 0 || p.Conflict {
		return p, err
	}
	if err := p.Index(); err != nil {
		return nil, err
	}
	p.Assume()
	return p, ctx.Err()
}

func (p *Propagator) clausesWith(lit plcc.Lit) []int32    { return p.inPlain.Of(flat.Code(lit)) }
func (p *Propagator) cardsWith(lit plcc.Lit) []membership { return p.inCards.Of(flat.Code(lit)) }

func (c *cardState) value() Truth { return c.valueWithin(c.least, c.most) }

// valueWithin returns the c-atom's value if its sum is from least to most.
func (c *cardState) valueWithin(least, most int64) Truth {
	inside := c.lo <= least && most <= c.hi
	switch {
	case !inside && most >= c.lo && least <= c.hi:
		return Open
	case inside != c.negated:
		return True
	}
	return False
}
