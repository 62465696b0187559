// Minimal forbidden sets (Bartusch, Möhring and Radermacher, 1988): of tasks that
// cannot all run at once, one ends before another starts. A timetable refutes an
// overload only where it stands, so tasks that are tied together would be tried at
// every time of their range. A clause on their orders holds at all times.

package lcg

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/complete/propagator"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// A start with fewer than wideRange values is left to the timetable, which
	// soon counts through them, and has no orders to decide.
	wideRange = 10_000
	// forbiddenWork bounds the search for the sets of some tied tasks, and their
	// clauses' literals. More helps larger groups, and slows every propagation.
	forbiddenWork = 100_000
	// An inequality of up to longestTie integers ties them, as that of abs(x - y) does.
	// Each costs the square of its length.
	longestTie = 4
)

// ties numbers the integers so that those whose bounds can raise each other share a number.
func (m *Model) ties() []int {
	after := make([][]int32, 2*m.Solver.NumInts())
	for _, d := range m.pending.differences {
		after[d.From] = append(after[d.From], int32(d.To))
		after[d.To.Negated()] = append(after[d.To.Negated()], int32(d.From.Negated()))
	}
	for _, inequality := range m.pending.inequalities {
		for _, a := range inequality.Terms {
			for j := 0; j < len(inequality.Terms) && len(inequality.Terms) <= longestTie; j++ {
				if b := inequality.Terms[j]; b.X != a.X {
					after[a.X] = append(after[a.X], int32(b.X.Negated()))
				}
			}
		}
	}
	ties := make([]int, len(after))
	for members := range hybrid.Components(len(after), func(list []int32, x int) []int32 { return append(list, after[x]...) }) {
		for _, x := range members {
			ties[x] = int(members[0])
		}
	}
	return ties
}

// forbidSets adds the clauses for each group of tied tasks that have a wide range.
func (m *Model) forbidSets(tasks []task, capacity int64, ties []int) {
	tie := func(t task) int {
		if int(t.X) < len(ties) {
			return ties[t.X]
		}
		return int(t.X) // a multiple, which is newer than the ties
	}
	tasks = slices.DeleteFunc(slices.Clone(tasks), func(t task) bool { return m.Solver.Upper(t.X)-m.Solver.Lower(t.X) < wideRange })
	slices.SortStableFunc(tasks, func(a, b task) int { return cmp.Or(tie(a)-tie(b), cmp.Compare(b.Amount, a.Amount)) })
	for len(tasks) > 0 {
		size := 1
		for size < len(tasks) && tie(tasks[size]) == tie(tasks[0]) {
			size++
		}
		m.forbidTied(tasks[:size], capacity)
		tasks = tasks[size:]
	}
}

func (m *Model) forbidTied(tasks []task, capacity int64) {
	orders := map[[2]int]plcc.Lit{}
	for _, set := range forbiddenSets(tasks, capacity) {
		var clause []plcc.Lit
		for _, i := range set {
			clause = append(clause, -tasks[i].Present)
			for _, j := range set {
				if orders[[2]int{i, j}] == 0 {
					orders[[2]int{i, j}] = m.endsBefore(&tasks[i], &tasks[j])
				}
				clause = append(clause, orders[[2]int{i, j}])
			}
		}
		m.Solver.AddClause(clause...)
	}
}

// endsBefore returns a literal that implies that a ends before b starts.
func (m *Model) endsBefore(a, b *task) plcc.Lit {
	gap := a.Offset + a.Length - b.Offset
	switch {
	case a.X == b.X && gap > 0:
		return -m.Solver.True()
	case a.X == b.X:
		return m.Solver.True()
	}
	end := a.start
	end.Const += a.Length
	guard := m.newGate(gate{lesser: end, greater: b.start})
	m.pending.differences = append(m.pending.differences, propagator.Difference{Guard: guard, From: a.X, To: b.X, Gap: gap})
	return guard
}

// forbiddenSets takes tasks with the greatest amount first, so that a set is minimal
// when its last task overloads. It returns none if there are too many.
func forbiddenSets(tasks []task, capacity int64) (sets [][]int) {
	rest := make([]int64, len(tasks)+1) // the amounts from each task on
	for i, t := range slices.Backward(tasks) {
		rest[i] = rest[i+1] + t.Amount
	}
	work := forbiddenWork
	var grow func(set []int, next int, room int64)
	grow = func(set []int, next int, room int64) {
		if room < 0 {
			sets, work = append(sets, slices.Clone(set)), work-len(set)*len(set)
			return
		}
		for i := next; rest[i] > room && work > 0; i++ {
			work--
			grow(append(set, i), i+1, room-tasks[i].Amount)
		}
	}
	if grow(nil, 0, capacity); work <= 0 {
		return nil
	}
	return sets
}
