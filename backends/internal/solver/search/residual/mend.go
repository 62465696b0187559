package residual

// Open decisions only ever move away from their defaults, as in the least model of
// Horn clauses or the earliest solution of difference constraints. Each function
// here reports whether it moved one.

import (
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

func (r *Rest) mendClause(clauses *plcc.Clauses, i int) bool {
	if slices.ContainsFunc(clauses.Lits(i), r.mend) {
		return true
	}
	for card := range clauses.Cards(i) {
		sum, sign := r.total(card), plcc.Lit(1)
		if sum > card.Hi {
			sign = -1
		}
		missing, moved := max(card.Lo-sum, sum-card.Hi), false
		for j := 0; j < len(card.Lits) && missing > 0; j++ {
			if r.flip(sign * card.Lits[j]) {
				missing, moved = missing-card.Weight(j), true
			}
		}
		if moved {
			return true
		}
	}
	return false
}

// mend tries to make a false literal true.
func (r *Rest) mend(lit plcc.Lit) bool {
	switch role := r.theory.Role(lit); {
	case r.part.Atoms[lit.Atom()]:
		return false
	case role == hybrid.Compared:
		l := r.step(lit).Comparison.Linear
		if lit > 0 {
			return r.lower(l, 1, r.linear(l))
		}
		return r.lower(l, -1, 1-r.linear(l))
	case role == hybrid.Defined && !r.step(lit).Recursive:
		return slices.ContainsFunc(r.step(lit).Definitions[0].Bodies, func(body []plcc.Lit) bool {
			if lit < 0 {
				return r.all(body) && slices.ContainsFunc(body, func(l plcc.Lit) bool { return r.mend(-l) })
			}
			hopeless := func(l plcc.Lit) bool { return r.part.Atoms[l.Atom()] && !r.holds(l) }
			if slices.ContainsFunc(body, hopeless) {
				return false
			}
			moved := false
			for _, l := range body {
				moved = !r.holds(l) && r.mend(l) || moved
			}
			return moved
		})
	}
	return r.flip(lit)
}

func (r *Rest) flip(lit plcc.Lit) bool {
	atom := lit.Atom()
	if !r.isOpen(lit) || r.values.Atoms.Holds(lit) || r.usual[atom] == (lit > 0) {
		return false
	}
	r.values.Atoms[atom], r.flipped = lit > 0, append(r.flipped, atom)
	r.now++
	return true
}

// lower tries to take excess off sign times l.
func (r *Rest) lower(l hybrid.Linear, sign, excess int64) bool {
	wanted := excess
	for _, term := range l.Terms {
		v, coef := term.Var, sign*term.Coef
		q := r.theory.Quantity(v)
		if excess <= 0 || q.Op != hybrid.Integer || r.part.Vars[v] || r.falling[v] != (coef > 0) {
			continue
		}
		old, steps := r.values.Vars[v], -hybrid.FloorDiv(-excess, max(coef, -coef))
		if coef > 0 {
			steps = -steps
		}
		r.SetVar(v, old+steps)
		excess, r.moved = excess+coef*(r.values.Vars[v]-old), append(r.moved, v)
		r.now++
	}
	for _, w := range l.Lits {
		lit, gain := w.Lit, -sign*w.Weight
		if gain < 0 {
			lit, gain = -lit, -gain
		}
		if excess > 0 && r.flip(lit) {
			excess -= gain
		}
	}
	return excess < wanted
}
