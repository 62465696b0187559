// VMTF, variable move-to-front (Ryan, 2004; Biere and Fröhlich, 2015).

package sat

import "math"

// queue orders the variables of focused mode: the most recently bumped first.
// It is a ring through variable 0, whose stamp is lower than any other.
type queue struct {
	links  []link
	search variable // every variable before this one is assigned
	clock  uint32
}

type link struct {
	before, after variable
	stamp         uint32 // falls along the queue
}

func newQueue() queue { return queue{clock: maxAtoms} }

func (q *queue) first() variable { return q.links[0].after }

func (q *queue) insertAfter(previous, v variable, stamp uint32) {
	next := q.links[previous].after
	q.links[v] = link{previous, next, stamp}
	q.links[previous].after, q.links[next].before = v, v
}

func (q *queue) remove(v variable) {
	l := q.links[v]
	q.links[l.before].after, q.links[l.after].before = l.after, l.before
	if q.search == v {
		q.search = l.after
	}
}

// append adds an unassigned variable at the end.
func (q *queue) append(v variable) {
	last, stamp := q.links[0].before, uint32(maxAtoms)
	if last != 0 {
		if q.links[last].stamp == 1 {
			q.restamp()
		}
		stamp = q.links[last].stamp - 1
	}
	q.insertAfter(last, v, stamp)
	if q.search == 0 {
		q.search = v
	}
}

// bump moves an assigned variable to the front.
func (q *queue) bump(v variable) {
	if q.clock == math.MaxUint32 {
		q.restamp()
	}
	q.clock++
	q.remove(v)
	q.insertAfter(0, v, q.clock)
}

func (q *queue) restamp() {
	q.clock = maxAtoms
	for v := q.links[0].before; v != 0; v = q.links[v].before {
		q.clock++
		q.links[v].stamp = q.clock
	}
}

// offerAll notes that the literals are unassigned again.
func (q *queue) offerAll(lits []lit) {
	best := uint64(q.links[q.search].stamp)<<32 | uint64(q.search)
	for _, l := range lits {
		best = max(best, uint64(q.links[l.variable()].stamp)<<32|uint64(l.variable()))
	}
	q.search = variable(best)
}

// next returns the first unassigned variable, or 0.
func (q *queue) next(values []truth) variable {
	v := q.search
	for v != 0 && values[v.positive()] != unassigned {
		v = q.links[v].after
	}
	q.search = v
	return v
}
