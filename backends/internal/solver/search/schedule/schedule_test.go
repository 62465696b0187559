package schedule

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/backends/internal/workertest"
)

func TestPhrasings(t *testing.T) { workertest.CheckPhrasings(t, Work, "testdata/schedules.txt") }

func TestAnyTheory(t *testing.T) { workertest.CheckAnyTheory(t, Work) }

type option struct{ resource, length, demand int }

// project has tasks that each take one of their options, after some earlier tasks.
type project struct {
	options    [][]option
	before     [][]int
	releases   []int
	capacities []int
}

func randomProject(r *rand.Rand, tasks, mostOptions, capacity int) project {
	p := project{capacities: []int{capacity, 1, capacity}}
	for task := range tasks {
		var options []option
		for _, resource := range r.Perm(len(p.capacities))[:1+r.IntN(mostOptions)] {
			options = append(options, option{resource, 1 + r.IntN(6), 1 + r.IntN(p.capacities[resource])})
		}
		before := r.Perm(task)[:min(task, r.IntN(5)/2)]
		p.options, p.before, p.releases = append(p.options, options), append(p.before, before), append(p.releases, r.IntN(3))
	}
	return p
}

func (p project) model(unit int) string {
	text := `task(A) :- release(A, _). place(R) :- supply(R, _). may(A, R) :- option(A, R, _, _).
		data before(earlier, later).
		int start(task) in 0..1000000.
		pred on(task, place) : may.
		let finish(A) = start(A) + #sum { L : option(A, R, L, _), on(A, R) } :- task(A).
		task(A) -> 1 { on(A, _) } 1.
		release(A, T) -> start(A) >= T.
		before(A, B) -> finish(A) <= start(B).
		supply(R, Most) -> #cumulative { start(A), L, N : option(A, R, L, N), on(A, R) } Most.
		minimize #max { finish(A) : task(A) }.
	`
	for resource, capacity := range p.capacities {
		text += fmt.Sprintf("supply(%d, %d).\n", resource, capacity)
	}
	for task, options := range p.options {
		text += fmt.Sprintf("release(%d, %d).\n", task, unit*p.releases[task])
		for _, o := range options {
			text += fmt.Sprintf("option(%d, %d, %d, %d).\n", task, o.resource, unit*o.length, o.demand)
		}
		for _, earlier := range p.before[task] {
			text += fmt.Sprintf("before(%d, %d).\n", earlier, task)
		}
	}
	return text
}

// finishesBy tries every option and start of the tasks after those that have ends.
func (p project) finishesBy(deadline int, ends []int, used *[3][100]int) bool {
	task := len(ends)
	if task == len(p.options) {
		return true
	}
	earliest := p.releases[task]
	for _, earlier := range p.before[task] {
		earliest = max(earliest, ends[earlier])
	}
	for _, o := range p.options[task] {
		for start := earliest; start+o.length <= deadline; start++ {
			then := *used
			running := then[o.resource][start : start+o.length]
			for i := range running {
				running[i] += o.demand
			}
			if slices.Max(running) <= p.capacities[o.resource] && p.finishesBy(deadline, append(ends, start+o.length), &then) {
				return true
			}
		}
	}
	return false
}

func TestSchedulesAreShortestInAnyUnit(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for i := range 60 {
		p, unit := randomProject(r, 2+i%5, 1+i%3, 1+i%2*3), []int{1, 60}[i/2%2]
		makespan := 1
		for !p.finishesBy(makespan, nil, &[3][100]int{}) {
			makespan++
		}
		optimum := int64(unit * makespan)
		incumbent := workertest.Run(t, Work, workertest.Ground(t, p.model(unit), nil), 50_000_000, optimum)
		if _, cost := incumbent.Best(); cost != optimum || incumbent.Bound() > optimum {
			t.Errorf("cost %d and bound %d, want %d, of\n%s", cost, incumbent.Bound(), optimum, p.model(unit))
		}
	}
}

func TestTheLoadOfAMachineProvesAnOptimum(t *testing.T) {
	p := project{
		options: [][]option{{{0, 2, 1}}, {{1, 5, 1}}, {{1, 4, 1}}, {{0, 3, 1}}, {{2, 3, 1}}},
		before:  [][]int{nil, {0}, {0}, {1}, {2}}, releases: make([]int, 5), capacities: []int{1, 1, 1},
	}
	incumbent := workertest.Run(t, Work, workertest.Ground(t, p.model(1), nil), 50_000_000, -portfolio.NoCost)
	if _, cost := incumbent.Best(); cost != 2+5+4+3 || !incumbent.Outcome().Exhausted {
		t.Errorf("cost %d and bound %d", cost, incumbent.Bound())
	}
}
