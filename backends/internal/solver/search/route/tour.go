package route

// Iterated 3-opt (Lin 1965; Martin, Otto and Felten 1991): sequential exchanges of
// two or three arcs over near neighbours, which include Or-opt, and double bridges
// to leave a local optimum. With asymmetric costs no part of the tour is reversed.

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/search/metropolis"
)

const (
	// fewestForTours is the least number of nodes that a double bridge has room in.
	fewestForTours = 8
	// nearest is the number of neighbours of a node. More find rarer moves, at their square's cost.
	nearest = 8
	// longestBridge bounds the parts that a kick moves, so that its repair stays local.
	longestBridge = 30
	// leastGain is below any true gain, and above the errors of rounding.
	leastGain = 1e-4
)

type tourSearch struct {
	tour
	routes    *routeSearch
	rule      metropolis.Rule
	symmetric bool
	// near[0][v] are the nodes with the shortest arcs into v, and near[1][v] out of it.
	near [2][][]int32
	// against is 1 while the tour is read against its direction, and else 0.
	against        int
	length, record float64
	queue          []int32
	queued         []bool
}

func newTourSearch(r *routeSearch) *tourSearch {
	s := &tourSearch{routes: r, rule: routeRule, symmetric: true, queued: make([]bool, r.n)}
	s.position = make([]int32, r.n)
	others := make([]int32, 0, r.n)
	for v := int32(0); int(v) < r.n && r.Spend(int64(200*r.n)); v++ {
		others = others[:0]
		for u := range int32(r.n) {
			if u != v {
				others, s.symmetric = append(others, u), s.symmetric && s.arc(u, v) == s.arc(v, u)
			}
		}
		for s.against = range s.near {
			slices.SortFunc(others, func(a, b int32) int { return cmp.Compare(s.arc(a, v), s.arc(b, v)) })
			s.near[s.against] = append(s.near[s.against], slices.Clone(others[:min(nearest, len(others))]))
		}
	}
	s.against = 0
	return s
}

func (s *tourSearch) arc(from, to int32) float64 {
	if s.against == 1 {
		from, to = to, from
	}
	return s.routes.guide[s.routes.cell(from, to)]
}

// start takes the best route if there is one, and else goes to the nearest node each time.
func (s *tourSearch) start() {
	r := s.routes
	s.order, s.backward = append(s.order[:0], depot), false
	if len(r.best) == 1 && len(r.best[0]) == r.n-1 {
		s.order = append(s.order, r.best[0]...)
	} else {
		for v := int32(1); int(v) < r.n; v++ {
			s.order = append(s.order, v)
		}
		for i := 1; i < r.n; i++ {
			v := slices.MinFunc(s.order[i:], func(a, b int32) int { return cmp.Compare(s.arc(s.order[i-1], a), s.arc(s.order[i-1], b)) })
			j := slices.Index(s.order, v)
			s.order[i], s.order[j] = v, s.order[i]
		}
	}
	s.length = 0
	for i, v := range s.order {
		s.position[v], s.length = int32(i), s.length+s.arc(v, s.order[(i+1)%r.n])
		s.wake(v)
	}
	s.record = s.length + 1
	s.descend()
}

// run reports whether the lengths of its tours were all there is to them.
func (s *tourSearch) run(work int64) bool {
	r := s.routes
	if r.Stopped {
		return true
	}
	s.start()
	for start := r.Spent; r.Spent < start+work && !r.Stopped; {
		if s.length < s.record-leastGain && !s.report() {
			return false
		}
		if r.adopt() {
			s.start()
		}
		length, backward := s.length, s.backward
		s.reversals = s.reversals[:0]
		s.kick()
		s.descend()
		if delta := s.length - length; delta > r.penalty/2 || delta > leastGain && !s.rule.Accept(r.rand, delta, float64(r.Spent-start)/float64(work)) {
			for _, reversal := range slices.Backward(s.reversals) {
				s.reverse(reversal[0], reversal[1])
			}
			s.length, s.backward = length, backward
		}
	}
	return s.length > s.record-leastGain || s.report()
}

// report hands the tour to the search over routes, and reports whether that sees the same length.
func (s *tourSearch) report() bool {
	r := s.routes
	var nodes []int32
	for v := s.next(depot); v != depot; v = s.next(v) {
		nodes = append(nodes, v)
	}
	s.record = s.length
	r.restart([][]int32{nodes})
	r.pay()
	return r.energy-r.fleetGuide[1] < s.length+0.5+r.penalty*1e-9 && r.part.Left.Linear.Constant()
}

// kick turns the parts B C D of the tour into D C B.
func (s *tourSearch) kick() {
	r := s.routes
	before := int32(r.rand.Intn(r.n))
	var firsts, lasts [3]int32
	v := before
	for i := range firsts {
		firsts[i] = s.next(v)
		s.length -= s.arc(v, firsts[i])
		for range 1 + r.rand.Intn(min(longestBridge, (r.n-2)/3)) {
			v = s.next(v)
		}
		lasts[i] = v
	}
	after := s.next(v)
	s.length += s.arc(before, firsts[2]) + s.arc(lasts[2], firsts[1]) + s.arc(lasts[1], firsts[0]) + s.arc(lasts[0], after) - s.arc(v, after)
	s.flip(firsts[0], lasts[2])
	for i, first := range firsts {
		s.flip(lasts[i], first)
		s.wake(first, lasts[i])
	}
	s.wake(before, after)
}

func (s *tourSearch) wake(nodes ...int32) {
	for _, v := range nodes {
		if !s.queued[v] {
			s.queued[v], s.queue = true, append(s.queue, v)
		}
	}
}

// descend looks for gains at the nodes whose arcs have changed (Bentley 1992).
func (s *tourSearch) descend() {
	for i := 0; i < len(s.queue); i++ {
		v := s.queue[i]
		s.queued[v] = false
		for range 2 {
			s.length -= s.exchange(v)
			s.backward, s.against = !s.backward, 1-s.against
		}
		if (s.steps > 20_000 || i == len(s.queue)-1) && !s.pay() {
			break
		}
	}
	s.queue = s.queue[:0]
}

func (s *tourSearch) pay() bool {
	work := s.steps + 200
	s.steps = 0
	return s.routes.Spend(work)
}

// exchange makes the first move that it finds to gain by dropping the arc that
// leaves t1, and returns the gain. Arcs t1-t2, t3-t4 and t5-t6 give way to t2-t3, t4-t5 and t6-t1.
func (s *tourSearch) exchange(t1 int32) float64 {
	t2, near := s.next(t1), s.near[s.against]
	s.steps += 20
	for _, t3 := range near[t2] {
		g1 := s.arc(t1, t2) - s.arc(t3, t2)
		if g1 <= 0 {
			break
		}
		reach := s.ahead(t2, t3)
		for _, onward := range [2]bool{false, true} {
			t4 := s.neighbour(t3, onward)
			if !onward && (!s.symmetric || t4 == t2) {
				continue
			}
			g2 := g1 + s.arc(t3, t4)
			if gain := g2 - s.arc(t1, t4); !onward && gain > leastGain {
				s.flip(t2, t4)
				s.wake(t1, t2, t3, t4)
				return gain
			}
			for _, t5 := range near[t4] {
				g3 := g2 - s.arc(t5, t4)
				s.steps += 14
				if g3 <= 0 {
					break
				}
				inside := s.ahead(t2, t5) < reach
				if t5 == t3 || t5 == t1 || onward && !inside {
					continue
				}
				t6 := s.neighbour(t5, inside)
				gain := g3 + s.arc(t5, t6) - s.arc(t1, t6)
				switch {
				case gain > leastGain && !onward:
					s.flip(t2, t4)
					s.flip(t4, t6)
				case gain > leastGain:
					s.flip(t2, t3)
					s.flip(t3, t6)
					s.flip(t5, t2)
				case onward && s.symmetric && t5 != t2:
					t6 = s.prev(t5)
					gain = g3 + s.arc(t5, t6) - s.arc(t1, t6)
					if gain <= leastGain {
						continue
					}
					s.flip(t2, t6)
					s.flip(t5, t3)
				default:
					continue
				}
				s.wake(t1, t2, t3, t4, t5, t6)
				return gain
			}
		}
	}
	return 0
}
