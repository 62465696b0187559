package wsat

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/internal/plcc"
)

// board is all of a theory's matrices, as one bipartite graph. Every solution
// has exactly one true cell in each row, and at most one in each column. A
// forbidden cell is absent.
type board struct {
	cells    []cell
	rowStart []int32 // row r is cells[rowStart[r]:rowStart[r+1]], sorted by column
	cellOf   []int32 // by atom; none for an atom outside the matrices
	columns  int32
	matrices int
}

type cell struct {
	lit         plcc.Lit
	row, column int32
}

const none = -1

func (b *board) rows() int32 { return int32(len(b.rowStart) - 1) }

// at returns the cell in a row and column, or none.
func (b *board) at(row, column int32) int32 {
	start := b.rowStart[row]
	offset, found := slices.BinarySearchFunc(b.cells[start:b.rowStart[row+1]], column,
		func(c cell, column int32) int { return cmp.Compare(c.column, column) })
	if !found {
		return none
	}
	return start + int32(offset)
}

func (b *board) describe() []string {
	if b.matrices == 0 {
		return nil
	}
	return []string{structure.Phrase(b.matrices, "permutation") + " with " + structure.Phrase(int(b.rows()), "row")}
}
