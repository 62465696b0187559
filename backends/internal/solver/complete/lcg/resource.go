// Resources. Two tasks that cannot run at once get a literal for their order, and
// the search branches on those (Grimes and Hebrard, 2015).

package lcg

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/complete/propagator"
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
	var ordered []task
	timetabled := false
	var ties []int
	if len(m.Theory.Resources()) > 0 && technique.ForbiddenSets.On(ctx) {
		ties = m.ties() // before the resources add their own orders
	}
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
			pairs, ordered = pairs-count, append(ordered, tasks...)
			m.findEdges(ctx, tasks, m.orderPairs(tasks))
			continue
		}
		timetabled = true
		propagator.NewTimetable(m.Solver, bare(tasks), r.Capacity, technique.Timetabling.On(ctx))
		if ties != nil {
			m.forbidSets(tasks, r.Capacity, ties)
		}
		if exclusive {
			m.findEdges(ctx, tasks, nil)
		} else if technique.Overload.On(ctx) {
			propagator.NewOverloadCheck(m.Solver, bare(tasks), r.Capacity)
		}
	}
	if m.needs.allHard && technique.DisjointCliques.On(ctx) {
		ordered = append(ordered, m.cliques(ctx)...)
	}
	if timetabled || len(ordered) > 0 {
		m.Solver.StayStable()
	}
	if !timetabled && technique.OrderLearning.On(ctx) {
		for _, t := range ordered {
			m.Solver.Resolve(t.X)
		}
	}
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

func (m *Model) findEdges(ctx context.Context, tasks []task, before propagator.Precedences) {
	if !technique.EnergyPrecedence.On(ctx) {
		before = nil
	}
	if len(tasks) > 2 && technique.EdgeFinding.On(ctx) {
		propagator.NewEdgeFinder(m.Solver, bare(tasks), before)
	}
}

func (m *Model) orderPairs(tasks []task) (before propagator.Precedences) {
	for i := range tasks {
		before = append(before, make([]plcc.Lit, len(tasks)))
		for j := range i {
			before[j][i], before[i][j] = m.orderPair(&tasks[j], &tasks[i])
		}
	}
	return before
}

// orderPair needs one literal if both tasks are sure to be present. Otherwise
// each order has its own, which is false if a task is absent.
func (m *Model) orderPair(a, b *task) (first, second plcc.Lit) {
	s := m.Solver
	var both []plcc.Lit
	if !s.IsTrue(a.Present) || !s.IsTrue(b.Present) {
		both = []plcc.Lit{a.Present, b.Present}
	}
	first = m.newGate(gate{all: both, lesser: a.start, greater: b.start})
	second = -first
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
	return first, second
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
