package route

import (
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// coverCounts marks the clauses which say that there are as many links as vertices
// below the root, and reports whether there is any.
func (r *treeReader) coverCounts() (found bool) {
	hard := r.theory.Skeleton().Hard()
	for i := range hard.Len() {
		if len(hard.Lits(i)) > 0 || hard.NumCards(i) != 1 || hard.Card(i, 0).Negated || len(hard.Card(i, 0).Lits) < len(r.vertices) {
			continue
		}
		card := hard.Card(i, 0)
		sum, weights, known := hybrid.Total(card).Normal(), map[plcc.Lit]int64{}, true
		for _, w := range sum.Lits {
			weights[w.Lit] = w.Weight
			if r.meanings.Certain(w.Lit) {
				sum.Const += w.Weight
			} else {
				known = known && r.part.Atoms[w.Lit]
			}
		}
		changes := func(l link) bool {
			total := weights[r.vertices[l.to].atom]
			for _, lit := range l.lits {
				total += weights[lit]
			}
			return total != 0
		}
		if known && card.Lo <= sum.Const && sum.Const <= card.Hi && !slices.ContainsFunc(r.links, changes) {
			r.part.Clauses[i], found = true, true
		}
	}
	return found
}

// cover marks the clauses that every tree keeps.
func (r *treeReader) cover() {
	hard, always := r.theory.Skeleton().Hard(), map[plcc.Lit]bool{}
	for _, atom := range r.always {
		always[atom] = true
	}
	for i := range hard.Len() {
		lits := hard.Lits(i)
		switch {
		case r.part.Clauses[i]:
		case len(lits) == 0 && hard.NumCards(i) == 1:
			card := hard.Card(i, 0)
			r.part.Clauses[i] = card.Lo == 0 && card.Weights == nil && !card.Negated &&
				!slices.ContainsFunc(card.Lits, func(lit plcc.Lit) bool { return always[lit] }) && r.atMostOne(card.Lits)
		case len(lits) == 1 && hard.NumCards(i) == 0:
			lit, v := lits[0], r.vertexOf(lits[0])
			met := r.decided(-lit) || always[lit] || v != depot && r.vertices[v].terminal || lit > 0 && !r.decided(lit)
			r.part.Clauses[i] = r.part.Atoms[lit.Atom()] && met
		case len(lits) == 2 && hard.NumCards(i) == 0:
			cause, effect := -min(lits[0], lits[1]), max(lits[0], lits[1])
			lacks := func(j int32) bool {
				l := &r.links[j]
				return !slices.Contains(l.lits, effect) && r.vertices[l.from].atom != effect && r.vertices[l.to].atom != effect
			}
			unsure := func(lit plcc.Lit) bool {
				return !r.decided(-lit) || !r.part.Atoms[-lit] || always[-lit] || slices.ContainsFunc(r.users[-lit], lacks)
			}
			r.part.Clauses[i] = !unsure(-cause)
			if causes := r.meanings.Conjuncts(-cause); causes != nil && !r.part.Atoms[cause.Atom()] {
				r.part.Clauses[i] = !slices.ContainsFunc(causes, unsure)
			}
		}
	}
}

// atMostOne reports whether trees take at most one of some atoms. If they are the
// ways to choose a root, it makes that so by settling for a terminal, or the best prize.
func (r *treeReader) atMostOne(atoms []plcc.Lit) bool {
	var links []int32
	for _, atom := range atoms {
		if atom < 0 || !r.part.Atoms[atom] || !r.decided(atom) {
			return false
		}
		links = append(links, r.users[atom]...)
	}
	if !slices.ContainsFunc(links, func(i int32) bool { return r.links[i].to != r.links[links[0]].to }) {
		return len(links) == len(slices.Compact(slices.Sorted(slices.Values(links))))
	}
	if len(links) < len(r.vertices)/2 || slices.ContainsFunc(links, func(i int32) bool { return r.links[i].from != depot }) {
		return false
	}
	root := &r.links[links[0]]
	for _, i := range links {
		if v, best := r.vertices[r.links[i].to], r.vertices[root.to]; !best.terminal && (v.terminal || v.cost < best.cost) {
			root = &r.links[i]
		}
	}
	for _, i := range links {
		if l := &r.links[i]; l != root {
			l.from = l.to // a loop is never taken
		}
	}
	return r.vertices[root.to].terminal
}
