package route

import (
	"maps"
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// budget is a bound on a sum of what arcs and visits take.
type budget struct {
	arcs   []hybrid.Weighted
	visits map[int32]int64
	span
}

// readBudgets takes the bounds on sums over several nodes. One that allows one
// visit to some nodes makes them a stop, as the copies of a place for each vehicle are.
func (r *reader) readBudgets() {
	hard := r.theory.Skeleton().Hard()
	r.charges = make([][]charge, r.theory.NumAtoms()+1)
	r.stops = []stop{{}}
	for i, covered := range r.part.Clauses {
		if covered {
			continue
		}
		b, ok := r.budgetOf(hard, i)
		if !ok {
			continue
		}
		nodes := slices.Sorted(maps.Keys(b.visits))
		heavy := func(v int32) bool { return b.visits[v] != 1 }
		if len(b.arcs) == 0 && len(nodes) > 1 && b.hi == 1 && !slices.ContainsFunc(nodes, heavy) && r.addStop(nodes, b.lo > 0) {
			r.part.Clauses[i] = true
			continue
		}
		r.part.Clauses[i] = b.lo <= 0
		if b.hi < 0 {
			r.part.Clauses[i] = false
			continue
		}
		index := int32(len(r.limits))
		r.limits = append(r.limits, b.hi)
		for _, w := range b.arcs {
			r.charges[w.Lit] = append(r.charges[w.Lit], charge{index, w.Weight})
		}
		for _, v := range nodes {
			r.nodes[v].charges = append(r.nodes[v].charges, charge{index, b.visits[v]})
		}
	}
	for v := int32(1); int(v) < r.n; v++ {
		if r.nodes[v].stop == 0 {
			r.addStop([]int32{v}, !r.nodes[v].states[skipped].allowed)
		}
	}
}

// addStop reports whether the nodes are a stop now, or were one already.
func (r *reader) addStop(nodes []int32, required bool) bool {
	if known := &r.stops[r.nodes[nodes[0]].stop]; slices.Equal(known.nodes, nodes) {
		known.required = known.required || required
		return true
	}
	if len(nodes) > 1 && slices.ContainsFunc(nodes, func(v int32) bool { return r.nodes[v].stop != 0 || !r.nodes[v].states[skipped].allowed }) {
		return false
	}
	for _, v := range nodes {
		r.nodes[v].stop = int32(len(r.stops))
	}
	r.stops = append(r.stops, stop{nodes, required})
	return true
}

// budgetOf reads a clause as bounds on a sum of amounts that are not negative.
func (r *reader) budgetOf(hard *plcc.Clauses, i int) (b budget, ok bool) {
	var sum hybrid.Linear
	switch lits := hard.Lits(i); {
	case len(lits) == 0 && hard.NumCards(i) == 1 && !hard.Card(i, 0).Negated:
		card := hard.Card(i, 0)
		sum, b.span = hybrid.Total(card).Normal(), span{card.Lo, card.Hi}
	case len(lits) == 1 && hard.NumCards(i) == 0 && len(r.meanings.AtMostZero(lits[0])) == 1:
		sum, b.span = r.meanings.AtMostZero(lits[0])[0], span{-unlimited, 0}
	default:
		return b, false
	}
	if len(sum.Terms) > 0 || len(sum.Lits) == 0 {
		return b, false
	}
	if sum.Lits[0].Weight < 0 {
		sum, b.span = sum.Times(-1), span{-b.hi, -b.lo}
	}
	b.visits, ok = map[int32]int64{}, true
	r.classes(sum, func(weight int64, arcs, others []plcc.Lit) {
		b.addArcs(r, weight, arcs)
		for _, atom := range others {
			s := r.owned(r.atoms[atom])
			if s.node == nobody && r.part.Atoms[atom] {
				continue
			}
			if ok = ok && s.node > depot && !slices.ContainsFunc(s.flags, func(flag plcc.Lit) bool { return !r.part.Atoms[flag] }); !ok {
				return
			}
			var values [states]int64
			for state, o := range r.nodes[s.node].states {
				r.enter(s.node, state, o.flags, 0)
				values[state] = r.probe.Value(hybrid.Linear{Lits: []hybrid.Weighted{{Lit: atom, Weight: weight}}})
			}
			ok = ok && (!r.open || values[last] == values[through])
			sum.Const, b.visits[s.node] = sum.Const+values[skipped], b.visits[s.node]+values[through]-values[skipped]
		}
		ok = ok && (weight > 0 || len(arcs) == 0)
	})
	b.span = b.minus(span{sum.Const, sum.Const})
	for _, amount := range b.visits {
		ok = ok && amount >= 0
	}
	return b, ok
}

// addArcs counts arcs of one weight as visits, if they are all that enter some nodes, or all that leave them.
func (b *budget) addArcs(r *reader, weight int64, arcs []plcc.Lit) {
	for _, end := range []int{head, tail} {
		seen := map[int32]int{}
		for _, atom := range arcs {
			seen[r.ends[atom][end]]++
		}
		whole := seen[depot] == 0 && !r.undirected && (end == head || !r.open)
		for v, count := range seen {
			whole = whole && count == r.degrees[end][v]
		}
		if whole {
			for v := range seen {
				b.visits[v] += weight
			}
			return
		}
	}
	for _, atom := range arcs {
		b.arcs = append(b.arcs, hybrid.Weighted{Lit: atom, Weight: weight})
	}
}
