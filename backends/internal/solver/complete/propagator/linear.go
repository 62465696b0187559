// Linear inequalities over literals and integers, by bounds propagation (Harvey
// and Schimpf, 2002), half-reified (Feydy, Somogyi and Stuckey, 2011).

package propagator

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// Inequality says that the weights of the true literals and the terms add up to
// at most Capacity, if Guard is true. Its factors are positive, and its atoms and
// its integers are distinct.
type Inequality struct {
	Guard    plcc.Lit
	Lits     []hybrid.Weighted
	Terms    []Term
	Capacity int64
}

// Term is a multiple of an integer.
type Term struct {
	X    sat.Int
	Coef int64
}

// Inequalities propagates any number of them. A tag is an index of parts.
type Inequalities struct {
	solver  *sat.Solver
	port    *sat.Port
	rows    []row
	parts   []part
	packed  []uint32 // for each row, beside its literals: the true ones, in trail order
	changes []change
	waiting []uint32 // rows
	next    int      // in waiting
}

// row has its literals from start, its terms from terms, and then its guard.
// Both lists have the greatest span first.
type row struct {
	capacity, slack     int64
	start, terms, guard uint32
	top                 uint32    // the end of its packed literals
	open                uint32    // every literal before this one is assigned
	moved               [2]uint32 // the two terms whose bounds rose last, the latest first
	queued              bool
}

type part struct {
	weight  int64
	span    int64 // the most that it can take from the slack
	counted int64 // for a term: the lower bound that the slack accounts for
	lit     plcc.Lit
	x       sat.Int
	row     uint32
}

// change is how a part and its row were before.
type change struct {
	counted    int64
	part, open uint32
	level      int
}

// NewInequalities attaches a propagator that has none yet.
func NewInequalities(solver *sat.Solver) *Inequalities {
	q := &Inequalities{solver: solver}
	q.port = solver.Attach(q, sat.Cheap)
	return q
}

// Add adds one at the root.
func (q *Inequalities) Add(c Inequality) {
	s, index := q.solver, uint32(len(q.rows))
	r := row{capacity: c.Capacity, start: uint32(len(q.parts))}
	for _, w := range c.Lits {
		if s.IsTrue(w.Lit) {
			r.capacity -= w.Weight
		} else if !s.IsFalse(w.Lit) {
			q.parts = append(q.parts, part{weight: w.Weight, span: w.Weight, lit: w.Lit, row: index})
		}
	}
	r.terms, r.slack = uint32(len(q.parts)), r.capacity
	for _, t := range c.Terms {
		lower := s.Lower(t.X)
		q.parts = append(q.parts, part{weight: t.Coef, span: t.Coef * (s.Upper(t.X) - lower), counted: lower, x: t.X, row: index})
		r.slack -= t.Coef * lower
	}
	r.guard, r.top, r.open, r.moved = uint32(len(q.parts)), r.start, r.start, [2]uint32{r.terms, r.terms}
	wider := func(a, b part) int { return cmp.Compare(b.span, a.span) }
	slices.SortStableFunc(q.parts[r.start:r.terms], wider)
	slices.SortStableFunc(q.parts[r.terms:], wider)
	q.parts, q.rows = append(q.parts, part{lit: c.Guard, row: index}), append(q.rows, r)
	q.packed = append(q.packed, make([]uint32, len(q.parts)-len(q.packed))...)
	for i := r.start; i <= r.guard; i++ {
		if p := q.parts[i]; p.lit == 0 {
			q.port.WatchLower(p.x, sat.Tag(i))
		} else if !s.IsTrue(p.lit) {
			q.port.Watch(p.lit, sat.Tag(i))
		}
	}
	q.wake(index)
}

// Notify takes a part from its row's slack.
func (q *Inequalities) Notify(tag sat.Tag) bool {
	i := uint32(tag)
	p := &q.parts[i]
	r := &q.rows[p.row]
	q.port.Spend(2)
	switch {
	case i < r.terms:
		q.remember(i)
		q.packed[r.top] = i
		r.top++
		r.slack -= p.weight
	case i < r.guard:
		q.remember(i)
		lower := q.solver.Lower(p.x)
		r.slack -= p.weight * (lower - p.counted)
		p.counted = lower
		if r.moved[0] != i {
			r.moved = [2]uint32{i, r.moved[0]}
		}
	}
	q.wake(p.row)
	return true
}

func (q *Inequalities) remember(i uint32) {
	if level := q.solver.Level(); level > 0 {
		p := &q.parts[i]
		q.changes = append(q.changes, change{p.counted, i, q.rows[p.row].open, level})
	}
}

// wake queues a row if it might infer something.
func (q *Inequalities) wake(index uint32) {
	r := &q.rows[index]
	if r.queued || r.slack >= max(q.parts[r.open].span, q.parts[r.terms].span) {
		return
	}
	if guard := q.parts[r.guard].lit; q.solver.IsTrue(guard) || r.slack < 0 && !q.solver.IsFalse(guard) {
		r.queued, q.waiting = true, append(q.waiting, index)
		q.port.Schedule()
	}
}

// Propagate takes one row, so that the next sees what follows from it.
func (q *Inequalities) Propagate() bool {
	r := &q.rows[q.waiting[q.next]]
	r.queued = false
	q.next++
	if q.next == len(q.waiting) {
		q.waiting, q.next = q.waiting[:0], 0
	} else {
		q.port.Schedule()
	}
	q.port.Spend(2)
	if r.slack < 0 {
		return q.port.Imply(-q.parts[r.guard].lit, sat.Tag(r.guard))
	}
	q.excludeLits(r)
	return q.boundTerms(r)
}

func (q *Inequalities) excludeLits(r *row) {
	open := r.open
	for ; open < r.terms && q.parts[open].weight > r.slack; open++ {
		if lit := q.parts[open].lit; !q.solver.IsTrue(lit) {
			q.port.Imply(-lit, sat.Tag(open))
		}
	}
	if open > r.open {
		q.port.Spend(int(open-r.open) / 2)
		q.remember(r.guard)
		r.open = open
	}
}

func (q *Inequalities) boundTerms(r *row) bool {
	i, consistent := r.terms, true
	for ; consistent && i < r.guard && q.parts[i].span > r.slack; i++ {
		p := &q.parts[i]
		if p.weight*(q.solver.Upper(p.x)-p.counted) <= r.slack {
			continue
		}
		most, cause := p.counted+r.slack/p.weight, r.moved[0]
		if cause == i {
			cause = r.moved[1]
		}
		if cause == i {
			consistent = q.port.Raise(p.x.Negated(), -most, sat.Tag(i))
		} else {
			consistent = q.port.Follow(p.x.Negated(), -most, sat.Tag(i), q.parts[cause].x)
		}
	}
	q.port.Spend(int(i-r.terms) / 2)
	return consistent
}

// Backtrack gives the rows their slack back.
func (q *Inequalities) Backtrack(level int) {
	for _, index := range q.waiting[q.next:] {
		q.rows[index].queued = false
	}
	q.waiting, q.next = q.waiting[:0], 0
	size := len(q.changes)
	for ; size > 0 && q.changes[size-1].level > level; size-- {
		c := &q.changes[size-1]
		p := &q.parts[c.part]
		r := &q.rows[p.row]
		r.open = c.open
		if c.part < r.terms {
			r.top--
			r.slack += p.weight
		} else {
			r.slack += p.weight * (p.counted - c.counted)
			p.counted = c.counted
		}
	}
	q.changes = q.changes[:size]
}

// Explain supposes the opposite of the inference. As far as the sum then passes
// the capacity, it leaves out the latest literals, and weakens the bounds.
func (q *Inequalities) Explain(tag sat.Tag, need int64, why *sat.Reason) {
	s, own := q.solver, uint32(tag)
	r := &q.rows[q.parts[own].row]
	excess := -r.capacity - 1
	if own < r.guard {
		why.Holds(q.parts[r.guard].lit)
	}
	if own < r.terms {
		excess += q.parts[own].weight
	}
	for i := r.terms; i < r.guard; i++ {
		if p := &q.parts[i]; i == own {
			excess += p.weight * (1 - need)
		} else {
			excess += p.weight * why.Lower(p.x)
		}
	}
	end := r.start
	for ; excess < 0; end++ {
		excess += q.parts[q.packed[end]].weight
	}
	q.port.Spend(1 + int(end-r.start)/2 + int(r.guard-r.terms))
	for _, i := range slices.Backward(q.packed[r.start:end]) {
		if p := &q.parts[i]; p.weight <= excess && !s.Fixed(p.lit) {
			excess -= p.weight
		} else {
			why.Holds(p.lit)
		}
	}
	for i := r.guard; i > r.terms; i-- {
		if p := &q.parts[i-1]; i-1 != own {
			lower := why.Lower(p.x)
			spare := min(max(lower-s.Least(p.x), 0), excess/p.weight)
			excess -= spare * p.weight
			why.AtLeast(p.x, lower-spare)
		}
	}
}

// Slope is the ratio of two factors of a row.
func (q *Inequalities) Slope(tag sat.Tag, from sat.Int) (rise, run int64) {
	r := &q.rows[q.parts[tag].row]
	terms := q.parts[r.terms:r.guard]
	return terms[slices.IndexFunc(terms, func(p part) bool { return p.x == from })].weight, q.parts[tag].weight
}
