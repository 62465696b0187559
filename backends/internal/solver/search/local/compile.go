package local

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/backends/internal/solver/search/pairwise"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

const checkEvery = 1 << 12

type compiler struct {
	*Model
	slotOf []slot // by atom: the slot that has it or its negation, or a derivedSlot

	single   [1]slot
	nogood   []slot
	terms    []term
	position []int32 // by slot: where in terms it was last put
}

// Compile turns a theory into a model whose variables are the given choices
// and the remaining atoms.
func Compile(ctx context.Context, found *structure.Structure) (*Model, error) {
	c, err := compile(ctx, found.Theory, found.Variables)
	if err != nil {
		return nil, err
	}
	c.permuted, c.exchanges = found.Permutations > 0, technique.Exchange.On(ctx)
	m := c.Model
	m.graph = sync.OnceValue(func() *pairwise.Graph { return pairwise.NewGraph(m.first, m.owner, m.conflicts) })
	c.partial, c.memetic = technique.Partial.On(ctx), technique.Memetic.On(ctx)
	return c.Model, c.findBound(ctx, found)
}

func compile(ctx context.Context, theory *plcc.Theory, choices []structure.Choice) (*compiler, error) {
	if theory.NumAtoms() > math.MaxInt32/2-2 {
		return nil, plcc.ErrTooLarge
	}
	c := &compiler{Model: &Model{theory: theory, floor: theory.FixedCost(), limit: math.MaxInt64}}
	c.declareChoices(choices)
	for _, stage := range []func(context.Context) error{c.derive, c.declareAtoms, c.compileHard, c.compileConflicts, c.compileSoft, c.index} {
		if err := stage(ctx); err != nil {
			return nil, err
		}
	}
	c.levelPrices()
	return c, nil
}

func (c *compiler) declareChoices(choices []structure.Choice) {
	atoms := c.theory.NumAtoms()
	c.slotOf = slices.Repeat([]slot{none}, atoms+1)
	c.lits, c.owner = make([]plcc.Lit, 0, atoms+len(choices)), make([]variable, 0, atoms+len(choices))
	c.first = []slot{0}
	for _, choice := range choices {
		if choice.Exact {
			c.declare(choice.Lits...)
		} else {
			c.declare(append(slices.Clip(choice.Lits), 0)...)
		}
	}
}

func (c *compiler) declareAtoms(context.Context) error {
	for atom := plcc.Lit(1); int(atom) < len(c.slotOf); atom++ {
		if c.slotOf[atom] == none {
			c.declare(-atom, atom)
		}
	}
	c.position = make([]int32, len(c.lits))
	return nil
}

// declare adds a variable with a slot for each literal.
func (c *compiler) declare(lits ...plcc.Lit) {
	for _, lit := range lits {
		c.slotOf[lit.Atom()] = slot(len(c.lits))
		c.lits, c.owner = append(c.lits, lit), append(c.owner, c.variables())
	}
	c.first = append(c.first, slot(len(c.lits)))
}

// locate returns a slot such that lit holds just when the slot is taken or, if
// there is no such slot, just when it is not. Failing both, it returns none.
func (c *compiler) locate(lit plcc.Lit) (s slot, taken bool) {
	if s = c.slotOf[lit.Atom()]; s < none {
		return c.locateDerived(lit)
	}
	if c.lits[s] == lit {
		return s, true
	}
	if v := c.owner[s]; c.width(v) == 2 {
		return 2*c.first[v] + 1 - s, true
	}
	return s, false
}

// rivalsOf returns the slots of a clause that only keeps two variables' slots apart.
func (c *compiler) rivalsOf(clauses *plcc.Clauses, i int) (a, b slot, ok bool) {
	lits := clauses.Lits(i)
	if len(lits) != 2 || clauses.NumCards(i) > 0 {
		return none, none, false
	}
	a, takenA := c.locate(-lits[0])
	b, takenB := c.locate(-lits[1])
	return a, b, takenA && takenB && c.owner[a] != c.owner[b]
}

// compileHard does the hard clauses, but only counts the conflicts.
func (c *compiler) compileHard(ctx context.Context) error {
	hard := c.theory.Hard()
	budget := c.findBudget()
	conflicts := flat.NewLists[slot](len(c.owner))
	err := plcc.EachClause(ctx, hard, func(i int) {
		if a, b, ok := c.rivalsOf(hard, i); ok {
			conflicts.Count(a)
			conflicts.Count(b)
		} else if i != budget {
			c.addClause(hard, i, 0)
		}
	})
	conflicts.Allocate()
	c.conflicts = conflicts
	if budget != none {
		c.addBudget(hard.Card(budget, 0))
	}
	return err
}

func (c *compiler) compileConflicts(ctx context.Context) error {
	if len(c.conflicts.Items) == 0 {
		return nil
	}
	hard := c.theory.Hard()
	conflicts := c.conflicts
	err := plcc.EachClause(ctx, hard, func(i int) {
		if a, b, ok := c.rivalsOf(hard, i); ok {
			conflicts.Put(a, b)
			conflicts.Put(b, a)
		}
	})
	if err != nil {
		return err
	}
	c.conflicts = flat.Lists[slot]{Starts: make([]uint32, 1, len(conflicts.Starts)), Items: conflicts.Items[:0]}
	for s := range conflicts.Len() {
		if s%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		slices.Sort(conflicts.Of(s))
		c.conflicts.Push(slices.Compact(conflicts.Of(s)))
	}
	return nil
}

func (c *compiler) compileSoft(ctx context.Context) error {
	soft := c.theory.Soft()
	if soft.Len() > 0 {
		c.prices = make([]int64, len(c.owner))
	}
	return plcc.EachClause(ctx, soft, func(i int) {
		if lits := soft.Lits(i); len(lits) == 1 && soft.NumCards(i) == 0 {
			c.addPrice(-lits[0], c.theory.Penalty(i))
		} else {
			c.addClause(soft, i, c.theory.Penalty(i))
		}
	})
}

// addClause adds a clause that is hard if penalty is 0.
func (c *compiler) addClause(clauses *plcc.Clauses, i int, penalty int64) {
	if clauses.NumCards(i) > 0 || !c.addNogood(clauses.Lits(i), penalty) {
		c.addDisjunction(clauses, i, penalty)
	}
}

// addNogood reports whether a nogood can say what the literals' disjunction does.
func (c *compiler) addNogood(lits []plcc.Lit, penalty int64) bool {
	c.nogood = c.nogood[:0]
	for _, lit := range lits {
		s, taken := c.locate(-lit)
		if !taken {
			return false
		}
		c.nogood = append(c.nogood, s)
	}
	slices.Sort(c.nogood)
	members := slices.Compact(c.nogood)
	for i := 1; i < len(members); i++ {
		if c.owner[members[i-1]] == c.owner[members[i]] {
			return true // no move can take both
		}
	}
	if penalty == 0 {
		c.hard.members.Push(members)
	} else {
		c.soft.members.Push(members)
		c.soft.penalties = append(c.soft.penalties, penalty)
	}
	return true
}

func (c *compiler) addDisjunction(clauses *plcc.Clauses, i int, penalty int64) {
	l := &c.linear
	start := len(l.sums)
	if lits := clauses.Lits(i); len(lits) > 0 {
		c.addSum(plcc.Card{Lits: lits}, 1, int64(len(lits)))
	}
	for card := range clauses.Cards(i) {
		if card.Negated {
			c.addSum(card, 0, card.Lo-1)
			c.addSum(card, card.Hi+1, card.Total())
		} else {
			c.addSum(card, card.Lo, card.Hi)
		}
	}
	if len(l.sums) == start+1 && c.alwaysHolds(int32(start)) {
		l.sums, l.terms.Items, l.terms.Starts = l.sums[:start], l.terms.Items[:l.terms.Starts[start]], l.terms.Starts[:start+1]
		return
	}
	l.disjunctions = append(l.disjunctions, disjunction{int32(start), int32(len(l.sums)), penalty})
}

// addSum adds the card's sum, with other bounds, to the disjunction in the making.
func (c *compiler) addSum(card plcc.Card, lo, hi int64) {
	c.terms = c.terms[:0]
	for i, lit := range card.Lits {
		slots, taken := c.spell(lit)
		weight := card.Weight(i)
		if !taken {
			lo, hi, weight = lo-weight, hi-weight, -weight
		}
		for _, s := range slots {
			c.addTerm(s, weight)
		}
	}
	l := &c.linear
	if l.terms.Items == nil {
		l.terms.Items = make([]term, 0, min(c.theory.Hard().Size(), 4*c.theory.NumAtoms()))
	}
	l.terms.Push(c.terms)
	factor := float32(len(card.Lits)) / float32(card.Total())
	l.sums = append(l.sums, sum{lo: lo, hi: hi, factor: factor, disjunction: int32(len(l.disjunctions))})
}

// addTerm adds to the sum in the making. Several literals may share a slot.
func (c *compiler) addTerm(s slot, weight int64) {
	if at := int(c.position[s]); at < len(c.terms) && c.terms[at].index == s {
		c.terms[at].weight += weight
		return
	}
	c.position[s] = int32(len(c.terms))
	c.terms = append(c.terms, term{s, weight})
}

// alwaysHolds recognises a sum over one variable that no slot violates, such as
// the bound that made a choice.
func (c *compiler) alwaysHolds(index int32) bool {
	sum, terms := &c.linear.sums[index], c.linear.terms.Of(index)
	v := c.owner[terms[0].index]
	for _, t := range terms {
		if c.owner[t.index] != v || sum.distance(t.weight) > 0 {
			return false
		}
	}
	return len(terms) == int(c.width(v)) || sum.distance(0) == 0
}

// index lists the constraints of each slot.
func (c *compiler) index(ctx context.Context) error {
	c.hard.index(len(c.owner))
	c.soft.index(len(c.owner))
	if ctx.Err() == nil {
		c.linear.plain = c.linear.bySlot(ctx, len(c.owner), true)
		c.linear.other = c.linear.bySlot(ctx, len(c.owner), false)
	}
	return ctx.Err()
}

func (n *nogoods) index(slots int) { n.bySlot = flat.Transpose(&n.members, slots) }

func (l *linear) bySlot(ctx context.Context, slots int, plain bool) flat.Lists[term] {
	bySlot := flat.NewLists[term](slots)
	for index, sum := range l.sums {
		if l.disjunctions[sum.disjunction].plain() == plain {
			for _, t := range l.terms.Of(int32(index)) {
				bySlot.Count(t.index)
			}
		}
	}
	bySlot.Allocate()
	for index, sum := range l.sums {
		if l.disjunctions[sum.disjunction].plain() == plain && ctx.Err() == nil {
			for _, t := range l.terms.Of(int32(index)) {
				bySlot.Put(t.index, term{int32(index), t.weight})
			}
		}
	}
	return bySlot
}
