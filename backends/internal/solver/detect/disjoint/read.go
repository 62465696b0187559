package disjoint

import (
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// order says that second starts at least gap after first, and gap is positive.
type order struct {
	first, second hybrid.Var
	gap           int64
}

func (o order) opposes(p order) bool { return o.gap > 0 && o.first == p.second && o.second == p.first }

// statement is the first pair of gaps found for two members, and the clauses that give just those.
type statement struct {
	gaps    [2]int64
	clauses []int
}

// twoWay is a clause: if the conditions hold, so does one of the orders.
type twoWay struct {
	orders     [2]order
	conditions []plcc.Lit
	clause     int // -1 if the orders are only implied
}

// orders returns the literals that say an order.
func orders(t *hybrid.Theory) map[plcc.Lit]order {
	found := map[plcc.Lit]order{}
	for _, c := range t.Comparisons() {
		terms := c.Linear.Terms
		if len(c.Linear.Lits) > 0 || len(terms) != 2 || terms[0].Coef != 1 || terms[1].Coef != -1 {
			continue
		}
		if x, y := terms[0].Var, terms[1].Var; c.Linear.Const > 0 {
			found[c.Atom] = order{x, y, c.Linear.Const}
		} else {
			found[-c.Atom] = order{y, x, 1 - c.Linear.Const}
		}
	}
	return found
}

func twoWays(t *hybrid.Theory) (found []twoWay) {
	said, implied := orders(t), map[plcc.Lit]order{}
	hard := t.Skeleton().Hard()
	for i := range hard.Len() {
		if lits := hard.Lits(i); len(lits) == 2 && hard.NumCards(i) == 0 {
			for j, lit := range lits {
				if o, is := said[lit]; is && t.Role(lits[1-j]) == hybrid.Decided {
					implied[-lits[1-j]] = o
				}
			}
		}
	}
	for atom := plcc.Lit(1); len(implied) > 0 && int(atom) <= t.NumAtoms(); atom++ {
		if implied[atom].opposes(implied[-atom]) {
			found = append(found, twoWay{orders: [2]order{implied[atom], implied[-atom]}, clause: -1})
		}
	}
	for i := range hard.Len() {
		lits := hard.Lits(i)
		if len(lits) == 0 && hard.NumCards(i) == 1 && !hard.Card(i, 0).Negated && hard.Card(i, 0).Lo > 0 {
			lits = hard.Card(i, 0).Lits
		} else if hard.NumCards(i) > 0 {
			continue
		}
		if len(lits) < 2 || len(lits) > 4 {
			continue
		}
		if w, ok := split(lits, said); ok && hard.NumCards(i) == 0 {
			w.clause = i
			found = append(found, w)
		} else if w, ok := split(lits, implied); ok {
			found = append(found, w)
		}
	}
	return found
}

// split finds two opposite orders among the literals of a clause.
func split(lits []plcc.Lit, meaning map[plcc.Lit]order) (twoWay, bool) {
	for i, a := range lits {
		for _, b := range lits[:i] {
			if !meaning[a].opposes(meaning[b]) {
				continue
			}
			w := twoWay{orders: [2]order{meaning[a], meaning[b]}, clause: -1}
			for _, lit := range lits {
				if lit != a && lit != b {
					w.conditions = append(w.conditions, -lit)
				}
			}
			return w, true
		}
	}
	return twoWay{}, false
}

// read gives each condition to the task that it is most often seen with. However
// they are shared out, the clause holds when both tasks are present.
func (g *graph) read(t *hybrid.Theory) {
	clauses, together := twoWays(t), map[member]int{}
	for _, w := range clauses {
		for _, lit := range w.conditions {
			together[member{w.orders[0].first, lit}]++
			together[member{w.orders[1].first, lit}]++
		}
	}
	for _, w := range clauses {
		x, y := w.orders[0].first, w.orders[1].first
		c := append(slices.Clone(w.conditions), 0, 0)
		if together[member{x, c[0]}]+together[member{y, c[1]}] < together[member{x, c[1]}]+together[member{y, c[0]}] {
			c[0], c[1] = c[1], c[0]
		}
		g.add(g.node(member{x, c[0]}), g.node(member{y, c[1]}), [2]int64{w.orders[0].gap, w.orders[1].gap}, w.clause)
	}
}

func (g *graph) add(u, v int32, gaps [2]int64, clause int) {
	if u > v {
		u, v, gaps = v, u, [2]int64{gaps[1], gaps[0]}
	}
	s := g.said[[2]int32{u, v}]
	if s == nil {
		s = &statement{gaps: gaps}
		g.said[[2]int32{u, v}] = s
		g.pairs[u], g.pairs[v] = append(g.pairs[u], pair{other: v, gap: gaps[0]}), append(g.pairs[v], pair{other: u, gap: gaps[1]})
	}
	if clause >= 0 && s.gaps == gaps {
		s.clauses = append(s.clauses, clause)
	}
}
