package klit

import "github.com/psc-lang/psc/internal/plcc"

// Enumeration first branches on the listed atoms, those that tell solutions
// apart, and then seeks one solution below each leaf of that tree. No solution
// can come twice, so none is stored.

// list records the listed atoms by column.
func (s *search) list(atoms []plcc.Lit) {
	s.listed = make([][]plcc.Lit, len(s.columns))
	seen := make([]bool, len(s.places))
	for _, lit := range atoms {
		if atom := lit.Atom(); !seen[atom] {
			seen[atom] = true
			column := s.places[atom].column
			s.listed[column] = append(s.listed[column], atom)
		}
	}
}

// unlisted returns a literal of a listed atom that has no value yet, and its
// column, or -1.
func (s *search) unlisted() (column int32, lit plcc.Lit) {
	if s.listed == nil || len(s.path) > 0 && !s.path[len(s.path)-1].listing {
		return -1, 0
	}
	if s.unsatisfied > 0 {
		if id := s.heaviest(true); id >= 0 {
			column = s.literals[id].column
			return column, s.undecidedAtom(column)
		}
	}
	s.work += len(s.columns)
	for column := range int32(len(s.columns)) {
		if atom := s.undecidedAtom(column); atom != 0 {
			return column, atom
		}
	}
	return -1, 0
}

// undecidedAtom returns a listed atom on which the column's rows differ, or 0.
func (s *search) undecidedAtom(column int32) plcc.Lit {
	mask := s.mask(column)
	if mask.count() == 1 {
		return 0
	}
	for _, atom := range s.listed[column] {
		if inside, outside := mask.split(s.half(atom)); inside && outside {
			return atom
		}
	}
	return 0
}

// keepAlike narrows a branch to the node's next row and, when listing, the rows
// that differ from it only on atoms that are not listed.
func (s *search) keepAlike(branch table, node *choice) {
	row := node.lastRow()
	if !node.listing || len(s.listed[node.column]) == len(s.groups[node.column].atoms) {
		clear(branch)
		branch.add(row)
		return
	}
	for _, lit := range s.listed[node.column] {
		if !s.half(lit).has(row) {
			lit = -lit
		}
		branch.intersect(s.half(lit))
	}
}
