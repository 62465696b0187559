// Resources. Two tasks that cannot run at once get a literal for their order, and
// the search branches on those (Grimes and Hebrard, 2015).

package lcg

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/disjoint"
	"github.com/psc-lang/psc/backends/internal/solver/propagator"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

// maxPairs limits the pairs of tasks that get literals. They learn better than a
// timetable, which takes over from there, but their number is quadratic.
const maxPairs = 200_000

// Order says that After is at least Before plus Gap.
type Order struct {
	Before, After hybrid.Affine
	Gap           int64
}

// task is one of the theory in the terms of the solver.
type task struct {
	propagator.Task
	start hybrid.Affine
}

func (m *Model) resources(ctx context.Context) {
	pairs := 0
	if technique.OrderLiterals.On(ctx) {
		pairs = maxPairs
	}
	var ordered, timetabled []task
	for _, r := range m.Theory.Resources() {
		if !m.needs.trusted(r.Atom) || ctx.Err() != nil {
			continue
		}
		tasks := m.tasks(r.Atom, r.Tasks, r.Capacity)
		if len(tasks) < 2 {
			continue
		}
		count, exclusive := len(tasks)*(len(tasks)-1)/2, oneAtATime(tasks, r.Capacity)
		if exclusive && count <= pairs {
			pairs -= count
			m.orderPairs(tasks)
			ordered = append(ordered, tasks...)
		} else {
			propagator.NewTimetable(m.Solver, bare(tasks), r.Capacity, technique.Timetabling.On(ctx))
			timetabled = append(timetabled, tasks...)
		}
		if exclusive {
			m.findEdges(ctx, tasks)
		}
	}
	if m.needs.allHard && technique.DisjointCliques.On(ctx) {
		for _, clique := range disjoint.Find(m.Theory) {
			if !slices.ContainsFunc(clique.Tasks, func(t hybrid.Task) bool { return !m.knows(t) }) {
				tasks := m.tasks(m.Solver.True(), clique.Tasks, 1)
				m.findEdges(ctx, tasks)
				ordered = append(ordered, tasks...)
			}
		}
	}
	if len(ordered)+len(timetabled) > 0 {
		m.Solver.StayStable()
	}
	if len(timetabled) == 0 && technique.OrderLearning.On(ctx) {
		for _, t := range ordered {
			m.Solver.Resolve(t.X)
		}
	}
}

// knows reports whether the solver has a task's start and condition.
func (m *Model) knows(t hybrid.Task) bool {
	return m.ints[t.Start.Var] != absent && (t.If == 0 || m.Shares(t.If) && (m.Theory.Role(t.If) == hybrid.Decided || m.needs.either(t.If)))
}

// tasks converts those that may be present, and makes those absent that never fit.
func (m *Model) tasks(demanded plcc.Lit, all []hybrid.Task, capacity int64) (tasks []task) {
	for _, t := range all {
		present := m.conjunction([]plcc.Lit{demanded, m.condition(t.If)})
		if t.Amount > capacity {
			m.Solver.AddClause(-present)
		} else if !m.Solver.IsFalse(present) {
			x, offset := m.view(t.Start)
			m.grain = hybrid.GCD(m.grain, t.Length)
			tasks = append(tasks, task{propagator.Task{Present: present, X: x, Offset: offset, Length: t.Length, Amount: t.Amount}, t.Start})
		}
	}
	return tasks
}

func oneAtATime(tasks []task, capacity int64) bool {
	amounts := make([]int64, len(tasks))
	for i, t := range tasks {
		amounts[i] = t.Amount
	}
	slices.Sort(amounts)
	return amounts[0]+amounts[1] > capacity
}

func bare(tasks []task) []propagator.Task {
	converted := make([]propagator.Task, len(tasks))
	for i, t := range tasks {
		converted[i] = t.Task
	}
	return converted
}

func (m *Model) findEdges(ctx context.Context, tasks []task) {
	if len(tasks) > 2 && technique.EdgeFinding.On(ctx) {
		propagator.NewEdgeFinder(m.Solver, bare(tasks))
	}
}

func (m *Model) orderPairs(tasks []task) {
	for i := range tasks {
		for j := range i {
			m.orderPair(&tasks[j], &tasks[i])
		}
	}
}

// orderPair needs one literal if both tasks are sure to be present. Otherwise
// each order has its own, which is false if a task is absent.
func (m *Model) orderPair(a, b *task) {
	s := m.Solver
	var both []plcc.Lit
	if !s.IsTrue(a.Present) || !s.IsTrue(b.Present) {
		both = []plcc.Lit{a.Present, b.Present}
	}
	first := m.newGate(gate{all: both, lesser: a.start, greater: b.start})
	second := -first
	if both != nil {
		second = m.newGate(gate{all: both, lesser: b.start, greater: a.start})
		s.AddClause(first, second, -a.Present, -b.Present)
		s.AddClause(-first, -second)
		for _, present := range both {
			s.AddClause(-first, present)
			s.AddClause(-second, present)
		}
	}
	m.precede(first, a, b, both)
	m.precede(second, b, a, both)
}

// orderLiteral implies an order, and is implied by it if its conditions hold.
type orderLiteral struct {
	lit        plcc.Lit
	conditions []plcc.Lit
}

func (m *Model) precede(guard plcc.Lit, a, b *task, conditions []plcc.Lit) {
	m.pending.differences = append(m.pending.differences, propagator.Difference{Guard: guard, From: a.X, To: b.X, Gap: a.Offset + a.Length - b.Offset})
	m.pairs = append(m.pairs, pair{Order{a.start, b.start, a.Length}, orderLiteral{guard, conditions}})
}

type pair struct {
	Order
	orderLiteral
}
