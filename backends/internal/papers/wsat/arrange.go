package wsat

import (
	"cmp"
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/internal/plcc"
)

// findBoard reads the c-atoms as rows and columns. It guesses at plain clauses
// only if it must, and a wrong guess is never used: arranging checks that the
// board's invariant follows from the lines.
func findBoard(ctx context.Context, f *walk.Formula, budget budgetRule) (*board, error) {
	counted, err := findLines(ctx, f, budget)
	if err != nil {
		return nil, err
	}
	var refusal error
	for _, level := range []boldness{cautious, bold, reckless} {
		l, err := counted.withClauses(ctx, level)
		if err != nil {
			return nil, err
		}
		b, err := l.arrange()
		if err == nil {
			return b, nil
		}
		refusal = cmp.Or(refusal, err)
	}
	return nil, refusal
}

// arrange lays out each connected set of lines as a matrix.
func (l *lattice) arrange() (*board, error) {
	b := &board{rowStart: []int32{0}, cellOf: slices.Repeat([]int32{none}, len(l.crossings))}
	sideOf := make([]int8, len(l.lines)) // 1 or 2 once reached
	columnOf := make([]int32, len(l.lines))
	for first := range int32(len(l.lines)) {
		if sideOf[first] != 0 {
			continue
		}
		sides, err := l.split(first, sideOf)
		if err != nil {
			return nil, err
		}
		rows, columns := l.orient(sides)
		if rows == nil {
			return nil, l.refuse(first, "its cardinality atoms are not the rows or columns of a permutation: one side must have exactly one true atom in each")
		}
		before := b.columns
		b.addMatrix(l, rows, columns, columnOf)
		counted := slices.ContainsFunc(columns, func(column int32) bool { return l.lines[column].counted })
		if counted || int(b.columns-before) <= len(rows) {
			b.matrices++
		}
	}
	// Choices outside a matrix are welcome beside one. Rows of two cells may be
	// all that propagation has left of one.
	if wider := slices.IndexFunc(l.lines, func(row line) bool { return len(row.lits) > 2 }); b.matrices == 0 && wider >= 0 {
		return nil, l.refuse(int32(wider), "its cardinality atoms could be the rows of a permutation, but no columns cross them")
	}
	return b, nil
}

func (l *lattice) refuse(line int32, reason string) error {
	return refuse(l.formula, l.lines[line].clause, "pf", reason)
}

// across returns the other line through a literal of the given one, or none.
func (l *lattice) across(line int32, lit plcc.Lit) int32 {
	through := l.crossings[lit.Atom()].lines
	return through[oneIf(through[0] == line+1)] - 1
}

// split divides the lines connected to the first into two sides that cross.
func (l *lattice) split(first int32, sideOf []int8) (sides [2][]int32, err error) {
	sideOf[first] = 1
	for queue := []int32{first}; len(queue) > 0; queue = queue[1:] {
		line, side := queue[0], sideOf[queue[0]]
		sides[side-1] = append(sides[side-1], line)
		for _, lit := range l.lines[line].lits {
			switch other := l.across(line, lit); {
			case other == none:
			case sideOf[other] == 0:
				sideOf[other] = 3 - side
				queue = append(queue, other)
			case sideOf[other] == side:
				return sides, l.refuse(max(line, other), "its cardinality atom crosses both a row and a column of a permutation")
			}
		}
	}
	return sides, nil
}

// orient decides which side is the rows. Failing that, it tries again without
// the columns that were wrongly guessed. It returns nothing if neither side will do.
func (l *lattice) orient(sides [2][]int32) (rows, columns []int32) {
	for i, rows := range sides {
		if !slices.ContainsFunc(sides[1-i], l.unbounded) && l.exact(rows, sides[1-i]) {
			return rows, sides[1-i]
		}
	}
	for i, rows := range sides {
		if !slices.ContainsFunc(rows, l.unbounded) && l.exact(rows, nil) {
			return rows, slices.DeleteFunc(sides[1-i], l.unbounded)
		}
	}
	return nil, nil
}

func (l *lattice) unbounded(line int32) bool { return !l.lines[line].atMost }

// exact reports whether every solution has exactly one true cell in each of the
// rows, given that it has at most one in each of the columns. An atom that lies
// in a column but in no row is not a cell: it flips singly.
func (l *lattice) exact(rows, columns []int32) bool {
	// A cell that no line crosses is a column of its own.
	capacity := len(columns)
	for _, row := range rows {
		if !l.lines[row].atLeast {
			return false
		}
		capacity += l.uncrossed(row)
	}
	return len(rows) > 0 && (capacity <= len(rows) || !slices.ContainsFunc(rows, l.unbounded))
}

func (l *lattice) uncrossed(line int32) (cells int) {
	for _, lit := range l.lines[line].lits {
		cells += int(oneIf(l.across(line, lit) == none))
	}
	return cells
}

func (b *board) addMatrix(l *lattice, rows, columns, columnOf []int32) {
	for _, line := range columns {
		columnOf[line] = b.columns
		b.columns++
	}
	for _, line := range rows {
		start := len(b.cells)
		for _, lit := range l.lines[line].lits {
			c := cell{lit: lit, row: b.rows(), column: b.columns}
			if other := l.across(line, lit); other != none && !l.unbounded(other) {
				c.column = columnOf[other]
			} else {
				b.columns++
			}
			b.cells = append(b.cells, c)
		}
		slices.SortStableFunc(b.cells[start:], func(c, d cell) int { return cmp.Compare(c.column, d.column) })
		for i := start; i < len(b.cells); i++ {
			b.cellOf[b.cells[i].lit.Atom()] = int32(i)
		}
		b.rowStart = append(b.rowStart, int32(len(b.cells)))
	}
}
