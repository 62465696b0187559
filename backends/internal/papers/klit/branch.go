package klit

import (
	"math"
	"slices"
)

// choice is a node of the search tree. Its branches divide one column's mask.
type choice struct {
	column  int32
	start   mark
	untried table
	literal table // the first of two branches; nil once taken
	rows    []int // the order of the branches, when each is a row
	// listing says that the branches differ on the atoms that tell solutions apart.
	listing bool
	found   int64 // solutions before the current branch
}

// choose opens a node, or returns false if the masks hold one solution only.
func (s *search) choose() bool {
	s.weighShortest(1)
	defer s.weighShortest(-1)
	column, atom := s.unlisted()
	switch {
	case column >= 0:
		s.open(column, true, s.half(atom))
	case s.unsatisfied > 0:
		best := &s.literals[s.heaviest(false)]
		s.open(best.column, false, s.tables[best.table])
	default:
		return false
	}
	return true
}

// weighShortest adds the shortest clauses to the k-literals' weights, or takes
// them out again. Propagation already counts those of two k-literals.
func (s *search) weighShortest(change int32) {
	if s.binaries > 0 || s.unsatisfied == 0 {
		return
	}
	s.work += len(s.clauses)
	shortest := int32(math.MaxInt32)
	for _, state := range s.clauses {
		if state.satisfied == 0 {
			shortest = min(shortest, state.left)
		}
	}
	for c, state := range s.clauses {
		if state.satisfied == 0 && state.left == shortest {
			for _, id := range s.membersOf(int32(c)) {
				if s.literals[id].value == open {
					s.literals[id].weight += change
				}
			}
		}
	}
}

// heaviest is MOM's heuristic: it returns the k-literal with the most
// occurrences in the shortest clauses, or -1 if none occurs. If listed, it looks
// only at columns in which a listed atom is undecided.
func (s *search) heaviest(listed bool) int32 {
	s.work += len(s.literals)
	best, bestScore, bestCost := int32(-1), int64(0), int64(1)
	for c := range s.columns {
		column := &s.columns[c]
		var top, topWeight, total int32
		for id := column.first; id < column.end; id++ {
			weight := s.literals[id].weight
			total += weight
			if weight > topWeight {
				top, topWeight = id, weight
			}
		}
		if total == 0 || listed && s.undecidedAtom(int32(c)) == 0 {
			continue
		}
		score, cost := int64(topWeight), int64(1)
		if s.job.K == 0 {
			// Columns differ in size, and one with few rows left fails soonest.
			rows := int64(s.mask(int32(c)).count())
			score, cost = int64(total), rows*rows
			if int(s.groups[c].atoms[0]) > s.job.Theory.NumAtoms() {
				cost = maxRows * maxRows // an encoding's atoms mostly follow from the theory's
			}
		}
		if score*bestCost > bestScore*cost {
			best, bestScore, bestCost = top, score, cost
		}
	}
	return best
}

// open pushes a node, reusing the storage of the last one at its depth.
func (s *search) open(column int32, listing bool, literal table) {
	s.path = slices.Grow(s.path, 1)[:len(s.path)+1]
	node := &s.path[len(s.path)-1]
	*node = choice{
		column: column, start: s.mark(), listing: listing,
		untried: append(node.untried[:0], s.mask(column)...), rows: node.rows[:0],
	}
	if s.byRow {
		node.rows = s.rankRows(column, node.rows)
	} else {
		node.literal = literal
	}
}

// rankRows lists a column's rows, last the one that satisfies most of the shortest clauses.
func (s *search) rankRows(column int32, rows []int) []int {
	mask := s.mask(column)
	for row := range mask.shared(mask) {
		rows, s.votes[row] = append(rows, row), 0
	}
	literals := s.literalsOf(column)
	for i := range literals {
		if l := &literals[i]; l.weight > 0 {
			s.work += len(rows)
			for row := range mask.shared(s.tables[l.table]) {
				s.votes[row] += int(l.weight)
			}
		}
	}
	for i, row := range rows {
		rows[i] = s.votes[row]*maxRows + row
	}
	slices.Sort(rows)
	for i := range rows {
		rows[i] %= maxRows
	}
	return rows
}

// nextBranch takes the rows of a node's next branch out of its untried ones.
func (s *search) nextBranch(node *choice) table {
	branch := s.branch[:len(node.untried)]
	copy(branch, node.untried)
	switch {
	case s.byRow:
		for !node.untried.has(node.lastRow()) {
			node.rows = node.rows[:len(node.rows)-1]
		}
		s.keepAlike(branch, node)
	case node.literal != nil:
		branch.intersect(node.literal)
		node.literal = nil
	}
	node.untried.subtract(branch)
	return branch
}

func (c *choice) lastRow() int { return c.rows[len(c.rows)-1] }

// dropDominated follows a row that led to no solution. Another row can do better
// only by satisfying a k-literal that this one falsified and a clause still needs.
func (s *search) dropDominated(node *choice) {
	hopeful := s.branch[:len(node.untried)]
	clear(hopeful)
	literals := s.literalsOf(node.column)
	for i := range literals {
		l := &literals[i]
		if l.value == open && !s.tables[l.table].has(node.lastRow()) && s.needed(l) {
			hopeful.unite(s.tables[l.table])
		}
	}
	node.untried.intersect(hopeful)
}

func (s *search) needed(l *literal) bool {
	return l.weight > 0 || slices.ContainsFunc(s.clausesOf(l), func(c int32) bool { return s.clauses[c].satisfied == 0 })
}
