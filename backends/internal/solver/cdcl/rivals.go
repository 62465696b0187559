package cdcl

import (
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// Two terms are rivals if propagation shows that they cannot both be false.
const (
	rivalWork = 1 << 24 // ticks
	maxRivals = 1 << 22 // pairs
)

// mergeRivals covers the terms with cliques of rivals. All but one term of a
// clique must be paid for, which OLL would take many cores to find.
func (o *optimiser) mergeRivals() {
	terms := o.cost.terms
	rivals := o.findRivals()
	order := make([]int32, len(terms))
	for i := range order {
		order[i] = int32(i)
	}
	fewerRivals := func(a, b int32) int { return len(rivals[a]) - len(rivals[b]) }
	slices.SortStableFunc(order, fewerRivals)
	spent := func(i int32) bool { return terms[i].weight == 0 }
	for _, first := range order {
		if spent(first) || !o.open() {
			continue
		}
		clique := []*term{terms[first]}
		for candidates := slices.DeleteFunc(slices.Clone(rivals[first]), spent); len(candidates) > 0; {
			next := bestConnected(candidates, rivals)
			clique = append(clique, terms[next])
			candidates = intersect(candidates[:0], candidates, rivals[next])
		}
		if len(clique) > 1 {
			o.mergeClique(clique)
		}
	}
}

// findRivals returns each term's rivals, in ascending order, as far as the limits allow.
func (o *optimiser) findRivals() [][]int32 {
	terms := o.cost.terms
	index := make(map[plcc.Lit]int32, len(terms))
	for i, t := range terms {
		index[t.lit] = int32(i)
	}
	rivals, pairs, end := make([][]int32, len(terms)), 0, o.Work()+rivalWork
	for i := 0; i < len(terms) && pairs < maxRivals && o.Work() < end && o.open(); i++ {
		o.solver.Implied(-terms[i].lit, func(implied plcc.Lit) {
			if j, isTerm := index[implied]; isTerm {
				rivals[i], rivals[j] = append(rivals[i], j), append(rivals[j], int32(i))
				pairs++
			}
		})
	}
	for i := range rivals {
		slices.Sort(rivals[i])
		rivals[i] = slices.Compact(rivals[i])
	}
	return rivals
}

// bestConnected returns the candidate, among the first few, with the most rivals among the others.
func bestConnected(candidates []int32, rivals [][]int32) int32 {
	const sample = 32
	best, most := candidates[0], -1
	var shared []int32
	for _, i := range candidates[:min(sample, len(candidates))] {
		if shared = intersect(shared[:0], candidates, rivals[i]); len(shared) > most {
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
		if b = b[at:]; found {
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
