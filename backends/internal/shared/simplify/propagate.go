package simplify

import (
	"context"

	"github.com/psc-lang/psc/internal/plcc"
)

// truth is a three-valued truth value; negating it negates the number.
type truth int8

const (
	isFalse truth = -1
	open    truth = 0
	isTrue  truth = 1
)

// sum follows one c-atom: the weights of its true and of its not yet false literals.
type sum struct {
	least, most int64
	heaviest    int64
	clause      int32
	index       int32 // within the clause
}

// occurrence is a plain literal of a clause, or a literal of a sum.
type occurrence struct {
	owner  int32 // a clause, or the complement of a sum's index
	member int32 // index among the owner's literals
}

type propagator struct {
	clauses  *plcc.Clauses
	values   []truth // by atom
	trail    []plcc.Lit
	conflict bool

	unsettled []int32 // by clause: plain literals that are not false
	satisfied []bool
	firstSum  []int32 // by clause
	sums      []sum

	starts      []int // by atom, into occurrences
	occurrences []occurrence
}

func (p *propagator) value(lit plcc.Lit) truth {
	if lit < 0 {
		return -p.values[-lit]
	}
	return p.values[lit]
}

func (p *propagator) assign(lit plcc.Lit) {
	switch p.value(lit) {
	case isFalse:
		p.conflict = true
	case open:
		p.values[lit.Atom()] = isTrue
		if lit < 0 {
			p.values[-lit] = isFalse
		}
		p.trail = append(p.trail, lit)
	}
}

// run propagates to a fixed point. Most theories force nothing, and for them
// it builds no occurrence lists.
func (p *propagator) run(ctx context.Context, atoms int) error {
	count := p.clauses.Len()
	p.values = make([]truth, atoms+1)
	p.unsettled, p.satisfied, p.firstSum = make([]int32, count), make([]bool, count), make([]int32, count)
	for i := range count {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		p.unsettled[i], p.firstSum[i] = int32(len(p.clauses.Lits(i))), int32(len(p.sums))
		for j := range p.clauses.NumCards(i) {
			card := p.clauses.Card(i, j)
			heaviest := int64(1)
			for _, weight := range card.Weights {
				heaviest = max(heaviest, weight)
			}
			p.sums = append(p.sums, sum{most: card.Total(), heaviest: heaviest, clause: int32(i), index: int32(j)})
		}
		p.review(i)
	}
	if len(p.trail) == 0 || p.conflict {
		return nil
	}
	if err := p.index(ctx, atoms); err != nil {
		return err
	}
	for next := 0; next < len(p.trail) && !p.conflict; next++ {
		if next%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		p.spread(p.trail[next])
	}
	return nil
}

func (p *propagator) index(ctx context.Context, atoms int) error {
	p.starts = make([]int, atoms+2)
	p.occurrences = make([]occurrence, p.clauses.Size())
	err := p.eachList(ctx, func(_ int32, lits []plcc.Lit) {
		for _, lit := range lits {
			p.starts[lit.Atom()]++
		}
	})
	if err != nil {
		return err
	}
	for atom := 1; atom < len(p.starts); atom++ {
		p.starts[atom] += p.starts[atom-1]
	}
	return p.eachList(ctx, func(owner int32, lits []plcc.Lit) {
		for member, lit := range lits {
			p.starts[lit.Atom()]--
			p.occurrences[p.starts[lit.Atom()]] = occurrence{owner, int32(member)}
		}
	})
}

func (p *propagator) eachList(ctx context.Context, visit func(owner int32, lits []plcc.Lit)) error {
	for i := range p.clauses.Len() {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		visit(int32(i), p.clauses.Lits(i))
		for j := range p.clauses.NumCards(i) {
			visit(^(p.firstSum[i] + int32(j)), p.clauses.Card(i, j).Lits)
		}
	}
	return nil
}

// spread accounts for one literal that became true.
func (p *propagator) spread(lit plcc.Lit) {
	for _, at := range p.occurrences[p.starts[lit.Atom()]:p.starts[lit.Atom()+1]] {
		clause := int(at.owner)
		switch {
		case at.owner < 0:
			s := &p.sums[^at.owner]
			clause = int(s.clause)
			card := p.clauses.Card(clause, int(s.index))
			if weight := card.Weight(int(at.member)); card.Lits[at.member] == lit {
				s.least += weight
			} else {
				s.most -= weight
			}
		case p.clauses.Lits(clause)[at.member] == lit:
			p.satisfied[clause] = true
		default:
			p.unsettled[clause]--
		}
		p.review(clause)
	}
}

// review enforces the one item of a clause that can still hold.
func (p *propagator) review(clause int) {
	items := int(p.unsettled[clause])
	if p.satisfied[clause] || items > 1 {
		return
	}
	var last *sum
	for j := range p.clauses.NumCards(clause) {
		s := &p.sums[int(p.firstSum[clause])+j]
		switch s.truth(p.clauses.Card(clause, j)) {
		case isTrue:
			p.satisfied[clause] = true
			return
		case open:
			last = s
			if items++; items > 1 {
				return
			}
		}
	}
	switch {
	case items == 0:
		p.conflict = true
	case last != nil:
		p.enforce(last, p.clauses.Card(clause, int(last.index)))
	default:
		for _, lit := range p.clauses.Lits(clause) {
			if p.value(lit) != isFalse {
				p.assign(lit)
			}
		}
	}
}

func (s *sum) truth(card plcc.Card) truth {
	inside := open
	if s.most < card.Lo || s.least > card.Hi {
		inside = isFalse
	} else if s.least >= card.Lo && s.most <= card.Hi {
		inside = isTrue
	}
	if card.Negated {
		return -inside
	}
	return inside
}

// enforce fixes the literals that are too heavy to go either way.
func (p *propagator) enforce(s *sum, card plcc.Card) {
	lo, hi := card.Lo, card.Hi
	if card.Negated {
		switch {
		case s.least >= card.Lo:
			lo, hi = card.Hi+1, plcc.MaxSum
		case s.most <= card.Hi:
			lo, hi = 0, card.Lo-1
		default:
			return
		}
	}
	mayGain, mayLose := hi-s.least, s.most-lo
	if s.heaviest <= min(mayGain, mayLose) {
		return
	}
	s.heaviest = 0
	for i, lit := range card.Lits {
		switch weight := card.Weight(i); {
		case p.value(lit) != open:
		case weight > mayGain:
			p.assign(-lit)
		case weight > mayLose:
			p.assign(lit)
		default:
			s.heaviest = max(s.heaviest, weight)
		}
	}
}
