package lns

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/complete/cdcl"
	"github.com/psc-lang/psc/internal/hybrid"
)

// mostPaired is the most tasks of a disjoint resource whose orders are all spelt
// out. That spares the solver deriving them, but grows with the square.
const mostPaired = 100

// keepOrder keeps the order of the tasks that are not free, and not their times.
// It makes a partial-order schedule by chaining (Policella, Cesta, Oddi and
// Smith, 2007): each task follows those whose share of the resource it takes over.
func (s *space) keepOrder(r *hybrid.Resource) {
	if !s.current.Atoms[r.Atom] {
		return
	}
	tasks := slices.DeleteFunc(slices.Clone(r.Tasks), func(task hybrid.Task) bool {
		return !s.current.Present(task.If) || s.free[task.If.Atom()] || s.free[s.theory.Quantity(task.Start.Var).Bits]
	})
	start := func(task hybrid.Task) int64 { return s.current.Affine(task.Start) }
	slices.SortStableFunc(tasks, func(a, b hybrid.Task) int { return cmp.Compare(start(a), start(b)) })
	s.work += 300 * int64(len(r.Tasks))
	if r.Disjoint() && len(tasks) <= mostPaired {
		for i, task := range tasks {
			for _, earlier := range tasks[:i] {
				s.query.Orders = append(s.query.Orders, cdcl.Order{Before: earlier.Start, After: task.Start, Gap: earlier.Length})
			}
		}
		return
	}
	unused := r.Capacity
	var holders []hybrid.Task // with the amounts that they have not handed on, by their ends
	for _, task := range tasks {
		need := task.Amount - min(task.Amount, unused)
		unused -= task.Amount - need
		for need > 0 {
			giver := &holders[0]
			s.query.Orders = append(s.query.Orders, cdcl.Order{Before: giver.Start, After: task.Start, Gap: giver.Length})
			given := min(need, giver.Amount)
			if need, giver.Amount = need-given, giver.Amount-given; giver.Amount == 0 {
				holders = holders[1:]
			}
		}
		at, _ := slices.BinarySearchFunc(holders, start(task)+task.Length, func(h hybrid.Task, end int64) int { return cmp.Compare(start(h)+h.Length, end) })
		holders = slices.Insert(holders, at, task)
	}
}
