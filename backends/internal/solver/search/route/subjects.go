package route

// A rule such as "a visited node is left once" can be spelt in many ways. What they
// share is that they treat all the arcs on a side of one node alike. Such a rule
// is not matched against patterns, but tried in each state of the node.

import (
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	nobody, several = -1, -2
	// mostFlags bounds the other decisions of a node, whose values are tried in all combinations.
	mostFlags = 4
)

// subject is the node whose state a value depends on, and the other decisions that it does.
type subject struct {
	node  int32
	flags []plcc.Lit
}

func (s subject) and(other subject) subject {
	if s.node == nobody {
		s.node = other.node
	}
	for _, flag := range other.flags {
		if !slices.Contains(s.flags, flag) {
			s.flags = append(slices.Clip(s.flags), flag)
		}
	}
	if other.node != nobody && other.node != s.node || len(s.flags) > mostFlags {
		return subject{node: several}
	}
	return s
}

// rule is a hard clause, a soft clause or a cost that depends on one node.
type rule struct {
	clause     int
	hard, soft bool
	arc        plcc.Lit // if not 0, the clause only says something of the routes with this arc
	cost       hybrid.Linear
}

func (r *reader) findSubjects() {
	t := r.theory
	r.atoms, r.vars = slices.Repeat([]subject{{node: several}}, t.NumAtoms()+1), make([]subject, t.NumVars()+1)
	r.atoms[0].node, r.vars[0].node = nobody, nobody
	for atom := plcc.Lit(1); int(atom) <= t.NumAtoms(); atom++ {
		switch {
		case r.isArc(atom) || t.Role(atom) != hybrid.Decided:
		case r.part.Atoms[atom]:
			r.atoms[atom].node = nobody
		default:
			r.atoms[atom] = subject{nobody, []plcc.Lit{atom}}
		}
	}
	for v, n := range r.nodes {
		if n.atom != 0 {
			r.atoms[n.atom].node = int32(v)
		}
	}
	for _, step := range t.Steps() {
		if step.Var != 0 {
			q := t.Quantity(step.Var)
			s := r.ofLinear(q.Linear).and(r.vars[q.Dividend.Var])
			for _, o := range q.Operands {
				s = s.and(r.vars[o.Var]).and(r.atoms[o.If.Atom()])
			}
			r.vars[step.Var] = s
			if q.Op == hybrid.Integer {
				r.vars[step.Var].node = several
			}
		} else if step.Comparison != nil {
			r.atoms[step.Comparison.Atom] = r.ofLinear(step.Comparison.Linear)
		}
		for _, d := range step.Definitions {
			switch {
			case r.part.Atoms[d.Atom]:
			case r.meanings.Certain(d.Atom):
				r.atoms[d.Atom].node = nobody
			case !step.Recursive:
				r.atoms[d.Atom] = r.ofBodies(d.Bodies)
			}
		}
	}
}

func (r *reader) ofBodies(bodies [][]plcc.Lit) subject {
	s := subject{node: nobody}
	var alone []plcc.Lit
	for _, body := range bodies {
		if len(body) == 1 {
			alone = append(alone, body[0])
			continue
		}
		for _, lit := range body {
			s = s.and(r.atoms[lit.Atom()])
		}
	}
	return s.and(r.ofDisjunction(alone))
}

func (r *reader) ofDisjunction(lits []plcc.Lit) subject {
	if slices.ContainsFunc(lits, r.isArc) {
		return r.ofLinear(hybrid.Total(plcc.Card{Lits: lits}).Normal())
	}
	s := subject{node: nobody}
	for _, lit := range lits {
		s = s.and(r.atoms[lit.Atom()])
	}
	return s
}

func (r *reader) ofLinear(l hybrid.Linear) subject {
	s := subject{node: nobody}
	for _, term := range l.Terms {
		s = s.and(r.vars[term.Var])
	}
	r.classes(l, func(_ int64, arcs, others []plcc.Lit) {
		for _, atom := range others {
			s = s.and(r.atoms[atom])
		}
		if len(arcs) == 0 {
			return
		}
		v, _ := r.star(arcs)
		if v == unknown {
			v = several
		}
		s = s.and(subject{node: v})
	})
	return s
}

// ofClause returns the subject of some literals of a clause, and of its c-atoms.
func (r *reader) ofClause(clauses *plcc.Clauses, i int, lits []plcc.Lit) subject {
	s := r.ofDisjunction(lits)
	for card := range clauses.Cards(i) {
		s = s.and(r.ofLinear(hybrid.Total(card).Normal()))
	}
	return s
}

// owned adds the nodes that a subject's flags belong to.
func (r *reader) owned(s subject) subject {
	for _, flag := range s.flags {
		if v, known := r.owner[flag]; known {
			s = s.and(subject{node: v})
		}
	}
	return s
}

// file gives a rule and its flags to its node, if they are not another's.
func (r *reader) file(s subject, u rule) bool {
	n := &r.nodes[s.node]
	all := r.owned(s.and(subject{s.node, n.states[skipped].flags}))
	if all.node == several || s.node == depot && len(all.flags) > 0 {
		return false
	}
	for _, flag := range all.flags {
		r.owner[flag], r.part.Atoms[flag] = s.node, true
	}
	// Until the states are settled, the first holds all the flags.
	n.states[skipped].flags, r.rules[s.node] = all.flags, append(r.rules[s.node], u)
	if u.hard {
		r.part.Clauses[u.clause] = true
	}
	return true
}

// enter puts the probe in a state of a node, on the given arc if that is not 0.
func (r *reader) enter(v int32, state int, flags []plcc.Lit, arc plcc.Lit) {
	r.probe.Clear()
	for _, flag := range flags {
		r.probe.Set(flag)
	}
	if state == skipped {
		return
	}
	r.probe.Set(r.nodes[v].atom)
	arcs := [2]plcc.Lit{r.sample[tail][v], r.sample[head][v]}
	if arc != 0 && !slices.Contains(arcs[:], arc) {
		arcs[slices.Index(r.ends[arc][:], v)] = arc
	}
	r.probe.Set(arcs[head])
	if state == through {
		r.probe.Set(arcs[tail])
	}
}

// judge adds what a rule says of the probe's state to an option.
func (r *reader) judge(u *rule, o *option) {
	skeleton := r.theory.Skeleton()
	switch {
	case u.hard:
		o.allowed = o.allowed && r.probe.Holds(skeleton.Hard(), u.clause)
	case !u.soft:
		o.cost += r.probe.Value(u.cost)
	case !r.probe.Holds(skeleton.Soft(), u.clause):
		o.cost += skeleton.Penalty(u.clause)
	}
}

// settleStates finds the cheapest flags that each state of each node is allowed with.
func (r *reader) settleStates() {
	for v := int32(1); int(v) < r.n; v++ {
		n := &r.nodes[v]
		flags := n.states[skipped].flags
		n.states[skipped].flags = nil
		for state := range states {
			for combination := 0; combination < 1<<len(flags) && (state != last || r.open); combination++ {
				o := option{allowed: true}
				for i, flag := range flags {
					if combination>>i&1 == 1 {
						o.flags = append(o.flags, flag)
					}
				}
				for i := 0; i < len(r.rules[v]) && o.allowed; i++ {
					r.enter(v, state, o.flags, r.rules[v][i].arc)
					r.judge(&r.rules[v][i], &o)
				}
				if best := &n.states[state]; o.allowed && (!best.allowed || o.cost < best.cost) {
					*best = o
				}
			}
		}
	}
	r.settleFleet()
}

// settleFleet tries each number of routes.
func (r *reader) settleFleet() {
	var sides [2][]plcc.Lit
	for atom, ends := range r.ends {
		if end := slices.Index(ends[:], depot); end >= 0 {
			sides[end] = append(sides[end], plcc.Lit(atom))
		}
	}
	if r.undirected {
		half := len(sides[tail]) / 2
		sides = [2][]plcc.Lit{sides[tail][:half], sides[tail][half:]}
	}
	r.probe.Clear()
	for routes := 0; ; routes++ {
		o := option{allowed: true}
		for i := range r.rules[depot] {
			r.judge(&r.rules[depot][i], &o)
		}
		r.fleet = append(r.fleet, o)
		if routes >= len(sides[tail]) || !r.open && routes >= len(sides[head]) {
			break
		}
		r.probe.Set(sides[tail][routes])
		if !r.open {
			r.probe.Set(sides[head][routes])
		}
	}
	for len(r.fleet) > 0 && !r.fleet[len(r.fleet)-1].allowed {
		r.fleet = r.fleet[:len(r.fleet)-1]
	}
}
