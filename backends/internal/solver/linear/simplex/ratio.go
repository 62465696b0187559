// The bound-flipping ratio test (Fourer 1994), with the tolerance of Harris (1973).

package simplex

import "math"

const (
	leastPivot = 1e-9
	// A pivot that is less than this share of one that was passed gives way to
	// that one: a shorter step, for a stabler basis.
	pivotShare = 0.01
)

// candidate is a variable whose reduced cost reaches zero at a step of ratio.
type candidate struct {
	variable    int32
	size, ratio float64
}

// ratioTest chooses the entering variable. It passes those whose move to their
// other bound still leaves some of the infeasibility, and lists them in s.passed.
func (s *Solver) ratioTest(infeasibility float64) (chosen candidate, found bool) {
	heap := s.collect(infeasibility)
	s.passed = s.passed[:0]
	largest := 0.0
	for !found && len(heap) > 0 {
		chosen, heap = pop(heap)
		infeasibility -= chosen.size * (s.hi[chosen.variable] - s.lo[chosen.variable])
		if found = infeasibility <= primalTolerance/2; !found {
			s.passed, largest = append(s.passed, chosen), max(largest, chosen.size)
		}
	}
	if !found {
		return chosen, false
	}
	popped := len(s.passed)
	for limit := chosen.ratio + dualTolerance/chosen.size; len(heap) > 0 && heap[0].ratio <= limit; popped++ {
		var next candidate
		next, heap = pop(heap)
		if limit = min(limit, next.ratio+dualTolerance/next.size); next.size > chosen.size {
			chosen = next
		}
	}
	for chosen.size < pivotShare*min(largest, 1) {
		last := len(s.passed) - 1
		chosen, s.passed = s.passed[last], s.passed[:last]
	}
	s.work += 60 * int64(popped)
	return chosen, true
}

// collect returns a heap of the candidates, but for those beyond one that cannot be passed.
func (s *Solver) collect(infeasibility float64) []candidate {
	all, limit := s.candidates[:0], math.Inf(1)
	for _, a := range s.pivotRow {
		direction := s.directions[a.index]
		size, slack := -s.side*direction*a.value, direction*s.reduced[a.index]
		if size < leastPivot || slack > limit*size {
			continue
		}
		all = append(all, candidate{a.index, size, slack / size})
		if size*(s.hi[a.index]-s.lo[a.index]) >= infeasibility {
			limit = min(limit, (max(slack, 0)+dualTolerance)/size)
		}
	}
	s.candidates = all
	heap := all[:0]
	for _, c := range all {
		if c.ratio <= limit {
			heap = append(heap, c)
		}
	}
	for i := len(heap)/2 - 1; i >= 0; i-- {
		siftDown(heap, i)
	}
	s.work += 8 * int64(len(all))
	return heap
}

func pop(heap []candidate) (candidate, []candidate) {
	least, last := heap[0], len(heap)-1
	heap[0] = heap[last]
	siftDown(heap[:last], 0)
	return least, heap[:last]
}

func siftDown(heap []candidate, i int) {
	for child := 2*i + 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].ratio < heap[child].ratio {
			child++
		}
		if heap[i].ratio <= heap[child].ratio {
			return
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
}
