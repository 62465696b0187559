package schedule

import (
	"math/bits"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/search/residual"
	"github.com/psc-lang/psc/internal/hybrid"
)

// builder turns what a reader found into a model of the times that bear on tasks.
type builder struct {
	*reader
	model   *model
	nodeOf  []int32 // by Var; -1 if it has none
	offsets []int64 // by Var: how much later than its node it is
	number  []int32 // by choice of the reader: one more than its index in the model, or 0
}

// build returns nil if some choice has no mode left.
func (r *reader) build() *model {
	t := r.theory
	b := &builder{
		reader: r, model: &model{resources: r.resources, part: residual.NewPart(t)},
		nodeOf: slices.Repeat([]int32{-1}, t.NumVars()+1), offsets: make([]int64, t.NumVars()+1), number: make([]int32, len(r.choices)),
	}
	b.addNodes()
	b.addUses()
	b.addEdges()
	b.addCosts()
	if !b.addModes() {
		return nil
	}
	b.model.breakCycles()
	b.model.index()
	return b.model
}

// addNodes gives integers at a fixed distance from each other one node.
func (b *builder) addNodes() {
	type arc struct {
		from, to hybrid.Var
		lag      int64
	}
	neighbours, fixed := make([][]hybrid.Var, len(b.nodeOf)), map[arc]bool{}
	tied := make([][]member, len(b.nodeOf))
	for _, d := range b.differences {
		neighbours[d.from], neighbours[d.to] = append(neighbours[d.from], d.to), append(neighbours[d.to], d.from)
		if lag := d.lag.constant; len(d.lag.tables) == 0 && d.from != 0 && d.to != 0 && !b.maxima[d.from] && !b.maxima[d.to] {
			fixed[arc{d.from, d.to, lag}] = true
			if fixed[arc{d.to, d.from, -lag}] {
				tied[d.from], tied[d.to] = append(tied[d.from], member{d.to, lag}), append(tied[d.to], member{d.from, -lag})
			}
		}
	}
	var vars []hybrid.Var
	for _, t := range b.tasks {
		vars = append(vars, t.start)
	}
	for v, connected := range spread(slices.Clone(vars), neighbours) {
		if connected {
			vars = append(vars, hybrid.Var(v))
		}
	}
	m := b.model
	m.nodes, b.nodeOf[0] = make([]node, 1), origin
	for _, first := range vars {
		if b.nodeOf[first] >= 0 {
			continue
		}
		n := node{release: -endless, latest: endless, derived: b.maxima[first]}
		for pending := []member{{first, 0}}; len(pending) > 0; pending = pending[1:] {
			x := pending[0]
			if b.nodeOf[x.v] >= 0 {
				continue
			}
			b.nodeOf[x.v], b.offsets[x.v] = int32(len(m.nodes)), x.offset
			q := b.theory.Quantity(x.v)
			n.release, n.latest = max(n.release, q.Lo-x.offset), min(n.latest, q.Hi-x.offset)
			if !n.derived {
				n.members, m.part.Vars[x.v] = append(n.members, x), true
			}
			for _, y := range tied[x.v] {
				pending = append(pending, member{y.v, x.offset + y.offset})
			}
		}
		m.nodes = append(m.nodes, n)
	}
}

// adopt shifts an amount, and makes its choices the model's.
func (b *builder) adopt(a amount, shift int64) amount {
	a.constant += shift
	for i, t := range a.tables {
		if b.number[t.choice] == 0 {
			c := b.choices[t.choice]
			c.costs = make([]int64, c.size)
			b.model.choices = append(b.model.choices, c)
			b.number[t.choice] = int32(len(b.model.choices))
		}
		a.tables[i].choice = b.number[t.choice] - 1
	}
	return a
}

func (b *builder) addUses() {
	m := b.model
	for _, t := range b.tasks {
		t.offset = b.adopt(t.offset, b.offsets[t.start])
		n := &m.nodes[b.nodeOf[t.start]]
		n.uses = append(n.uses, t.use)
	}
	for _, clause := range b.covered {
		m.part.Clauses[clause] = true
	}
	// Machines are used by different tasks, so they would only lengthen each other's profiles.
	shared := -1
	for i := range m.resources {
		r := &m.resources[i]
		width, at := bits.Len64(uint64(r.capacity))+1, shared
		if r.disjoint || shared < 0 || m.banks[shared].width+width > 64 {
			at, m.banks = len(m.banks), append(m.banks, bank{gaps: r.gaps})
		}
		if !r.disjoint {
			shared = at
		}
		k := &m.banks[at]
		r.bank, r.shift, k.width = int32(at), k.width, k.width+width
		k.tops |= 1 << (k.width - 1)
		k.free |= k.tops | uint64(r.capacity)<<r.shift
	}
}

func (b *builder) addEdges() {
	m, index := b.model, map[[3]int32]int{}
	partial := map[int]bool{}
	for _, d := range b.differences {
		from, to := b.nodeOf[d.from], b.nodeOf[d.to]
		if from < 0 || to < 0 {
			partial[d.clause] = true
			continue
		}
		if d.clause >= 0 {
			m.part.Clauses[d.clause] = true
		}
		lag := b.adopt(d.lag, b.offsets[d.from]-b.offsets[d.to])
		// A clause cannot push a greatest value up.
		list, kind := &m.edges, int32(0)
		if to == origin || to == from || m.nodes[to].derived && d.clause >= 0 {
			list, kind = &m.limits, 1
		}
		switch fixed := len(lag.tables) == 0; {
		case lag.constant < absent, fixed && from == to && lag.constant <= 0:
		case fixed && from == origin && kind == 0:
			m.nodes[to].release = max(m.nodes[to].release, lag.constant)
		case fixed && to == origin:
			m.nodes[from].latest = min(m.nodes[from].latest, -lag.constant)
		default:
			key := [3]int32{from, to, kind}
			if _, known := index[key]; !known {
				index[key], *list = len(*list), append(*list, edge{from: from, to: to})
			}
			(*list)[index[key]].cases = append((*list)[index[key]].cases, lag)
		}
	}
	for _, d := range b.differences {
		if d.clause >= 0 && partial[d.clause] {
			m.part.Clauses[d.clause] = false
		}
	}
}

func (b *builder) owns(s support) bool { return s == constant || s >= 0 && b.number[s] != 0 }

// addCosts takes the costs of modes, and of times that are better early.
func (b *builder) addCosts() {
	m, objective, skeleton := b.model, b.theory.Objective(0), b.theory.Skeleton()
	costs, rest := b.split(residual.Expand(b.theory, objective.Linear), b.owns)
	m.part.Left.Linear.Lits = rest.Lits
	for _, term := range rest.Terms {
		if v := b.nodeOf[term.Var]; v > 0 && term.Coef > 0 {
			m.nodes[v].weight += term.Coef
			m.fixedCost += term.Coef * b.offsets[term.Var]
		} else {
			m.part.Left.Linear.Terms = append(m.part.Left.Linear.Terms, term)
		}
	}
	for _, i := range objective.Clauses {
		s := b.ofClause(skeleton.Soft(), i)
		if !b.owns(s) {
			m.part.Left.Clauses = append(m.part.Left.Clauses, i)
			continue
		}
		b.add(&costs, s, func(v *hybrid.Values) int64 {
			if skeleton.Soft().Holds(i, v.Atoms) {
				return 0
			}
			return skeleton.Penalty(i)
		})
	}
	m.fixedCost += costs.constant
	for _, t := range b.adopt(costs, 0).tables {
		m.choices[t.choice].costs = t.values
	}
}

// addModes covers the clauses on one choice, by dropping the modes that break them.
func (b *builder) addModes() bool {
	m, hard := b.model, b.theory.Skeleton().Hard()
	for i := range m.choices {
		c := &m.choices[i]
		for mode := range int32(c.size) {
			c.allowed = append(c.allowed, mode)
		}
		for _, lit := range c.lits {
			m.part.Atoms[lit.Atom()] = true
		}
		for _, x := range c.integers {
			m.part.Vars[x.v] = true
		}
	}
	for i, covered := range m.part.Clauses {
		if covered {
			continue
		}
		switch s := b.ofClause(hard, i); {
		case s == constant:
			m.part.Clauses[i] = hard.Holds(i, b.values(0).Atoms)
		case b.owns(s):
			c := &m.choices[b.number[s]-1]
			c.allowed = slices.DeleteFunc(c.allowed, func(mode int32) bool { return !hard.Holds(i, b.values(int(mode)).Atoms) })
			m.part.Clauses[i] = true
		}
	}
	return !slices.ContainsFunc(m.choices, func(c choice) bool { return len(c.allowed) == 0 })
}
