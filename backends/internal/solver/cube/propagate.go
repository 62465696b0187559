package cube

import "github.com/psc-lang/psc/internal/plcc"

// tightness weighs a clause by how many more of its literals may turn false
// before it forces one.
var tightness = [...]int64{0, 625, 125, 25, 5, 1}

// perAssignment is the pressure of a forced literal, which is all that a theory
// of binary clauses shows.
const perAssignment = 50

func weigh(slack int64) int64 { return tightness[min(slack, int64(len(tightness)-1))] }

func (n *network) value(lit plcc.Lit) truth { return n.values[slot(lit)] }

func (n *network) assign(lit plcc.Lit) {
	switch n.value(lit) {
	case open:
		n.values[slot(lit)], n.values[slot(-lit)] = isTrue, isFalse
		n.trail = append(n.trail, lit)
	case isFalse:
		n.conflict = true
	}
}

// assume reports whether the literals propagate without a conflict.
func (n *network) assume(lits ...plcc.Lit) bool {
	for _, lit := range lits {
		n.assign(lit)
	}
	for ; n.head < len(n.trail) && !n.conflict; n.head++ {
		n.apply(n.trail[n.head])
	}
	return !n.conflict
}

func (n *network) apply(lit plcc.Lit) {
	n.pressure += perAssignment
	n.work += n.degree(lit)
	for _, c := range n.inPlain.of(lit) {
		n.clauses[c].satisfied++
	}
	// Sums move before anything reads them: a clause may hold the atom many times.
	n.shiftCards(lit, 1)
	for _, c := range n.inPlain.of(-lit) {
		state := &n.clauses[c]
		state.left--
		switch {
		case state.satisfied > 0:
		case state.left > 1:
			n.pressure += weigh(int64(state.left - 1))
		default:
			n.enforce(c)
		}
	}
	for _, rising := range [...]bool{true, false} {
		for _, member := range n.inCards.of(lit) {
			n.revise(&n.cards[member.card], rising)
		}
		lit = -lit
	}
}

func (n *network) degree(lit plcc.Lit) int64 {
	return int64(1 + len(n.inPlain.of(lit)) + len(n.inPlain.of(-lit)) + len(n.inCards.of(lit)) + len(n.inCards.of(-lit)))
}

// shiftCards counts a true literal into the sums, or with sign -1 out of them.
func (n *network) shiftCards(lit plcc.Lit, sign int64) {
	for _, member := range n.inCards.of(lit) {
		n.shift(&n.cards[member.card], sign*member.weight, 0)
	}
	for _, member := range n.inCards.of(-lit) {
		n.shift(&n.cards[member.card], 0, sign*member.weight)
	}
}

func (n *network) shift(card *cardState, gained, lost int64) {
	clause := &n.clauses[card.clause]
	clause.count(card.value(), -1)
	card.least += gained
	card.most -= lost
	clause.count(card.value(), 1)
}

func (c *clauseState) count(value truth, times int32) {
	switch value {
	case isTrue:
		c.satisfied += times
	case isFalse:
		c.left -= times
	}
}

// revise follows a change of a c-atom's least sum, if rising, or else its greatest.
func (n *network) revise(card *cardState, rising bool) {
	n.pressure += n.strain(card, rising)
	if clause := &n.clauses[card.clause]; clause.satisfied == 0 && clause.left < 2 {
		n.enforce(card.clause)
	}
}

// strain weighs the bound that a c-atom nears when its sum
// rises or falls.
func (n *network) strain(card *cardState, rising bool) int64 {
	clause := &n.clauses[card.clause]
	room, binding := card.most-card.Lo, card.least < card.Lo
	if rising {
		room, binding = card.Hi-card.least, card.most > card.Hi
	}
	if clause.satisfied > 0 || !binding || card.Negated {
		return 0
	}
	return weigh(max(room/card.heaviest+int64(clause.left)-1, 0))
}

// enforce makes true the last literal or c-atom of a clause that is not false.
func (n *network) enforce(c int32) {
	for _, lit := range n.hard.Lits(int(c)) {
		if n.value(lit) != isFalse {
			n.assign(lit)
			return
		}
	}
	for j := range int32(n.hard.NumCards(int(c))) {
		if card := &n.cards[n.clauses[c].firstCard+j]; card.value() != isFalse {
			n.enforceCard(card)
			return
		}
	}
	n.conflict = true
}

func (n *network) enforceCard(card *cardState) {
	fails := func(gained, lost int64) bool { return card.valueWithin(card.least+gained, card.most-lost) == isFalse }
	if !fails(card.heaviest, 0) && !fails(0, card.heaviest) || card.spent == n.era {
		return
	}
	n.work += int64(len(card.Lits))
	for i, lit := range card.Lits {
		switch {
		case n.value(lit) != open:
		case fails(card.Weight(i), 0):
			n.assign(-lit)
		case fails(0, card.Weight(i)):
			n.assign(lit)
		}
	}
	if card.Weights == nil {
		card.spent = n.era
	}
}

// undo keeps the first size literals of the trail.
func (n *network) undo(size int) {
	for i, lit := range n.trail[size:] {
		n.values[slot(lit)], n.values[slot(-lit)] = open, open
		if size+i >= n.head {
			continue
		}
		for _, c := range n.inPlain.of(lit) {
			n.clauses[c].satisfied--
		}
		for _, c := range n.inPlain.of(-lit) {
			n.clauses[c].left++
		}
		n.shiftCards(lit, -1)
	}
	n.trail, n.head, n.conflict = n.trail[:size], size, false
	n.era++
}
