package lns

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/complete/cdcl"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// mostTables is how many of the largest predicates each get a scope of their own.
const mostTables = 2

// decision is an atom that the solver decides, or an integer, which goes by its first bit.
type decision struct {
	lit    plcc.Lit
	v      hybrid.Var
	axes   []plcc.Axis
	coords []int32
}

// scope is the decisions that a neighbourhood may keep; all others are always
// free. It takes trial to tell a model's real decisions from its helper atoms,
// which a better solution has to change, so there are several scopes.
type scope struct {
	decisions []decision
	// units are those that are kept or freed at the current solution. Where few
	// atoms are true, only those are units, and any other may become true.
	units []*decision
	stale bool
}

// space makes the neighbourhoods of the current solution.
type space struct {
	theory    *hybrid.Theory
	incumbent *portfolio.Incumbent
	random    *engine.Rand
	scopes    []*scope
	current   *hybrid.Values

	startOf map[plcc.Lit]hybrid.Affine // by the decisions of a task: its start, and whether it is present
	graph   *graph                     // nil until needed

	free             []bool // by atom; all false between neighbourhoods
	ranked           []ranked
	query            cdcl.Query
	work, evaluation int64
}

type ranked struct {
	*decision
	score float64
}

func newSpace(env *portfolio.Env) *space {
	t := env.Theory
	s := &space{theory: t, incumbent: env.Incumbent, random: &env.Rand, free: make([]bool, t.NumAtoms()+1), startOf: map[plcc.Lit]hybrid.Affine{}}
	s.evaluation = 6 * int64(t.NumAtoms()+t.Skeleton().Soft().Size()+t.Skeleton().Hard().Size())
	all := s.decisions()
	s.addScopes(all, env)
	for _, r := range t.Resources() {
		for _, task := range r.Tasks {
			s.startOf[task.If.Atom()], s.startOf[t.Quantity(task.Start.Var).Bits] = task.Start, task.Start
		}
	}
	delete(s.startOf, 0)
	return s
}

// decisions returns one for each atom, with a lit of 0 for those that are none.
func (s *space) decisions() []decision {
	all := make([]decision, s.theory.NumAtoms()+1)
	for atom := plcc.Lit(1); int(atom) < len(all); atom++ {
		if s.theory.Role(atom) == hybrid.Decided {
			all[atom].lit = atom
		}
	}
	for v := hybrid.Var(1); int(v) <= s.theory.NumVars(); v++ {
		if q := s.theory.Quantity(v); q.Op == hybrid.Integer {
			all[q.Bits] = decision{lit: q.Bits, v: v}
		}
	}
	return all
}

func (s *space) addScopes(all []decision, env *portfolio.Env) {
	var tables []*scope
	for _, shape := range plcc.Shapes(s.theory.Skeleton()) {
		table, coords := &scope{}, []int32(nil)
		for row := range shape.Rows {
			lit := shape.Lit(row)
			d := &all[lit.Atom()]
			if d.lit == 0 || d.axes != nil {
				continue
			}
			if len(shape.Axes) == 0 && d.v != 0 {
				d.lit = 0 // a lone integer, such as a makespan, is never kept
				continue
			}
			coords = shape.Coords(coords, row)
			d.lit, d.axes, d.coords = lit, shape.Axes, coords[len(coords)-len(shape.Axes):]
			table.decisions = append(table.decisions, *d)
		}
		if len(table.decisions) > 1 {
			tables = append(tables, table)
		}
	}
	slices.SortStableFunc(tables, func(a, b *scope) int { return len(b.decisions) - len(a.decisions) })
	chosen := &scope{}
	for _, choice := range env.Structure.Choices {
		for _, lit := range choice.Lits {
			if d := all[lit.Atom()]; d.lit != 0 {
				d.lit = lit
				chosen.decisions = append(chosen.decisions, d)
			}
		}
	}
	whole := &scope{decisions: slices.DeleteFunc(all, func(d decision) bool { return d.lit == 0 })}
	for _, candidate := range slices.Concat([]*scope{whole}, tables[:min(len(tables), mostTables)], []*scope{chosen}) {
		alike := func(other *scope) bool { return len(other.decisions) == len(candidate.decisions) }
		if len(candidate.decisions) > 1 && !slices.ContainsFunc(s.scopes, alike) {
			s.scopes = append(s.scopes, candidate)
		}
	}
}

func (s *space) moveTo(solution *hybrid.Values) {
	s.current = solution
	for _, scope := range s.scopes {
		scope.stale = true
	}
}

// collectWork returns the work since the last call.
func (s *space) collectWork() (work int64) {
	work, s.work = s.work, 0
	return work
}

// refresh finds a scope's units.
func (s *space) refresh(c *scope) {
	c.units, c.stale = c.units[:0], false
	for i := range c.decisions {
		if d := &c.decisions[i]; d.v != 0 || s.current.Atoms.Holds(d.lit) {
			c.units = append(c.units, d)
		}
	}
	if dense := 5*len(c.units) > 2*len(c.decisions); dense {
		c.units = c.units[:0]
		for i := range c.decisions {
			c.units = append(c.units, &c.decisions[i])
		}
	}
	s.work += 3 * int64(len(c.decisions))
}

// holding returns the literal of an atom's decision that is true.
func (s *space) holding(d *decision) plcc.Lit {
	if s.current.Atoms.Holds(d.lit) {
		return d.lit
	}
	return -d.lit
}

// neighbourhood frees the first units in an order. It returns the assumptions
// that keep the others, and the literals that now hold among the freed.
func (s *space) neighbourhood(c *scope, by order, size int) (_ cdcl.Query, changeable []plcc.Lit) {
	if c.stale {
		s.refresh(c)
	}
	score := by(c, size)
	s.ranked = s.ranked[:0]
	for _, d := range c.units {
		s.ranked = append(s.ranked, ranked{d, score(d)})
	}
	slices.SortFunc(s.ranked, func(a, b ranked) int { return cmp.Or(cmp.Compare(a.score, b.score), cmp.Compare(a.lit, b.lit)) })
	s.work += 200 * int64(len(s.ranked))
	size = min(size, len(s.ranked))
	for _, d := range s.ranked[:size] {
		if s.free[d.lit.Atom()] = true; d.v == 0 {
			changeable = append(changeable, s.holding(d.decision))
		}
	}
	q := &s.query
	*q = cdcl.Query{Lits: q.Lits[:0], Ranges: q.Ranges[:0], Orders: q.Orders[:0]}
	for _, d := range s.ranked[size:] {
		if _, starts := s.startOf[d.lit]; d.v == 0 {
			q.Lits = append(q.Lits, s.holding(d.decision))
		} else if !starts {
			q.Ranges = append(q.Ranges, cdcl.Range{Var: d.v, Lo: s.current.Vars[d.v], Hi: s.current.Vars[d.v]})
		}
	}
	for i := range s.theory.Resources() {
		s.keepOrder(&s.theory.Resources()[i])
	}
	clear(s.free)
	return *q, changeable
}
