package route

// Slack induction by string removals (Christiaens and Vanden Berghe 2020): take
// strings of stops out of neighbouring routes, and put each stop back where it is
// cheapest, overlooking a place now and then.

import (
	"cmp"
	"math"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// A ruin takes meanRemoved stops on average, in strings of at most longestString.
	// More reach further, and succeed less often.
	meanRemoved, longestString = 10, 10
	// blinkRate is the part of the places that are overlooked.
	blinkRate = 0.01
	// mostAdjacent bounds the neighbours that a ruin spreads over.
	mostAdjacent = 200
)

// findAdjacent lists the nearest stops of each stop, itself first.
func (s *routeSearch) findAdjacent() {
	s.adjacent = make([][]int32, len(s.stops))
	apart := make([]float64, len(s.stops))
	for a := 1; a < len(s.stops) && s.Spend(int64(150*len(s.stops)+5*s.n*len(s.stops[a].nodes))); a++ {
		for b := range apart {
			apart[b] = math.Inf(1)
		}
		for _, u := range s.stops[a].nodes {
			for v := range int32(s.n) {
				there, back := s.guide[s.cell(u, v)]-s.bonus[u], s.guide[s.cell(v, u)]-s.bonus[v]
				apart[s.nodes[v].stop] = min(apart[s.nodes[v].stop], there, back)
			}
		}
		order := make([]int32, len(s.stops)-1)
		for i := range order {
			order[i] = int32(i + 1)
		}
		apart[a], s.remote[a] = math.Inf(-1), apart[0]
		slices.SortFunc(order, func(x, y int32) int { return cmp.Compare(apart[x], apart[y]) })
		s.adjacent[a] = slices.Clone(order[:min(len(order), mostAdjacent)])
	}
}

// ruin fills s.pending with the stops that it removes, and the optional ones nearby.
func (s *routeSearch) ruin(centre int32, mean float64) {
	longest := min(longestString, mean, float64(len(s.stops))/float64(max(s.used, 1)))
	strings := int(s.rand.Float64()*(4*mean/(1+longest)-1)) + 1
	extra := 1 + s.rand.Intn(2*meanRemoved)
	for i, stop := range s.adjacent[centre] {
		v := s.serving[stop]
		switch {
		case v == depot && extra > 0 && !s.stops[stop].required && !slices.Contains(s.pending, stop):
			s.pending, extra = append(s.pending, stop), extra-1
		case v != depot && strings > 0 && (i == 0 || !s.touched[s.tripOf[v]]):
			s.removeString(v, longest)
			strings--
		}
		s.work += 3
		if (strings == 0 || len(s.saved) >= s.used+strings) && (!s.optional || i > 4*meanRemoved) {
			break
		}
	}
}

// removeString takes out a string through v, of which it may keep a middle part.
func (s *routeSearch) removeString(v int32, longest float64) {
	i := s.tripOf[v]
	t := s.touch(i)
	size := len(t.nodes)
	removed, kept := min(size, 1+int(s.rand.Float64()*min(longest, float64(size)))), 0
	if removed > 1 && removed < size && s.rand.Intn(2) == 0 {
		kept = 1 + s.rand.Intn(1+s.rand.Intn(size-removed))
	}
	at, width := slices.Index(t.nodes, v), removed+kept
	lo, hi := max(0, at-width+1), min(at, size-width)
	from := lo + s.rand.Intn(hi-lo+1)
	gap := from + 1 + s.rand.Intn(max(removed-1, 1))
	s.remove(t, gap+kept, from+width)
	s.remove(t, from, gap)
	s.refresh(i)
}

func (s *routeSearch) remove(t *trip, from, to int) {
	for _, v := range t.nodes[from:to] {
		s.serving[s.nodes[v].stop], s.pending = depot, append(s.pending, s.nodes[v].stop)
	}
	t.nodes = slices.Delete(t.nodes, from, to)
}

// recreate inserts the pending stops, and leaves there the required ones that find no place.
func (s *routeSearch) recreate(blink float64) {
	for i := range s.pending {
		j := s.rand.Intn(i + 1)
		s.pending[i], s.pending[j] = s.pending[j], s.pending[i]
	}
	switch draw := s.rand.Intn(11); {
	case draw < 4:
		slices.SortFunc(s.pending, func(a, b int32) int { return cmp.Compare(s.bulk[b], s.bulk[a]) })
	case draw < 6:
		slices.SortFunc(s.pending, func(a, b int32) int { return cmp.Compare(s.remote[b], s.remote[a]) })
	case draw < 7:
		slices.SortFunc(s.pending, func(a, b int32) int { return cmp.Compare(s.remote[a], s.remote[b]) })
	}
	if s.optional {
		slices.SortStableFunc(s.pending, func(a, b int32) int { return cmp.Compare(s.rank(a), s.rank(b)) })
	}
	// Optional stops may pay only together, so some are put in at a loss.
	ventures := max(0, s.rand.Intn(8)-4)
	s.pending = slices.DeleteFunc(s.pending, func(stop int32) bool {
		if s.stops[stop].required {
			return s.insert(stop, unserved*s.penalty, blink)
		}
		ventures--
		if ventures >= 0 {
			s.insert(stop, s.penalty/2, blink)
		} else {
			s.insert(stop, 0, blink)
		}
		return true
	})
}

func (s *routeSearch) rank(stop int32) int {
	if s.stops[stop].required {
		return 0
	}
	return 1
}

// insert puts a stop where it adds least, if that is less than limit.
func (s *routeSearch) insert(stop int32, limit, blink float64) bool {
	var best struct {
		node, trip int32
		at         int
	}
	for _, v := range s.stops[stop].nodes {
		out, fresh := s.guide[s.cell(v, 0):][:s.n], s.used < len(s.trips)
		for i, seen := 0, 0; seen < s.used || fresh; i++ {
			t, extra := &s.trips[i], 0.0
			switch {
			case len(t.nodes) > 0:
				seen++
				if s.full(t, v) || s.nodes[t.nodes[0]].part != s.nodes[v].part {
					continue
				}
			case fresh:
				fresh, extra = false, s.fleetGuide[s.used+1]-s.fleetGuide[s.used]
			default:
				continue
			}
			from := int32(depot)
			for j := 0; j <= len(t.nodes); j++ {
				to := int32(depot)
				if j < len(t.nodes) {
					to = t.nodes[j]
				}
				row := int(from) * s.n
				if added := extra + s.guide[row+int(v)] + out[to] - s.guide[row+int(to)]; added < limit && s.rand.Float64() >= blink && s.fits(from, v, to) {
					limit, best.node, best.trip, best.at = added, v, int32(i), j
				}
				from = to
			}
			s.work += int64(3*len(t.nodes) + 5)
		}
		s.work += int64(30 + 4*s.used)
	}
	if best.node == depot {
		return false
	}
	t := s.touch(best.trip)
	t.nodes = slices.Insert(t.nodes, best.at, best.node)
	s.refresh(best.trip)
	return true
}

// steer is a step that favours an arc which a violated clause wants, or shuns one that it does not.
func (s *routeSearch) steer(remedy plcc.Lit, mean float64) {
	if !s.isArc(remedy) {
		return
	}
	ends := s.ends[remedy.Atom()]
	for _, v := range ends {
		if v != depot && s.rand.Intn(4) > 0 {
			s.ruin(s.nodes[v].stop, mean)
		}
	}
	guide := &s.guide[s.cell(ends[tail], ends[head])]
	length := *guide
	*guide += s.penalty / 8
	if remedy > 0 {
		*guide = length - s.penalty/8
	}
	s.recreate(blinkRate)
	*guide = length
	for _, saved := range s.saved {
		s.touch(saved.index)
		s.refresh(saved.index)
	}
}
