package cdcl

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/backends/internal/solver/complete/lcg"
	"github.com/psc-lang/psc/backends/internal/solver/complete/propagator"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// objective is a cost: a constant, plus the weights of the terms that are true.
type objective struct {
	constant int64
	terms    []*term
}

type term struct {
	lit    plcc.Lit
	weight int64
	// If counter is not nil, lit holds when at least count of its inputs do,
	// and the term for the next count is yet to be made.
	counter *counter
	count   int
}

// narrowRange is the most values that an integer in a cost may have, and still get
// a literal for each. Cores need literals, but find one step at a time.
const narrowRange = 128

// wide reports whether a cost is better taken as one integer than as literals.
func wide(solver *sat.Solver, cost lcg.Objective) bool {
	return len(cost.Terms) == 1 && len(cost.Lits) == 0 ||
		slices.ContainsFunc(cost.Terms, func(t propagator.Term) bool { return solver.Upper(t.X)-solver.Lower(t.X) > narrowRange })
}

// inLiterals gives a cost a term for each of its literals, and each step of its integers.
func inLiterals(solver *sat.Solver, cost lcg.Objective) objective {
	literals := objective{constant: cost.Const, terms: make([]*term, len(cost.Lits))}
	// Sorting the values first is far quicker than sorting pointers to them.
	slices.SortFunc(cost.Lits, func(a, b hybrid.Weighted) int {
		if a.Weight != b.Weight {
			return cmp.Compare(b.Weight, a.Weight)
		}
		return cmp.Compare(a.Lit.Atom(), b.Lit.Atom())
	})
	terms := make([]term, len(cost.Lits))
	for i, w := range cost.Lits {
		terms[i] = term{lit: w.Lit, weight: w.Weight}
		literals.terms[i] = &terms[i]
	}
	for _, t := range cost.Terms {
		literals.constant += t.Coef * solver.Lower(t.X)
		for value := solver.Lower(t.X) + 1; value <= solver.Upper(t.X); value++ {
			literals.terms = append(literals.terms, &term{lit: solver.AtLeast(t.X, value), weight: t.Coef})
		}
	}
	literals.tidy()
	return literals
}

// tidy drops the terms without weight, and puts the heaviest first.
func (c *objective) tidy() {
	c.terms = slices.DeleteFunc(c.terms, func(t *term) bool { return t.weight == 0 })
	if !slices.IsSortedFunc(c.terms, heavierFirst) {
		slices.SortStableFunc(c.terms, heavierFirst)
	}
}

func heavierFirst(a, b *term) int { return cmp.Compare(b.weight, a.weight) }

// wishes returns the negations of the terms' literals.
func wishes(terms []*term) []plcc.Lit {
	lits := make([]plcc.Lit, len(terms))
	for i, t := range terms {
		lits[i] = -t.lit
	}
	return lits
}

// bound is a native constraint that keeps an objective below a cost while a
// guard holds. The guard weighs as much as all the terms together.
type bound struct {
	sum             sat.Sum
	constant, total int64
}

// newBound leaves out the terms that would make the sum overflow. Only a
// reformulated objective has such, and its bound is merely an aid.
func newBound(solver *sat.Solver, cost objective, guard plcc.Lit) *bound {
	lits, weights := make([]plcc.Lit, 0, len(cost.terms)+1), make([]int64, 0, len(cost.terms)+1)
	b := &bound{constant: cost.constant}
	for _, t := range cost.terms {
		if 0 < t.weight && t.weight <= plcc.MaxSum-b.total {
			lits, weights = append(lits, t.lit), append(weights, t.weight)
			b.total += t.weight
		}
	}
	b.total = max(b.total, 1)
	b.sum = solver.NewSum(append(lits, guard), append(weights, b.total))
	return b
}

// keepBelow does nothing for a cost that the constant reaches: the search is over then.
func (b *bound) keepBelow(solver *sat.Solver, cost int64) {
	if cost > b.constant {
		solver.Limit(b.sum, b.total+min(cost-1-b.constant, b.total))
	}
}
