package klit

import (
	"fmt"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// layout deals the atoms into columns.
type layout struct {
	groups []group
	places []place // by atom
	full   [maxK + 1]*shape
}

// group is the atoms of one column.
type group struct {
	atoms []plcc.Lit
	*shape
}

type place struct {
	column, position int32
	taken            bool
}

func newLayout(atoms int) *layout { return &layout{places: make([]place, atoms+1)} }

func (l *layout) add(lits []plcc.Lit, s *shape) {
	atoms := make([]plcc.Lit, len(lits))
	for position, lit := range lits {
		atoms[position] = lit.Atom()
		l.places[lit.Atom()] = place{column: int32(len(l.groups)), position: int32(position), taken: true}
	}
	l.groups = append(l.groups, group{atoms, s})
}

// addFull adds a column that has every row.
func (l *layout) addFull(lits []plcc.Lit) {
	if l.full[len(lits)] == nil {
		l.full[len(lits)] = fullShape(len(lits))
	}
	l.add(lits, l.full[len(lits)])
}

// fill deals the atoms that have no column yet, width neighbours at a time.
func (l *layout) fill(atoms, width int) {
	l.places = append(l.places, make([]place, atoms+1-len(l.places))...)
	var rest []plcc.Lit
	for atom := 1; atom <= atoms; atom++ {
		if !l.places[atom].taken {
			rest = append(rest, plcc.Lit(atom))
		}
	}
	for chunk := range slices.Chunk(rest, width) {
		l.addFull(chunk)
	}
}

// vacant reports whether none of the literals has a column.
func (l *layout) vacant(lits []plcc.Lit) bool {
	return !slices.ContainsFunc(lits, func(lit plcc.Lit) bool { return l.places[lit.Atom()].taken })
}

// contains reports whether the c-atom lies within one column.
func (l *layout) contains(card plcc.Card) bool {
	column := l.places[card.Lits[0].Atom()].column
	return !slices.ContainsFunc(card.Lits, func(lit plcc.Lit) bool {
		return int(lit.Atom()) >= len(l.places) || !l.places[lit.Atom()].taken || l.places[lit.Atom()].column != column
	})
}

// half returns the rows of the literal's column in which it is true.
func (l *layout) half(lit plcc.Lit) table {
	at := l.places[lit.Atom()]
	if lit < 0 {
		return l.groups[at.column].denies[at.position]
	}
	return l.groups[at.column].holds[at.position]
}

// addCard adds to rows those in which a c-atom of one column is true.
func (l *layout) addCard(rows table, card plcc.Card) {
	g := l.groups[l.places[card.Lits[0].Atom()].column]
	sums := make([]int64, g.rows)
	for i, lit := range card.Lits {
		for row := range l.half(lit).shared(g.all) {
			sums[row] += card.Weight(i)
		}
	}
	for row, sum := range sums {
		if (card.Lo <= sum && sum <= card.Hi) != card.Negated {
			rows.add(row)
		}
	}
}

func (l *layout) describe() []string {
	if len(l.groups) == 0 {
		return nil
	}
	atoms := 0
	for _, g := range l.groups {
		atoms += len(g.atoms)
	}
	return []string{fmt.Sprintf("%d of %d atoms in %d structural columns", atoms, len(l.places)-1, len(l.groups))}
}
