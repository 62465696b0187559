// Bound propagation by the least and the greatest sum of each row (Savelsbergh 1994).

package ilp

// change gives a column bounds.
type change struct {
	column int32
	lo, hi int64
}

// occurrence is a column's part in a row.
type occurrence struct {
	row  int32
	coef int64
}

// reach is how far a row's sum can still go past each of its sides. A negative
// room means that the row cannot hold.
type reach struct {
	below, above int64 // the greatest sum less Lo, and Hi less the least sum
	widest       int64 // the most that one column can change the sum
	queued       bool
}

// domain holds the bounds of a model's columns, and can take changes back.
type domain struct {
	*model
	lo, hi []int64
	trail  []change // the bounds before each change

	occurrences []occurrence
	starts      []int32 // by column
	reaches     []reach
	queue       []int32

	// touched lists the columns that have changed since the simplex was told.
	touched   []int32
	isTouched []bool
	work      int64
}

func newDomain(m *model) *domain {
	n := len(m.columns)
	d := &domain{model: m, lo: make([]int64, n), hi: make([]int64, n), isTouched: make([]bool, n), starts: make([]int32, n+2)}
	for j, c := range m.columns {
		d.lo[j], d.hi[j] = c.Lo, c.Hi
	}
	for _, r := range m.rows {
		for _, j := range r.Columns {
			d.starts[j+2]++
		}
	}
	for j := range n {
		d.starts[j+2] += d.starts[j+1]
	}
	d.occurrences, d.reaches = make([]occurrence, d.starts[n+1]), make([]reach, len(m.rows))
	for i, r := range m.rows {
		least, most := m.reach(r)
		d.reaches[i] = reach{below: most - r.Lo, above: r.Hi - least}
		for k, j := range r.Columns {
			d.occurrences[d.starts[j+1]] = occurrence{int32(i), r.Coefs[k]}
			d.starts[j+1]++
			d.reaches[i].widest = max(d.reaches[i].widest, max(r.Coefs[k], -r.Coefs[k])*(d.hi[j]-d.lo[j]))
		}
		d.enqueue(int32(i))
	}
	d.work = 15*int64(m.entries) + 20*int64(n+len(m.rows))
	return d
}

func (d *domain) of(column int32) []occurrence {
	return d.occurrences[d.starts[column]:d.starts[column+1]]
}

func (d *domain) fixed(column int) bool { return d.lo[column] == d.hi[column] }

func (d *domain) enqueue(i int32) {
	if r := &d.reaches[i]; !r.queued && min(r.below, r.above) < r.widest {
		r.queued, d.queue = true, append(d.queue, i)
	}
}

// narrow intersects a column's bounds with others. If that would leave nothing,
// it reports false and changes nothing.
func (d *domain) narrow(c change) bool {
	old := change{c.column, d.lo[c.column], d.hi[c.column]}
	if c.lo, c.hi = max(c.lo, old.lo), min(c.hi, old.hi); c.lo > c.hi {
		return false
	}
	if c != old {
		d.trail = append(d.trail, old)
		d.set(c)
		for _, o := range d.of(c.column) {
			d.enqueue(o.row)
		}
	}
	return true
}

func (d *domain) set(c change) {
	raised, lowered := c.lo-d.lo[c.column], d.hi[c.column]-c.hi
	d.lo[c.column], d.hi[c.column] = c.lo, c.hi
	occurrences := d.of(c.column)
	for _, o := range occurrences {
		if r := &d.reaches[o.row]; o.coef > 0 {
			r.above, r.below = r.above-o.coef*raised, r.below-o.coef*lowered
		} else {
			r.above, r.below = r.above+o.coef*lowered, r.below+o.coef*raised
		}
	}
	if !d.isTouched[c.column] {
		d.isTouched[c.column], d.touched = true, append(d.touched, c.column)
	}
	d.work += 10 + 3*int64(len(occurrences))
}

// undo goes back to when the trail had a length.
func (d *domain) undo(length int) {
	for i := len(d.trail) - 1; i >= length; i-- {
		d.set(d.trail[i])
	}
	d.trail = d.trail[:length]
	d.clearQueue()
}

func (d *domain) clearQueue() {
	for _, i := range d.queue {
		d.reaches[i].queued = false
	}
	d.queue = d.queue[:0]
}

// propagate reports false if a row cannot hold. It may stop short of a fixpoint,
// since rows such as x < y and y < x would count through their whole range.
func (d *domain) propagate() bool {
	defer d.clearQueue()
	for head := 0; head < len(d.queue) && head < 4*len(d.rows)+100; head++ {
		i := d.queue[head]
		state, r := &d.reaches[i], d.rows[i]
		if state.below < 0 || state.above < 0 {
			return false
		}
		for k, j := range r.Columns {
			span := d.hi[j] - d.lo[j]
			if span == 0 {
				continue
			}
			size, up, down := r.Coefs[k], state.above, state.below
			if size < 0 {
				size, up, down = -size, down, up
			}
			if size*span > min(up, down) && !d.narrow(change{j, d.hi[j] - min(span, down/size), d.lo[j] + min(span, up/size)}) {
				return false
			}
		}
		state.queued = false
		d.work += 10 + 2*int64(len(r.Columns))
	}
	return true
}

// since returns the present bounds of the columns that changed after the trail had a length.
func (d *domain) since(length int) []change {
	changes := make([]change, 0, len(d.trail)-length)
	for _, c := range d.trail[length:] {
		changes = append(changes, change{c.column, d.lo[c.column], d.hi[c.column]})
	}
	return changes
}
