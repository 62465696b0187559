package schedule

// First plans, by priority rules with noise (Kolisch 1996).

import (
	"cmp"
	"slices"
)

func sortBy(list []int32, keys []int64) {
	slices.SortStableFunc(list, func(a, b int32) int { return cmp.Compare(keys[a], keys[b]) })
}

// greedy returns a plan in which the nodes with the least room before the end or
// a deadline come first. Noise, from 0 to 1, blurs that.
func (s *search) greedy(noise float64) *plan {
	p := s.newPlan()
	s.balance(p, noise)
	order, _ := s.components()
	tails := make([]int64, len(order))
	length, meanWeight, weighted := int64(0), 0.0, 0.0
	for _, v := range slices.Backward(order) {
		tails[v] = s.ends[v]
		for _, a := range s.arcs[backward][v] {
			tails[v] = max(tails[v], tails[a.node]+a.lag)
		}
		length = max(length, tails[v])
		if s.nodes[v].weight > 0 {
			weighted++
			meanWeight += (float64(s.nodes[v].weight) - meanWeight) / weighted
		}
	}
	// A deadline counts if it is earlier than what the others have.
	horizon := int64(never)
	for _, v := range s.tasked {
		horizon = max(horizon, s.nodes[v].latest)
	}
	for _, v := range slices.Backward(order) {
		n := &s.nodes[v]
		s.keys[v] = min(n.latest, horizon-tails[v])
		if n.weight > 0 && s.sink == origin {
			// Among jobs, those that are short or due for their weight go first (Smith 1956).
			s.keys[v] = min(s.keys[v], int64(float64(s.heads[v])*min(meanWeight/float64(n.weight), 100)))
		}
		for _, a := range s.arcs[backward][v] {
			s.keys[v] = min(s.keys[v], s.keys[a.node]-a.lag)
		}
	}
	for v := range s.keys {
		s.keys[v] += int64(noise * s.rand.Float64() * float64(length))
	}
	sortBy(p.list, s.keys)
	s.work += int64(400*len(s.nodes) + 30*len(s.edges))
	return p
}

// balance gives each choice in turn the mode that leaves its banks least loaded.
func (s *search) balance(p *plan, noise float64) {
	loads := make([]float64, len(s.banks))
	claimed := func(c int32, visit func(*claim)) {
		for _, v := range s.choices[c].nodes {
			for i := range s.claims[v] {
				visit(&s.claims[v][i])
			}
		}
	}
	first := s.rand.Intn(len(s.choices) + 1)
	for i := range s.choices {
		c := int32((first + i) % len(s.choices))
		least := 0.0
		for j, mode := range s.choices[c].allowed {
			s.setMode(c, mode)
			load := 0.0
			claimed(c, func(k *claim) { load += loads[k.bank] + lengthWeight*float64(k.length)*(1+noise*s.rand.Float64()) })
			if j == 0 || load < least {
				p.modes[c], least = mode, load
			}
		}
		s.setMode(c, p.modes[c])
		claimed(c, func(k *claim) { loads[k.bank] += float64(k.length) })
	}
}

// lengthWeight trades short tasks against even loads.
const lengthWeight = 4
