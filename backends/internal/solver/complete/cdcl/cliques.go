// Intrinsic at-most-one constraints among the costs, as in RC2 (Ignatiev, Morgado and
// Marques-Silva, 2019).

package cdcl

import (
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// Two terms are in binary conflict if propagation shows that they cannot both be
// false. Higher limits find larger cliques, and delay the first core.
const (
	conflictWork = 1 << 24 // ticks
	maxConflicts = 1 << 22 // pairs
)

// mergeCliques covers the terms with cliques of binary conflicts. All but one term of a
// clique must be paid for, which OLL would take many cores to find.
func (o *optimiser) mergeCliques() {
	terms := o.cost.terms
	conflicts := o.findConflicts()
	order := make([]int32, len(terms))
	for i := range order {
		order[i] = int32(i)
	}
	fewerConflicts := func(a, b int32) int { return len(conflicts[a]) - len(conflicts[b]) }
	slices.SortStableFunc(order, fewerConflicts)
	spent := func(i int32) bool { return terms[i].weight == 0 }
	for _, first := range order {
		if spent(first) || !o.open() {
			continue
		}
		clique := []*term{terms[first]}
		for candidates := slices.DeleteFunc(slices.Clone(conflicts[first]), spent); len(candidates) > 0; {
			next := bestConnected(candidates, conflicts)
			clique = append(clique, terms[next])
			candidates = intersect(candidates[:0], candidates, conflicts[next])
		}
		if len(clique) > 1 {
			o.mergeClique(clique)
		}
	}
}

// findConflicts returns each term's conflicts, in ascending order, as far as the limits allow.
func (o *optimiser) findConflicts() [][]int32 {
	terms := o.cost.terms
	index := make(map[plcc.Lit]int32, len(terms))
	for i, t := range terms {
		index[t.lit] = int32(i)
	}
	conflicts, pairs, end := make([][]int32, len(terms)), 0, o.Work()+conflictWork
	for i := 0; i < len(terms) && pairs < maxConflicts && o.Work() < end && o.open(); i++ {
		o.solver.Implied(-terms[i].lit, func(implied plcc.Lit) {
			if j, isTerm := index[implied]; isTerm {
				conflicts[i], conflicts[j] = append(conflicts[i], j), append(conflicts[j], int32(i))
				pairs++
			}
		})
	}
	for i := range conflicts {
		slices.Sort(conflicts[i])
		conflicts[i] = slices.Compact(conflicts[i])
	}
	return conflicts
}

// bestConnected returns the candidate, among the first few, with the most conflicts among the others.
func bestConnected(candidates []int32, conflicts [][]int32) int32 {
	const sample = 32 // more finds larger cliques, in quadratic time
	best, most := candidates[0], -1
	var shared []int32
	for _, i := range candidates[:min(sample, len(candidates))] {
		shared = intersect(shared[:0], candidates, conflicts[i])
		if len(shared) > most {
			best, most = i, len(shared)
		}
		if most == len(candidates)-1 {
			break
		}
	}
	return best
}

// intersect appends what two ascending lists share. It may overwrite the first.
func intersect(shared, a, b []int32) []int32 {
	for _, x := range a {
		at, found := slices.BinarySearch(b, x)
		b = b[at:]
		if found {
			shared = append(shared, x)
		}
	}
	return shared
}

// mergeClique rewrites terms of which at most one is false. They cost their
// total less the weight of that one, which is the total less the greatest
// weight, plus each step down in weight above which all terms are true.
func (o *optimiser) mergeClique(clique []*term) {
	slices.SortStableFunc(clique, heavierFirst)
	allTrue := []plcc.Lit{} // unless one of these holds, all terms so far are true
	for i, t := range clique {
		if i > 0 {
			o.cost.constant += t.weight
		}
		step := t.weight
		if i+1 < len(clique) {
			step -= clique[i+1].weight
		}
		allTrue, t.weight = append(allTrue, -t.lit), 0
		if step == 0 {
			continue
		}
		lit := t.lit
		if i > 0 {
			lit = o.solver.NewAtoms(1)
			o.solver.Freeze(lit)
			o.solver.Add(append(allTrue, lit))
		}
		o.cost.terms = append(o.cost.terms, &term{lit: lit, weight: step})
		allTrue = append(allTrue[:0], -lit)
	}
}
