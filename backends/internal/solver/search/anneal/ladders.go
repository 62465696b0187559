package anneal

// Order encodings (Tamura, Taga, Kitagawa and Banbara, 2009): a chain of atoms,
// each implying the one before, is one integer.

import (
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// shortestLadder is the fewest atoms that are taken for an integer.
const shortestLadder = 4

// findLadders makes a variable of each chain that one statement makes. A theory
// that is mostly chains too long for slots is left to CDCL, which excels there.
func (c *compiler) findLadders(finder *helperFinder) {
	const many = -1
	above, below := make([]plcc.Lit, len(c.slotOf)), make([]plcc.Lit, len(c.slotOf))
	tooLong := 0
	for run := range c.hard.Runs() {
		var touched []plcc.Lit
		join := func(side []plcc.Lit, atom, other plcc.Lit) {
			if touched = append(touched, atom); side[atom] != 0 {
				other = many
			}
			side[atom] = other
		}
		for i := run.Start; i < run.End && c.goOn(5); i++ {
			if lits := c.hard.Lits(i); len(lits) == 2 && c.hard.NumCards(i) == 0 && (lits[0] < 0) != (lits[1] < 0) {
				if upper, lower := -min(lits[0], lits[1]), max(lits[0], lits[1]); c.undecided(upper) && c.undecided(lower) {
					join(above, lower, upper)
					join(below, upper, lower)
				}
			}
		}
		for _, atom := range touched {
			if below[atom] != 0 {
				continue
			}
			chain := []plcc.Lit{atom}
			for ; above[atom] > 0 && below[above[atom]] == atom; atom = above[atom] {
				chain = append(chain, above[atom])
			}
			if len(chain) >= mostSlots {
				tooLong += len(chain)
			} else if len(chain) >= shortestLadder {
				c.addLadder(chain, finder)
			}
		}
		for _, atom := range touched {
			above[atom], below[atom] = 0, 0
		}
	}
	c.stopped = c.stopped || 2*tooLong > len(c.slotOf)
}

// addLadder makes a variable whose slots say how many atoms of a chain are true.
func (c *compiler) addLadder(chain []plcc.Lit, finder *helperFinder) {
	first := slot(len(c.slots))
	c.addVariable(variable{first: first, empty: none}, slices.Concat([]plcc.Lit{0}, chain))
	for i, atom := range chain {
		var truth form
		for at := first + slot(i) + 1; at < slot(len(c.slots)); at++ {
			truth.terms = append(truth.terms, term{at, 1})
		}
		c.slotOf[atom], c.helperOf[atom], c.atoms[atom] = none, &helper{lit: atom}, &truth
	}
	for _, atom := range chain {
		finder.settle(atom)
	}
}
