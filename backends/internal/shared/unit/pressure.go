package unit

import "github.com/psc-lang/psc/internal/plcc"

// Pressure is lookahead's weighted count of shrunken clauses, as in march (Heule
// and van Maaren). It is in integers, so that every platform measures the same.

// tightness weighs a clause by how many more of its literals may turn false
// before it forces one.
var tightness = [...]int64{0, 625, 125, 25, 5, 1}

const (
	// perAssignment is the pressure of a forced literal, which is all that a
	// theory of binary clauses shows.
	perAssignment = 50
	// perForced is the guess at what one forced literal will bring.
	perForced = 2500
)

func weigh(slack int64) int64 { return tightness[min(slack, int64(len(tightness)-1))] }

// Guess estimates a literal's pressure without propagating it.
func (p *Propagator) Guess(lit plcc.Lit) (total int64) {
	for _, c := range p.clausesWith(-lit) {
		if state := &p.clauses[c]; state.satisfied == 0 && state.left > 2 {
			total += weigh(int64(state.left - 2))
		} else if state.satisfied == 0 {
			total += perForced
		}
	}
	for _, member := range p.cardsWith(lit) {
		total += p.strain(&p.cards[member.card], true)
	}
	for _, member := range p.cardsWith(-lit) {
		total += p.strain(&p.cards[member.card], false)
	}
	return total
}

// strain weighs the bound that a c-atom nears when its sum rises or falls.
func (p *Propagator) strain(card *cardState, rising bool) int64 {
	clause := &p.clauses[card.clause]
	room, binding := card.most-card.lo, card.least < card.lo
	if rising {
		room, binding = card.hi-card.least, card.most > card.hi
	}
	if clause.satisfied > 0 || !binding || card.negated {
		return 0
	}
	return weigh(max(room/card.heaviest+int64(clause.left)-1, 0))
}
