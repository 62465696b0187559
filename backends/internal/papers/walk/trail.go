package walk

import (
	"math"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/plcc"
)

// Trail is an assignment that remembers the best one that it has been, at a
// constant cost for each flip.
type Trail struct {
	Values plcc.Assignment

	best   plcc.Assignment
	fewest int // false clauses under best
	// changed lists the flips since best. When it is full it may be
	// incomplete, and by then a whole copy has been paid for.
	changed []plcc.Lit
	flips   int
}

// NewTrail returns a trail over the atoms.
func NewTrail(atoms int) Trail {
	return Trail{
		Values:  make(plcc.Assignment, atoms+1),
		best:    make(plcc.Assignment, atoms+1),
		fewest:  math.MaxInt,
		changed: make([]plcc.Lit, atoms/16+1),
	}
}

// Randomise draws every value afresh. Until the next Note, Values may also be
// set directly.
func (t *Trail) Randomise(rand *engine.Rand) {
	rand.Toss(t.Values)
	t.flips = len(t.changed)
}

// Flip changes the atom's value.
func (t *Trail) Flip(atom plcc.Lit) {
	t.Values[atom] = !t.Values[atom]
	if t.flips < len(t.changed) {
		t.changed[t.flips] = atom
		t.flips++
	}
}

// Note reports how many hard clauses are false under Values.
func (t *Trail) Note(unsatisfied int) {
	if unsatisfied < t.fewest {
		t.keep(unsatisfied)
	}
}

func (t *Trail) keep(unsatisfied int) {
	if t.flips == len(t.changed) {
		copy(t.best, t.Values)
	} else {
		for _, atom := range t.changed[:t.flips] {
			t.best[atom] = t.Values[atom]
		}
	}
	t.fewest, t.flips = unsatisfied, 0
}

func (t *Trail) noted() bool { return t.fewest < math.MaxInt }
