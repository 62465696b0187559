// Cardinality and pseudo-Boolean constraints, kept whole instead of as clauses.

package sat

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// knapsacks holds the constraints "the weights of the true terms add up to at
// most a capacity". Every cardinality and weighted bound takes this form; a
// guard is one more term, heavy enough to use up the spare capacity.
type knapsacks struct {
	port    *Port // a tag is an index of terms
	all     []knapsack
	terms   []term
	packed  []uint32  // for each knapsack, beside its terms: the true ones, in trail order
	counted []counted // what backtracking must undo
	sums    []sum
	pending []term // the knapsack being added
}

type knapsack struct {
	capacity   int64
	slack      int64  // the capacity less the packed weights
	start, end uint32 // its terms, heaviest first
	top        uint32 // the end of its packed terms
	open       uint32 // every term before this one is assigned
}

type term struct {
	weight   int64
	lit      lit
	knapsack uint32
}

type counted struct{ term, open uint32 }

// Sum names a weighted sum of literals whose upper limit can be lowered.
type Sum int

const noKnapsack = ^uint32(0)

type sum struct {
	knapsack uint32
	limit    int64
	released bool
}

// NewSum returns the sum of the true literals' weights, without a limit so
// far. Weights are positive and add up to at most twice plcc.MaxSum; nil means all 1.
func (s *Solver) NewSum(lits []plcc.Lit, weights []int64) Sum {
	s.backtrack(0)
	card := plcc.Card{Lits: lits, Weights: weights}
	terms, room := s.openTerms(s.termsOf(card, false), card.Total())
	k := &s.knapsacks
	k.sums = append(k.sums, sum{knapsack: s.storeKnapsack(terms, room), limit: card.Total()})
	return Sum(len(k.sums) - 1)
}

// Limit requires for good that the sum is at most the given value.
func (s *Solver) Limit(which Sum, most int64) {
	sum := &s.knapsacks.sums[which]
	most = max(most, -1)
	if most >= sum.limit {
		return
	}
	s.backtrack(0)
	k := &s.knapsacks.all[sum.knapsack]
	k.capacity -= sum.limit - most
	k.slack -= sum.limit - most
	sum.limit = most
	if k.slack < 0 {
		s.refute()
		return
	}
	s.knapsacks.exclude(k)
	s.propagateRoot()
}

// Release says that the sum's limit follows from the other constraints and is
// no longer worth propagating. The sum must not be used again.
func (s *Solver) Release(which Sum) {
	s.backtrack(0)
	s.knapsacks.sums[which].released = true
	s.schedule.simplifiedUnits = -1 // the next simplification removes it
}

// termsOf returns a c-atom's weighted literals, or their negations.
func (s *Solver) termsOf(card plcc.Card, negate bool) []term {
	terms := slices.Grow(s.knapsacks.pending[:0], len(card.Lits)+1)
	for i, l := range card.Lits {
		if negate {
			l = -l
		}
		terms = append(terms, term{weight: card.Weight(i), lit: s.use(l)})
	}
	s.knapsacks.pending = terms
	return terms
}

// openTerms drops, in place, the terms that are assigned at the root, and
// returns the capacity left for the others.
func (s *Solver) openTerms(terms []term, capacity int64) ([]term, int64) {
	open := terms[:0]
	for _, t := range terms {
		switch s.values[t.lit] {
		case isTrue:
			capacity -= t.weight
		case unassigned:
			open = append(open, t)
		}
	}
	return open, capacity
}

func totalWeight(terms []term) (total int64) {
	for _, t := range terms {
		total += t.weight
	}
	return total
}

// addKnapsack adds a bound over distinct variables, which holds unless the
// literal unless does, in the cheapest form that says the same.
func (s *Solver) addKnapsack(terms []term, capacity int64, unless lit) {
	terms, capacity = s.openTerms(terms, capacity)
	excess := totalWeight(terms) - capacity
	switch {
	case excess <= 0 || s.values[unless] == isTrue:
		return
	case capacity < 0:
		s.addClause(append(s.clause[:0], unless))
		return
	case s.values[unless] == unassigned:
		terms = append(terms, term{weight: excess, lit: unless.not()})
		capacity += excess
	}
	terms = slices.DeleteFunc(terms, func(t term) bool {
		if t.weight > capacity {
			s.assign(t.lit.not(), decided)
			excess -= t.weight
		}
		return t.weight > capacity
	})
	if excess <= 0 {
		return
	}
	sortTerms(terms)
	lightest := terms[len(terms)-1].weight
	s.clause = s.clause[:0]
	switch {
	case excess <= lightest:
		for _, t := range terms {
			s.clause = append(s.clause, t.lit.not())
		}
		s.addClause(s.clause)
	case lightest+terms[len(terms)-2].weight > capacity:
		for _, t := range terms {
			s.clause = append(s.clause, t.lit)
		}
		s.addGroup(s.clause)
	default:
		s.storeKnapsack(terms, capacity)
	}
}

func sortTerms(terms []term) {
	heavier := func(a, b term) int { return cmp.Compare(b.weight, a.weight) }
	if !slices.IsSortedFunc(terms, heavier) {
		slices.SortFunc(terms, func(a, b term) int { return cmp.Or(heavier(a, b), cmp.Compare(a.lit, b.lit)) })
	}
}

// storeKnapsack takes unassigned terms, none heavier than the capacity.
func (s *Solver) storeKnapsack(terms []term, capacity int64) uint32 {
	sortTerms(terms)
	k := &s.knapsacks
	index, start, end := uint32(len(k.all)), uint32(len(k.terms)), len(k.terms)+len(terms)
	s.checkRoom(end)
	k.all = append(k.all, knapsack{capacity, capacity, start, uint32(end), start, start})
	k.terms, k.packed = extended(k.terms, end), extended(k.packed, end)
	for i, t := range terms {
		position := start + uint32(i)
		k.terms[position] = term{t.weight, t.lit, index}
		s.watches.push(t.lit.not(), watch{never, k.port.reason(Tag(position))})
	}
	return index
}

// rebuildKnapsacks drops the assigned terms at the root. The terms' watches must be gone.
func (s *Solver) rebuildKnapsacks() {
	ks := &s.knapsacks
	old, terms := ks.all, ks.terms
	ks.all, ks.terms, ks.packed, ks.counted = nil, terms[:0], ks.packed[:0], ks.counted[:0]
	owners := map[int]*sum{}
	for i := range ks.sums {
		if sum := &ks.sums[i]; sum.knapsack != noKnapsack {
			owners[int(sum.knapsack)] = sum
		}
	}
	for i, k := range old {
		ks.pending = append(ks.pending[:0], terms[k.start:k.end]...)
		switch owner := owners[i]; {
		case owner == nil:
			s.addKnapsack(ks.pending, k.capacity, never)
		case owner.released:
			owner.knapsack = noKnapsack
		default:
			owner.knapsack = s.storeKnapsack(s.openTerms(ks.pending, k.capacity))
		}
	}
}
