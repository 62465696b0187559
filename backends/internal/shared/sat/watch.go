package sat

import "github.com/psc-lang/psc/internal/hugepage"

// watch asks for a constraint to be visited when a literal turns false, unless
// the blocker is true. The blocker of a group or a propagator is never.
type watch struct {
	blocker lit
	reason  reason
}

// watchTable keeps a list for each literal, all in one pool.
type watchTable struct {
	lists []watchList
	pool  []watch
}

type watchList struct{ start, size, room uint32 }

// of returns a list. It is valid until the next push.
func (t *watchTable) of(l lit) []watch {
	list := t.lists[l]
	return t.pool[list.start : list.start+list.size]
}

func (t *watchTable) push(l lit, w watch) {
	list := &t.lists[l]
	if list.size == list.room {
		t.enlarge(list)
	}
	t.pool[list.start+list.size] = w
	list.size++
}

// enlarge moves a full list to the end of the pool.
func (t *watchTable) enlarge(list *watchList) {
	start := len(t.pool)
	list.room = max(2*list.room, 2)
	t.pool = extended(t.pool, start+int(list.room))
	copy(t.pool[start:], t.pool[list.start:list.start+list.size])
	list.start = uint32(start)
}

// layOut closes the gaps that moved lists have left, and gives each list room
// for as many more watches as extra says.
func (t *watchTable) layOut(extra func(l lit) uint32) {
	total := 0
	for l := range t.lists {
		list := &t.lists[l]
		list.room = list.size + extra(lit(l))
		total += int(list.room)
	}
	pool := hugepage.Make[watch](total, total+total/4)
	var start uint32
	for l := range t.lists {
		list := &t.lists[l]
		copy(pool[start:], t.pool[list.start:list.start+list.size])
		list.start = start
		start += list.room
	}
	t.pool = pool
}

// retain drops the watches that keep refuses.
func (t *watchTable) retain(keep func(l lit, w watch) bool) {
	for l := range t.lists {
		list := &t.lists[l]
		watches := t.pool[list.start : list.start+list.size]
		kept := 0
		for _, w := range watches {
			if keep(lit(l), w) {
				watches[kept] = w
				kept++
			}
		}
		list.size = uint32(kept)
	}
}

func (s *Solver) watchBinary(a, b lit, kind reason) {
	s.watches.push(a, watch{b, kind})
	s.watches.push(b, watch{a, kind})
}

func (s *Solver) watchClause(c reason) {
	lits := s.arena.lits(c)
	s.watches.push(lits[0], watch{lits[1], c})
	s.watches.push(lits[1], watch{lits[0], c})
}

// attach stores and watches a clause of two or more literals, and returns it
// as the reason for its first.
func (s *Solver) attach(lits []lit, st status) reason {
	if len(lits) == 2 {
		s.watchBinary(lits[0], lits[1], givenBinary|reason(st&learnt))
		return impliedBy(lits[1])
	}
	c := s.store(lits, st)
	s.watchClause(c)
	return c
}
