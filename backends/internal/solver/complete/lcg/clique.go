// Tasks that clauses on pairs make disjoint, as package disjoint recognises them.

package lcg

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/backends/internal/solver/complete/propagator"
	"github.com/psc-lang/psc/backends/internal/solver/detect/disjoint"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

// fewPigeons is the most integers of which clauses on their values see soon enough
// that they cannot all differ. A check for more costs time in every propagation.
const fewPigeons = 5

// cliques adds edge finding where clauses on pairs make tasks disjoint, and returns
// those whose order the search decides.
func (m *Model) cliques(ctx context.Context) (all []task) {
	var arcs map[[2]sat.Int]propagator.Difference
	for _, clique := range disjoint.Find(m.Theory) {
		if len(clique.Tasks) < 3 || slices.ContainsFunc(clique.Tasks, func(t hybrid.Task) bool { return !m.knows(t) }) {
			continue
		}
		tasks := m.tasks(m.Solver.True(), clique.Tasks, 1)
		if !slices.ContainsFunc(tasks, func(t task) bool { return m.values[t.start.Var] == nil }) {
			if len(tasks) > fewPigeons && technique.Overload.On(ctx) {
				propagator.NewOverloadCheck(m.Solver, bare(tasks), 1)
			}
			continue
		}
		if arcs == nil {
			arcs = map[[2]sat.Int]propagator.Difference{}
			for _, d := range m.pending.differences {
				arcs[[2]sat.Int{d.From, d.To}], arcs[[2]sat.Int{d.To.Negated(), d.From.Negated()}] = d, d
			}
		}
		m.findEdges(ctx, tasks, m.ordersAmong(tasks, arcs))
		all = append(all, tasks...)
	}
	return all
}

// ordersAmong finds the literals for the order of each two tasks among the guards of arcs.
func (m *Model) ordersAmong(tasks []task, arcs map[[2]sat.Int]propagator.Difference) propagator.Precedences {
	before := make(propagator.Precedences, len(tasks))
	for i, a := range tasks {
		before[i] = slices.Repeat([]plcc.Lit{-m.Solver.True()}, len(tasks))
		for j, b := range tasks {
			if d, known := arcs[[2]sat.Int{a.X, b.X}]; known && d.Gap >= a.Offset+a.Length-b.Offset {
				before[i][j] = d.Guard
			}
		}
	}
	for i, a := range tasks {
		for j, b := range tasks {
			if l := before[i][j]; l == -before[j][i] { // so the order implies the literal too
				m.pairs = append(m.pairs, pair{Order{a.start, b.start, a.Length}, orderLiteral{lit: l}})
			}
		}
	}
	return before
}

// knows reports whether the solver has a task's start and condition.
func (m *Model) knows(t hybrid.Task) bool {
	return m.ints[t.Start.Var] != absent && (t.If == 0 || m.Shares(t.If) && (m.Theory.Role(t.If) == hybrid.Decided || m.needs.either(t.If)))
}
