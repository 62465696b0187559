package schedule

// Simulated annealing on the list and the modes (Bouleimen and Lecocq 2003). It
// decodes every candidate, so it takes any cost and any side constraint.

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/search/metropolis"
	"github.com/psc-lang/psc/internal/hybrid"
)

// walkRule is cool, since a walk starts from the child of good parents.
var walkRule = metropolis.Rule{Hot: 0.5, Cold: 0.05}

// jobRate is the part of the moves that take a whole job. They reach far, and seldom succeed.
const jobRate = 0.15

// walk replaces a plan by the best that it meets in the given work.
func (s *search) walk(p *plan, work int64) {
	current, trial := &s.current, &s.trial
	current.set(p)
	s.rule.Reset(s.rand)
	for start := s.Spent; s.Spent < start+work; {
		trial.set(current)
		s.mutate(trial)
		if !s.evaluate(trial) {
			return
		}
		if !s.rule.Accept(s.rand, current.score, trial.score, float64(s.Spent-start)/float64(work)) {
			continue
		}
		current, trial = trial, current
		s.sort(current.list, current.times)
		if !p.score.Less(current.score) {
			p.set(current)
		}
	}
}

// mutate changes some modes, or moves a node past one that it competes with.
func (s *search) mutate(p *plan) {
	if len(s.jobs) > 1 && s.rand.Float64() < jobRate {
		s.shiftJobs(p)
		return
	}
	if s.rand.Intn(len(s.tasked)+len(s.free)) >= len(s.free) {
		s.shift(p, s.tasked[s.rand.Intn(len(s.tasked))])
		return
	}
	for more := true; more; more = s.rand.Intn(3) == 0 {
		i := s.free[s.rand.Intn(len(s.free))]
		c := &s.choices[i]
		p.modes[i] = c.otherMode(p.modes[i], s.rand)
		if len(c.nodes) > 0 && c.nodes[0] != origin && s.rand.Intn(2) == 0 {
			s.shift(p, c.nodes[0])
		}
	}
}

// shift moves a node, with those that must stay on its side, past one or more
// that use the same bank.
func (s *search) shift(p *plan, v int32) {
	direction := s.rand.Intn(2)
	if direction == backward {
		slices.Reverse(p.list)
		defer slices.Reverse(p.list)
	}
	from := slices.Index(p.list, v)
	to := from
	// The number of rivals to pass is small as a rule, and now and then anything.
	passes := 1 + s.rand.Intn(1<<s.rand.Intn(5))
	if s.rand.Intn(8) == 0 {
		passes = 1 + s.rand.Intn(len(s.tasked))
	}
	for i := from - 1; i >= 0 && passes > 0; i-- {
		if s.compete(v, p.list[i]) {
			to, passes = i, passes-1
		}
	}
	clear(s.marks)
	s.marks[v] = true
	stay, end := s.spare[:0], from
	for i := from; i >= to; i-- {
		if u := p.list[i]; s.marks[u] {
			for _, a := range s.arcs[direction][u] {
				s.marks[a.node] = true
			}
			p.list[end], end = u, end-1
		} else {
			stay = append(stay, u)
		}
	}
	moved := copy(p.list[to:], p.list[end+1:from+1])
	slices.Reverse(stay)
	copy(p.list[to+moved:], stay)
	s.spare = stay
	s.work += int64(2*len(p.list) + 10*(from-to))
}

func (s *search) compete(u, v int32) bool {
	for _, a := range s.claims[u] {
		for _, b := range s.claims[v] {
			if a.bank == b.bank {
				return true
			}
		}
	}
	return len(s.claims[u]) == 0
}

// findJobs returns the sets of nodes that edges connect, other than by way of a common end.
func (d *decoder) findJobs(heads []int64) (jobs [][]int32) {
	inner := func(v int32) bool { return v != origin && len(d.nodes[v].uses)+len(d.arcs[backward][v]) > 0 }
	neighbours := func(list []int32, v int) []int32 {
		for _, a := range slices.Concat(d.arcs[forward][v], d.arcs[backward][v]) {
			if inner(int32(v)) && inner(a.node) {
				list = append(list, a.node)
			}
		}
		return list
	}
	for nodes := range hybrid.Components(len(d.nodes), neighbours) {
		if inner(nodes[0]) {
			jobs = append(jobs, slices.SortedFunc(slices.Values(nodes), func(u, v int32) int { return cmp.Compare(heads[u], heads[v]) }))
		}
	}
	return jobs
}

// shiftJobs moves a whole job toward the times of another, which may move the other way.
func (s *search) shiftJobs(p *plan) {
	i := s.rand.Intn(len(s.jobs))
	a, b := s.jobs[i], s.jobs[(i+1+s.rand.Intn(len(s.jobs)-1))%len(s.jobs)]
	copy(s.keys, p.times)
	if s.rand.Intn(2) == 0 && len(a) == len(b) {
		for j, v := range a {
			s.keys[v], s.keys[b[j]] = s.keys[b[j]], s.keys[v]
		}
	} else {
		shift := int64(1.2 * s.rand.Float64() * float64(p.times[b[len(b)/2]]-p.times[a[len(a)/2]]))
		for _, v := range a {
			s.keys[v] += shift
		}
	}
	s.sort(p.list, s.keys)
}
