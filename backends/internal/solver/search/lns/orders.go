package lns

import (
	"math"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// An order draws a score for the units of a scope. The size lowest are freed.
type order func(c *scope, size int) func(*decision) float64

// mostAxes bounds the operators, whose number grows with its square.
const mostAxes = 4

// orders lists the ways to choose among a scope's units.
func (s *space) orders(c *scope) []order {
	orders := []order{s.atRandom, s.aroundCost, s.byRelaxation}
	if len(s.startOf) > 0 {
		orders = append(orders, s.inTime)
	}
	var axes []plcc.Axis
	for _, d := range c.decisions {
		for _, axis := range d.axes {
			if len(axes) < mostAxes && axis.Size > 2 && !slices.Contains(axes, axis) {
				axes = append(axes, axis)
			}
		}
	}
	for i, axis := range axes {
		orders = append(orders, s.slices(s.atRandom, axis), s.slices(s.aroundCost, axis))
		if axis.Consecutive {
			orders = append(orders, s.window(axis))
		}
		for _, other := range axes[:i] {
			orders = append(orders, s.box(axis, other))
		}
	}
	return orders
}

func (s *space) atRandom(*scope, int) func(*decision) float64 {
	return func(*decision) float64 { return s.random.Float64() }
}

// byRelaxation frees first what the linear relaxation disagrees with, as RINS
// does (Danna, Rothberg and Le Pape, 2005).
func (s *space) byRelaxation(c *scope, size int) func(*decision) float64 {
	relaxed := s.incumbent.Relaxation()
	if relaxed == nil {
		return s.aroundCost(c, size)
	}
	return func(d *decision) float64 {
		agreement := 0.5
		if lit := s.holding(d); d.v == 0 && int(lit.Atom()) < len(relaxed.Atoms) {
			if agreement = relaxed.Atoms[lit.Atom()]; lit < 0 {
				agreement = 1 - agreement
			}
		}
		return s.random.Float64() * (0.1 + agreement)
	}
}

// inTime frees the tasks that start nearest to one of them.
func (s *space) inTime(c *scope, _ int) func(*decision) float64 {
	var centre int64
	for _, d := range s.sample(c) {
		if start, timed := s.startOf[d.lit.Atom()]; timed {
			centre = s.current.Affine(start)
		}
	}
	return func(d *decision) float64 {
		if start, timed := s.startOf[d.lit.Atom()]; timed {
			return math.Abs(float64(s.current.Affine(start) - centre))
		}
		return math.Inf(1)
	}
}

// sample returns a few random units.
func (s *space) sample(c *scope) (units []*decision) {
	for range min(8, len(c.units)) {
		units = append(units, c.units[s.random.Intn(len(c.units))])
	}
	return units
}

// along scores a unit by the least score of its coordinates on the axes of a
// type. One that has no such axis falls anywhere.
func (s *space) along(axis plcc.Axis, scores []float64) func(*decision) float64 {
	return func(d *decision) float64 {
		least := math.Inf(1)
		for i, own := range d.axes {
			if own == axis {
				least = min(least, scores[d.coords[i]])
			}
		}
		if math.IsInf(least, 1) {
			return s.random.Float64()
		}
		return least
	}
}

// slices frees whole slices along an axis, those of the first units of another order first.
func (s *space) slices(first order, axis plcc.Axis) order {
	return func(c *scope, size int) func(*decision) float64 {
		score, scores := first(c, size), slices.Repeat([]float64{1}, axis.Size)
		for _, d := range c.units {
			if i := slices.Index(d.axes, axis); i >= 0 {
				scores[d.coords[i]] = min(scores[d.coords[i]], score(d))
			}
		}
		return s.along(axis, scores)
	}
}

// window frees a stretch of a consecutive axis.
func (s *space) window(axis plcc.Axis) order {
	return func(*scope, int) func(*decision) float64 { return s.along(axis, s.spread(axis, true)) }
}

// box frees where slices of two axes cross. Its proportions vary.
func (s *space) box(a, b plcc.Axis) order {
	return func(*scope, int) func(*decision) float64 {
		var scores [2]func(*decision) float64
		for i, axis := range [2]plcc.Axis{a, b} {
			scores[i] = s.along(axis, s.spread(axis, axis.Consecutive && s.random.Intn(3) > 0))
		}
		stretch := math.Exp(2*s.random.Float64() - 1)
		return func(d *decision) float64 { return max(stretch*scores[0](d), scores[1](d)) }
	}
}

// spread gives the values of an axis scores from 0 to about 1: at random, or
// rising with the distance from a random centre.
func (s *space) spread(axis plcc.Axis, contiguous bool) []float64 {
	scores, centre := make([]float64, axis.Size), s.random.Float64()
	for i := range scores {
		if scores[i] = 2 * math.Abs((float64(i)+0.5)/float64(axis.Size)-centre); !contiguous {
			scores[i] = s.random.Float64()
		}
	}
	return scores
}
