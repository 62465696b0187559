package eval

import (
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// literalOf returns a literal that holds when the constraint does.
func (c *compiler) literalOf(k constraint) plcc.Lit {
	if known := k.known(); known != 0 {
		return known
	}
	lits := make([]plcc.Lit, len(k.excesses))
	for i, excess := range k.excesses {
		lits[i] = c.atMostZero(excess.Linear)
	}
	if k.negated {
		return -c.and(lits)
	}
	return c.and(lits)
}

// atMostZero takes a normal form that its bounds do not settle. One that is a
// disjunction or a conjunction of literals becomes that, as engines know more about those.
func (c *compiler) atMostZero(l hybrid.Linear) plcc.Lit {
	if len(l.Terms) > 0 {
		return c.out.hybrid.AtMostZero(l)
	}
	lowering, lightest := make([]plcc.Lit, len(l.Lits)), int64(hybrid.Unbounded)
	for i, w := range l.Lits {
		lowering[i] = w.Lit
		if w.Weight > 0 {
			lowering[i] = -w.Lit
		}
		lightest = min(lightest, max(w.Weight, -w.Weight))
	}
	switch lo, hi := c.out.hybrid.Bounds(l); {
	case hi <= lightest:
		return c.or(lowering)
	case lo+lightest > 0:
		return c.and(lowering)
	}
	return c.out.hybrid.AtMostZero(l)
}

// card returns the constraint as one c-atom, if it is about one sum of literals.
func (k *constraint) card() (card plcc.Card, ok bool) {
	first, lo := k.excesses[0].Linear, int64(-hybrid.Unbounded)
	switch {
	case len(first.Terms) > 0 || len(k.excesses) > 2:
		return card, false
	case len(k.excesses) == 2 && !opposite(first, k.excesses[1].Linear):
		return card, false
	case len(k.excesses) == 2:
		lo = first.Const + k.excesses[1].Const
	}
	card = first.Card(lo, 0)
	card.Negated = k.negated
	return card, true
}

// disjunction is a clause that is being put together.
type disjunction struct {
	lits  []plcc.Lit
	cards []plcc.Card
}

// include adds that a normal form is at most 0.
func (c *compiler) include(d *disjunction, l hybrid.Linear) {
	if len(l.Terms) == 0 {
		d.cards = append(d.cards, l.Card(-hybrid.Unbounded, 0))
	} else {
		d.lits = append(d.lits, c.out.hybrid.AtMostZero(l))
	}
}

// clausesOf returns the clauses that say that an item of d, or one of the
// constraints, holds. If they may be several, one conjunction is multiplied out.
func (c *compiler) clausesOf(d disjunction, constraints []constraint, several bool) []disjunction {
	if slices.ContainsFunc(constraints, func(k constraint) bool { return k.known() == always }) {
		return nil
	}
	d = disjunction{slices.Clip(d.lits), slices.Clip(d.cards)}
	var split []amount
	for _, k := range constraints {
		if k.known() == never {
			continue
		}
		switch card, isCard := k.card(); {
		case isCard:
			d.cards = append(d.cards, card)
		case k.negated:
			for _, excess := range k.excesses {
				c.include(&d, negation(excess.Linear))
			}
		case len(k.excesses) > 1 && several && split == nil:
			split = k.excesses
		default:
			d.lits = append(d.lits, c.literalOf(k))
		}
	}
	if split == nil {
		return []disjunction{d}
	}
	clauses := make([]disjunction, len(split))
	for i, excess := range split {
		clauses[i] = disjunction{slices.Clip(d.lits), slices.Clip(d.cards)}
		c.include(&clauses[i], excess.Linear)
	}
	return clauses
}

// addClauses writes the clauses of one instance of a hard statement.
func (j job) addClauses(clauses []disjunction) error {
	inside := j.out.midInstance
	for i, d := range clauses {
		j.out.builder.Add(d.lits, d.cards...)
		j.out.midInstance = inside || i < len(clauses)-1
		if !j.out.wrote(d.size()) {
			if err := j.out.drain(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d disjunction) size() int {
	size := 1 + len(d.lits)
	for _, card := range d.cards {
		size += len(card.Lits)
	}
	return size
}
