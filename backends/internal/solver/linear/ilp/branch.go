// Reliability branching (Achterberg, Koch and Martin 2005): pseudo-costs, and
// strong branching on the columns that have too few observations.

package ilp

import (
	"cmp"
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/linear/simplex"
)

const (
	// trialIterations bounds each side of a strong branch, and lookAhead the trials
	// in a row that find nothing better. More give smaller trees and dearer nodes.
	trialIterations, lookAhead = 30, 6
	// A column needs no trial after this many observations of each side.
	reliability = 4
	// Trials get firstAllowance iterations, and trialShare of those that the nodes take.
	firstAllowance, trialShare = 500, 0.5
	// leastGain keeps a side without gain from hiding the other in their product.
	leastGain = 1e-4
)

// mean is an average of observations.
type mean struct {
	total float64
	count int
}

func (m *mean) add(value float64) { m.total, m.count = m.total+value, m.count+1 }

func (m mean) or(fallback float64) float64 {
	if m.count == 0 {
		return fallback
	}
	return m.total / float64(m.count)
}

// brancher knows what the objective gained for each unit that a column was moved, down and up.
type brancher struct {
	gains      [][2]mean
	overall    [2]mean
	candidates []candidate
	// allowance is the iterations that are left for trials. It grows by trialShare of the nodes'.
	allowance, trialShare float64
}

type candidate struct {
	column int
	score  float64
}

func newBrancher(columns int, trials bool) brancher {
	b := brancher{gains: make([][2]mean, columns)}
	if trials {
		b.allowance, b.trialShare = firstAllowance, trialShare
	}
	return b
}

func (b *brancher) observe(j int, up bool, gain float64) {
	side := 0
	if up {
		side = 1
	}
	b.gains[j][side].add(gain)
	b.overall[side].add(gain)
}

func score(down, up float64) float64 { return max(down, leastGain) * max(up, leastGain) }

func (b *brancher) estimate(j int, value float64) float64 {
	part := value - math.Floor(value)
	return score(part*b.gains[j][0].or(b.overall[0].or(1)), (1-part)*b.gains[j][1].or(b.overall[1].or(1)))
}

// gain returns how far the objective has risen from a value. A closed node has
// risen at least to the cutoff.
func (t *tree) gain(from float64, closed bool) float64 {
	if closed && t.best != noCost {
		return max(0, t.simplex.Objective()-from, t.cutoff()-from)
	}
	return max(0, t.simplex.Objective()-from)
}

// verdict is what came of choosing a branch.
type verdict uint8

const (
	chosen    verdict = iota
	narrowed          // one side was closed, so the node has to be solved again
	emptied           // both were
	undecided         // no column lies between two of its values
)

func (t *tree) choose() (column int, _ verdict) {
	t.tellSimplex()
	x, candidates := t.values(), t.candidates[:0]
	for j, value := range x {
		if fractional(value) && value > float64(t.lo[j]) && value < float64(t.hi[j]) {
			candidates = append(candidates, candidate{j, t.estimate(j, value)})
		}
	}
	t.work += 3*int64(len(x)) + 60*int64(len(candidates))
	if t.candidates = candidates; len(candidates) == 0 {
		return 0, undecided
	}
	// A column of many values sums up others, so it is worth a trial before them.
	rank := func(c candidate) float64 {
		if !t.reliable(c.column) && t.hi[c.column]-t.lo[c.column] > 1 {
			return 1e6 * c.score
		}
		return c.score
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Or(cmp.Compare(rank(b), rank(a)), a.column-b.column) })
	best, saved := candidate{score: -1}, false
	for i, futile := 0, 0; i < len(candidates) && futile < lookAhead && !t.stopped; i++ {
		c := candidates[i]
		if !t.reliable(c.column) {
			if !saved {
				// Bounds that only confirm the values need no iteration, but Save needs them settled.
				t.simplex.Solve(simplex.Limits{Cutoff: math.Inf(1)})
				t.simplex.Save()
				saved = true
			}
			var v verdict
			if c.score, v = t.try(c.column); v != chosen {
				return 0, v
			}
		}
		if futile++; c.score > best.score {
			best, futile = c, 0
		}
	}
	if best.score < 0 {
		return candidates[0].column, chosen
	}
	return best.column, chosen
}

func (t *tree) reliable(j int) bool {
	return t.allowance <= 0 || min(t.gains[j][0].count, t.gains[j][1].count) >= reliability
}

// try runs a few iterations on each side of a branch.
func (t *tree) try(j int) (float64, verdict) {
	value, objective, lo, hi := t.values()[j], t.simplex.Objective(), t.lo[j], t.hi[j]
	last := min(t.within(j, math.Floor(value)), hi-1)
	sides := [2]change{{int32(j), lo, last}, {int32(j), last + 1, hi}}
	distances := [2]float64{value - float64(last), float64(last+1) - value}
	var gains [2]float64
	for i, side := range sides {
		t.simplex.SetBounds(j, float64(side.lo), float64(side.hi))
		before := t.simplex.Iterations()
		status := t.simplex.Solve(simplex.Limits{Cutoff: t.cutoff(), Iterations: trialIterations, Work: 10 * sliceWork})
		t.allowance -= float64(1 + t.simplex.Iterations() - before)
		t.lo[j], t.hi[j] = side.lo, side.hi
		hopeless := (status == simplex.Infeasible || t.simplex.Objective() > t.cutoff()) && t.closes(status)
		t.lo[j], t.hi[j] = lo, hi
		gains[i] = t.gain(objective, hopeless)
		t.observe(j, i == 1, gains[i]/max(distances[i], tolerance))
		t.simplex.Restore()
		if t.charge(); !hopeless {
			continue
		}
		if t.narrow(sides[1-i]) && t.propagate() {
			return 0, narrowed
		}
		return 0, emptied
	}
	return score(gains[0], gains[1]), chosen
}
