package klit

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// smallWidth is the widest c-atom that gets a column whatever its bounds.
	smallWidth = 8
	// maxRows bounds every column. An at-most-one group needs a row for each atom.
	maxRows = 1 << maxK
)

// candidate is a constraint that could become a column.
type candidate struct {
	lits  []plcc.Lit
	shape *shape // the rows that the theory allows; nil for all
}

// density is the bits of choice for each atom. The lower it is, the more a
// column saves.
func (c candidate) density() float32 {
	if c.shape == nil {
		return 1
	}
	return float32(math.Log2(float64(c.shape.rows)) / float64(len(c.lits)))
}

// grouper finds the columns that a theory's structure suggests.
type grouper struct {
	hard       *plcc.Clauses
	binaries   map[[2]plcc.Lit]struct{}
	shapes     map[string]*shape
	key        []byte
	candidates []candidate
}

// groupByStructure gives columns to disjoint constraints, the tightest first.
func groupByStructure(ctx context.Context, theory *plcc.Theory, l *layout) error {
	g := grouper{hard: theory.Hard(), binaries: map[[2]plcc.Lit]struct{}{}, shapes: map[string]*shape{}}
	for _, visit := range []func(int){g.noteBinary, g.propose} {
		for i := range g.hard.Len() {
			if i%clausesPerCheck == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			visit(i)
		}
	}
	slices.SortStableFunc(g.candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.density(), b.density()), len(b.lits)-len(a.lits))
	})
	for _, c := range g.candidates {
		switch {
		case !l.vacant(c.lits):
		case c.shape == nil:
			l.addFull(c.lits)
		default:
			l.add(c.lits, c.shape)
		}
	}
	return nil
}

func (g *grouper) noteBinary(i int) {
	if lits := g.hard.Lits(i); len(lits) == 2 && g.hard.NumCards(i) == 0 {
		g.binaries[pair(lits[0], lits[1])] = struct{}{}
	}
}

func pair(a, b plcc.Lit) [2]plcc.Lit { return [2]plcc.Lit{min(a, b), max(a, b)} }

func (g *grouper) propose(i int) {
	lits := g.hard.Lits(i)
	switch cards := g.hard.NumCards(i); {
	case cards == 0 && len(lits) > 1 && g.exclusive(lits):
		g.proposeRequired(plcc.Card{Lits: lits, Lo: 1, Hi: 1})
	case cards == 1 && len(lits) == 0:
		g.proposeRequired(g.hard.Card(i, 0))
	default:
		for card := range g.hard.Cards(i) {
			if len(card.Lits) <= smallWidth {
				g.candidates = append(g.candidates, candidate{lits: card.Lits})
			}
		}
	}
}

// exclusive reports whether binary clauses forbid every pair of the literals.
func (g *grouper) exclusive(lits []plcc.Lit) bool {
	for i, a := range lits {
		for _, b := range lits[:i] {
			if _, forbidden := g.binaries[pair(-a, -b)]; !forbidden {
				return false
			}
		}
	}
	return true
}

// proposeRequired proposes a c-atom that every solution satisfies.
func (g *grouper) proposeRequired(card plcc.Card) {
	if len(card.Lits) >= maxRows {
		return
	}
	g.key = binary.AppendVarint(binary.AppendVarint(g.key[:0], card.Lo), card.Hi)
	if card.Negated {
		g.key = append(g.key, 0)
	}
	for i, lit := range card.Lits {
		g.key = binary.AppendVarint(g.key, card.Weight(i)*int64(lit/lit.Atom()))
	}
	s, known := g.shapes[string(g.key)]
	if !known {
		s = cardShape(card, max(1<<smallWidth, len(card.Lits)+1))
		g.shapes[string(g.key)] = s
	}
	if s != nil || len(card.Lits) <= smallWidth {
		g.candidates = append(g.candidates, candidate{card.Lits, s})
	}
}
