package anneal

import (
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

func (c *compiler) addHard() {
	for run := range c.hard.Runs() {
		c.family = int32(run.Rule)
		for i := run.Start; i < run.End && c.goOn(30); i++ {
			lits := c.hard.Lits(i)
			switch plain := c.hard.NumCards(i) == 0; {
			case c.implied[i]:
			case plain && len(lits) == 2 && c.addPair(c.taking(-lits[0]), c.taking(-lits[1]), hard, 1):
			case plain && len(lits) == 1:
				c.demandLiteral(lits[0])
			default:
				c.demandClause(lits, slices.Collect(c.hard.Cards(i)))
			}
		}
	}
}

// demandLiteral looks through a definition, so that its parts count one by one.
func (c *compiler) demandLiteral(lit plcc.Lit) {
	if c.theory.Role(lit) != hybrid.Defined || c.step(lit).Recursive {
		c.demandClause([]plcc.Lit{lit}, nil)
		return
	}
	switch bodies := c.step(lit).Definitions[0].Bodies; {
	case lit < 0:
		for _, body := range bodies {
			c.demand(c.count(body...), -unlimited, int64(len(body))-1)
		}
	case len(bodies) == 1:
		for _, part := range bodies[0] {
			c.demandClause([]plcc.Lit{part}, nil)
		}
	default:
		c.demandClause([]plcc.Lit{lit}, nil)
	}
}

// demandClause gives a clause the distance of its nearest comparison or c-atom.
func (c *compiler) demandClause(lits []plcc.Lit, cards []plcc.Card) {
	var truths form
	var excesses []form
	for _, lit := range lits {
		if excess, graded := c.excess(lit); graded {
			excesses = append(excesses, excess)
		} else {
			c.addLiteral(&truths, 1, lit)
		}
	}
	if len(cards) == 1 && len(excesses) == 0 && !cards[0].Negated {
		c.demandUnless(truths, c.cardSum(cards[0]), cards[0].Lo, cards[0].Hi)
		return
	}
	for _, card := range cards {
		truths.add(1, c.holds(card))
	}
	switch len(excesses) {
	case 0:
		c.demand(c.normal(truths), 1, unlimited)
	case 1:
		c.demandUnless(truths, excesses[0], -unlimited, 0)
	default:
		for i, f := range excesses {
			excesses[i] = f.times(-1)
		}
		c.demandUnless(truths, c.greatest(excesses, -unlimited), 0, unlimited)
	}
}

// demandUnless keeps a form from lo to hi, unless one of some truths holds.
func (c *compiler) demandUnless(truths, f form, lo, hi int64) {
	excused := c.some(truths)
	if len(excused.terms) == 0 {
		if excused.constant == 0 {
			c.demand(f, lo, hi)
		}
		return
	}
	relaxed := func(by int64) form {
		sum := excused.times(by)
		sum.add(1, f)
		return c.normal(sum)
	}
	least, most := c.bounds(f)
	if lo > least {
		c.demand(relaxed(lo-least), lo, unlimited)
	}
	if hi < most {
		c.demand(relaxed(hi-most), -unlimited, hi)
	}
}

// demand keeps a form from lo to hi.
func (c *compiler) demand(f form, lo, hi int64) {
	least, most := c.bounds(f)
	switch lo, hi = max(lo, least), min(hi, most); {
	case lo > hi:
		c.stopped = true
		return
	case lo == least && hi == most:
		return
	case lo == least && c.demandEach(f, hi), hi == most && c.demandEach(f.times(-1), -lo):
		return
	}
	for v, run := range c.runs(f.terms) {
		if low, high := c.span(v, run); v != none && (high-low > hi-least || high-low > most-lo) {
			for at, coef := range c.coefficients(v, run) {
				c.forbidden[at] = c.forbidden[at] || coef-low > hi-least || high-coef > most-lo
			}
		}
	}
	if c.soleVariable(f) == none {
		c.addConstraint(rule{form: f, role: hard}, lo, hi)
	}
}

// demandEach bounds the operands of a maximum in its place, if that says the same.
func (c *compiler) demandEach(f form, hi int64) bool {
	t := f.terms[0]
	if len(f.terms) > 1 || t.source >= 0 || t.coef < 0 || c.nodes[^t.source].kind != greatest {
		return false
	}
	limit := hybrid.FloorDiv(hi-f.constant, t.coef)
	if limit < max(c.nodes[^t.source].a, 0) {
		return false
	}
	for _, o := range c.functions[^t.source].terms {
		c.demand(c.functions[^o.source].form, -unlimited, limit)
	}
	return true
}

func (c *compiler) addConstraint(r rule, lo, hi int64) int32 {
	r.family, r.unit = c.family, 1
	if len(r.terms) > 0 {
		r.direct = r.terms[0].source >= 0
		r.vacant, _ = c.bounds(r.form)
		r.unit = c.usualStep(r.terms)
	}
	c.constraints, c.rules = append(c.constraints, constraint{lo: lo, hi: hi}), append(c.rules, r)
	c.size += int64(len(r.terms)) + 1
	c.work += 100 + 10*int64(len(r.terms))
	return int32(len(c.rules) - 1)
}

// usualStep returns the harmonic mean of the sizes of coefficients, which one
// large one, such as a capacity's, does not sway.
func (c *compiler) usualStep(terms []term) float64 {
	var sum float64
	for _, t := range terms {
		sum += 1 / float64(max(t.coef, -t.coef))
	}
	return float64(len(terms)) / sum
}

// cardSum remembers its last answer: a price for each unit too many is a run of
// clauses over the same literals.
func (c *compiler) cardSum(card plcc.Card) form {
	if c.lastCard.Lits == nil || !slices.Equal(card.Lits, c.lastCard.Lits) || !slices.Equal(card.Weights, c.lastCard.Weights) {
		sum := c.total(card)
		c.lastCard, c.lastSum = card, sum
	}
	return c.lastSum
}

func (c *compiler) holds(card plcc.Card) form {
	truth := c.gate(c.cardSum(card), card.Lo, card.Hi)
	if card.Negated {
		return truth.not()
	}
	return truth
}

// satisfied returns the truth of a clause.
func (c *compiler) satisfied(clauses *plcc.Clauses, i int) form {
	var truths form
	for _, lit := range clauses.Lits(i) {
		c.addLiteral(&truths, 1, lit)
	}
	for card := range clauses.Cards(i) {
		truths.add(1, c.holds(card))
	}
	return c.some(truths)
}
