package ground

import (
	"github.com/psc-lang/psc/ground/internal/eval"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

// Places returns the decimal places of a rank's costs, where 0 is the highest
// rank. A theory's costs are integers, so an objective n of that rank stands for
// Decimal(n, places).
func (p *Problem) Places(rank int) int {
	if p.Names == nil || rank < 0 || rank >= len(p.Names.places) {
		return 0
	}
	return p.Names.places[rank]
}

// Schedule is an instance of #disjoint or #cumulative in a solution.
type Schedule struct {
	Rule       plcc.Rule
	Binding    []Binding // the rule's global variables
	Cumulative bool
	Capacity   Value // 1 for #disjoint
	Tasks      []Task
}

// Task is a task that is present. It runs from Start to just before End.
type Task struct {
	Binding            []Binding // its own named variables
	Start, End, Amount Value
}

// Schedules returns the tasks of each #disjoint and #cumulative that can have any.
func (p *Problem) Schedules(a plcc.Assignment) []Schedule {
	if p.Theory == nil || p.result == nil || len(p.result.Schedules) == 0 {
		return nil
	}
	values := hybrid.Of(p.Theory).Evaluate(a)
	schedules := make([]Schedule, len(p.result.Schedules))
	for i, s := range p.result.Schedules {
		schedule := Schedule{Rule: s.Origin, Binding: p.bindings(s.Bindings), Cumulative: s.Cumulative, Capacity: Value{scalar: s.Load.Value(s.Capacity)}}
		for j, task := range s.Tasks {
			if start := values.Affine(task.Start); values.Present(task.If) {
				schedule.Tasks = append(schedule.Tasks, Task{
					Binding: p.bindings(s.Labels[j]), Amount: Value{scalar: s.Load.Value(task.Amount)},
					Start: Value{scalar: s.Time.Value(start)}, End: Value{scalar: s.Time.Value(start + task.Length)},
				})
			}
		}
		schedules[i] = schedule
	}
	return schedules
}

// Misses says by how much an assignment misses each of the traced instances
// that it violates: the least that one of the instance's sums or comparisons is
// out, or a resource's overload. It is 0 for an instance of plain literals.
func (p *Problem) Misses(a plcc.Assignment, instances []Instance) []Value {
	values, misses := hybrid.Of(p.Theory).Evaluate(a), make([]Value, len(instances))
	for i, instance := range instances {
		misses[i].scalar = instance.gaps.Least(values)
	}
	return misses
}

func (p *Problem) bindings(bound []eval.Binding) (bindings []Binding) {
	for _, b := range bound {
		value := Value{scalar: b.Value}
		if b.Value.Kind == KindSymbol {
			value = valueOf(p.result.Values, ir.Value(b.Value.N))
		}
		bindings = append(bindings, Binding{b.Name, value})
	}
	return bindings
}
