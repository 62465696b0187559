package cube

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/unit"
	"github.com/psc-lang/psc/internal/plcc"
)

// maxProbes bounds the atoms that one node tries both ways.
const maxProbes = 24

// lookahead picks the atoms to branch on. All its scores are integers, so that
// every platform picks the same.
type lookahead struct {
	*unit.Propagator
	branchable []plcc.Lit // the most promising first
	allowance  int64      // of work, for each of a node's two stages
	pool       []scored
}

type scored struct {
	atom  plcc.Lit
	score int64
}

func newLookahead(n *unit.Propagator, atoms []plcc.Lit, allowance int64) *lookahead {
	l := &lookahead{Propagator: n, allowance: allowance}
	for _, lit := range atoms {
		if n.Value(lit) == unit.Open {
			l.pool = append(l.pool, l.guess(lit.Atom()))
		}
	}
	l.rankPool()
	for _, entry := range slices.Compact(l.pool) {
		l.branchable = append(l.branchable, entry.atom)
	}
	return l
}

func (l *lookahead) rankPool() {
	slices.SortFunc(l.pool, func(a, b scored) int { return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.atom, b.atom)) })
}

// both favours an atom that is strong either way.
func both(positive, negative int64) int64 {
	const most = 1<<31 - 1
	return min(positive+1, most) * min(negative+1, most)
}

func (l *lookahead) guess(atom plcc.Lit) scored {
	l.Work += l.Degree(atom)
	return scored{atom, both(l.Guess(atom), l.Guess(-atom))}
}

// preselect fills the pool with the open atoms that are worth a probe.
func (l *lookahead) preselect() {
	l.pool = l.pool[:0]
	limit := l.Work + l.allowance
	for _, atom := range l.branchable {
		if l.Value(atom) == unit.Open {
			if l.pool = append(l.pool, l.guess(atom)); l.Work >= limit {
				break
			}
		}
	}
	l.rankPool()
	l.pool = l.pool[:min(len(l.pool), maxProbes)]
}

// choose returns the atom to branch on, or 0 if all have values. On the way it
// assumes the literals whose complements fail, and returns them too. That may
// end in a conflict.
func (l *lookahead) choose() (atom plcc.Lit, implied []plcc.Lit) {
	for {
		l.preselect()
		if len(l.pool) == 0 {
			return 0, implied
		}
		limit := l.Work + l.allowance
		for i := range l.pool {
			entry := &l.pool[i]
			entry.score = 0
			if l.Value(entry.atom) != unit.Open || l.Work >= limit {
				continue
			}
			var forced plcc.Lit
			if entry.score, forced = l.probe(entry.atom); forced == 0 {
				continue
			}
			if implied = append(implied, forced); !l.Assume(forced) {
				return 0, implied
			}
		}
		l.rankPool()
		for _, entry := range l.pool {
			if l.Value(entry.atom) == unit.Open {
				return entry.atom, implied
			}
		}
	}
}

// probe tries an atom both ways. If one fails, it returns the other as forced.
func (l *lookahead) probe(atom plcc.Lit) (score int64, forced plcc.Lit) {
	var pressures [2]int64
	size := len(l.Trail)
	for side, lit := range [...]plcc.Lit{atom, -atom} {
		l.Pressure = 0
		consistent := l.Assume(lit)
		l.Undo(size)
		if !consistent {
			return 0, -lit
		}
		pressures[side] = l.Pressure
	}
	return both(pressures[0], pressures[1]), 0
}
