package simplex

import "math"

// computePivotRow multiplies the row of the inverse with the matrix, by rows or
// by free columns, whichever is less work.
func (s *Solver) computePivotRow() {
	if s.staleFree {
		s.listFree()
	}
	row, byRows := s.pivotRow[:0], 0
	for i, y := range s.inverseRow {
		if math.Abs(y) <= negligible {
			continue
		}
		byRows += int(s.rows.starts[i+1] - s.rows.starts[i])
		if s.directions[s.columns+i] != 0 {
			row = append(row, entry{int32(s.columns + i), -y})
		}
	}
	switch byColumns := s.freeEntries + 3*len(s.free); {
	case byColumns < byRows+min(byRows, s.columns):
		for _, j := range s.free {
			if s.directions[j] == 0 {
				continue
			}
			if sum := dot(s.matrix.at(int(j)), s.inverseRow); math.Abs(sum) > negligible {
				row = append(row, entry{j, sum})
			}
		}
		s.work += int64(byColumns)
	default:
		row = s.appendByRows(row, byRows)
	}
	s.pivotRow = row
	s.work += 2*int64(s.Rows()) + 8*int64(len(row))
}

func (s *Solver) appendByRows(row []entry, entries int) []entry {
	sums, directions := s.sums, s.directions
	for i, y := range s.inverseRow {
		if math.Abs(y) > negligible {
			addMultiple(sums, y, s.rows.at(i))
		}
	}
	s.work += int64(entries + 2*min(entries, s.columns))
	if entries > s.columns/2 {
		for j, sum := range sums {
			if math.Abs(sum*directions[j]) > negligible {
				row = append(row, entry{int32(j), sum})
			}
		}
		clear(sums)
		return row
	}
	for i, y := range s.inverseRow {
		if math.Abs(y) <= negligible {
			continue
		}
		for _, a := range s.rows.at(i) {
			if math.Abs(sums[a.index]*directions[a.index]) > negligible {
				row = append(row, entry{a.index, sums[a.index]})
			}
			sums[a.index] = 0
		}
	}
	return row
}

func (s *Solver) listFree() {
	s.free, s.freeEntries, s.staleFree = s.free[:0], 0, false
	for j := range s.columns {
		if s.lo[j] != s.hi[j] {
			s.free = append(s.free, int32(j))
			s.freeEntries += int(s.matrix.starts[j+1] - s.matrix.starts[j])
		}
	}
	s.work += 2 * int64(s.columns)
}
