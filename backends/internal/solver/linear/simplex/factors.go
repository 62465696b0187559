// Solves with the LU factors of a basis, and their update by the method of
// Forrest and Tomlin (1972).

package simplex

import "math"

// factors numbers the pivots in their order, as slots, so that L and U are
// triangular. An update retires one slot and appends another. It erases nothing,
// since what a solve leaves in a retired slot is never read; so it can be undone.
type factors struct {
	size     int
	diagonal int // the first slots, whose columns have nothing but the pivot

	pivots         []float64 // by slot
	positionOfSlot []int32   // -1 for a retired slot
	slotOfPosition []int32
	slotOfRow      []int32

	lower      vectors // the columns of L that are not empty
	lowerSlots []int32 // their slots
	upper      vectors // the columns of U without their pivots, by slot
	upperRows  vectors // its rows as they were before any update

	// Each update has a row transformation, which gives its slot's value.
	transforms vectors
	retired    []int32

	spike   []entry // the entering column before the solve with U
	partial []entry // the leaving row after the solve with U
	scratch []float64
	active  elimination
	work    int64
}

func (f *factors) reset(size int) {
	f.size, f.pivots, f.positionOfSlot = size, f.pivots[:0], f.positionOfSlot[:0]
	f.slotOfPosition, f.slotOfRow = filled(f.slotOfPosition, size, -1), filled(f.slotOfRow, size, -1)
	f.lowerSlots, f.retired = f.lowerSlots[:0], f.retired[:0]
	f.lower.truncate(0)
	f.upper.truncate(0)
	f.transforms.truncate(0)
}

func (f *factors) addPivot(row, position int32, pivot float64, above []entry) {
	f.slotOfRow[row] = int32(len(f.pivots))
	f.addSlot(position, pivot, above)
}

func (f *factors) addSlot(position int32, pivot float64, above []entry) {
	f.slotOfPosition[position] = int32(len(f.pivots))
	f.pivots, f.positionOfSlot = append(f.pivots, pivot), append(f.positionOfSlot, position)
	f.upper.add(above)
}

func (f *factors) finish() {
	for i, a := range f.lower.entries {
		f.lower.entries[i].index = f.slotOfRow[a.index]
	}
	f.upperRows.transpose(&f.upper, f.size)
	f.work += 4 * int64(len(f.lower.entries)+len(f.upper.entries))
}

func (f *factors) updates() int { return len(f.retired) }

// added returns the number of entries that the updates have brought.
func (f *factors) added() int {
	return len(f.transforms.entries) + len(f.upper.entries) - len(f.upperRows.entries)
}

func (f *factors) slots() []float64 {
	if cap(f.scratch) < len(f.pivots) {
		f.scratch = make([]float64, 2*len(f.pivots))
	}
	return f.scratch[:len(f.pivots)]
}

// solve replaces v, by row, with the inverse of the basis times v, by position.
// For a column that may enter the basis, it keeps what update needs.
func (f *factors) solve(v []float64, entering bool) {
	w, visited := f.slots(), len(f.transforms.entries)
	for row, slot := range f.slotOfRow {
		w[slot] = v[row]
	}
	for i, slot := range f.lowerSlots {
		if x := w[slot]; math.Abs(x) > negligible {
			column := f.lower.at(i)
			addMultiple(w, -x, column)
			visited += len(column)
		}
	}
	for i := range f.retired {
		w[f.size+i] = dot(f.transforms.at(i), w)
	}
	if entering {
		f.spike = f.gather(f.spike[:0], w)
	}
	for slot := len(w) - 1; slot >= f.diagonal; slot-- {
		position := f.positionOfSlot[slot]
		if position < 0 {
			continue
		}
		x := 0.0
		if math.Abs(w[slot]) > negligible {
			x = w[slot] / f.pivots[slot]
			column := f.upper.at(slot)
			addMultiple(w, -x, column)
			visited += len(column)
		}
		v[position] = x
	}
	for slot, position := range f.positionOfSlot[:f.diagonal] {
		if position >= 0 {
			v[position] = w[slot] / f.pivots[slot]
		}
	}
	f.work += int64(visited + 5*len(w))
}

// solveTransposed replaces v, by position, with v times the inverse of the
// basis, by row. For the unit vector of a position that may leave the basis, it
// keeps what update needs.
func (f *factors) solveTransposed(v []float64, leaving bool) {
	w, visited := f.slots(), len(f.lower.entries)+f.added()
	for position, slot := range f.slotOfPosition {
		w[slot] = v[position]
	}
	for slot, position := range f.positionOfSlot[:f.size] {
		if position < 0 || math.Abs(w[slot]) <= negligible {
			w[slot] = 0
			continue
		}
		w[slot] /= f.pivots[slot]
		row := f.upperRows.at(slot)
		addMultiple(w, -w[slot], row)
		visited += len(row)
	}
	for slot := f.size; slot < len(w); slot++ {
		if f.positionOfSlot[slot] < 0 {
			w[slot] = 0
		} else {
			w[slot] = (w[slot] - dot(f.upper.at(slot), w)) / f.pivots[slot]
		}
	}
	if leaving {
		f.partial = f.gather(f.partial[:0], w)
	}
	for i := len(f.retired) - 1; i >= 0; i-- {
		if x := w[f.size+i]; math.Abs(x) > negligible {
			addMultiple(w, x, f.transforms.at(i))
		}
	}
	for i := len(f.lowerSlots) - 1; i >= 0; i-- {
		w[f.lowerSlots[i]] -= dot(f.lower.at(i), w)
	}
	for row, slot := range f.slotOfRow {
		v[row] = w[slot]
	}
	f.work += int64(visited + 5*len(w))
}

// gather appends the values of the slots in use that are not zero.
func (f *factors) gather(entries []entry, w []float64) []entry {
	for slot, x := range w {
		if math.Abs(x) > negligible && f.positionOfSlot[slot] >= 0 {
			entries = append(entries, entry{int32(slot), x})
		}
	}
	return entries
}

// update puts the last entering column in the last leaving position. Alpha is
// that column's solved value there.
func (f *factors) update(position int32, alpha float64) {
	old := f.slotOfPosition[position]
	for _, a := range f.partial {
		f.transforms.entries = append(f.transforms.entries, entry{a.index, a.value * f.pivots[old]})
	}
	f.transforms.close()
	f.retired, f.positionOfSlot[old] = append(f.retired, old), -1
	f.addSlot(position, alpha*f.pivots[old], f.spike)
}

// undo takes back all but the first n updates.
func (f *factors) undo(n int) {
	for i := len(f.retired) - 1; i >= n; i-- {
		position, old := f.positionOfSlot[f.size+i], f.retired[i]
		f.positionOfSlot[old], f.slotOfPosition[position] = position, old
	}
	f.retired, f.pivots, f.positionOfSlot = f.retired[:n], f.pivots[:f.size+n], f.positionOfSlot[:f.size+n]
	f.upper.truncate(f.size + n)
	f.transforms.truncate(n)
}
