// Package schedule is local search for tasks on resources. It searches the order
// of the tasks and their modes, and computes their times, so the unit of time
// does not matter to it. docs/routes-and-schedules.md says what it recognises.
package schedule

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/backends/internal/solver/search/metropolis"
	"github.com/psc-lang/psc/backends/internal/solver/search/residual"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

// Work is the [portfolio.Worker].
func Work(ctx context.Context, env *portfolio.Env) error {
	env.Weigh(residual.SetUpWeight)
	r := read(env.Theory, env.Structure.Choices, env.Spend)
	if r == nil {
		return nil
	}
	m := r.build()
	if m == nil {
		return nil
	}
	s := newSearch(ctx, env, m)
	s.Announce(structure.Phrase(len(m.tasked), "task")+" on "+structure.Phrase(len(m.resources), "resource"), s.rest)
	env.Incumbent.RaiseBound(env.Name, m.bound()+s.rest.Floor())
	s.evolve()
	return nil
}

type search struct {
	*decoder
	*residual.Reporter
	rand *engine.Rand
	rest *residual.Rest
	// free are the choices with several modes.
	free  []int32
	heads []int64 // by node: its earliest time
	jobs  [][]int32
	// makespan says that the cost is the time of the sink, or nothing.
	makespan   bool
	justifying bool
	shop       *shop // nil unless tabu search applies
	best       plan

	rule           metropolis.Constrained
	current, trial plan
	marks          []bool
	spare          []int32
}

func newSearch(ctx context.Context, env *portfolio.Env, m *model) *search {
	s := &search{
		decoder: newDecoder(m), rand: &env.Rand, rest: residual.New(env.Theory, m.part), makespan: m.onlyMakespan(),
		rule:  metropolis.NewConstrained(walkRule),
		marks: make([]bool, len(m.nodes)),
	}
	s.Reporter = residual.NewReporter(env, func() plcc.Assignment {
		s.write(&s.best)
		return s.rest.Assignment()
	})
	for i, c := range m.choices {
		if len(c.allowed) > 1 {
			s.free = append(s.free, int32(i))
		}
	}
	s.heads, _ = m.paths()
	s.jobs = s.findJobs(s.heads)
	s.justifying = technique.Justification.On(ctx)
	if s.makespan && technique.CriticalBlocks.On(ctx) {
		s.shop = newShop(s.decoder, s.rand)
	}
	return s
}

// evaluate decodes and scores a plan, and reports whether to go on.
func (s *search) evaluate(p *plan) bool {
	p.score = residual.Score{Violation: s.decode(p), Cost: s.fixedCost}
	for v, time := range p.times {
		p.score.Cost += s.nodes[v].weight * min(time, 2*max(s.nodes[v].latest, -s.nodes[v].latest))
	}
	for c, mode := range p.modes {
		p.score.Cost += s.choices[c].costs[mode]
	}
	if !s.rest.Empty() {
		s.write(p)
		violation, cost := s.rest.Evaluate()
		p.score.Violation, p.score.Cost = p.score.Violation+violation, p.score.Cost+cost
	}
	if s.Record(p.score) {
		s.best.set(p)
	}
	return s.pay()
}

// pay spends the work that has been counted.
func (s *search) pay() bool {
	work := s.work + s.rest.Work() + 100
	s.work = 0
	return s.Spend(work)
}

// write gives a plan's decisions to the rest of the theory.
func (s *search) write(p *plan) {
	s.rest.Clear()
	for v, time := range p.times {
		for _, x := range s.nodes[v].members {
			s.rest.SetVar(x.v, time+x.offset)
		}
	}
	for i, mode := range p.modes {
		c := &s.choices[i]
		for _, x := range c.integers {
			s.rest.SetVar(x.v, x.values[mode])
		}
		for m, lit := range c.lits {
			if m != int(mode) {
				lit = -lit
			}
			s.rest.Set(lit)
		}
	}
	s.work += 10 * int64(len(p.times)+len(p.modes))
}

func (s *search) newPlan() *plan {
	p := &plan{modes: make([]int32, len(s.choices)), times: make([]int64, len(s.nodes))}
	for v := 1; v < len(s.nodes); v++ {
		p.list = append(p.list, int32(v))
	}
	return p
}

// planOf returns a plan with the order and the modes of another worker's solution.
func (s *search) planOf(values *hybrid.Values) *plan {
	p := s.newPlan()
	for v, n := range s.nodes {
		p.times[v] = endless
		if len(n.members) > 0 {
			p.times[v] = values.Vars[n.members[0].v]
		}
	}
	for i, c := range s.choices {
		mode := slices.IndexFunc(c.lits, func(lit plcc.Lit) bool { return lit != 0 && values.Atoms.Holds(lit) })
		if c.lits == nil {
			mode = slices.Index(c.integers[0].values, values.Vars[c.integers[0].v])
		}
		p.modes[i] = int32(max(mode, 0))
	}
	sortBy(p.list, p.times)
	return p
}
