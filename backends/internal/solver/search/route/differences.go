package route

import (
	"iter"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/detect/network"
	"github.com/psc-lang/psc/backends/internal/solver/search/residual"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// guarded is a clause which says that some forms are at most 0 if guard is true, or 0.
type guarded struct {
	clause int
	guard  plcc.Lit
	forms  []hybrid.Linear
}

// notDifference reports whether a form is anything but a bound on one integer, or on the difference of two.
func notDifference(t *hybrid.Theory, l hybrid.Linear) bool {
	sum := int64(0)
	for _, term := range l.Terms {
		q := t.Quantity(term.Var)
		sum += term.Coef
		if max(term.Coef, -term.Coef) != 1 || q.Op != hybrid.Integer || max(q.Lo, -q.Lo) > widest {
			return true
		}
	}
	return len(l.Lits) > 0 || len(l.Terms) > 2 || sum*sum > 1 || max(l.Const, -l.Const) > widest
}

// differences yields the clauses that demand only differences.
func differences(t *hybrid.Theory, meanings *residual.Meanings) iter.Seq[guarded] {
	other := func(l hybrid.Linear) bool { return len(l.Terms) == 0 || notDifference(t, l) }
	return func(yield func(guarded) bool) {
		hard := t.Skeleton().Hard()
		for i := range hard.Len() {
			lits := hard.Lits(i)
			for j := 0; j < len(lits) && len(lits) <= 2 && hard.NumCards(i) == 0; j++ {
				g := guarded{clause: i, forms: meanings.AtMostZero(lits[j])}
				if len(lits) == 2 {
					g.guard = -lits[1-j]
				}
				if g.forms != nil && !slices.ContainsFunc(g.forms, other) && !yield(g) {
					return
				}
			}
		}
	}
}

// numberedGraph finds the arcs of a model that rules out cycles with a number that
// grows along them (Miller, Tucker and Zemlin 1960). Its nodes have no atoms.
func numberedGraph(t *hybrid.Theory, meanings *residual.Meanings) *network.Graph {
	var arcs []network.Arc
	neighbours := make([][]int32, t.NumVars()+1)
	for g := range differences(t, meanings) {
		for _, l := range g.forms {
			if g.guard > 0 && t.Role(g.guard) == hybrid.Decided && len(l.Terms) == 2 && l.Const > 0 {
				a := network.Arc{From: int32(l.Terms[0].Var), To: int32(l.Terms[1].Var), Lit: g.guard}
				if l.Terms[0].Coef < 0 {
					a.From, a.To = a.To, a.From
				}
				arcs, neighbours[a.From], neighbours[a.To] = append(arcs, a), append(neighbours[a.From], a.To), append(neighbours[a.To], a.From)
			}
		}
	}
	// Of several such numbers, take the one that has the most arcs.
	part, sizes := parts(neighbours), make([]int, len(neighbours))
	entered, left := make([]bool, len(neighbours)), make([]int, len(neighbours))
	for _, a := range arcs {
		sizes[part[a.From]]++
	}
	largest := int32(slices.Index(sizes, slices.Max(sizes)))
	arcs = slices.DeleteFunc(arcs, func(a network.Arc) bool { return part[a.From] != largest })
	for _, a := range arcs {
		entered[a.To] = true
		left[a.From]++
	}
	g := &network.Graph{Atoms: []plcc.Lit{0}, Required: []bool{true}, Arcs: arcs}
	number, most := make([]int32, len(neighbours)), slices.Max(left)
	for v := range number {
		// The depot may have a number too: nothing enters it, and it leads everywhere.
		if part[v] == largest && (entered[v] || left[v] < most) {
			number[v], g.Atoms, g.Required = int32(len(g.Atoms)), append(g.Atoms, 0), append(g.Required, false)
		}
	}
	for i, a := range arcs {
		arcs[i].From, arcs[i].To = number[a.From], number[a.To]
	}
	return g
}

// byArcs reads a demand on a sum or a greatest value over the arcs on one side of a
// required node, as in load(Y) >= #sum { load(X) : next(X, Y) }. Just one of those
// arcs is taken, so it is a difference for each. Otherwise the result is nil.
func (r *reader) byArcs(clause int, l hybrid.Linear) (found []guarded) {
	l = residual.Expand(r.theory, l)
	base, cases := hybrid.Linear{Const: l.Const}, map[plcc.Lit]*hybrid.Linear{}
	var arcs []plcc.Lit
	add := func(arc plcc.Lit, factor int64, part hybrid.Linear) {
		if cases[arc] == nil {
			cases[arc], arcs = &hybrid.Linear{}, append(arcs, arc)
		}
		cases[arc].Add(factor, part)
	}
	for _, w := range l.Lits {
		add(w.Lit, w.Weight, hybrid.Linear{Const: 1})
	}
	for _, term := range l.Terms {
		operands := r.theory.Quantity(term.Var).Operands
		if operands == nil {
			base.Terms = append(base.Terms, term)
		}
		for i, o := range operands {
			if slices.ContainsFunc(operands[:i], func(p hybrid.Operand) bool { return p.If == o.If }) {
				return nil
			}
			add(o.If, term.Coef, o.Linear())
		}
	}
	arcs = slices.DeleteFunc(arcs, func(arc plcc.Lit) bool { return arc > 0 && r.unused(arc) })
	if len(arcs) < 2 || slices.ContainsFunc(arcs, func(arc plcc.Lit) bool { return arc <= 0 || !r.isArc(arc) }) {
		return nil
	}
	for end, v := range r.ends[arcs[0]] {
		elsewhere := func(arc plcc.Lit) bool { return r.ends[arc][end] != v }
		if v == depot || r.nodes[v].states[skipped].allowed || end == tail && r.open || slices.ContainsFunc(arcs, elsewhere) {
			continue
		}
		for u := range int32(r.n) {
			arc, form := r.lits[[2]int{tail: r.cell(v, u), head: r.cell(u, v)}[end]], base.Times(1)
			if arc == missing {
				continue
			}
			if cases[arc] != nil {
				form.Add(1, *cases[arc])
			}
			form = form.Normal()
			if len(form.Terms) == 0 || notDifference(r.theory, form) {
				return nil
			}
			found = append(found, guarded{clause, arc, []hybrid.Linear{form}})
		}
	}
	return found
}
