// The choice of a variable: by VSIDS in stable mode and by VMTF in focused mode,
// with the bumping of the reason side (Liang et al., 2016).

package sat

import (
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// activate lets decisions choose an unassigned variable.
func (s *Solver) activate(v variable) {
	s.queue.append(v)
	if s.stable {
		s.heap.offer(v)
	}
}

// reorder, at the root, withdraws the fixed and the eliminated variables from
// decisions, and brings the order of the current mode up to date.
func (s *Solver) reorder() {
	if s.stable {
		s.heap.grow(len(s.vars))
		s.heap.empty()
	}
	for v := s.queue.first(); v != 0; v = s.queue.links[v].after {
		if s.values[v.positive()] != unassigned || s.flags[v]&removed != 0 {
			s.queue.remove(v)
		} else if s.stable {
			s.heap.offer(v)
		}
	}
	s.queue.search = s.queue.first()
}

// nextVariable returns the variable to decide, or 0 if all have a value.
func (s *Solver) nextVariable() variable {
	if s.stable {
		return s.heap.next(s.values)
	}
	return s.queue.next(s.values)
}

// precedes reports whether u would be decided before v.
func (s *Solver) precedes(u, v variable) bool {
	if s.stable {
		return s.heap.scores[u] > s.heap.scores[v]
	}
	return s.queue.links[u].stamp > s.queue.links[v].stamp
}

// bumpAnalysed favours the variables of the last conflict.
func (s *Solver) bumpAnalysed() {
	a := &s.analysis
	s.effort.noteSort(2 * len(a.analysed)) // here, and in minimize
	if s.stable {
		s.markReasonSide()
		for _, v := range a.analysed {
			s.heap.bump(v)
		}
		s.heap.decay()
		return
	}
	a.keys = a.keys[:0]
	for _, v := range a.analysed {
		a.keys = append(a.keys, uint64(s.queue.links[v].stamp)<<32|uint64(v))
	}
	slices.Sort(a.keys) // they keep their order among themselves
	for _, key := range a.keys {
		s.queue.bump(variable(key))
	}
}

// markReasonSide adds the variables that implied the learnt clause's literals,
// unless they are too many to say anything.
func (s *Solver) markReasonSide() {
	a := &s.analysis
	const growth = 10 // more sees further back, and blurs what the conflict was about
	limit := growth * len(a.analysed)
	for _, l := range a.learnt[1:] {
		why := s.vars[l.variable()].reason
		if why != decided && why < groupKind && len(a.analysed) < limit {
			lits, _ := s.antecedents(l.variable())
			s.markSeen(lits)
		}
	}
	a.stack.cut(height{})
}

// Prefer makes the next decisions choose these literals, in this order.
func (s *Solver) Prefer(lits []plcc.Lit) {
	for _, l := range slices.Backward(lits) {
		s.SetPhase(l)
		if v := s.use(l).variable(); s.values[v.positive()] == unassigned {
			s.queue.bump(v)
			if s.stable {
				s.heap.bump(v)
			}
		}
	}
	s.queue.search = s.queue.first()
}
