package route

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/detect/network"
	"github.com/psc-lang/psc/backends/internal/solver/search/residual"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// reader fills in a model from the clauses and the costs of a theory.
type reader struct {
	*model
	theory      *hybrid.Theory
	meanings    *residual.Meanings
	objective   hybrid.Linear
	softClauses []int
	open        bool // no arc returns to the depot
	// What the atoms and the quantities depend on.
	atoms, vars []subject
	probe       *residual.Rest
	sample      [2][]plcc.Lit // by end and node: some arc
	rules       [][]rule      // by node
	rivals      []int         // the clauses against two arcs at the depot
	owner       map[plcc.Lit]int32
}

// readRoutes returns nil if the graph is too large, or the work is to stop.
func readRoutes(t *hybrid.Theory, meanings *residual.Meanings, g *network.Graph, spend func(int64) bool) *model {
	n := len(g.Atoms)
	if n > mostNodes {
		return nil
	}
	m := &model{
		n: n, lits: slices.Repeat([]plcc.Lit{missing}, n*n), costs: make([]int64, n*n),
		nodes: make([]node, n), part: residual.NewPart(t),
	}
	r := &reader{model: m, theory: t, meanings: meanings, rules: make([][]rule, n), owner: map[plcc.Lit]int32{}}
	r.objective, r.softClauses = linearObjective(t, meanings)
	if !r.readArcs(g) {
		return nil
	}
	// The probe evaluates single clauses, so it need not index any.
	r.probe = residual.New(t, &residual.Part{Atoms: slices.Clone(m.part.Atoms), Vars: m.part.Vars})
	work := 30*int64(t.Skeleton().Hard().Size()+t.NumAtoms()) + 5*int64(n*n)
	for _, step := range []func(){r.findSubjects, r.readClauses, r.readCosts, r.settleStates, r.readBudgets, r.readDimensions, r.finish} {
		if !spend(work) {
			return nil
		}
		step()
	}
	if len(m.fleet) < 2 {
		return nil
	}
	return m
}

// readArcs keeps the cheapest of parallel arcs. The others are always false.
func (r *reader) readArcs(g *network.Graph) bool {
	t := r.theory
	prices, banned := make([]int64, t.NumAtoms()+1), make([]bool, t.NumAtoms()+1)
	for _, w := range r.objective.Lits {
		prices[w.Lit] = w.Weight
	}
	hard := t.Skeleton().Hard()
	for i := range hard.Len() {
		if lits := hard.Lits(i); len(lits) == 1 && lits[0] < 0 && hard.NumCards(i) == 0 {
			banned[-lits[0]], r.part.Atoms[-lits[0]] = true, t.Role(lits[0]) == hybrid.Decided
		}
	}
	r.open = !slices.ContainsFunc(g.Arcs, func(a network.Arc) bool { return a.To == depot })
	for _, a := range g.Arcs {
		r.part.Atoms[a.Lit] = true
		if c := r.cell(a.From, a.To); !banned[a.Lit] && (r.lits[c] == missing || prices[a.Lit] < r.costs[c]) {
			r.lits[c], r.costs[c] = a.Lit, prices[a.Lit]
		}
	}
	arcs := slices.DeleteFunc(slices.Clone(g.Arcs), func(a network.Arc) bool { return r.lits[r.cell(a.From, a.To)] != a.Lit })
	r.arcIndex = indexArcs(t, r.n, arcs)
	if r.arcIndex == nil {
		return false
	}
	r.sample = [2][]plcc.Lit{make([]plcc.Lit, r.n), make([]plcc.Lit, r.n)}
	for _, a := range arcs {
		if r.sample[tail][a.From] == 0 {
			r.sample[tail][a.From] = a.Lit
		}
	}
	for _, a := range arcs {
		if a.Lit != r.sample[tail][a.To] {
			r.sample[head][a.To] = a.Lit
		}
	}
	for v, atom := range g.Atoms {
		r.nodes[v].atom, r.part.Atoms[atom] = atom, atom != 0
		if r.open && v != depot {
			r.lits[r.cell(int32(v), depot)] = 0
		}
	}
	return true
}

// readClauses files the clauses that are about one node, and covers those that routes always keep.
func (r *reader) readClauses() {
	hard := r.theory.Skeleton().Hard()
	for i := range hard.Len() {
		var taken, others []plcc.Lit
		for _, lit := range hard.Lits(i) {
			if lit < 0 && r.isArc(lit) {
				taken = append(taken, -lit)
			} else {
				others = append(others, lit)
			}
		}
		s := r.ofClause(hard, i, others)
		unused := func(lit plcc.Lit) bool { return lit < 0 && r.unused(-lit) }
		switch {
		case slices.ContainsFunc(others, unused), len(taken) == 2 && r.exclusive(r.ends[taken[0]], r.ends[taken[1]]):
			r.part.Clauses[i] = true
		case len(taken) == 2 && (r.ends[taken[0]][tail] == r.ends[taken[1]][tail] || r.ends[taken[0]][head] == r.ends[taken[1]][head]):
			r.rivals = append(r.rivals, i)
		case len(taken) > 1 || s.node == several:
		case s.node == nobody && len(s.flags) == 0:
			r.probe.Clear()
			for _, arc := range taken {
				r.probe.Set(arc)
			}
			holds := r.probe.Holds(hard, i)
			r.part.Clauses[i] = holds || len(taken) == 1
			if !holds && len(taken) == 1 {
				r.ban(taken[0])
			}
		case len(taken) == 0 && s.node != nobody:
			r.file(s, rule{clause: i, hard: true})
		}
	}
	// Only now is it known whose a flag is.
	for i, covered := range r.part.Clauses {
		lits := hard.Lits(i)
		j := slices.IndexFunc(lits, func(lit plcc.Lit) bool { return lit < 0 && r.isArc(lit) })
		if covered || j < 0 && len(lits) > 2 {
			continue
		}
		u := rule{clause: i, hard: true}
		if j >= 0 {
			u.arc, lits = -lits[j], slices.Delete(slices.Clone(lits), j, j+1)
		}
		s := r.ofClause(hard, i, lits)
		if u.arc == 0 && s.node != nobody {
			continue
		}
		s = r.owned(s)
		if s.node > depot && (u.arc == 0 || slices.Contains(r.ends[u.arc][:], s.node)) {
			r.file(s, u)
		}
	}
}

// unused reports whether an atom is false in all routes.
func (r *reader) unused(atom plcc.Lit) bool {
	return r.part.Atoms[atom] && r.atoms[atom].node == nobody && r.atoms[atom].flags == nil
}

// exclusive reports whether routes never have both arcs.
func (r *reader) exclusive(a, b [2]int32) bool {
	opposite := a[tail] == b[head] && a[head] == b[tail] && a[tail] != depot && a[head] != depot
	return !r.undirected && (opposite || a[tail] == b[tail] && a[tail] != depot || a[head] == b[head] && a[head] != depot)
}

func (r *reader) ban(arc plcc.Lit) {
	from, to := r.ends[arc][tail], r.ends[arc][head]
	for _, c := range []int{r.cell(from, to), r.cell(to, from)} {
		if r.lits[c] == arc {
			r.lits[c] = missing
		}
	}
}

func (r *reader) readCosts() {
	objective := r.objective
	left, soft := &r.part.Left, r.theory.Skeleton().Soft()
	r.fixedCost = objective.Const
	add := func(l hybrid.Linear) {
		s := r.owned(r.ofLinear(l))
		switch {
		case s.node == nobody && len(s.flags) == 0:
			r.probe.Clear()
			r.fixedCost += r.probe.Value(l)
		case s.node < depot || !r.file(s, rule{cost: l}):
			left.Linear.Add(1, l)
		}
	}
	for _, w := range objective.Lits {
		if !r.isArc(w.Lit) {
			add(hybrid.Linear{Lits: []hybrid.Weighted{w}})
		}
	}
	for _, term := range objective.Terms {
		add(hybrid.Linear{Terms: []hybrid.Term{term}})
	}
	for _, i := range r.softClauses {
		if s := r.owned(r.ofClause(soft, i, soft.Lits(i))); s.node < depot || !r.file(s, rule{clause: i, soft: true}) {
			left.Clauses = append(left.Clauses, i)
		}
	}
}

// finish moves what the states of nodes cost, and forbid, to their arcs.
func (r *reader) finish() {
	for _, i := range r.rivals {
		r.part.Clauses[i] = len(r.fleet) == 2 && !r.undirected
	}
	neighbours := make([][]int32, r.n)
	for v := int32(1); int(v) < r.n; v++ {
		s := &r.nodes[v].states
		r.fixedCost += s[skipped].cost
		for w := range int32(r.n) {
			c, state := r.cell(v, w), through
			if r.lits[c] == 0 {
				state = last
			}
			r.costs[c] += s[state].cost - s[skipped].cost
			if !s[state].allowed {
				r.lits[c] = missing
			}
			if r.lits[c] != missing && w != depot {
				neighbours[v], neighbours[w] = append(neighbours[v], w), append(neighbours[w], v)
			}
		}
	}
	for v, part := range parts(neighbours) {
		r.nodes[v].part = part
	}
	for i := range r.dimensions {
		r.weigh(&r.dimensions[i])
	}
}
