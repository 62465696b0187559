// Safe bounds from inexact multipliers (Neumaier and Shcherbina 2004), in the
// integer form that CP-SAT uses: any multipliers give a true bound.

package ilp

import (
	"math"
	"math/bits"
	"slices"
)

// wide is a signed integer of 128 bits.
type wide struct {
	high int64
	low  uint64
}

func product(a, b int64) wide {
	high, low := bits.Mul64(uint64(a), uint64(b))
	return wide{int64(high) - a>>63&b - b>>63&a, low}
}

func (w wide) plus(v wide) wide {
	low, carry := bits.Add64(w.low, v.low, 0)
	return wide{w.high + v.high + int64(carry), low}
}

func (w wide) minus(v wide) wide {
	low, borrow := bits.Sub64(w.low, v.low, 0)
	return wide{w.high - v.high - int64(borrow), low}
}

// times needs a result that fits.
func (w wide) times(n int64) wide {
	high, low := bits.Mul64(w.low, uint64(n))
	return wide{int64(high) + w.high*n - n>>63&int64(w.low), low}
}

func (w wide) greater(v wide) bool { return w.high > v.high || w.high == v.high && w.low > v.low }

func (w wide) abs() wide {
	if w.high < 0 {
		return wide{}.minus(w)
	}
	return w
}

func (w wide) float() float64 {
	size := w.abs()
	return math.Copysign(float64(size.high)*(1<<64)+float64(size.low), float64(w.high))
}

// ceilShift divides by 2^shift, rounds up, and keeps within 2^62 of 0.
func (w wide) ceilShift(shift int) int64 {
	const most = 1 << 62
	switch limit := product(most, 1<<shift); {
	case w.greater(limit):
		return most
	case w.abs().greater(limit):
		return -most
	}
	w = w.plus(wide{0, 1<<shift - 1})
	return w.high<<(64-shift) | int64(w.low>>shift)
}

// certificate is a sum of multiples of rows, taken from the cost. All its numbers
// are 2^shift times what they stand for. At any point that satisfies the rows,
// the cost is at least total, plus each column's reduced cost times its distance
// from the bound that this favours.
type certificate struct {
	shift   int
	total   wide
	reduced []wide
}

// derive takes the costs costWeight times, which is 1, or 0 to refute the rows.
// Where the multipliers are of no use, it takes them as 0.
func (c *certificate) derive(m *model, rows []*row, y []float64, costWeight int64, lo, hi []int64) (work int64) {
	largest, size := 1.0, m.costSize+1
	for i, r := range rows {
		if y[i] != 0 {
			largest, size = max(largest, math.Abs(y[i])), size+math.Abs(y[i])*r.size
		}
	}
	// A multiplier stays below 2^62, and all terms together below 2^124.
	if c.shift = min(61-math.Ilogb(largest), 122-math.Ilogb(size)); c.shift < 0 {
		c.shift, rows = 0, nil
	}
	reduced := slices.Grow(c.reduced[:0], len(m.columns))[:len(m.columns)]
	for j := range reduced {
		reduced[j] = product(m.columns[j].Cost, costWeight<<c.shift)
	}
	var total wide
	scale := math.Ldexp(1, c.shift)
	for i, r := range rows {
		multiplier := int64(y[i] * scale)
		switch {
		case multiplier > 0 && r.hasLo:
			total = total.plus(product(multiplier, r.Lo))
		case multiplier < 0 && r.hasHi:
			total = total.plus(product(multiplier, r.Hi))
		default:
			continue
		}
		for k, j := range r.Columns {
			reduced[j] = reduced[j].minus(product(multiplier, r.Coefs[k]))
		}
		work += 2 * int64(len(r.Columns))
	}
	for j, d := range reduced {
		bound := lo[j]
		if d.high < 0 {
			bound = hi[j]
		}
		if bound != 0 {
			total = total.plus(d.times(bound))
		}
	}
	c.total, c.reduced = total, reduced
	return work + 4*int64(len(reduced)+len(rows))
}

// bound returns the least cost that is possible, without the model's offset.
func (c *certificate) bound(m *model) int64 {
	return ceilDiv(c.total.ceilShift(c.shift), m.step) * m.step
}

// value returns about what bound does, before it rounds.
func (c *certificate) value() float64 { return math.Ldexp(c.total.float(), -c.shift) }

func (c *certificate) reducedCost(j int) float64 { return math.Ldexp(c.reduced[j].float(), -c.shift) }

// narrow is reduced-cost fixing: it visits the columns whose bounds narrow at a
// cost of at most limit. The given bounds must be those of derive.
func (c *certificate) narrow(limit int64, lo, hi []int64, visit func(j int, lo, hi int64)) {
	room := product(limit, 1<<c.shift).minus(c.total)
	if room.high < 0 {
		return
	}
	for j, d := range c.reduced {
		span := hi[j] - lo[j]
		if span == 0 {
			continue
		}
		var steps int64
		switch size := d.abs(); {
		case size.greater(room):
		case span == 1 || !size.times(span).greater(room):
			continue
		default:
			steps = int64(room.float() / size.float() * (1 + 1e-12))
			if steps >= span || !size.times(steps+1).greater(room) {
				continue
			}
		}
		if d.high < 0 {
			visit(j, hi[j]-steps, hi[j])
		} else {
			visit(j, lo[j], lo[j]+steps)
		}
	}
}
