package local

import (
	"math"
	"slices"
)

// The swap neighbourhood of a permutation, as in min-conflicts for n queens.

// swapEffort is the work after which a step looks at no more swaps.
const swapEffort = 30_000

// swaps turns moves into the swaps of a permutation. A column is an at-most-one
// group across variables. When a move enters one that is held, the holder takes
// the column that the mover leaves, if it has a slot there.
type swaps struct {
	column []int32 // by slot: the index of a sum, or none
	holder []slot  // by sum: the taken slot that was last seen there
	// across has, by variable, its slot in the column that is being left; other
	// entries are left over from earlier.
	across []slot
}

func (w *swaps) start(m *Model) {
	w.column = slices.Repeat([]int32{none}, len(m.owner))
	w.holder, w.across = make([]slot, len(m.linear.sums)), make([]slot, m.variables())
	for index, sum := range m.linear.sums {
		terms := m.linear.terms.Of(int32(index))
		unfit := func(t term) bool { return t.weight != 1 || w.column[t.index] != none }
		if sum.hi != 1 || !m.linear.disjunctions[sum.disjunction].plain() || slices.ContainsFunc(terms, unfit) {
			continue
		}
		for _, t := range terms {
			w.column[t.index], w.holder[index] = int32(index), t.index
		}
	}
}

// best returns the best move that is not tabu for some of the candidates'
// variables, and the reply that completes its swap, or none.
func (w *swaps) best(s *state) (to, reply slot, delta float64) {
	if w.column == nil {
		w.start(s.Model)
	}
	best, enough := pick{to: none, delta: math.Inf(1)}, s.work+swapEffort
	for range s.candidates.count() {
		start := s.randomCandidate()
		v := s.owner[start]
		for i := int32(0); i < s.width(v) && s.work < enough; i++ {
			if to := s.first[v] + (start-s.first[v]+i)%s.width(v); !s.active[to] && s.tabu[to] <= s.clock {
				if delta := w.delta(s, to); delta <= best.delta {
					s.offer(&best, to, delta)
				}
			}
		}
	}
	if best.to == none {
		return none, none, best.delta
	}
	return best.to, w.reply(s, best.to), best.delta
}

// delta returns by how much a move and its reply would raise the score.
func (w *swaps) delta(s *state, to slot) float64 {
	delta, reply := s.delta(to), w.reply(s, to)
	if reply != none {
		from := s.taken[s.owner[to]]
		s.release(from)
		s.take(to)
		delta += s.delta(reply)
		s.release(to)
		s.take(from)
	}
	return delta
}

// reply returns the move of the variable that a move would displace, or none.
func (w *swaps) reply(s *state, to slot) slot {
	entered, left := w.column[to], w.column[s.taken[s.owner[to]]]
	if entered == none || left == none || entered == left || s.sums[entered].value == 0 {
		return none
	}
	if !s.active[w.holder[entered]] {
		terms := s.linear.terms.Of(entered)
		w.holder[entered] = terms[slices.IndexFunc(terms, func(t term) bool { return s.active[t.index] })].index
		s.work += int64(len(terms))
	}
	displaced := s.owner[w.holder[entered]]
	fits := func() bool { return s.owner[w.across[displaced]] == displaced && w.column[w.across[displaced]] == left }
	if !fits() {
		for _, t := range s.linear.terms.Of(left) {
			w.across[s.owner[t.index]] = t.index
			s.work++
		}
	}
	if !fits() {
		return none
	}
	return w.across[displaced]
}
