package plcc

import "slices"

// shortList is the length up to which comparing all pairs beats a table.
const shortList = 8

// normaliser brings clauses into the form that Card and Clauses describe.
type normaliser struct {
	position []int32 // by atom: 1 + its index in the list being merged; all 0 between uses
	plain    []Lit
	lits     []Lit
	onTrue   []int64 // weight that lits[i] adds when true
	onFalse  []int64
}

// clause appends the normal form of a clause to c, unless it is always true.
func (n *normaliser) clause(c *Clauses, lits []Lit, cards []Card, atoms int) (kept bool, err error) {
	if !within(lits, atoms) {
		return false, ErrLiteral
	}
	if len(cards) == 0 {
		return n.disjunction(c, lits), nil
	}
	headers, members, weights := len(c.cards), len(c.members), len(c.weights)
	n.plain = append(n.plain[:0], lits...)
	alwaysTrue := false
	for _, card := range cards {
		if !within(card.Lits, atoms) || card.Weights != nil && len(card.Weights) != len(card.Lits) {
			return false, ErrLiteral
		}
		if !fits(card.Weights) {
			return false, ErrOverflow
		}
		alwaysTrue = alwaysTrue || n.card(c, card)
	}
	if alwaysTrue || !n.disjunction(c, n.plain) {
		c.cards, c.members, c.weights = c.cards[:headers], c.members[:members], c.weights[:weights]
		return false, nil
	}
	if len(c.cards) > headers {
		c.cardEnd = roomFor(c.cardEnd, c.Len()-len(c.cardEnd))
		for len(c.cardEnd) < c.Len()-1 {
			c.cardEnd = append(c.cardEnd, uint32(headers))
		}
		c.cardEnd = append(c.cardEnd, uint32(len(c.cards)))
	}
	return true, nil
}

func within(lits []Lit, atoms int) bool {
	for _, lit := range lits {
		if uint(lit.Atom()-1) >= uint(atoms) {
			return false
		}
	}
	return true
}

func fits(weights []int64) bool {
	room := int64(MaxSum)
	for _, weight := range weights {
		if weight > room || weight < -room {
			return false
		}
		room -= max(weight, -weight)
	}
	return true
}

// disjunction ends a clause with its distinct literals, unless two are complementary.
func (n *normaliser) disjunction(c *Clauses, lits []Lit) bool {
	if n.repeats(lits) {
		n.merge(Card{Lits: lits})
		if slices.ContainsFunc(n.onFalse, func(weight int64) bool { return weight != 0 }) {
			return false
		}
		lits = n.lits
	}
	c.lits = append(roomFor(c.lits, len(lits)), lits...)
	c.litEnd = append(roomFor(c.litEnd, 1), uint32(len(c.lits)))
	return true
}

// repeats reports whether an atom occurs twice.
func (n *normaliser) repeats(lits []Lit) bool {
	ascending := 1
	for ascending < len(lits) && lits[ascending-1].Atom() < lits[ascending].Atom() {
		ascending++
	}
	if ascending >= len(lits) {
		return false
	}
	if len(lits) <= shortList {
		for i := ascending; i < len(lits); i++ {
			for _, earlier := range lits[:i] {
				if earlier.Atom() == lits[i].Atom() {
					return true
				}
			}
		}
		return false
	}
	n.cover(lits)
	defer n.forget(lits)
	for _, lit := range lits {
		if n.position[lit.Atom()] != 0 {
			return true
		}
		n.position[lit.Atom()] = 1
	}
	return false
}

// cover grows the table by need, so that atoms which no clause names cost nothing.
func (n *normaliser) cover(lits []Lit) {
	var top Lit
	for _, lit := range lits {
		top = max(top, lit.Atom())
	}
	if int(top) >= len(n.position) {
		n.position = make([]int32, max(int(top)+1, 2*len(n.position)))
	}
}

func (n *normaliser) forget(lits []Lit) {
	for _, lit := range lits {
		n.position[lit.Atom()] = 0
	}
}

// merge collects each atom's weights under the literal that it first occurs as.
func (n *normaliser) merge(card Card) {
	n.cover(card.Lits)
	n.lits, n.onTrue, n.onFalse = n.lits[:0], n.onTrue[:0], n.onFalse[:0]
	for i, lit := range card.Lits {
		if n.position[lit.Atom()] == 0 {
			n.lits, n.onTrue, n.onFalse = append(n.lits, lit), append(n.onTrue, 0), append(n.onFalse, 0)
			n.position[lit.Atom()] = int32(len(n.lits))
		}
		at := n.position[lit.Atom()] - 1
		weight := &n.onTrue[at]
		if n.lits[at] != lit {
			weight = &n.onFalse[at]
		}
		if card.Weights == nil {
			*weight = 1
		} else {
			*weight += card.Weights[i]
		}
	}
	n.forget(n.lits)
}

// positive rewrites a c-atom over distinct atoms with positive, coprime weights.
func (n *normaliser) positive(card Card) Card {
	// Beyond any sum, yet safe to shift by one.
	card.Lo, card.Hi = min(max(card.Lo, -MaxSum-1), MaxSum+1), min(max(card.Hi, -MaxSum-1), MaxSum+1)
	if card.Weights == nil && !n.repeats(card.Lits) {
		return card
	}
	n.merge(card)
	var constant, divisor int64
	kept := 0
	for i, lit := range n.lits {
		low, high := n.onFalse[i], n.onTrue[i]
		if low > high {
			lit, low, high = -lit, high, low
		}
		constant += low
		if high > low {
			n.lits[kept], n.onTrue[kept] = lit, high-low
			divisor = gcd(divisor, high-low)
			kept++
		}
	}
	card.Lits, card.Weights = n.lits[:kept], n.onTrue[:kept]
	card.Lo, card.Hi = card.Lo-constant, card.Hi-constant
	if divisor > 1 {
		for i := range card.Weights {
			card.Weights[i] /= divisor
		}
		if card.Lo > 0 {
			card.Lo = (card.Lo-1)/divisor + 1
		}
		if card.Hi > 0 {
			card.Hi /= divisor
		}
	}
	if card.Total() == int64(kept) {
		card.Weights = nil
	}
	return card
}

// card stores a c-atom in c, or adds it to n.plain if it is a disjunction, or
// drops it if it is false. It reports whether the c-atom is always true.
func (n *normaliser) card(c *Clauses, raw Card) (alwaysTrue bool) {
	card := n.positive(raw)
	total := card.Total()
	card.Lo, card.Hi = max(card.Lo, 0), min(card.Hi, total)
	switch {
	case card.Lo > card.Hi:
		return card.Negated
	case card.Lo == 0 && card.Hi == total:
		return !card.Negated
	case card.Negated && card.Lo == 0:
		card.Lo, card.Hi, card.Negated = card.Hi+1, total, false
	case card.Negated && card.Hi == total:
		card.Lo, card.Hi, card.Negated = 0, card.Lo-1, false
	}
	lightest := int64(1)
	if card.Weights != nil {
		lightest = slices.Min(card.Weights)
	}
	switch {
	case card.Hi == total && card.Lo <= lightest:
		n.plain = append(n.plain, card.Lits...)
	case card.Lo == 0 && total-card.Hi <= lightest:
		for _, lit := range card.Lits {
			n.plain = append(n.plain, -lit)
		}
	default:
		c.store(card)
	}
	return false
}

func (c *Clauses) store(card Card) {
	start := len(c.members)
	c.cards = append(roomFor(c.cards, 1), cardHeader{
		lo: card.Lo, hi: card.Hi, start: uint32(start), end: uint32(start + len(card.Lits)),
		weightStart: uint32(len(c.weights)), weighted: card.Weights != nil, negated: card.Negated,
	})
	c.members = append(roomFor(c.members, len(card.Lits)), card.Lits...)
	c.weights = append(roomFor(c.weights, len(card.Weights)), card.Weights...)
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
