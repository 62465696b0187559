package wsat

import (
	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// wide is the width past which ranking a term costs less than scanning it.
	wide = 128
	// mostCandidates bounds a scan of a term that cannot be ranked.
	mostCandidates = 1024
	// levels is the number of buckets on each side. The last takes all the
	// higher break-counts.
	levels = 32
)

// ranking keeps the members of wide, disjoint terms sorted by their plain
// break-counts, so that the cheapest is found without a scan.
//
// A term's buckets lie in one array: the false members from the highest level
// down, then the true ones from the lowest up. An atom changes bucket by one
// swap at each border, and flips are cheap because cheap atoms lie in the middle.
type ranking struct {
	state   *state
	ladders []ladder
	rungs   []rung // by atom
}

type ladder struct {
	term    int32
	atoms   []plcc.Lit
	borders [2*levels + 1]int32 // bucket b is atoms[borders[b]:borders[b+1]]
}

type rung struct {
	ladder   int32 // 1 + its index; 0 if the atom is not ranked
	place    int32
	bucket   uint8
	positive bool
}

func newRanking(s *state, terms []int32) *ranking {
	r := &ranking{state: s, ladders: make([]ladder, len(terms)), rungs: make([]rung, s.formula.Atoms+1)}
	for i, term := range terms {
		lits := s.formula.Terms[term].Lits
		r.ladders[i] = ladder{term: term, atoms: make([]plcc.Lit, len(lits))}
		for _, lit := range lits {
			r.rungs[lit.Atom()] = rung{ladder: int32(i + 1), positive: lit > 0}
		}
	}
	return r
}

func bucketOf(holds bool, level int32) uint8 {
	if holds {
		return uint8(levels + level)
	}
	return uint8(levels - 1 - level)
}

// reset starts every member in the first true bucket, and moves it from there.
func (r *ranking) reset() {
	for i := range r.ladders {
		l := &r.ladders[i]
		for b := range l.borders {
			l.borders[b] = oneIf(b > levels) * int32(len(l.atoms))
		}
		lits := r.state.formula.Terms[l.term].Lits
		for place, lit := range lits {
			l.atoms[place] = lit.Atom()
			r.rungs[lit.Atom()].place, r.rungs[lit.Atom()].bucket = int32(place), levels
		}
		for _, lit := range lits {
			r.update(lit.Atom())
		}
	}
}

// follow updates every atom whose break-count changed when the literal fell.
func (r *ranking) follow(fallen plcc.Lit) {
	s, atom := r.state, fallen.Atom()
	r.update(atom)
	for _, clause := range s.formula.Occurrences(-fallen) {
		if t := s.tallies[clause]; t.Trues == 2 {
			r.update(t.Xor ^ atom)
		}
	}
	for _, clause := range s.formula.Occurrences(fallen) {
		if t := s.tallies[clause]; t.Trues == 1 {
			r.update(t.Xor)
		}
	}
}

func (r *ranking) update(atom plcc.Lit) {
	at := &r.rungs[atom]
	if at.ladder == 0 {
		return
	}
	l := &r.ladders[at.ladder-1]
	target := bucketOf(r.state.trail.Values[atom] == at.positive, min(r.state.breaks[atom], levels-1))
	for ; at.bucket < target; at.bucket++ {
		l.borders[at.bucket+1]--
		r.swap(l, at.place, l.borders[at.bucket+1])
	}
	for ; at.bucket > target; at.bucket-- {
		r.swap(l, at.place, l.borders[at.bucket])
		l.borders[at.bucket]++
	}
}

func (r *ranking) swap(l *ladder, here, there int32) {
	first, second := l.atoms[here], l.atoms[there]
	l.atoms[here], l.atoms[there] = second, first
	r.rungs[first].place, r.rungs[second].place = there, here
}

// cheapest returns a random one of the members with the least plain
// break-count, on one side of a term. That side must not be empty.
func (s *state) cheapest(term int32, holds bool, rand *engine.Rand) plcc.Lit {
	side := s.sums.Side(term, holds)
	if len(side) == 1 {
		return side[0]
	}
	if s.ranking != nil && s.ranking.rungs[side[0]].ladder != 0 {
		l := &s.ranking.ladders[s.ranking.rungs[side[0]].ladder-1]
		for level := range int32(levels) {
			b := bucketOf(holds, level)
			if side = l.atoms[l.borders[b]:l.borders[b+1]]; len(side) > 0 && level < levels-1 {
				return side[rand.Intn(len(side))]
			}
		}
	}
	return s.leastBreaking(walk.Window(side, mostCandidates, rand), rand)
}

// leastBreaking returns the atom of a literal with the least plain
// break-count. Random bits below the count break ties without a branch.
func (s *state) leastBreaking(lits []plcc.Lit, rand *engine.Rand) plcc.Lit {
	const mostBreaks = 1<<20 - 1
	least, local := ^uint64(0), *rand
	for _, lit := range lits {
		atom := lit.Atom()
		least = min(least, uint64(min(s.breaks[atom], mostBreaks))<<44|local.Uint64()>>51<<31|uint64(atom))
	}
	*rand = local
	return plcc.Lit(least & (1<<31 - 1))
}
