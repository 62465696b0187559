// Package symmetry finds symmetries of a theory's hard clauses, and folds the theory
// along one. The folded theory has a fraction of the atoms, and its solutions are
// the symmetric ones, which are often far easier to find.
//
// Symmetries are found by hashing and never proved. They only guide a search for
// solutions, so a false one costs time and nothing else.
package symmetry

import (
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/internal/plcc"
)

// mostOrbits is the part of the atoms that a fold may leave. With more, the search
// gains too little for the solutions that it loses.
const mostOrbits = 0.65

// Map gives the image of each atom. A symmetry may be partial: an atom without an
// image has 0, and no chain of images that ends there is a cycle.
type Map []plcc.Lit

func (m Map) of(lit plcc.Lit) plcc.Lit {
	if lit < 0 {
		return -m[-lit]
	}
	return m[lit]
}

// Source draws a symmetry that is worth folding along, or nil if this draw finds none.
// It reports its work, in units of about a nanosecond, to the function that it was
// made with, and cuts it short when that returns false.
type Source func() Map

// variablesOf lists the literals of each choice, and then both of each other atom.
func variablesOf(found *structure.Structure) (variables [][]plcc.Lit) {
	chosen := make([]bool, found.Theory.NumAtoms()+1)
	for _, choice := range found.Variables {
		variables = append(variables, choice.Lits)
		for _, lit := range choice.Lits {
			chosen[lit.Atom()] = true
		}
	}
	for atom := plcc.Lit(1); int(atom) < len(chosen); atom++ {
		if !chosen[atom] {
			variables = append(variables, []plcc.Lit{atom, -atom})
		}
	}
	return variables
}
