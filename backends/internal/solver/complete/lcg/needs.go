// Polarity analysis (Plaisted and Greenbaum, 1986). A comparison that is only ever
// demanded need not be false when its atom is, and a maximum that is only ever
// kept down need not be reached.

package lcg

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

// Needs is the directions in which a solver must keep to a theory's meanings.
type Needs struct {
	theory *hybrid.Theory
	// trusts counts, by literal and up to 2, the places that rely on its being
	// really true when the solver says so.
	trusts  []uint8
	sides   []side // by Var
	allHard bool   // every hard clause is in force
}

// side is a set of the ways in which the solver's value of a quantity is relied on.
type side uint8

const (
	notLess side = 1 << iota // than the true value
	notMore
)

// NewNeeds returns none.
func NewNeeds(theory *hybrid.Theory) *Needs {
	return &Needs{theory: theory, trusts: make([]uint8, 2*theory.NumAtoms()+2), sides: make([]side, theory.NumVars()+1)}
}

func (n *Needs) trusted(l plcc.Lit) bool { return n.trusts[flat.Code(l)] > 0 }
func (n *Needs) either(l plcc.Lit) bool  { return n.trusted(l) || n.trusted(-l) }

// once reports whether one place relies on the literal, and none on its negation.
func (n *Needs) once(l plcc.Lit) bool { return n.trusts[flat.Code(l)] == 1 && !n.trusted(-l) }

func (n *Needs) trust(l plcc.Lit) {
	count := &n.trusts[flat.Code(l)]
	*count = min(*count+1, 2)
}

// Clause adds what clause i needs to hold.
func (n *Needs) Clause(clauses *plcc.Clauses, i int) {
	for _, l := range clauses.Lits(i) {
		n.trust(l)
	}
	for card := range clauses.Cards(i) {
		below, above := card.Lo > 0, card.Hi < card.Total()
		for _, l := range card.Lits {
			if below {
				n.trust(l)
			}
			if above {
				n.trust(-l)
			}
		}
	}
}

// Exact adds what atoms need to have their true values. A bit stands for its quantity.
func (n *Needs) Exact(atoms []plcc.Lit) {
	positive := make([]plcc.Lit, len(atoms))
	for i, l := range atoms {
		n.trust(l)
		n.trust(-l)
		positive[i] = l.Atom()
	}
	for _, v := range n.theory.VarsOf(positive) {
		n.sides[v] = notLess | notMore
	}
}

func (n *Needs) objective() {
	objective := n.theory.Objective(0)
	n.linear(objective.Linear, notLess)
	for _, i := range objective.Clauses {
		n.Clause(n.theory.Skeleton().Soft(), i)
	}
}

func (s side) times(factor int64) side {
	if factor < 0 {
		return s>>1 | s&notLess<<1
	}
	return s
}

func (n *Needs) literal(l plcc.Lit, s side) {
	if s&notLess != 0 {
		n.trust(-l)
	}
	if s&notMore != 0 {
		n.trust(l)
	}
}

func (n *Needs) linear(l hybrid.Linear, s side) {
	for _, w := range l.Lits {
		n.literal(w.Lit, s.times(w.Weight))
	}
	for _, t := range l.Terms {
		n.sides[t.Var] |= s.times(t.Coef)
	}
}

// sideOf speaks of an atom as 0 or 1.
func (n *Needs) sideOf(atom plcc.Lit) (s side) {
	if n.trusted(atom) {
		s |= notMore
	}
	if n.trusted(-atom) {
		s |= notLess
	}
	return s
}

// spread passes the needs down to all that is read by what is needed.
func (n *Needs) spread() {
	for _, r := range n.theory.Resources() {
		for i := 0; i < len(r.Tasks) && n.trusted(r.Atom); i++ {
			n.trust(-r.Tasks[i].If)
			n.sides[r.Tasks[i].Start.Var] = notLess | notMore
		}
	}
	for _, step := range slices.Backward(n.theory.Steps()) {
		switch {
		case step.Var != 0:
			n.spreadQuantity(n.theory.Quantity(step.Var), n.sides[step.Var])
		case step.Comparison != nil:
			n.linear(step.Comparison.Linear, n.sideOf(step.Comparison.Atom).times(-1))
		default:
			n.spreadDefinitions(step.Definitions)
		}
	}
}

func (n *Needs) spreadQuantity(q *hybrid.Quantity, s side) {
	if s == 0 {
		return
	}
	n.linear(q.Linear, s)
	n.sides[q.Dividend.Var] |= s.times(q.Dividend.Coef)
	// Where none may be present, an operand's absence can raise a maximum to 0 or lower it.
	presence := s
	if mayBeEmpty(q) && q.Lo < 0 {
		presence = notLess | notMore
	}
	for _, o := range q.Operands {
		n.sides[o.Var] |= s.times(o.Coef)
		n.literal(o.If, presence)
	}
}

func mayBeEmpty(q *hybrid.Quantity) bool {
	return !slices.ContainsFunc(q.Operands, func(o hybrid.Operand) bool { return o.If == 0 })
}

func (n *Needs) spreadDefinitions(definitions []hybrid.Definition) {
	var s side
	for _, d := range definitions {
		s |= n.sideOf(d.Atom)
	}
	for i := 0; i < len(definitions) && s != 0; i++ {
		n.literal(definitions[i].Atom, s)
		for _, body := range definitions[i].Bodies {
			for _, l := range body {
				n.literal(l, s)
			}
		}
	}
}

// directGuards finds the comparisons that occur only in one clause "a implies it".
// Their guard can be a, so the search need not decide them. Of a clause "one ends
// before the other starts", that leaves one literal for the order.
func (n *Needs) directGuards(ctx context.Context) map[plcc.Lit]plcc.Lit {
	guards := map[plcc.Lit]plcc.Lit{}
	if !n.allHard || !technique.DirectGuards.On(ctx) {
		return guards
	}
	hard := n.theory.Skeleton().Hard()
	for i := range hard.Len() {
		lits := hard.Lits(i)
		if len(lits) != 2 || hard.NumCards(i) > 0 {
			continue
		}
		for j, l := range lits {
			if n.theory.Role(l) == hybrid.Compared && n.once(l) {
				guards[l] = -lits[1-j]
				break
			}
		}
	}
	return guards
}
