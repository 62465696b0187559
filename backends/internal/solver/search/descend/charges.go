package descend

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// atomsPerCharge, at least, tell things in use from an objective over the decisions themselves.
const atomsPerCharge = 8

// charges are the literals that an objective pays for. It is their sum or, as with the
// highest colour in use, the greatest of their weights.
type charges struct {
	all      []hybrid.Weighted
	greatest bool
	causes   map[plcc.Lit][]plcc.Lit // of a defined atom: the literals that each make it true
}

// findCharges returns nil if the objective is of any other kind.
func findCharges(theory *hybrid.Theory) *charges {
	if theory.Sense() == plcc.Satisfy || len(theory.Comparisons())+len(theory.Resources()) > 0 {
		return nil
	}
	c, objective := &charges{causes: map[plcc.Lit][]plcc.Lit{}}, theory.Objective(0)
	switch cost := objective.Linear; {
	case len(objective.Clauses) > 0:
		return nil
	case len(cost.Terms) == 0 && atomsPerCharge*len(cost.Lits) <= theory.NumAtoms():
		for _, w := range cost.Lits {
			if w.Weight < 0 {
				w = hybrid.Weighted{Lit: -w.Lit, Weight: -w.Weight}
			}
			c.all = append(c.all, w)
		}
	case len(cost.Terms) == 1 && len(cost.Lits) == 0 && cost.Terms[0].Coef > 0:
		c.greatest = true
		for _, operand := range theory.Quantity(cost.Terms[0].Var).Operands {
			if operand.Var != 0 {
				return nil
			}
			if operand.If != 0 {
				c.all = append(c.all, hybrid.Weighted{Lit: operand.If, Weight: operand.Const})
			}
		}
	}
	for _, d := range theory.Definitions() {
		if slices.ContainsFunc(d.Bodies, func(body []plcc.Lit) bool { return len(body) != 1 }) {
			return nil
		}
		c.causes[d.Atom] = slices.Concat(d.Bodies...)
	}
	if len(c.all) == 0 {
		return nil
	}
	return c
}

// closeOne returns units under which a solution costs less than best, or nil.
func (c *charges) closeOne(best *hybrid.Values, random *engine.Rand) (units []plcc.Lit) {
	paid := slices.DeleteFunc(slices.Clone(c.all), func(w hybrid.Weighted) bool { return !best.Atoms.Holds(w.Lit) })
	if len(paid) == 0 {
		return nil
	}
	closed := paid[random.Intn(len(paid))]
	set := make([]bool, len(best.Atoms))
	var fix func(lit plcc.Lit)
	fix = func(lit plcc.Lit) {
		if !set[lit.Atom()] {
			units, set[lit.Atom()] = append(units, lit), true
			for _, cause := range c.causes[-lit] {
				fix(-cause)
			}
		}
	}
	if c.greatest {
		highest := slices.MaxFunc(paid, func(a, b hybrid.Weighted) int { return cmp.Compare(a.Weight, b.Weight) })
		for _, w := range c.all {
			if w.Weight >= highest.Weight {
				fix(-w.Lit)
			}
		}
		return units
	}
	for _, w := range c.all {
		if w == closed || !best.Atoms.Holds(w.Lit) {
			fix(-w.Lit)
		}
	}
	for _, w := range paid {
		fix(w.Lit)
	}
	return units
}
