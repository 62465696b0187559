package schedule

// Simulated annealing on the list and the modes (Bouleimen and Lecocq 2003). It
// decodes every candidate, so it takes any cost and any side constraint.

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/metropolis"
)

// walkRule is cool, since a walk starts from the child of good parents.
var walkRule = metropolis.Rule{Hot: 0.5, Cold: 0.05}

// walk replaces a plan by the best that it meets in the given work.
func (s *search) walk(p *plan, work int64) {
	current, trial := &s.current, &s.trial
	current.set(p)
	for start := s.Spent; s.Spent < start+work; {
		trial.set(current)
		s.mutate(trial)
		if !s.evaluate(trial) {
			return
		}
		progress, accepted := float64(s.Spent-start)/float64(work), false
		switch old, score := current.score, trial.score; {
		case score.Violation == old.Violation:
			accepted = s.costRule.Accept(s.rand, float64(score.Cost-old.Cost), progress)
		case old.Violation > 0:
			accepted = s.violationRule.Accept(s.rand, score.Violation-old.Violation, progress)
		}
		if !accepted {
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
	if s.rand.Intn(len(s.tasked)+len(s.free)) >= len(s.free) {
		s.shift(p, s.tasked[s.rand.Intn(len(s.tasked))])
		return
	}
	for more := true; more; more = s.rand.Intn(3) == 0 {
		i := s.free[s.rand.Intn(len(s.free))]
		c := &s.choices[i]
		if mode := c.allowed[s.rand.Intn(len(c.allowed)-1)]; mode != p.modes[i] {
			p.modes[i] = mode
		} else {
			p.modes[i] = c.allowed[len(c.allowed)-1]
		}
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
