package engine

import (
	"sync"
	"sync/atomic"
)

// Meter counts work while a search runs, for the progress line and the final
// statistics. Its zero value is ready, and safe for concurrent use. Engines add
// to it in batches, and exactly by the time they return.
type Meter struct {
	Flips, Tries                       atomic.Int64
	Decisions, Conflicts, Propagations atomic.Int64

	// Unsatisfied is the fewest hard clauses that an assignment violated.
	Unsatisfied Extreme
	// Depth is the deepest level of a search tree.
	Depth Extreme
}

// Extreme is the least or the greatest value seen so far.
type Extreme struct {
	mu    sync.Mutex
	value int64
	known bool
}

// Lower records value if it is the least so far.
func (e *Extreme) Lower(value int64) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if !e.known || value < e.value {
		e.value, e.known = value, true
	}
}

// Raise records value if it is the greatest so far.
func (e *Extreme) Raise(value int64) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if !e.known || value > e.value {
		e.value, e.known = value, true
	}
}

// Get returns the value, if any was recorded.
func (e *Extreme) Get() (value int64, known bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.value, e.known
}
