package conflict

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

const clausesPerCheck = 1 << 10

// part is some hard clauses of a theory as a theory of their own, over just the
// atoms that they name: a solver's every answer takes time for each atom.
type part struct {
	*plcc.Theory
	origins []int      // by clause: its index in the whole theory
	atoms   []plcc.Lit // by atom: its number in the whole theory

	// meanings is the whole theory, if the clauses name atoms that have one. Then
	// the part has all its atoms, under their own numbers.
	meanings *hybrid.Theory
	demands  []plcc.Lit // on those atoms; they always hold
}

// partOf returns a part with meanings only if its clauses need them.
func partOf(ctx context.Context, whole *hybrid.Theory, clauses []int) (*part, error) {
	hard := whole.Skeleton().Hard()
	derived := func(l plcc.Lit) bool { return whole.Role(l) != hybrid.Decided }
	for n := 0; n < len(clauses) && whole.Kinds() != 0; n++ {
		needed := slices.ContainsFunc(hard.Lits(clauses[n]), derived)
		for card := range hard.Cards(clauses[n]) {
			needed = needed || slices.ContainsFunc(card.Lits, derived)
		}
		if needed {
			return withMeanings(ctx, whole, clauses, nil)
		}
	}
	return extract(ctx, whole.Skeleton(), clauses, nil)
}

func withMeanings(ctx context.Context, whole *hybrid.Theory, clauses []int, demands []plcc.Lit) (*part, error) {
	hard, b := whole.Skeleton().Hard(), plcc.NewBuilder(whole.NumAtoms())
	for n, i := range clauses {
		if n%clausesPerCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		b.Add(hard.Lits(i), slices.Collect(hard.Cards(i))...)
	}
	theory, err := b.Theory()
	return &part{Theory: theory, origins: clauses, meanings: whole, demands: demands}, err
}

// extractor copies clauses into a part.
type extractor struct {
	builder *plcc.Builder
	given   map[plcc.Lit]bool // values of atoms, which the part leaves out
	renamed map[plcc.Lit]plcc.Lit
	part
}

// extract keeps the clauses' order, and drops those that the given values satisfy.
func extract(ctx context.Context, theory *plcc.Theory, clauses []int, given map[plcc.Lit]bool) (*part, error) {
	e := extractor{builder: plcc.NewBuilder(0), given: given, renamed: map[plcc.Lit]plcc.Lit{}}
	e.atoms = []plcc.Lit{0}
	var lits []plcc.Lit
	var cards []plcc.Card
	for n, i := range clauses {
		if n%clausesPerCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		var satisfied bool
		lits, satisfied = e.openLits(lits[:0], theory.Hard().Lits(i))
		if satisfied {
			continue
		}
		cards = cards[:0]
		for card := range theory.Hard().Cards(i) {
			cards = append(cards, e.openCard(card))
		}
		if e.builder.Add(lits, cards...) {
			e.origins = append(e.origins, i)
		}
	}
	var err error
	e.Theory, err = e.builder.Theory()
	return &e.part, err
}

func (e *extractor) openLits(rest, lits []plcc.Lit) (_ []plcc.Lit, satisfied bool) {
	for _, lit := range lits {
		if value, known := e.given[lit.Atom()]; !known {
			rest = append(rest, e.rename(lit))
		} else if value == (lit > 0) {
			return rest, true
		}
	}
	return rest, false
}

func (e *extractor) openCard(card plcc.Card) plcc.Card {
	rest := plcc.Card{Lo: card.Lo, Hi: card.Hi, Negated: card.Negated}
	for j, lit := range card.Lits {
		weight := card.Weight(j)
		if value, known := e.given[lit.Atom()]; !known {
			rest.Lits, rest.Weights = append(rest.Lits, e.rename(lit)), append(rest.Weights, weight)
		} else if value == (lit > 0) {
			rest.Lo, rest.Hi = rest.Lo-weight, rest.Hi-weight
		}
	}
	return rest
}

func (e *extractor) rename(lit plcc.Lit) plcc.Lit {
	atom, known := e.renamed[lit.Atom()]
	if !known {
		atom = e.builder.AddAtoms(1)
		e.renamed[lit.Atom()] = atom
		e.atoms = append(e.atoms, lit.Atom())
	}
	if lit < 0 {
		return -atom
	}
	return atom
}

// inWhole translates the part's clause indices to the whole theory's.
func (p *part) inWhole(clauses []int) []int {
	whole := make([]int, len(clauses))
	for n, i := range clauses {
		whole[n] = p.origins[i]
	}
	return whole
}

// upTo returns the numbers from 0 up to n.
func upTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

func isEmpty(clauses *plcc.Clauses, i int) bool {
	return len(clauses.Lits(i))+clauses.NumCards(i) == 0
}
