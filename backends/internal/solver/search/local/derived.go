package local

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/internal/plcc"
)

// derivation says that an atom is true just when one of some slots of a choice
// is taken, as "works today" follows from the day's shift. Such an atom is no
// variable: it would have to move in step with the choice.
type derivation struct {
	atom  plcc.Lit
	slots []slot // ascending, of one variable
}

// usage is how the clauses treat an atom that is in no choice.
type usage struct {
	wanted, unwanted int32  // occurrences that it helps by being true, and by being false
	causes           []slot // each implies it by a binary clause
	grounds          []slot // of one variable: a clause says that it implies one of them
}

// derive finds the atoms that a choice defines. Half a definition is enough if
// nothing else would gain from the atom's other value.
func (c *compiler) derive(ctx context.Context) error {
	if len(c.lits) == 0 || !slices.Contains(c.slotOf[1:], none) {
		return nil
	}
	uses := make([]usage, len(c.slotOf))
	for _, clauses := range []*plcc.Clauses{c.theory.Hard(), c.theory.Soft()} {
		err := plcc.EachClause(ctx, clauses, func(i int) {
			countUses(uses, clauses, i)
			if clauses == c.theory.Hard() && clauses.NumCards(i) == 0 {
				c.noteDefinition(uses, clauses.Lits(i))
			}
		})
		if err != nil {
			return err
		}
	}
	for atom := range uses {
		if slots := c.definition(&uses[atom]); slots != nil {
			c.slotOf[atom] = derivedSlot(len(c.derived))
			c.derived = append(c.derived, derivation{plcc.Lit(atom), slots})
		}
	}
	return nil
}

// derivedSlot is what slotOf has for the derivation of an index. It is its own inverse.
func derivedSlot(index int) slot { return slot(none - 1 - index) }

func countUses(uses []usage, clauses *plcc.Clauses, i int) {
	structure.EachHelped(clauses, i, func(lit plcc.Lit) {
		if lit > 0 {
			uses[lit].wanted++
		} else {
			uses[-lit].unwanted++
		}
	})
}

// noteDefinition records a clause that ties one free atom to one choice.
func (c *compiler) noteDefinition(uses []usage, lits []plcc.Lit) {
	free := slices.IndexFunc(lits, func(lit plcc.Lit) bool { return c.slotOf[lit.Atom()] == none })
	if free < 0 || len(lits) < 2 || lits[free] > 0 && len(lits) > 2 {
		return
	}
	c.nogood = c.nogood[:0]
	for i, lit := range lits {
		if i == free {
			continue
		}
		at := c.slotOf[lit.Atom()]
		if at == none || c.lits[at] == lit == (lits[free] > 0) || len(c.nogood) > 0 && c.owner[at] != c.owner[c.nogood[0]] {
			return
		}
		c.nogood = append(c.nogood, at)
	}
	if use := &uses[lits[free].Atom()]; lits[free] > 0 {
		use.causes = append(use.causes, c.nogood[0])
	} else {
		use.grounds = slices.Sorted(slices.Values(c.nogood))
	}
}

// definition returns the slots that an atom can be taken to stand for, or nil.
func (c *compiler) definition(use *usage) []slot {
	slices.Sort(use.causes)
	uncaused := func(at slot) bool {
		_, found := slices.BinarySearch(use.causes, at)
		return !found
	}
	switch n := len(use.causes); {
	case use.grounds != nil && (use.unwanted == 1 || !slices.ContainsFunc(use.grounds, uncaused)):
		return use.grounds
	case n > 0 && n == int(use.wanted) && c.owner[use.causes[0]] == c.owner[use.causes[n-1]]:
		return slices.Compact(use.causes)
	}
	return nil
}

// locateDerived is locate for a derived atom, whose literals may need many slots.
func (c *compiler) locateDerived(lit plcc.Lit) (s slot, taken bool) {
	slots := c.derivedSlots(lit)
	v := c.owner[slots[0]]
	if len(slots) == 1 && (lit > 0 || c.width(v) > 2) {
		return slots[0], lit > 0
	}
	if len(slots) != int(c.width(v))-1 {
		return none, false
	}
	for s = c.first[v]; len(slots) > 0 && slots[0] == s; s++ {
		slots = slots[1:]
	}
	return s, lit < 0
}

func (c *compiler) derivedSlots(lit plcc.Lit) []slot {
	return c.derived[derivedSlot(int(c.slotOf[lit.Atom()]))].slots
}

// spell returns slots of one variable such that lit holds just when one of them
// is taken or, if not taken, just when none is. They last until the next call.
func (c *compiler) spell(lit plcc.Lit) (slots []slot, taken bool) {
	if c.single[0], taken = c.locate(lit); c.single[0] != none {
		return c.single[:], taken
	}
	return c.derivedSlots(lit), lit > 0
}
