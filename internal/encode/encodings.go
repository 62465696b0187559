// Package encode compiles c-atoms away: it maps a theory to a theory of plain
// clauses with the same solutions on the original atoms, and the same optimum.
package encode

import (
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

// encoding is one way to write c-atoms.
type encoding struct {
	name string
	// require writes clauses that make the c-atom true when guard is. It is nil
	// for basic, which rewrites whole clauses instead.
	require func(c *compiler, guard plcc.Lit, card plcc.Card)
}

var encodings = []encoding{
	{"auto", func(c *compiler, guard plcc.Lit, card plcc.Card) { c.bySize(guard, card, autoPairwiseWidth) }},
	{"basic", nil},
	{"uc", func(c *compiler, guard plcc.Lit, card plcc.Card) {
		c.byCounting(guard, card, sequentialCounter, c.diagramFirst)
	}},
	{"bc", (*compiler).byAdding},
	{"totalizer", func(c *compiler, guard plcc.Lit, card plcc.Card) {
		c.byCounting(guard, card, totalizerCounter, c.watchdogOf(totalizerCounter, (*circuit).mergeDirectly))
	}},
	{"network", func(c *compiler, guard plcc.Lit, card plcc.Card) {
		c.byCounting(guard, card, networkCounter, c.watchdogOf(networkCounter, (*circuit).mergeOddEven))
	}},
	{"product", func(c *compiler, guard plcc.Lit, card plcc.Card) { c.bySize(guard, card, pairwiseWidth) }},
}

// Names lists the encodings. The first is the default.
func Names() []string {
	names := make([]string, len(encodings))
	for i, e := range encodings {
		names[i] = e.name
	}
	return names
}

func find(name string) (encoding, error) {
	if name == "" {
		return encodings[0], nil
	}
	if i := slices.Index(Names(), name); i >= 0 {
		return encodings[i], nil
	}
	return encoding{}, source.Unknown("encoding", name, Names())
}

// The sizes at which auto moves on to a smaller encoding that propagates less
// or has more atoms.
const (
	autoPairwiseWidth = 16
	autoPairwiseRoom  = 20_000_000 // literals written so far
	autoUnaryRoom     = maxWritten / 3
	autoBasicLits     = 8 // for each literal of the c-atom
	autoDiagramNodes  = 200_000
	autoUnaryLits     = 4_000_000
)

// bySize picks an encoding for each bound.
func (c *compiler) bySize(guard plcc.Lit, card plcc.Card, pairwise int) {
	if !card.Negated {
		// Dropping the lower bound is dropping the upper bound of the complement.
		card = c.peel(guard, Complement(c.peel(guard, Complement(card), pairwise)), pairwise)
		if card.Lo == 0 && card.Hi == card.Total() {
			return
		}
	}
	n := int64(len(card.Lits))
	most := float64(min(card.Hi+1, n-card.Lo+1))
	wide := card.Weights == nil && networkCounter.size(float64(n), 1, most) > max(autoUnaryLits, 40*float64(n))
	if wide || c.written > autoUnaryRoom {
		c.byAdding(guard, card)
		return
	}
	c.byCounting(guard, card, networkCounter, c.diagramFirst)
}

// peel writes the upper bound if that needs no counter, and returns what is left.
func (c *compiler) peel(guard plcc.Lit, card plcc.Card, pairwise int) plcc.Card {
	total, n := card.Total(), len(card.Lits)
	if card.Hi == total {
		return card
	}
	excess := newThreshold(card, card.Hi+1)
	limit := float64(autoBasicLits * n)
	switch atMostOne := card.Weights == nil && card.Hi == 1; {
	case atMostOne && (n > pairwise || c.written > autoPairwiseRoom):
		c.atMostOne(guard, card.Lits)
	case atMostOne || excess.extent(limit).lits <= limit:
		c.distribute([]plcc.Lit{-guard}, []ban{{excess}})
	default:
		return card
	}
	card.Hi = total
	return card
}

func (c *compiler) byAdding(guard plcc.Lit, card plcc.Card) {
	number, exceeded := c.add(card), never
	if card.Hi < card.Total() {
		exceeded = c.reaches(number, card.Hi+1)
	}
	c.between(guard, c.reaches(number, card.Lo), exceeded, card.Negated)
}

// between ties guard to the literals for sum >= Lo and sum > Hi.
func (c *compiler) between(guard, reached, exceeded plcc.Lit, negated bool) {
	if negated {
		c.clause(-guard, -reached, exceeded)
		return
	}
	c.clause(-guard, reached)
	c.clause(-guard, -exceeded)
}

// weigher returns a literal for a threshold.
type weigher func(t threshold, dir direction) plcc.Lit

// byCounting writes a c-atom with a unary counter, or if it has weights with weigh.
func (c *compiler) byCounting(guard plcc.Lit, card plcc.Card, unary counter, weigh weigher) {
	total := card.Total()
	if card.Lo > total-card.Hi {
		card = Complement(card)
	}
	toReach, toExceed := down, up
	if card.Negated {
		toReach, toExceed = up, down
	}
	// One counter serves both bounds, unless they are so far apart that counting
	// true literals for one and false literals for the other is less work.
	if card.Weights == nil && card.Lo > 0 && card.Hi < total && card.Hi+1 <= card.Lo+total-card.Hi {
		count := c.count(unary, card.Lits, card.Lo, card.Hi+1, up|down)
		c.between(guard, atLeast(count, int(card.Lo)), atLeast(count, int(card.Hi+1)), card.Negated)
		return
	}
	reached := c.reach(card, card.Lo, toReach, unary, weigh)
	c.between(guard, reached, c.reach(card, card.Hi+1, toExceed, unary, weigh), card.Negated)
}

// reach returns a literal for sum >= least, counting from the nearer end.
func (c *compiler) reach(card plcc.Card, least int64, dir direction, unary counter, weigh weigher) plcc.Lit {
	switch mirrored := card.Total() - least + 1; {
	case least <= 0:
		return always
	case mirrored < least:
		return -c.reach(Complement(card), mirrored, (up|down)^dir, unary, weigh)
	case card.Weights != nil:
		return weigh(newThreshold(card, least), dir)
	}
	return atLeast(c.count(unary, card.Lits, least, least, dir), int(least))
}

func (c *compiler) count(unary counter, lits []plcc.Lit, least, most int64, dir direction) []plcc.Lit {
	if !c.admit(unary.size(float64(len(lits)), float64(least), float64(most))) {
		return nil
	}
	return unary.build(&c.circuit, lits, int(least), int(most), dir)
}

func (c *compiler) watchdogOf(unary counter, merge merger) weigher {
	return func(t threshold, dir direction) plcc.Lit {
		if !c.admit(t.watchdogSize(unary)) {
			return never
		}
		return c.watchdog(t, dir, merge)
	}
}

// diagramFirst takes the encoding that propagates best among those of fair size.
func (c *compiler) diagramFirst(t threshold, dir direction) plcc.Lit {
	size := t.watchdogSize(networkCounter)
	if reached, fits := c.diagram(t, int(min(size, autoDiagramNodes)), dir); fits {
		return reached
	}
	if size <= autoUnaryLits {
		return c.watchdog(t, dir, (*circuit).mergeOddEven)
	}
	return c.reaches(c.add(plcc.Card{Lits: t.lits, Weights: t.weights}), t.least)
}
