package propagator

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/plcc"
)

// Task runs from X+Offset to just before X+Offset+Length, if Present is true.
// Length and Amount are positive.
type Task struct {
	Present                plcc.Lit
	X                      sat.Int
	Offset, Length, Amount int64
}

// bothWays returns the tasks, and their mirror images in reversed time. A rule
// for earliest starts, applied to those, is the rule for latest ends.
func bothWays(tasks []Task) [2][]Task {
	mirrored := slices.Clone(tasks)
	for i, t := range tasks {
		mirrored[i].X, mirrored[i].Offset = t.X.Negated(), -t.Offset-t.Length
	}
	return [2][]Task{tasks, mirrored}
}

// watchTasks asks for every change of the tasks, with tag 0, and for a first call.
func watchTasks(solver *sat.Solver, port *sat.Port, tasks []Task) {
	for _, t := range tasks {
		port.WatchLower(t.X, 0)
		port.WatchLower(t.X.Negated(), 0)
		if !solver.IsTrue(t.Present) {
			port.Watch(t.Present, 0)
		}
	}
	port.Schedule()
}

// startsWithin adds the premise that a task starts between two times.
func (t *Task) startsWithin(why *sat.Reason, earliest, latest int64) {
	why.AtLeast(t.X, earliest-t.Offset)
	why.AtMost(t.X, latest-t.Offset)
}

// timed is a task at one of its times.
type timed struct {
	time int64
	task int
}

func inOrder(tasks int) []timed {
	order := make([]timed, tasks)
	for i := range order {
		order[i].task = i
	}
	return order
}

// resort sorts by insertion, since little changes between calls; unless much did.
func resort(order []timed) {
	const movesEach = 16 // about what a full sort costs
	moves := movesEach * len(order)
	for i := 1; i < len(order); i++ {
		next, place := order[i], i
		for ; place > 0 && order[place-1].time > next.time; place-- {
			order[place] = order[place-1]
		}
		order[place] = next
		moves -= i - place
		if moves < 0 {
			slices.SortStableFunc(order, func(a, b timed) int { return cmp.Compare(a.time, b.time) })
			return
		}
	}
}
