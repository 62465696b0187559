package breakout

import (
	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// longestAdded bounds an added clause. A longer one is false almost nowhere.
	longestAdded = 32
	// The pool holds addedPerAtom clauses for each atom, within these limits.
	addedPerAtom = 128
	fewestAdded  = 1 << 8
	mostAdded    = 1 << 17
)

// pool is a ring of added clauses: when it is full, the oldest makes way. They
// are numbered after the theory's.
type pool struct {
	first   int32 // the number of slot 0
	slots   []slot
	next    int       // the slot to fill
	holders [][]int32 // by walk.Code: the clauses that hold the literal, oldest first
}

type slot struct {
	size int32 // 0 if empty
	lits [longestAdded]plcc.Lit
}

func newPool(f *walk.Formula) pool {
	return pool{
		first:   int32(f.Hard.Len()),
		slots:   make([]slot, min(max(addedPerAtom*f.Atoms, fewestAdded), mostAdded)),
		holders: make([][]int32, 2*f.Atoms+2),
	}
}

func (p *pool) capacity() int { return len(p.slots) }

func (p *pool) lits(clause int32) []plcc.Lit {
	s := &p.slots[clause-p.first]
	return s.lits[:s.size]
}

func (p *pool) occurrences(lit plcc.Lit) []int32 { return p.holders[walk.Code(lit)] }

// oldest returns the clause that replace overwrites. It has no literals until
// the ring is full.
func (p *pool) oldest() int32 { return p.first + int32(p.next) }

func (p *pool) replace(lits []plcc.Lit) {
	clause, s := p.oldest(), &p.slots[p.next]
	for _, lit := range s.lits[:s.size] {
		// Copying down, unlike reslicing, keeps the list's storage in use.
		holders := &p.holders[walk.Code(lit)]
		*holders = (*holders)[:copy(*holders, (*holders)[1:])]
	}
	s.size = int32(copy(s.lits[:], lits))
	for _, lit := range lits {
		holders := &p.holders[walk.Code(lit)]
		*holders = append(*holders, clause)
	}
	p.next = (p.next + 1) % len(p.slots)
}

func (p *pool) clear() {
	for i := 0; i < len(p.slots) && p.slots[i].size > 0; i++ {
		p.slots[i].size = 0
	}
	for i := range p.holders {
		p.holders[i] = p.holders[i][:0]
	}
	p.next = 0
}
