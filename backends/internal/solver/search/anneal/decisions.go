package anneal

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// mostSlots is the widest integer that gets a slot for each value. Slots make
// its comparisons look-ups, but copy its effects for every value.
const mostSlots = 64

// findDecisions makes the variables, and finds the helper atoms among the rest.
// Exact groups come first. Whenever no more helpers follow from the variables so
// far, the next likeliest atoms become variables.
func (c *compiler) findDecisions(choices []structure.Choice) {
	for _, choice := range choices {
		if choice.Exact && !slices.ContainsFunc(choice.Lits, func(lit plcc.Lit) bool { return !c.undecided(lit) }) {
			c.addChoice(choice.Lits, true)
		}
	}
	finder := newHelperFinder(c)
	decide := func(lits []plcc.Lit) {
		c.addChoice(lits, false)
		for _, lit := range lits {
			finder.settle(lit.Atom())
		}
	}
	finder.run()
	for run := range c.hard.Runs() {
		for i := run.Start; i < run.End && c.goOn(5); i++ {
			if lits := c.atMostOne(i); len(lits) > 1 {
				decide(lits)
			}
		}
		finder.run()
	}
	if c.detect {
		c.findLadders(finder)
		finder.run()
	}
	for _, group := range c.byUse(finder) {
		for _, atom := range group {
			if c.undecided(atom) {
				decide([]plcc.Lit{atom})
			}
		}
		finder.run()
	}
	for v := range c.theory.NumVars() {
		if q := c.theory.Quantity(hybrid.Var(v + 1)); q.Op == hybrid.Integer {
			c.quantities[v+1] = c.addInteger(q)
		}
	}
}

// undecided reports whether a literal's atom is the solver's, and not yet a slot or a helper.
func (c *compiler) undecided(lit plcc.Lit) bool {
	return c.theory.Role(lit) == hybrid.Decided && c.slotOf[lit.Atom()] == none && c.helperOf[lit.Atom()] == nil
}

// atMostOne returns the undecided literals of a hard clause that allows only one.
func (c *compiler) atMostOne(i int) []plcc.Lit {
	if c.hard.NumCards(i) != 1 || len(c.hard.Lits(i)) > 0 {
		return nil
	}
	card := c.hard.Card(i, 0)
	if card.Hi != 1 || card.Negated || card.Weights != nil {
		return nil
	}
	c.work += 5 * int64(len(card.Lits))
	return slices.DeleteFunc(slices.Clone(card.Lits), func(lit plcc.Lit) bool { return !c.undecided(lit) })
}

// byUse returns the undecided atoms a predicate at a time, or singly if they
// have no shape. Those that occur most come first, as helpers occur little.
func (c *compiler) byUse(finder *helperFinder) [][]plcc.Lit {
	type group struct {
		atoms []plcc.Lit
		uses  int
	}
	var groups []group
	listed := make([]bool, len(c.slotOf))
	list := func(g *group, atom plcc.Lit) {
		if atom != 0 && !listed[atom] && c.undecided(atom) {
			g.atoms, g.uses, listed[atom] = append(g.atoms, atom), g.uses+finder.uses(atom), true
		}
	}
	keep := func(g group) {
		if g.atoms != nil {
			groups = append(groups, group{g.atoms, g.uses / len(g.atoms)})
		}
	}
	for _, shape := range plcc.Shapes(c.theory.Skeleton()) {
		var g group
		for row := 0; row < shape.Rows && c.goOn(20); row++ {
			list(&g, shape.Lit(row).Atom())
		}
		keep(g)
	}
	for atom := range listed {
		var g group
		list(&g, plcc.Lit(atom))
		keep(g)
	}
	slices.SortStableFunc(groups, func(a, b group) int { return cmp.Compare(b.uses, a.uses) })
	atoms := make([][]plcc.Lit, len(groups))
	for i, g := range groups {
		atoms[i] = g.atoms
	}
	return atoms
}

// addChoice makes a variable of literals that exclude each other.
func (c *compiler) addChoice(lits []plcc.Lit, exact bool) {
	v := variable{first: slot(len(c.slots)), empty: none}
	// In "a room, or no lecture", the negative literal is the empty slot.
	negative := func(lit plcc.Lit) bool { return lit < 0 }
	switch at := slices.IndexFunc(lits, negative); {
	case !exact:
		v.empty, lits = v.first, slices.Concat([]plcc.Lit{0}, lits)
	case at >= 0 && !slices.ContainsFunc(lits[at+1:], negative):
		v.empty, lits = v.first, slices.Concat(lits[at:at+1], lits[:at], lits[at+1:])
	}
	c.addVariable(v, lits)
}

func (c *compiler) addVariable(v variable, lits []plcc.Lit) {
	for _, lit := range lits {
		if lit != 0 {
			c.slotOf[lit.Atom()] = slot(len(c.slots))
		}
		c.slots = append(c.slots, slotEffects{owner: int32(len(c.variables)), lit: lit, column: none})
		c.forbidden = append(c.forbidden, false)
	}
	v.width = int32(len(lits))
	c.variables = append(c.variables, v)
}

func (c *compiler) addInteger(q *hybrid.Quantity) *form {
	if q.Hi-q.Lo >= mostSlots {
		value := c.addNode(node{kind: identity, sum: q.Lo}, function{lo: q.Lo, hi: q.Hi})
		c.integers = append(c.integers, integer{^value.terms[0].source, q})
		return &value
	}
	first := slot(len(c.slots))
	c.addVariable(variable{first: first, empty: none, quantity: q}, make([]plcc.Lit, q.Hi-q.Lo+1))
	value := form{constant: q.Lo}
	for at := first + 1; at < slot(len(c.slots)); at++ {
		value.terms = append(value.terms, term{at, int64(at - first)})
	}
	return &value
}

// taking returns the one slot whose taking makes a literal true, or none.
func (c *compiler) taking(lit plcc.Lit) slot {
	at := c.slotOf[lit.Atom()]
	if at == none || c.slots[at].lit == lit {
		return at
	}
	if v := &c.variables[c.slots[at].owner]; v.width == 2 {
		return v.first + v.end() - 1 - at
	}
	return none
}
