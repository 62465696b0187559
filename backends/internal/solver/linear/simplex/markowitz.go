// Sparse LU factorisation by Markowitz's rule with threshold pivoting (Suhl and
// Suhl 1990), searching a few of the shortest columns (Zlatev 1980).

package simplex

import "math"

const (
	// pivotThreshold is the least share of its column's largest entry that a
	// pivot may be. Less gives sparser factors, and more gives stabler ones.
	pivotThreshold = 0.1
	// searchColumns trades the time to choose a pivot against fill.
	searchColumns = 3
	// singularPivot is the size below which a column counts as dependent.
	singularPivot = 1e-9
)

// elimination is the part of a basis that has no pivots yet. Its columns are
// positions in the basis.
type elimination struct {
	columns [][]entry // the entries in rows without a pivot
	above   [][]entry // the others, by slot: the column of U
	rows    [][]int32 // may list columns that have their pivot
	counts  []int32   // by row: its columns without a pivot
	singles []int32   // rows whose count was 1

	// The columns of each length form a doubly linked list.
	first, next, previous []int32
	shortest              int

	multipliers []float64 // by row, for the current pivot
	seen        []bool    // by row, for the current column
}

// factorise factors the matrix whose columns are given by position. It returns
// the positions of dependent columns, and as many rows that got no pivot. The
// factors serve only if there are none.
func (f *factors) factorise(size int, column func(position int) []entry) (positions, rows []int32) {
	f.reset(size)
	f.load(column)
	for {
		row, position := f.choosePivot()
		if position < 0 {
			break
		}
		f.eliminate(row, position)
	}
	if len(f.pivots) == size {
		f.finish()
		return nil, nil
	}
	for i := range int32(size) {
		if f.slotOfPosition[i] < 0 {
			positions = append(positions, i)
		}
		if f.slotOfRow[i] < 0 {
			rows = append(rows, i)
		}
	}
	return positions, rows
}

// load pivots on the columns of one entry, and makes the others the active part.
func (f *factors) load(column func(position int) []entry) {
	e, size := &f.active, f.size
	e.columns, e.above, e.rows = emptied(e.columns, size), emptied(e.above, size), emptied(e.rows, size)
	e.counts, e.first = filled(e.counts, size, 0), filled(e.first, size+1, -1)
	e.next, e.previous = filled(e.next, size, -1), filled(e.previous, size, -1)
	e.multipliers, e.seen = filled(e.multipliers, size, 0), filled(e.seen, size, false)
	e.singles, e.shortest = e.singles[:0], 1
	for position := range size {
		if c := column(position); len(c) == 1 && f.slotOfRow[c[0].index] < 0 && math.Abs(c[0].value) > singularPivot {
			f.addPivot(c[0].index, int32(position), c[0].value, nil)
		}
	}
	f.diagonal = len(f.pivots)
	for position := range int32(size) {
		if f.slotOfPosition[position] >= 0 {
			continue
		}
		entries := column(int(position))
		for _, a := range entries {
			if slot := f.slotOfRow[a.index]; slot >= 0 {
				e.above[position] = append(e.above[position], entry{slot, a.value})
				continue
			}
			e.columns[position] = append(e.columns[position], a)
			e.rows[a.index] = append(e.rows[a.index], position)
			e.counts[a.index]++
		}
		e.link(position)
		f.work += 6 * int64(len(entries))
	}
	for row, count := range e.counts {
		if count == 1 {
			e.singles = append(e.singles, int32(row))
		}
	}
	f.work += 50 * int64(size)
}

func (e *elimination) link(position int32) {
	length := len(e.columns[position])
	head := e.first[length]
	e.next[position], e.previous[position], e.first[length] = head, -1, position
	if head >= 0 {
		e.previous[head] = position
	}
	e.shortest = max(1, min(e.shortest, length))
}

func (e *elimination) unlink(position int32) {
	before, after := e.previous[position], e.next[position]
	if before >= 0 {
		e.next[before] = after
	} else {
		e.first[len(e.columns[position])] = after
	}
	if after >= 0 {
		e.previous[after] = before
	}
}

// choosePivot returns a position of -1 if no column has a usable entry.
func (f *factors) choosePivot() (row, position int32) {
	e := &f.active
	for len(e.singles) > 0 && e.first[1] < 0 {
		single := e.singles[len(e.singles)-1]
		e.singles = e.singles[:len(e.singles)-1]
		if e.counts[single] != 1 || f.slotOfRow[single] >= 0 {
			continue
		}
		for _, candidate := range e.rows[single] {
			if f.slotOfPosition[candidate] < 0 && e.sparsestRow(candidate) == single {
				return single, candidate
			}
		}
	}
	for e.shortest < f.size && e.first[e.shortest] < 0 {
		e.shortest++
	}
	position = -1
	searched, least := 0, math.MaxInt
	for length := e.shortest; length <= f.size-len(f.pivots); length++ {
		for candidate := e.first[length]; candidate >= 0; candidate = e.next[candidate] {
			f.work += 3 * int64(length)
			sparsest := e.sparsestRow(candidate)
			if sparsest < 0 {
				continue
			}
			if fill := (length - 1) * int(e.counts[sparsest]-1); fill < least {
				row, position, least = sparsest, candidate, fill
			}
			if searched++; searched == searchColumns || least == 0 {
				return row, position
			}
		}
	}
	return row, position
}

// sparsestRow returns the shortest row in which a column has a stable pivot, or -1.
func (e *elimination) sparsestRow(position int32) int32 {
	threshold := singularPivot
	for _, a := range e.columns[position] {
		if share := pivotThreshold * math.Abs(a.value); share > threshold {
			threshold = share
		}
	}
	row := int32(-1)
	for _, a := range e.columns[position] {
		if math.Abs(a.value) >= threshold && (row < 0 || e.counts[a.index] < e.counts[row]) {
			row = a.index
		}
	}
	return row
}

func (f *factors) eliminate(row, position int32) {
	e, slot := &f.active, int32(len(f.pivots))
	e.unlink(position)
	pivot := e.take(position, row)
	f.addPivot(row, position, pivot, e.above[position])
	below := e.columns[position]
	for i := range below {
		below[i].value /= pivot
		e.multipliers[below[i].index] = below[i].value
	}
	if len(below) > 0 {
		f.lower.add(below)
		f.lowerSlots = append(f.lowerSlots, slot)
	}
	for _, other := range e.rows[row] {
		if f.slotOfPosition[other] >= 0 {
			continue
		}
		e.unlink(other)
		f.work += 20 + 2*int64(len(e.columns[other])+len(below))
		if value := e.take(other, row); math.Abs(value) > negligible {
			e.above[other] = append(e.above[other], entry{slot, value})
			e.subtract(other, value, below)
		}
		e.link(other)
	}
	for _, a := range below {
		e.multipliers[a.index] = 0
		if e.counts[a.index]--; e.counts[a.index] == 1 {
			e.singles = append(e.singles, a.index)
		}
	}
}

// take removes a column's entry in a row, and returns its value.
func (e *elimination) take(position, row int32) float64 {
	column := e.columns[position]
	for i, a := range column {
		if a.index == row {
			column[i] = column[len(column)-1]
			e.columns[position] = column[:len(column)-1]
			return a.value
		}
	}
	return 0
}

// subtract takes a multiple of the multipliers from a column.
func (e *elimination) subtract(position int32, factor float64, below []entry) {
	if len(below) == 0 {
		return
	}
	column, multipliers, seen := e.columns[position], e.multipliers, e.seen
	for i := range column {
		row := column[i].index
		column[i].value -= factor * multipliers[row]
		seen[row] = true
	}
	for _, a := range below {
		if !seen[a.index] {
			column = append(column, entry{a.index, -factor * a.value})
			e.rows[a.index] = append(e.rows[a.index], position)
			e.counts[a.index]++
		}
	}
	for _, a := range column {
		seen[a.index] = false
	}
	e.columns[position] = column
}
