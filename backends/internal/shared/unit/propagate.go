package unit

import (
	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/internal/plcc"
)

// Value returns a literal's value.
func (p *Propagator) Value(lit plcc.Lit) Truth { return p.values[flat.Code(lit)] }

func (p *Propagator) assign(lit plcc.Lit) {
	switch p.Value(lit) {
	case Open:
		p.values[flat.Code(lit)], p.values[flat.Code(-lit)] = True, False
		p.Trail = append(p.Trail, lit)
	case False:
		p.Conflict = true
	}
}

// Assume reports whether the literals propagate without a conflict.
func (p *Propagator) Assume(lits ...plcc.Lit) bool {
	for _, lit := range lits {
		p.assign(lit)
	}
	for ; p.head < len(p.Trail) && !p.Conflict && (p.head%checkEvery != checkEvery-1 || p.ctx.Err() == nil); p.head++ {
		p.apply(p.Trail[p.head])
	}
	return !p.Conflict
}

func (p *Propagator) apply(lit plcc.Lit) {
	p.Pressure += perAssignment
	p.Work += p.Degree(lit)
	for _, c := range p.clausesWith(lit) {
		p.clauses[c].satisfied++
	}
	// Sums move before anything reads them: a clause may hold the atom many times.
	p.shiftCards(lit, 1)
	for _, c := range p.clausesWith(-lit) {
		state := &p.clauses[c]
		state.left--
		switch {
		case state.satisfied > 0:
		case state.left > 1:
			p.Pressure += weigh(int64(state.left - 1))
		default:
			p.enforce(c)
		}
	}
	for _, rising := range [...]bool{true, false} {
		for _, member := range p.cardsWith(lit) {
			p.revise(&p.cards[member.card], rising)
		}
		lit = -lit
	}
}

// Degree returns about the work of assigning an atom.
func (p *Propagator) Degree(lit plcc.Lit) int64 {
	return int64(1 + len(p.clausesWith(lit)) + len(p.clausesWith(-lit)) + len(p.cardsWith(lit)) + len(p.cardsWith(-lit)))
}

// shiftCards counts a true literal into the sums, or with sign -1 out of them.
func (p *Propagator) shiftCards(lit plcc.Lit, sign int64) {
	for _, member := range p.cardsWith(lit) {
		p.shift(&p.cards[member.card], sign*member.weight, 0)
	}
	for _, member := range p.cardsWith(-lit) {
		p.shift(&p.cards[member.card], 0, sign*member.weight)
	}
}

func (p *Propagator) shift(card *cardState, gained, lost int64) {
	clause := &p.clauses[card.clause]
	clause.count(card.value(), -1)
	card.least += gained
	card.most -= lost
	clause.count(card.value(), 1)
}

func (c *clauseState) count(value Truth, times int32) {
	switch value {
	case True:
		c.satisfied += times
	case False:
		c.left -= times
	}
}

// revise follows a change of a c-atom's least sum, if rising, or else its greatest.
func (p *Propagator) revise(card *cardState, rising bool) {
	p.Pressure += p.strain(card, rising)
	if clause := &p.clauses[card.clause]; clause.satisfied == 0 && clause.left < 2 {
		p.enforce(card.clause)
	}
}

// enforce makes true the last literal or c-atom of a clause that is not false.
func (p *Propagator) enforce(c int32) {
	for _, lit := range p.hard.Lits(int(c)) {
		if p.Value(lit) != False {
			p.assign(lit)
			return
		}
	}
	for j := range int32(p.hard.NumCards(int(c))) {
		if card := &p.cards[p.clauses[c].firstCard+j]; card.value() != False {
			p.enforceCard(card, int(j))
			return
		}
	}
	p.Conflict = true
}

// enforceCard fixes the literals that are too heavy to go either way.
func (p *Propagator) enforceCard(state *cardState, j int) {
	fails := func(gained, lost int64) bool { return state.valueWithin(state.least+gained, state.most-lost) == False }
	if state.scanned != p.era {
		state.heaviestOpen = state.heaviest
	}
	if !fails(state.heaviestOpen, 0) && !fails(0, state.heaviestOpen) {
		return
	}
	card := p.hard.Card(int(state.clause), j)
	p.Work += int64(len(card.Lits))
	state.heaviestOpen, state.scanned = 0, p.era
	for i, lit := range card.Lits {
		switch weight := card.Weight(i); {
		case p.Value(lit) != Open:
		case fails(weight, 0):
			p.assign(-lit)
		case fails(0, weight):
			p.assign(lit)
		default:
			state.heaviestOpen = max(state.heaviestOpen, weight)
		}
	}
}

// Undo keeps the first size literals of the trail.
func (p *Propagator) Undo(size int) {
	for i, lit := range p.Trail[size:] {
		p.values[flat.Code(lit)], p.values[flat.Code(-lit)] = Open, Open
		if size+i >= p.head {
			continue
		}
		for _, c := range p.clausesWith(lit) {
			p.clauses[c].satisfied--
		}
		for _, c := range p.clausesWith(-lit) {
			p.clauses[c].left++
		}
		p.shiftCards(lit, -1)
	}
	p.Trail, p.head, p.Conflict = p.Trail[:size], size, false
	p.era++
}
