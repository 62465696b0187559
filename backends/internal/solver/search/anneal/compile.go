package anneal

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// mostTerms bounds the memory of a network. A larger theory is left to other workers.
	mostTerms = 30_000_000
	// mostCopies bounds the terms that copying a sum into its readers may add.
	// A copy saves each move a node.
	mostCopies = 2000
	// reportEvery is the work between two reports while compiling.
	reportEvery = 200_000
)

// compiler turns a theory into a network. Each atom and quantity becomes a form,
// the first time that a constraint or a cost needs it.
type compiler struct {
	*network
	theory *hybrid.Theory
	hard   *plcc.Clauses
	detect bool // look for helper atoms

	slotOf     []slot    // by atom
	helperOf   []*helper // by atom
	implied    []bool    // by hard clause: a helper's definition satisfies it
	atoms      []*form
	quantities []*form
	stepOf     []int32 // by atom: its index among the steps, or the resources
	readers    []int32 // by quantity

	sums     map[uint64][]int32 // by hash: indexes in sumTerms
	sumTerms [][]term
	known    map[nodeKey]int32
	sumOf    []int32 // by node: the index of its terms, or none
	pairs    pairLists
	family   int32
	lastCard plcc.Card
	lastSum  form

	spend   func(work int64) bool
	work    int64
	stopped bool // the work is not wanted, too much, or shows that there is no solution
}

// compile returns nil if it was stopped.
func compile(theory *hybrid.Theory, choices []structure.Choice, detect bool, spend func(int64) bool) *network {
	atoms := theory.NumAtoms() + 1
	c := &compiler{
		network: &network{families: len(theory.Skeleton().Rules()) + 1}, theory: theory, hard: theory.Skeleton().Hard(), detect: detect,
		slotOf: slices.Repeat([]slot{none}, atoms), helperOf: make([]*helper, atoms), atoms: make([]*form, atoms),
		implied: make([]bool, theory.Skeleton().Hard().Len()), quantities: make([]*form, theory.NumVars()+1),
		sums: map[uint64][]int32{}, known: map[nodeKey]int32{}, spend: spend,
	}
	findDecisions := func() { c.findDecisions(choices) }
	for _, phase := range []func(){c.index, findDecisions, c.addHard, c.dropSubsumed, c.addCosts, c.addHelpers, c.addPairs, c.mergeCosts, c.connect, c.findGrids} {
		if phase(); !c.goOn(reportEvery) {
			return nil
		}
	}
	return c.network
}

// goOn counts work, and reports whether to do more.
func (c *compiler) goOn(work int64) bool {
	if c.work += work; c.work >= reportEvery && !c.stopped {
		c.stopped, c.work = !c.spend(c.work) || c.size > mostTerms, 0
	}
	return !c.stopped
}

func (c *compiler) index() {
	c.stepOf, c.readers = make([]int32, len(c.atoms)), make([]int32, len(c.quantities))
	read := func(l hybrid.Linear) {
		for _, t := range l.Terms {
			c.readers[t.Var]++
		}
	}
	for i, step := range c.theory.Steps() {
		for _, d := range step.Definitions {
			c.stepOf[d.Atom] = int32(i)
		}
		if step.Comparison != nil {
			c.stepOf[step.Comparison.Atom] = int32(i)
			read(step.Comparison.Linear)
		}
		q := c.theory.Quantity(step.Var)
		read(q.Linear)
		for _, o := range q.Operands {
			c.readers[o.Var]++
		}
	}
	for i, r := range c.theory.Resources() {
		c.stepOf[r.Atom] = int32(i)
	}
}

func (c *compiler) step(lit plcc.Lit) *hybrid.Step { return &c.theory.Steps()[c.stepOf[lit.Atom()]] }

// addLiteral adds a multiple of a literal to a form.
func (c *compiler) addLiteral(f *form, factor int64, lit plcc.Lit) {
	at := c.slotOf[lit.Atom()]
	if at != none && c.slots[at].lit != lit || at == none && lit < 0 {
		f.constant, factor = f.constant+factor, -factor
	}
	if at != none {
		f.terms = append(f.terms, term{at, factor})
	} else {
		f.add(factor, c.atom(lit.Atom()))
	}
}

// count returns the number of true literals.
func (c *compiler) count(lits ...plcc.Lit) form { return c.total(plcc.Card{Lits: lits}) }

func (c *compiler) total(card plcc.Card) form {
	f := form{terms: make([]term, 0, len(card.Lits))}
	for i, lit := range card.Lits {
		c.addLiteral(&f, card.Weight(i), lit)
	}
	return c.normal(f)
}

func (c *compiler) linear(l hybrid.Linear) form {
	f := form{constant: l.Const}
	for _, w := range l.Lits {
		c.addLiteral(&f, w.Weight, w.Lit)
	}
	for _, t := range l.Terms {
		f.add(t.Coef, c.quantity(t.Var))
	}
	return c.normal(f)
}

func (c *compiler) all(lits []plcc.Lit) form {
	return c.gate(c.count(lits...), int64(len(lits)), unlimited)
}

// some returns the disjunction of the truths that a form adds up.
func (c *compiler) some(truths form) form { return c.gate(c.normal(truths), 1, unlimited) }

// atom returns the truth of an atom that is no slot.
func (c *compiler) atom(atom plcc.Lit) form {
	if c.atoms[atom] != nil {
		return *c.atoms[atom]
	}
	var f form
	switch role := c.theory.Role(atom); {
	case !c.goOn(100):
	case role == hybrid.Decided:
		f = c.helper(c.helperOf[atom])
	case role == hybrid.Compared || role == hybrid.Fitted:
		excess, _ := c.excess(atom)
		f = c.gate(excess, -unlimited, 0)
	case c.step(atom).Recursive:
		c.addComponent(c.step(atom).Definitions)
		return *c.atoms[atom]
	default:
		f = c.definition(c.step(atom).Definitions[0].Bodies)
	}
	c.atoms[atom] = &f
	return f
}

func (c *compiler) definition(bodies [][]plcc.Lit) (f form) {
	if pairs := c.asPairs(bodies); len(pairs) > 1 && c.dense(c.owners(pairs[0]), len(pairs)) {
		return c.relation(pairs)
	}
	for _, body := range bodies {
		if len(body) == 1 {
			c.addLiteral(&f, 1, body[0])
		} else {
			f.add(1, c.all(body))
		}
	}
	return c.some(f)
}

// excess returns a form that is at most 0 just when a literal is true, if the
// literal is one that can be false by more or less.
func (c *compiler) excess(lit plcc.Lit) (f form, graded bool) {
	switch c.theory.Role(lit) {
	case hybrid.Compared:
		f = c.linear(c.step(lit).Comparison.Linear)
	case hybrid.Fitted:
		f = c.overload(&c.theory.Resources()[c.stepOf[lit.Atom()]])
	default:
		return form{}, false
	}
	if lit < 0 {
		f = f.not()
	}
	return f, true
}

// helper returns the truth of a helper's atom.
func (c *compiler) helper(h *helper) form {
	var needed form
	if h.lit < 0 {
		needed.constant = 1
	}
	c.atoms[h.lit.Atom()] = &form{constant: needed.constant} // its clauses are read with the literal false
	needed = form{}
	for _, i := range h.clauses {
		c.lastCard = plcc.Card{}
		needed.add(1, c.satisfied(c.hard, int(i)).not())
	}
	c.lastCard = plcc.Card{}
	if needed = c.some(needed); h.lit < 0 {
		return needed.not()
	}
	return needed
}

func (c *compiler) addHelpers() {
	for atom, h := range c.helperOf {
		if h != nil {
			c.helpers = append(c.helpers, helperValue{plcc.Lit(atom), c.atom(plcc.Lit(atom))})
		}
	}
}

func (c *compiler) quantity(v hybrid.Var) form {
	if c.quantities[v] != nil {
		return *c.quantities[v]
	}
	var f form
	switch q := c.theory.Quantity(v); {
	case !c.goOn(100):
	case q.Op == hybrid.Sum:
		if f = c.linear(q.Linear); int(c.readers[v]-1)*len(f.terms) > mostCopies {
			f = c.relay(identity, f)
		}
	case q.Op == hybrid.Quotient:
		f = c.quotient(c.linear(q.Dividend.Linear()), q.Divisor)
	default:
		f = c.maximum(q.Operands)
	}
	c.quantities[v] = &f
	return f
}

// maximum lowers an absent operand below all that are present.
func (c *compiler) maximum(operands []hybrid.Operand) form {
	values, floor := make([]form, len(operands)), int64(unlimited)
	for i, o := range operands {
		values[i] = c.linear(o.Linear())
		lo, _ := c.bounds(values[i])
		floor = min(floor, lo)
	}
	for i, o := range operands {
		if o.If != 0 {
			_, hi := c.bounds(values[i])
			c.addLiteral(&values[i], floor-1-hi, -o.If)
			values[i] = c.normal(values[i])
		}
	}
	return c.greatest(values, floor)
}
