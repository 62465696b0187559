package flat

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
)

// Set holds small integers, such as the false clauses. It adds, removes and
// draws one in constant time, and never allocates.
type Set struct {
	items    []int32
	position []int32 // of an item in items; stale for one that is absent
}

// NewSet returns an empty set for the integers below limit.
func NewSet(limit int) Set {
	return Set{items: make([]int32, 0, limit), position: make([]int32, limit)}
}

// Len returns the number of items.
func (s *Set) Len() int { return len(s.items) }

// Items returns the items, in a slice that is valid until the set changes.
func (s *Set) Items() []int32 { return s.items }

// Add inserts an item that is absent.
func (s *Set) Add(item int32) {
	size := len(s.items)
	s.position[item] = int32(size)
	s.items = s.items[:size+1]
	s.items[size] = item
}

// Remove deletes an item that is present.
func (s *Set) Remove(item int32) {
	size := len(s.items) - 1
	at, last := s.position[item], s.items[size]
	s.items[at], s.position[last] = last, at
	s.items = s.items[:size]
}

// Clear empties the set.
func (s *Set) Clear() { s.items = s.items[:0] }

// Draw returns a random item of a set that is not empty.
func (s *Set) Draw(rand *engine.Rand) int32 { return s.items[rand.Intn(len(s.items))] }

// Grow raises the limit by one. It alone may allocate.
func (s *Set) Grow() {
	s.position = append(s.position, 0)
	s.items = slices.Grow(s.items, len(s.position)-len(s.items))
}
