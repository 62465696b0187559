package local

import (
	"math"
	"slices"
)

// weighted is a hard constraint that weighs more than 1. Weights are whole
// numbers, so that the tables never drift.
type weighted struct {
	id      constraint // clashes.base for any pair of conflicts
	entries [2]uint32  // of a pair
}

// maxWeight is the last whole number that a float32 is sure to hold.
const maxWeight = 1 << 24

// bump makes a violated hard constraint heavier.
func (s *state) bump(id constraint) {
	s.work += 8
	if id >= s.clashes.base {
		s.bumpClash(&s.clashes.all[id-s.clashes.base])
		return
	}
	w := weighted{id: id}
	weight := s.weight(w)
	if weight == 1 {
		s.heavy = append(s.heavy, w)
	}
	if weight < maxWeight {
		s.reweigh(w, 1)
	}
}

func (s *state) bumpClash(c *clash) {
	if c.entries[1] == unknownEntry {
		s.locateClash(c)
	}
	weights := s.clashes.weights
	if weight := weights[c.entries[0]]; weight < maxWeight {
		weights[c.entries[0]], weights[c.entries[1]] = weight+1, weight+1
		s.violation[c.slots[0]]++
		s.violation[c.slots[1]]++
		if weight == 1 {
			s.heavy = append(s.heavy, weighted{s.clashes.base, c.entries})
		}
	}
}

// locateClash finds the second entry by a bisection that is free of branches.
func (s *state) locateClash(c *clash) {
	if s.clashes.weights == nil {
		s.clashes.weights = slices.Repeat([]float32{1}, len(s.conflicts.Items))
	}
	at, conflicts := s.conflicts.Starts[c.slots[1]], s.conflicts.Items
	for n := s.conflicts.Starts[c.slots[1]+1] - at; n > 1; n -= n / 2 {
		at += n / 2 &^ uint32((c.slots[0]-conflicts[at+n/2])>>31)
	}
	c.entries[1] = at
	s.work += 15
}

func (s *state) weight(w weighted) float64 {
	switch {
	case w.id == s.clashes.base:
		return float64(s.clashes.weights[w.entries[0]])
	case w.id >= s.hardTallies.base:
		return s.hardTallies.all[w.id-s.hardTallies.base].weight
	}
	return s.weights[w.id]
}

func (s *state) reweigh(w weighted, change float64) {
	switch {
	case w.id == s.clashes.base:
		a, b := s.conflicts.Items[w.entries[0]], s.conflicts.Items[w.entries[1]]
		s.clashes.weights[w.entries[0]] += float32(change)
		s.clashes.weights[w.entries[1]] += float32(change)
		if s.active[a] {
			s.violation[b] += change
		}
		if s.active[b] {
			s.violation[a] += change
		}
	case w.id >= s.hardTallies.base:
		s.hardTallies.reweigh(w.id-s.hardTallies.base, change)
	default:
		s.weights[w.id] += change
		if d := s.linear.disjunctions[w.id]; d.plain() {
			s.sums[d.start].factor = s.linear.sums[d.start].factor * float32(s.weights[w.id])
		}
	}
}

// forget scales down what each weight has gained by the factor keep, rounding
// down, and returns the total gain that remains.
func (s *state) forget(keep float64) (gain float64) {
	s.work += 10 * int64(len(s.heavy))
	heavy := s.heavy[:0]
	for _, w := range s.heavy {
		old := s.weight(w) - 1
		kept := math.Floor(old * keep)
		s.reweigh(w, kept-old)
		if kept > 0 {
			heavy = append(heavy, w)
			gain += kept
		}
	}
	s.heavy = heavy
	return gain
}
