package anneal

import (
	"github.com/psc-lang/psc/internal/plcc"
)

// commit keeps a settled move.
func (s *state) commit() {
	s.cost += s.costChange
	for _, c := range s.changes {
		out, in := &s.slots[c.from], &s.slots[c.to]
		for _, e := range s.effects[out.start:out.mid] {
			s.held[e.target].tally -= int64(in.owner) * e.delta
			s.hold(e.target)
		}
		for _, e := range s.effects[in.start:in.mid] {
			s.held[e.target].tally += int64(in.owner) * e.delta
			s.hold(e.target)
		}
		s.kept[in.owner] = c.to
		s.dropToken(c.from)
		s.addToken(c.to)
		s.work += changeWork + 2*effectWork*int64(out.mid-out.start+in.mid-in.start)
	}
	for _, e := range s.pushed {
		s.hold(e.target)
	}
	s.cut(mark{})
}

// hold books the change in a constraint's sum.
func (s *state) hold(i int32) {
	c, old := &s.constraints[i], s.held[i].sum
	s.held[i].sum = c.sum
	was, is := c.distance(old) > 0, c.distance(c.sum) > 0
	if !was && !is {
		return
	}
	r, set := &s.rules[i], &s.costly
	switch r.role {
	case hard:
		set = &s.violated
	case soft:
		s.cost += r.price(c, c.sum) - r.price(c, old)
	}
	if !was {
		set.Add(i)
	} else if !is {
		set.Remove(i)
	}
}

// holder returns the one variable that fills a constraint as of the last commit, or none.
func (s *state) holder(i int32) int32 {
	if r := &s.rules[i]; r.direct && s.held[i].sum == r.vacant+1 {
		return int32(s.held[i].tally)
	}
	return none
}

// point is the values of all decisions.
type point struct {
	slots    []slot
	integers []int64
}

func (s *state) save(p *point) {
	p.slots, p.integers = append(p.slots[:0], s.value...), p.integers[:0]
	for _, x := range s.integers {
		p.integers = append(p.integers, s.nodes[x.node].out)
	}
	s.work += int64(len(p.slots)/8 + 2*len(p.integers))
}

func (s *state) sum(f form) int64 {
	sum := f.constant
	for _, t := range f.terms {
		if t.source < 0 {
			sum += t.coef * s.nodes[^t.source].out
		} else if s.taken(t.source) {
			sum += t.coef
		}
	}
	s.work += 3 * int64(len(f.terms))
	return sum
}

// evaluate sets the decisions, and works out every node from nothing.
func (s *state) evaluate(p *point) {
	copy(s.value, p.slots)
	for v := range s.value {
		for _, l := range s.links.Of(int32(v)) {
			if l.node != none {
				s.nodes[l.node].sum = s.entry(int32(v), l)
			}
		}
	}
	next := 0 // among the integers, which are the first nodes
	for i := range s.nodes {
		n, f := &s.nodes[i], &s.functions[i]
		switch {
		case next < len(s.integers):
			n.sum = p.integers[next]
			next++
		case f.pair != nil:
		case n.kind == greatest:
			n.sum = s.greatestOperand(int32(i))
		case i > 0 && len(f.terms) > 0 && sameTerms(f.form, s.functions[i-1].form):
			n.sum = s.nodes[i-1].sum
		default:
			n.sum = s.sum(f.form)
		}
		if n.out = s.output(n, n.sum); f.compute != nil {
			n.out = f.compute(s.nodes)
		}
	}
	s.work += nodeWork * int64(len(s.nodes))
}

func (s *state) entry(v int32, l link) int64 {
	return l.factor * s.tables[l.offset+int(s.value[l.other])*int(s.variables[v].width)+int(s.value[v])]
}

// sameTerms reports whether two forms are one, as those of a run of gates are.
func sameTerms(f, g form) bool {
	return len(f.terms) == len(g.terms) && &f.terms[0] == &g.terms[0] && f.constant == g.constant
}

// load starts afresh from a point.
func (s *state) load(p *point) {
	s.evaluate(p)
	copy(s.kept, s.value)
	s.cost = s.fixedCost
	for i := range s.nodes {
		s.cost += s.nodes[i].cost * s.nodes[i].out
	}
	for i := range s.rules {
		s.constraints[i].sum, s.held[i] = s.sum(s.rules[i].form), held{s.constraints[i].lo, s.tally(&s.rules[i])}
	}
	for _, g := range s.grids {
		g.tokens = g.tokens[:0]
	}
	for v, at := range s.value {
		s.cost += s.slots[at].cost
		s.addToken(at)
		for _, l := range s.links.Of(int32(v)) {
			switch entry := s.entry(int32(v), l); {
			case l.constraint != none:
				s.constraints[l.constraint].sum = entry
			case l.priced() && int(l.other) > v:
				s.cost += entry
			}
		}
	}
	s.violated.Clear()
	s.costly.Clear()
	for i := range s.rules {
		s.hold(int32(i))
	}
	s.work += 20 * int64(len(s.value)+len(s.rules)+len(s.links.Items))
}

func (s *state) tally(r *rule) (tally int64) {
	if !r.direct {
		return 0
	}
	for v, run := range s.runs(r.terms) {
		least, _ := s.span(v, run)
		tally += int64(v) * (s.sum(form{terms: run}) - least)
	}
	return tally
}

// read returns the point that is nearest to the decisions of an assignment.
func (s *state) read(a plcc.Assignment) *point {
	p := &point{slots: make([]slot, len(s.variables))}
	for v, variable := range s.variables {
		p.slots[v] = variable.first
		for at := variable.first; at < variable.end(); at++ {
			lit, q := s.slots[at].lit, variable.quantity
			if lit != 0 && a.Holds(lit) || q != nil && q.Load(a)-q.Lo == int64(at-variable.first) {
				p.slots[v] = at
			}
		}
		if s.forbidden[p.slots[v]] {
			p.slots[v] = s.allowed.Of(int32(v))[0]
		}
	}
	for _, x := range s.integers {
		p.integers = append(p.integers, min(x.quantity.Load(a), x.quantity.Hi))
	}
	s.work += 3 * int64(len(s.slots))
	return p
}

// write stores a point, and the helper atoms that follow from it, in an assignment.
func (s *state) write(p *point, a plcc.Assignment) {
	for at := range s.slots {
		if info := &s.slots[at]; info.lit != 0 {
			a[info.lit.Atom()] = (p.slots[info.owner] == slot(at)) == (info.lit > 0)
		}
	}
	for v, variable := range s.variables {
		if q := variable.quantity; q != nil {
			q.Store(a, q.Lo+int64(p.slots[v]-variable.first))
		}
	}
	for i, x := range s.integers {
		x.quantity.Store(a, p.integers[i])
	}
	s.work += 3 * int64(len(s.slots))
	if len(s.helpers) == 0 {
		return
	}
	var now point
	s.save(&now)
	s.evaluate(p)
	for _, h := range s.helpers {
		a[h.atom] = s.sum(h.form) != 0
	}
	s.evaluate(&now)
}
