package schedule

// A memetic algorithm. Children lie on a path between their parents (Peng, Lü and
// Cheng 2015) or are crossed at two points (Hartmann 1998). Members must keep a
// distance that shrinks to nothing over a run (Constantino and Segura 2022). The
// time limit is unknown, so each run is longer than the last, and keeps its best.

import (
	"math"
	"slices"
)

const (
	// firstRun is the work of the first run for each task, and growth its factor from
	// run to run. More growth wastes less on early runs, and waits longer for a result.
	firstRun, growth = 200_000, 2
	// spacing is the least distance between members at the start of a run, as a part
	// of the mean. More keeps them varied for longer, and worse.
	spacing = 0.4
	// Where children are improved at length, a run has this many for each member, and the
	// members are the root of the number of times that it could decode depth plans.
	generations, depth = 10, 2000
	// Where they are only justified, each takes about this many decodings.
	justification = 4
	// blendRate is the part of the children that lie between their parents, if there is no tabu search.
	blendRate = 0.1
	// mostMutations bounds the random moves of a child.
	mostMutations = 5
	// The members, and the members times their nodes, are bounded for the sake of
	// the time to admit a child, and of memory.
	mostMembers, mostCells = 1000, 1 << 21
)

type population struct {
	members []*plan
	size    int
	effort  int64 // the work of improving one plan
}

func (s *search) evolve() {
	best := s.greedy(0)
	before := s.Spent
	s.evaluate(best)
	decoding := float64(s.Spent - before)
	for work := firstRun * float64(len(s.tasked)); s.Again(); work = min(work*growth, 1e15) {
		most := max(2, min(mostCells/len(s.nodes), mostMembers))
		pop := population{size: min(most, 4+int(math.Sqrt(work/decoding/justification)))}
		if !s.onlyJustified() {
			pop.size = min(most, 2+int(math.Sqrt(work/decoding/depth)))
			pop.effort = int64(work / generations / float64(pop.size))
		}
		best = s.run(&pop, best, int64(work))
	}
}

// onlyJustified reports whether forward-backward improvement is all the local search that pays.
func (s *search) onlyJustified() bool {
	return s.makespan && s.shop == nil && len(s.free) == 0 && len(s.limits) == 0 && s.rest.Empty()
}

// run evolves a new population, and returns the best plan.
func (s *search) run(pop *population, best *plan, work int64) *plan {
	start := s.Spent
	if values := s.News(); values != nil {
		best = s.planOf(values)
	}
	s.improve(best, pop.effort)
	pop.members = []*plan{best}
	mean := 0.0
	for len(pop.members) < pop.size && !s.Stopped {
		p := s.greedy(s.rand.Float64())
		s.improve(p, pop.effort)
		mean += s.distance(p, pop.members[s.rand.Intn(len(pop.members))], math.MaxFloat64) / float64(pop.size-1)
		pop.members = append(pop.members, p)
	}
	child := s.newPlan()
	for s.Spent < start+work && !s.Stopped {
		if values := s.News(); values != nil {
			child = s.planOf(values)
		} else {
			i, j := s.rand.Intn(pop.size), s.rand.Intn(pop.size-1)
			s.cross(child, pop.members[i], pop.members[(i+1+j)%pop.size])
		}
		s.improve(child, pop.effort)
		s.admit(pop, child, spacing*mean*(1-float64(s.Spent-start)/float64(work)))
	}
	for _, p := range pop.members {
		if p.score.Less(best.score) {
			best = p
		}
	}
	return best
}

// improve evaluates a plan, and makes it better by the methods that apply.
func (s *search) improve(p *plan, effort int64) {
	if !s.evaluate(p) {
		return
	}
	// What the graph does not show, or cannot change, is left to the walk.
	if s.shop != nil && s.tabuSearch(p, effort) {
		return
	}
	s.tighten(p)
	if effort > 0 {
		s.walk(p, effort)
		s.tighten(p)
	}
}

// tighten is forward-backward improvement.
func (s *search) tighten(p *plan) {
	for gained := s.justifying; gained; {
		s.trial.set(p)
		s.justify(&s.trial)
		if !s.evaluate(&s.trial) || p.score.Less(s.trial.score) {
			break
		}
		gained = s.trial.score.Less(p.score)
		p.set(&s.trial)
	}
	s.sort(p.list, p.times)
}

func (s *search) cross(child, a, b *plan) {
	child.set(a)
	share := 0.3 + 0.4*s.rand.Float64()
	if s.shop != nil || s.rand.Float64() < blendRate {
		// Between the parents' times, every order that they share still holds.
		for v, time := range a.times {
			s.keys[v] = time + int64(share*float64(b.times[v]-time))
		}
		sortBy(child.list, s.keys)
		s.work += 60 * int64(len(child.list))
	} else {
		from, to := s.rand.Intn(len(a.list)+1), s.rand.Intn(len(a.list)+1)
		from, to = min(from, to), max(from, to)
		clear(s.marks)
		for _, v := range a.list[from:to] {
			s.marks[v] = true
		}
		for _, v := range b.list {
			if s.marks[v] {
				child.list[from], from = v, from+1
			}
		}
	}
	for _, c := range s.free {
		if s.rand.Float64() < share {
			child.modes[c] = b.modes[c]
		}
	}
	for range s.rand.Intn(mostMutations + 1) {
		s.mutate(child)
	}
}

// distance adds up how far the tasks are apart, and may stop once it is above enough.
func (s *search) distance(a, b *plan, enough float64) float64 {
	var sum int64
	limit := int64(min(enough, endless))
	for i, v := range s.tasked {
		sum += max(a.times[v]-b.times[v], b.times[v]-a.times[v])
		if sum > limit {
			s.work += int64(i)
			return float64(sum)
		}
	}
	s.work += int64(len(s.tasked))
	return float64(sum)
}

// admit lets a child replace a worse member that is too near, or else the worst.
func (s *search) admit(pop *population, child *plan, radius float64) {
	worst := pop.members[0]
	for _, p := range pop.members {
		if worst.score.Less(p.score) {
			worst = p
		}
	}
	s.work += 3 * int64(pop.size)
	if worst.score.Less(child.score) {
		return
	}
	var near []*plan
	for _, p := range pop.members {
		if s.distance(child, p, radius) > max(radius, 0) {
			continue
		}
		if p.score.Less(child.score) {
			return
		}
		near = append(near, p)
	}
	if len(near) > 0 {
		worst = slices.MaxFunc(near, func(a, b *plan) int {
			if b.score.Less(a.score) {
				return 1
			}
			return 0
		})
	}
	worst.set(child)
}
