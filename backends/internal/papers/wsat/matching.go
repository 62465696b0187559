package wsat

import "github.com/psc-lang/psc/backends/internal/engine"

// matching gives each row of a board a cell, in a column of its own.
type matching struct {
	*board
	chosen []int32 // by row: its cell, or none
	owner  []int32 // by column: its row, or none

	// The search for a chain.
	reachedBy []int32 // by column: the cell that would take it, or none
	reached   []int32 // the columns with a reachedBy, in order
}

func newMatching(b *board) *matching {
	m := &matching{
		board:     b,
		chosen:    make([]int32, b.rows()),
		owner:     make([]int32, b.columns),
		reachedBy: make([]int32, b.columns),
		reached:   make([]int32, 0, b.columns),
	}
	fillNone(m.reachedBy)
	return m
}

func fillNone(indices []int32) {
	for i := range indices {
		indices[i] = none
	}
}

// randomise matches every row afresh, and reports whether that is possible.
// It gives up once stopped says so.
func (m *matching) randomise(rand *engine.Rand, stopped func() bool) bool {
	fillNone(m.chosen)
	fillNone(m.owner)
	var chain []int32
	for row := range m.rows() {
		if chain = m.appendChain(chain[:0], row, none, none, rand); len(chain) == 0 || stopped() {
			return false
		}
		m.take(chain)
	}
	return true
}

// take gives each of the cells to its row.
func (m *matching) take(cells []int32) {
	for _, c := range cells {
		if old := m.chosen[m.cells[c].row]; old != none {
			m.owner[m.cells[old].column] = none
		}
	}
	for _, c := range cells {
		m.chosen[m.cells[c].row], m.owner[m.cells[c].column] = c, m.cells[c].row
	}
}

// appendSwap appends the cells that become true when a row takes the target
// and gives its own column to the target's owner, if there is one. It appends
// none if that cell is forbidden.
func (m *matching) appendSwap(cells []int32, target int32) []int32 {
	wanted := m.cells[target]
	displaced := m.owner[wanted.column]
	if displaced == none || displaced == wanted.row {
		return append(cells, target)
	}
	if exchange := m.at(displaced, m.cells[m.chosen[wanted.row]].column); exchange != none {
		return append(cells, target, exchange)
	}
	return cells
}

// appendRotation is appendSwap for a swap that is forbidden: the displaced row
// displaces another, and so on. It appends none if no matching has the target.
func (m *matching) appendRotation(cells []int32, target int32, rand *engine.Rand) []int32 {
	wanted := m.cells[target]
	vacated := m.cells[m.chosen[wanted.row]].column
	if longer := m.appendChain(cells, m.owner[wanted.column], wanted.column, vacated, rand); len(longer) > len(cells) {
		return append(longer, target)
	}
	return cells
}

// appendChain appends a shortest chain of cells by which the row gets a column
// other than the lost one, each from the next row, until a free or vacated one.
func (m *matching) appendChain(cells []int32, row, lost, vacated int32, rand *engine.Rand) []int32 {
	end := m.reach(row, lost, vacated, rand)
	for next := 0; end == none && next < len(m.reached); next++ {
		end = m.reach(m.owner[m.reached[next]], lost, vacated, rand)
	}
	for end != none {
		cells = append(cells, end)
		if m.cells[end].row == row {
			break
		}
		end = m.reachedBy[m.cells[m.chosen[m.cells[end].row]].column]
	}
	for _, column := range m.reached {
		m.reachedBy[column] = none
	}
	m.reached = m.reached[:0]
	return cells
}

// reach returns a random cell of the row in a free or vacated column. If there
// is none, it queues the row's columns.
func (m *matching) reach(row, lost, vacated int32, rand *engine.Rand) int32 {
	start, width := m.rowStart[row], m.rowStart[row+1]-m.rowStart[row]
	found, free := int32(none), 0
	offset := int32(rand.Intn(int(width)))
	for i := range width {
		c := start + (offset+i)%width
		switch column := m.cells[c].column; {
		case column == vacated || m.owner[column] == none:
			if free++; rand.Intn(free) == 0 {
				found = c
			}
		case column != lost && m.reachedBy[column] == none:
			m.reachedBy[column] = c
			m.reached = append(m.reached, column)
		}
	}
	return found
}
