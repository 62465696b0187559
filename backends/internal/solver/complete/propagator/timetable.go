// Timetabling for a cumulative resource, with pointwise explanations (Schutt,
// Feydy, Stuckey and Wallace, 2011).

package propagator

import (
	"cmp"
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
)

// pointwiseSteps is how many of its own lengths a task is pushed one at a time.
// Such steps have the most general explanations, but would count through a range.
const pointwiseSteps = 4

// Timetable keeps tasks out of the times that the compulsory parts of others
// have filled. A compulsory part is from a task's latest start to its earliest end.
type Timetable struct {
	solver   *sat.Solver
	port     *sat.Port
	tasks    [2][]Task // the greatest amount first
	capacity int64

	starts, ends []timed   // room for those of the compulsory parts
	parts        []stretch // by task
	peaks        []stretch // of the profile, where the load leaves no room for some task
	highest      int64     // of the peaks
	pushes       []push    // by tag
}

type stretch struct{ from, to, load int64 }

// push is the move of a task past a peak that began at from.
type push struct {
	task  *Task
	side  int
	from  int64
	level int
}

// NewTimetable attaches a resource that each task fits alone. Unless it is eager,
// it only checks total assignments.
func NewTimetable(solver *sat.Solver, tasks []Task, capacity int64, eager bool) {
	tasks = slices.Clone(tasks)
	slices.SortStableFunc(tasks, func(a, b Task) int { return cmp.Compare(b.Amount, a.Amount) })
	t := &Timetable{
		solver: solver, tasks: bothWays(tasks), capacity: capacity,
		starts: make([]timed, len(tasks)), ends: make([]timed, len(tasks)), parts: make([]stretch, len(tasks)),
	}
	t.port = solver.Attach(t, sat.Linear)
	for _, task := range tasks {
		solver.Freeze(task.Present)
	}
	if eager {
		watchTasks(solver, t.port, tasks)
	}
}

// Notify leaves all to Propagate.
func (t *Timetable) Notify(sat.Tag) bool {
	t.port.Schedule()
	return true
}

// Check looks for an overload.
func (t *Timetable) Check() bool { return t.buildProfile() }

// Propagate pushes the tasks forwards, and then backwards.
func (t *Timetable) Propagate() bool {
	if t.solver.Level() == 0 {
		t.pushes = t.pushes[:0]
	}
	if !t.buildProfile() {
		return false
	}
	if len(t.peaks) == 0 {
		return true
	}
	if !t.sweep(0) {
		return false
	}
	slices.Reverse(t.peaks)
	for _, list := range [...][]stretch{t.peaks, t.parts} {
		for i, s := range list {
			list[i].from, list[i].to = -s.to, -s.from
		}
	}
	return t.sweep(1)
}

// buildProfile finds the peaks, and reports false if one is above the capacity.
func (t *Timetable) buildProfile() bool {
	s, tasks := t.solver, t.tasks[0]
	t.port.Spend(2 * len(tasks))
	for i := range tasks {
		task := &tasks[i]
		part := stretch{s.Upper(task.X) + task.Offset, s.Lower(task.X) + task.Offset + task.Length, 0}
		if part.from < part.to && s.IsTrue(task.Present) {
			part.load = task.Amount
		}
		t.parts[i] = part
	}
	starts, ends := t.starts[:0], t.ends[:0]
	for i, part := range t.parts {
		if part.load > 0 {
			starts, ends = append(starts, timed{part.from, i}), append(ends, timed{part.to, i})
		}
	}
	resort(starts)
	resort(ends)
	t.peaks, t.highest = t.peaks[:0], 0
	load, now, room := int64(0), int64(math.MinInt64), t.capacity-tasks[0].Amount
	for len(ends) > 0 {
		list, sign := &ends, int64(-1)
		if len(starts) > 0 && starts[0].time < ends[0].time {
			list, sign = &starts, 1
		}
		next := (*list)[0]
		if next.time > now && load > room {
			if load > t.capacity {
				t.explainLoad(t.port.Because(), 0, nil, next.time-1, next.time-1)
				return t.port.Fail()
			}
			t.peaks, t.highest = append(t.peaks, stretch{now, next.time, load}), max(t.highest, load)
		}
		*list, now, load = (*list)[1:], next.time, load+sign*t.parts[next.task].load
	}
	return true
}

func (t *Timetable) sweep(side int) bool {
	s, visits := t.solver, 0
	for i := range t.tasks[side] {
		task, own := &t.tasks[side][i], t.parts[i]
		if task.Amount+t.highest <= t.capacity {
			break
		}
		present := s.IsTrue(task.Present)
		if present && own.to-own.from == task.Length || s.IsFalse(task.Present) {
			continue
		}
		start := own.to - task.Length
		for _, peak := range t.peaks[t.firstPeakAfter(start):] {
			visits++
			if peak.from >= start+task.Length {
				break
			}
			if peak.load+task.Amount <= t.capacity || own.load > 0 && own.from <= peak.from && peak.to <= own.to {
				continue
			}
			if !present {
				t.exclude(side, task, own, peak)
				break
			}
			if !t.pushPast(side, task, start, peak) {
				return false
			}
			start = peak.to
		}
	}
	t.port.Spend(len(t.parts)/2 + visits/2)
	return true
}

func (t *Timetable) firstPeakAfter(time int64) int {
	lo, hi := 0, len(t.peaks)
	for lo < hi {
		if mid := (lo + hi) / 2; t.peaks[mid].to > time {
			hi = mid
		} else {
			lo = mid + 1
		}
	}
	return lo
}

func (t *Timetable) pushPast(side int, task *Task, start int64, peak stretch) bool {
	t.pushes = append(t.pushes, push{task, side, peak.from, t.solver.Level()})
	step := task.Length
	if (peak.to-start)/pointwiseSteps > step {
		step = peak.to - start
	}
	for start < peak.to {
		start = min(start+step, peak.to)
		if !t.port.Raise(task.X, start-task.Offset, sat.Tag(len(t.pushes)-1)) {
			return false
		}
	}
	return true
}

// exclude makes an optional task absent if it could not start after a peak that it meets.
func (t *Timetable) exclude(side int, task *Task, own, peak stretch) {
	if own.from >= peak.to || t.solver.IsTrue(task.Present) {
		return
	}
	last := max(own.from, peak.from)
	first := min(last, own.to-1)
	why := t.port.Because()
	task.startsWithin(why, first+1-task.Length, last)
	t.explainLoad(why, side, task, first, last)
	t.port.Imply(-task.Present, sat.Stated)
}

// Backtrack forgets the pushes that were undone.
func (t *Timetable) Backtrack(level int) {
	for len(t.pushes) > 0 && t.pushes[len(t.pushes)-1].level > level {
		t.pushes = t.pushes[:len(t.pushes)-1]
	}
}

// Explain names the shortest part of the peak that the task would meet if it
// started before need. For a short push that is one point in time.
func (t *Timetable) Explain(tag sat.Tag, need int64, why *sat.Reason) {
	p := t.pushes[tag]
	last := max(need+p.task.Offset-1, p.from)
	first := min(last, why.Lower(p.task.X)+p.task.Offset+p.task.Length-1)
	why.Holds(p.task.Present)
	why.AtLeast(p.task.X, first+1-p.task.Length-p.task.Offset)
	t.explainLoad(why, p.side, p.task, first, last)
}

// explainLoad names tasks that run from first to last, and leave no room for
// another; or, if that is nil, exceed the capacity.
func (t *Timetable) explainLoad(why *sat.Reason, side int, other *Task, first, last int64) {
	room := t.capacity
	if other != nil {
		room -= other.Amount
	}
	t.port.Spend(len(t.parts) / 2)
	for i := 0; room >= 0; i++ {
		task := &t.tasks[side][i]
		if task != other && why.Upper(task.X)+task.Offset <= first && why.Lower(task.X)+task.Offset+task.Length > last && why.Held(task.Present) {
			why.Holds(task.Present)
			task.startsWithin(why, last+1-task.Length, first)
			room -= task.Amount
		}
	}
}
