package plcc

import (
	"context"
	"iter"
	"slices"
	"sort"

	"github.com/psc-lang/psc/internal/hugepage"
)

// Clauses is a list of disjunctions of literals and c-atoms. No clause names
// an atom twice among its plain literals. An empty clause is false.
type Clauses struct {
	lits    []Lit
	litEnd  []uint32
	cardEnd []uint32 // stops at the last clause that has a c-atom
	cards   []cardHeader
	members []Lit
	weights []int64
	runs    []ruleRun
}

type cardHeader struct {
	lo, hi            int64
	start, end        uint32 // in members
	weightStart       uint32
	weighted, negated bool
}

type ruleRun struct{ first, rule uint32 }

// Len returns the number of clauses.
func (c *Clauses) Len() int { return len(c.litEnd) }

// Size returns the number of literal occurrences, those in c-atoms included.
func (c *Clauses) Size() int { return len(c.lits) + len(c.members) }

// Plain reports whether no clause has a c-atom.
func (c *Clauses) Plain() bool { return len(c.cards) == 0 }

// Lits returns the plain literals of clause i.
func (c *Clauses) Lits(i int) []Lit {
	start, end := span(c.litEnd, i)
	return c.lits[start:end:end]
}

// NumCards returns the number of c-atoms in clause i.
func (c *Clauses) NumCards(i int) int {
	if i >= len(c.cardEnd) {
		return 0
	}
	start, end := span(c.cardEnd, i)
	return int(end - start)
}

// Card returns the j-th c-atom of clause i.
func (c *Clauses) Card(i, j int) Card {
	start, _ := span(c.cardEnd, i)
	h := &c.cards[int(start)+j]
	card := Card{Lits: c.members[h.start:h.end:h.end], Lo: h.lo, Hi: h.hi, Negated: h.negated}
	if h.weighted {
		end := h.weightStart + h.end - h.start
		card.Weights = c.weights[h.weightStart:end:end]
	}
	return card
}

// Cards yields the c-atoms of clause i.
func (c *Clauses) Cards(i int) iter.Seq[Card] {
	return func(yield func(Card) bool) {
		for j := range c.NumCards(i) {
			if !yield(c.Card(i, j)) {
				return
			}
		}
	}
}

// Rule returns the index in [Theory.Rules] of the rule that made clause i.
func (c *Clauses) Rule(i int) int {
	next := sort.Search(len(c.runs), func(r int) bool { return int(c.runs[r].first) > i })
	return int(c.runs[next-1].rule)
}

// Run is the clauses from Start up to End, which one rule made.
type Run struct{ Start, End, Rule int }

// Runs yields all clauses in order, a run at a time. A rule may have several.
func (c *Clauses) Runs() iter.Seq[Run] {
	return func(yield func(Run) bool) {
		for i, run := range c.runs {
			end := c.Len()
			if i+1 < len(c.runs) {
				end = int(c.runs[i+1].first)
			}
			if !yield(Run{Start: int(run.first), End: end, Rule: int(run.rule)}) {
				return
			}
		}
	}
}

func span(ends []uint32, i int) (start, end uint32) {
	if i > 0 {
		start = ends[i-1]
	}
	return start, ends[i]
}

func (c *Clauses) clear() {
	*c = Clauses{c.lits[:0], c.litEnd[:0], c.cardEnd[:0], c.cards[:0], c.members[:0], c.weights[:0], c.runs[:0]}
}

// clipped shares the storage until the first append.
func (c *Clauses) clipped() Clauses {
	return Clauses{
		slices.Clip(c.lits), slices.Clip(c.litEnd), slices.Clip(c.cardEnd), slices.Clip(c.cards),
		slices.Clip(c.members), slices.Clip(c.weights), slices.Clip(c.runs),
	}
}

// roomFor doubles a full slice; append would grow a large one by only a quarter.
func roomFor[T Lit | uint32 | int64 | cardHeader](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(hugepage.Make[T](0, 2*len(s)+n), s...)
}

// EachClause visits the clauses in order until ctx ends.
func EachClause(ctx context.Context, clauses *Clauses, visit func(i int)) error {
	const checkEvery = 1 << 12
	for start := 0; start < clauses.Len() && ctx.Err() == nil; start += checkEvery {
		for i := start; i < min(start+checkEvery, clauses.Len()); i++ {
			visit(i)
		}
	}
	return ctx.Err()
}
