// Overload checking and edge finding for disjoint tasks, in the quadratic form of
// Nuijten (1994), with the explanations and the optional tasks of Vilím (2005).

package propagator

import (
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/hybrid"
)

// deadlinesTried is the most deadlines that are tried among tasks that crowd each
// other. Trying all finds more, in quadratic time.
const deadlinesTried = 64

// idleLimit is the most calls that a mere overload check lets
// pass when it has long found nothing. More saves time where another rule
// does all the work, and notices later where it does not.
const idleLimit = 64

// EdgeFinder reasons on the work of sets of tasks. It only adds to another
// statement of their resource: it may miss an overlap of two.
//
// Its times are multiplied by the capacity, so that work is a length. That is
// the energy envelope of Wolf and Schrader (2005).
type EdgeFinder struct {
	solver      *sat.Solver
	port        *sat.Port
	capacity    int64
	moves       bool // it finds edges, not only overloads
	tasks       [2][]Task
	orders      [2][]timed // by earliest start
	crowd       []window
	precedences Precedences // or nil

	idle, skipped int // calls to let pass, and those that have
}

// window is where a task may run.
type window struct {
	from, to, length int64
	work             int64 // of the present tasks from this one on that are due by the deadline
	due              int64 // to, or optional
	task             *Task
	index            int // of the task
}

// optional is later than any deadline.
const optional = math.MaxInt64

// NewEdgeFinder attaches one for tasks that run one at a time, whatever their
// amounts. The precedences may be nil.
func NewEdgeFinder(solver *sat.Solver, tasks []Task, precedences Precedences) {
	tasks = slices.Clone(tasks)
	for i := range tasks {
		tasks[i].Amount = 1
	}
	(&EdgeFinder{solver: solver, capacity: 1, moves: true, precedences: precedences}).attach(tasks)
}

// NewOverloadCheck attaches one for any capacity, unless its work could
// overflow. It moves no task, but finds the optional ones that do not fit.
func NewOverloadCheck(solver *sat.Solver, tasks []Task, capacity int64) {
	extent := int64(1)
	for _, t := range tasks {
		extent = max(extent, -(solver.Lower(t.X) + t.Offset), solver.Upper(t.X)+t.Offset+t.Length, t.Length)
	}
	if extent <= hybrid.MaxMagnitude/capacity/int64(len(tasks)) {
		(&EdgeFinder{solver: solver, capacity: capacity}).attach(tasks)
	}
}

func (e *EdgeFinder) attach(tasks []Task) {
	e.tasks, e.orders = bothWays(tasks), [2][]timed{inOrder(len(tasks)), inOrder(len(tasks))}
	e.port = e.solver.Attach(e, sat.Quadratic)
	watchTasks(e.solver, e.port, tasks)
}

// Notify leaves all to Propagate.
func (e *EdgeFinder) Notify(sat.Tag) bool {
	e.port.Schedule()
	return true
}

// Explain is never called: every reason is stated at once.
func (e *EdgeFinder) Explain(sat.Tag, int64, *sat.Reason) {}

// Propagate works forwards, and then backwards.
func (e *EdgeFinder) Propagate() bool {
	if e.moves {
		return e.sweep(0) && e.sweep(1)
	}
	e.skipped++
	if e.skipped < e.idle && e.solver.Level() > 1 {
		return true
	}
	e.skipped, e.idle = 0, min(e.idle+1, idleLimit)
	if !e.sweep(0) {
		e.idle = 0
		return false
	}
	return true
}

// sweep splits the tasks into crowds: where all so far can be done before the
// next may start, the two parts say nothing of each other.
func (e *EdgeFinder) sweep(side int) bool {
	s, tasks, order := e.solver, e.tasks[side], e.orders[side]
	for i := range order {
		task := &tasks[order[i].task]
		order[i].time = (s.Lower(task.X) + task.Offset) * e.capacity
	}
	resort(order)
	e.port.Spend(len(order))
	e.crowd = e.crowd[:0]
	var end int64
	for _, next := range order {
		task := &tasks[next.task]
		if s.IsFalse(task.Present) {
			continue
		}
		if len(e.crowd) == 0 || next.time >= end {
			if !e.waitForPredecessors(side) || !e.tryDeadlines(end) {
				return false
			}
			e.crowd, end = e.crowd[:0], next.time
		}
		to, length := (s.Upper(task.X)+task.Offset+task.Length)*e.capacity, task.Length*task.Amount
		due := to
		if !s.IsTrue(task.Present) {
			due = optional
		}
		e.crowd = append(e.crowd, window{from: next.time, to: to, length: length, index: next.task, task: task, due: due})
		end += length
	}
	return e.waitForPredecessors(side) && e.tryDeadlines(end)
}

// tryDeadlines takes a crowd that could all be done by end. It goes down from there,
// past the deadlines that even the tasks of a later one would meet.
func (e *EdgeFinder) tryDeadlines(end int64) (consistent bool) {
	crowd := e.crowd
	for tries := 0; tries < deadlinesTried && len(crowd) > 2; tries++ {
		deadline := int64(math.MinInt64)
		for i := range crowd {
			if w := &crowd[i]; w.due < end {
				deadline = max(deadline, w.due)
			}
		}
		for len(crowd) > 0 && crowd[len(crowd)-1].from >= deadline {
			crowd = crowd[:len(crowd)-1]
		}
		if len(crowd) < 3 {
			break
		}
		end, consistent = e.try(crowd, deadline)
		if !consistent {
			return false
		}
	}
	return true
}

// try takes the tasks that are due by a deadline. If they cannot be done by then,
// that is an overload. If they cannot with one more, that one comes after them.
// It returns a time from which on no other deadline gives anything.
func (e *EdgeFinder) try(crowd []window, deadline int64) (end int64, consistent bool) {
	e.port.Spend(1 + len(crowd)/2)
	work, finish, critical := int64(0), crowd[0].from, -1
	for i := len(crowd) - 1; i >= 0; i-- {
		w := &crowd[i]
		if w.due <= deadline {
			work += w.length
			if w.from+work > finish {
				finish, critical = w.from+work, i
			}
		}
		w.work = work
	}
	if finish > deadline {
		e.explain(e.port.Because(), critical, critical, deadline, finish-1)
		return 0, e.port.Fail()
	}
	// The due tasks from first on end no sooner than reach; so do any that start with them.
	reach, first, end := crowd[0].from, 0, finish
	for i := 0; i < len(crowd) && crowd[i].from < finish; i++ {
		w := &crowd[i]
		if w.from+w.work > reach {
			reach, first = w.from+w.work, i
		}
		if w.due <= deadline || w.due == optional && reach+w.length <= w.to {
			continue
		}
		end = max(end, reach+w.length)
		if reach+w.length > deadline && !e.putLast(w, first, critical, deadline) {
			return 0, false
		}
	}
	return min(end, deadline), true
}

// putLast takes a task that cannot end by the deadline, beside the due tasks from
// first on. It must wait for those from critical on or, if it is due too, be absent.
func (e *EdgeFinder) putLast(w *window, first, critical int, deadline int64) bool {
	s, task, start := e.solver, w.task, &e.crowd[first]
	critical = max(critical, first)
	finish, latestEnd := e.crowd[critical].from+e.crowd[critical].work, start.from+start.work+w.length-1
	switch {
	case w.due != optional && e.moves && start.work > 0 && finish > s.Lower(task.X)+task.Offset:
		why := e.port.Because()
		why.Holds(task.Present)
		why.AtLeast(task.X, start.from-task.Offset)
		e.explain(why, first, critical, deadline, latestEnd)
		return e.port.Raise(task.X, finish-task.Offset, sat.Stated)
	case w.due == optional && w.to <= latestEnd && !s.IsFalse(task.Present):
		why := e.port.Because()
		e.within(why, task, start.from, latestEnd)
		e.explain(why, first, first, deadline, latestEnd)
		return e.port.Imply(-task.Present, sat.Stated)
	}
	return true
}

// explain says that the due tasks from first on end by latestEnd, and start no
// sooner than the first does, or than the critical one if they follow it.
func (e *EdgeFinder) explain(why *sat.Reason, first, critical int, deadline, latestEnd int64) {
	e.port.Spend(len(e.crowd) - first)
	from := e.crowd[first].from
	for i := first; i < len(e.crowd); i++ {
		w := &e.crowd[i]
		if i == critical {
			from = w.from
		}
		if w.due <= deadline {
			why.Holds(w.task.Present)
			e.within(why, w.task, from, latestEnd)
		}
	}
}

// within adds the premise that a task runs between two times.
func (e *EdgeFinder) within(why *sat.Reason, task *Task, from, to int64) {
	task.startsWithin(why, from/e.capacity, hybrid.FloorDiv(to, e.capacity)-task.Length)
}
