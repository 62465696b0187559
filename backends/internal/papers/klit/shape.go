package klit

import (
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// shape lists the rows of a column: the assignments that its atoms may take.
// Columns that are alike share one.
type shape struct {
	rows          int
	all           table
	holds, denies []table // by position in the column: the rows where that atom is true, or false
}

// newShape takes, for each row, the positions of its true atoms.
func newShape(width int, rows [][]int) *shape {
	s := &shape{rows: len(rows), all: newTable(len(rows)), holds: make([]table, width), denies: make([]table, width)}
	for position := range width {
		s.holds[position] = newTable(s.rows)
	}
	for row, positions := range rows {
		s.all.add(row)
		for _, position := range positions {
			s.holds[position].add(row)
		}
	}
	for position := range width {
		s.denies[position] = slices.Clone(s.all)
		s.denies[position].subtract(s.holds[position])
	}
	return s
}

// fullShape has all 2^width rows.
func fullShape(width int) *shape {
	rows := make([][]int, 1<<width)
	for row := range rows {
		for position := range width {
			if row>>position&1 == 1 {
				rows[row] = append(rows[row], position)
			}
		}
	}
	return newShape(width, rows)
}

// cardShape has only the rows that satisfy the c-atom. It returns nil if there
// are none, or more than limit.
func cardShape(card plcc.Card, limit int) *shape {
	// Weighted sums have dead ends, which the number of rows does not bound.
	lister := rowLister{card: card, limit: limit, steps: 2 * (limit + 1) * (len(card.Lits) + 1)}
	if !lister.extend(0, 0, card.Total()) || len(lister.rows) == 0 {
		return nil
	}
	s := newShape(len(card.Lits), lister.rows)
	for position, lit := range card.Lits {
		if lit < 0 {
			s.holds[position], s.denies[position] = s.denies[position], s.holds[position]
		}
	}
	return s
}

// rowLister lists the sets of a c-atom's literals whose truth satisfies it.
type rowLister struct {
	card         plcc.Card
	limit, steps int
	chosen       []int
	rows         [][]int
}

// extend decides the literals from position on, which weigh rest in all. It
// returns false once a limit is passed.
func (l *rowLister) extend(position int, sum, rest int64) bool {
	if l.steps--; l.steps < 0 {
		return false
	}
	always := l.card.Lo <= sum && sum+rest <= l.card.Hi
	never := sum > l.card.Hi || sum+rest < l.card.Lo
	if l.card.Negated && always || !l.card.Negated && never {
		return true
	}
	if position == len(l.card.Lits) {
		l.rows = append(l.rows, slices.Clone(l.chosen))
		return len(l.rows) <= l.limit
	}
	weight := l.card.Weight(position)
	l.chosen = append(l.chosen, position)
	within := l.extend(position+1, sum+weight, rest-weight)
	l.chosen = l.chosen[:len(l.chosen)-1]
	return within && l.extend(position+1, sum, rest-weight)
}
