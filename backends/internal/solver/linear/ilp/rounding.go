// Mixed-integer rounding cuts (Nemhauser and Wolsey 1990), from single rows
// (Marchand and Wolsey 2001) and from rows of the tableau (Gomory 1960).

package ilp

import (
	"math"
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
)

const (
	// tableauDivisor turns the multipliers of a tableau row into integers. Small
	// denominators divide it, so that their cuts come out exact.
	tableauDivisor = 720720 << 10
	// largestCoef is what a cut's coefficients are scaled down to. More keeps
	// more of its strength, and leaves less room to derive others from it.
	largestCoef = 1 << 18
	// A remainder within this share of 0 or of the divisor gives a feeble cut.
	leastRemainder = 0.02
	// These bound the cuts that a round tries.
	tableauRows, tableauWork, rowDivisors = 60, 3_000_000, 4
)

// multiple is a row, taken a number of times.
type multiple struct {
	*row
	times int64
}

// accumulator is a sparse sum over the columns.
type accumulator struct {
	coefs   []int64
	listed  []bool
	columns []int32
}

func (a *accumulator) add(r Row, times int64) {
	for k, j := range r.Columns {
		if a.coefs[j] += times * r.Coefs[k]; !a.listed[j] {
			a.listed[j], a.columns = true, append(a.columns, j)
		}
	}
}

// take empties the sum into a row without sides.
func (a *accumulator) take() (r Row) {
	for _, j := range a.columns {
		if a.coefs[j] != 0 {
			r.Columns, r.Coefs = append(r.Columns, j), append(r.Coefs, a.coefs[j])
		}
		a.coefs[j], a.listed[j] = 0, false
	}
	a.columns = a.columns[:0]
	return r
}

func (c *cutter) gomoryCuts() {
	var multiples []multiple
	end := c.used + tableauWork
	for _, j := range c.mostFractional(tableauRows) {
		c.y, multiples = c.simplex.InverseRow(c.y, j), multiples[:0]
		for i, y := range c.y {
			if times := math.Round(y * tableauDivisor); times != 0 && math.Abs(times) < 1<<58 {
				multiples = append(multiples, multiple{c.active[i], int64(times)})
			}
		}
		if c.round(multiples, tableauDivisor); !c.charge() || c.used > end {
			return
		}
	}
}

// roundingCuts divides a row by the coefficients of its fractional columns.
func (c *cutter) roundingCuts(r *row) {
	var divisors []int64
	for k, j := range r.Columns {
		size := max(r.Coefs[k], -r.Coefs[k])
		if size > 1 && fractional(c.x[j]) && len(divisors) < rowDivisors && !slices.Contains(divisors, size) {
			divisors = append(divisors, size)
			c.round([]multiple{{r, 1}}, size)
		}
	}
}

// nearer returns the bound that a value is nearer to, and the direction that leads away from it.
func nearer(value float64, lo, hi int64) (bound, direction int64) {
	if value-float64(lo) <= float64(hi)-value {
		return lo, 1
	}
	return hi, -1
}

// round derives a cut from multiples of the equations "a row's terms, less its
// sum, are 0". Each sum is an integer too, since all coefficients are. Columns and
// sums are measured from their nearer bounds, so that none is negative.
func (c *cutter) round(multiples []multiple, divisor int64) {
	size := 0.0
	for _, m := range multiples {
		size += math.Abs(float64(m.times)) * m.size
		c.work += 12 * int64(len(m.Columns))
	}
	// Rounding makes no coefficient larger, so no later sum exceeds 16 times this.
	if size > 1<<58 {
		return
	}
	var rhs int64
	bounds, directions := make([]int64, len(multiples)), make([]int64, len(multiples))
	for i, m := range multiples {
		c.sum.add(m.Row, m.times)
		bounds[i], directions[i] = nearer(m.sum(c.x), m.Lo, m.Hi)
		rhs += m.times * bounds[i]
	}
	terms := c.sum.take()
	for k, j := range terms.Columns {
		bound, _ := nearer(c.x[j], c.lo[j], c.hi[j])
		rhs -= terms.Coefs[k] * bound
	}
	remainder := rhs - hybrid.FloorDiv(rhs, divisor)*divisor
	if share := float64(remainder) / float64(divisor); share < leastRemainder || share > 1-leastRemainder {
		return
	}
	rounded := func(n int64) int64 {
		quotient := hybrid.FloorDiv(n, divisor)
		return quotient*(divisor-remainder) + max(0, n-quotient*divisor-remainder)
	}
	rhs = rounded(rhs)
	for k, j := range terms.Columns {
		bound, direction := nearer(c.x[j], c.lo[j], c.hi[j])
		terms.Coefs[k] = direction * rounded(direction*terms.Coefs[k])
		rhs += terms.Coefs[k] * bound
	}
	c.sum.add(terms, 1)
	for i, m := range multiples {
		if coef := directions[i] * rounded(-directions[i]*m.times); m.Lo != m.Hi {
			c.sum.add(m.Row, coef)
			rhs += coef * bounds[i]
		}
	}
	c.propose(c.scaleDown(c.sum.take(), rhs))
}

// scaleDown returns a row with small coefficients that "terms <= rhs" implies.
func (c *cutter) scaleDown(terms Row, rhs int64) Row {
	var largest, divisor int64
	for k, j := range terms.Columns {
		if !c.fixed(int(j)) {
			largest, divisor = max(largest, terms.Coefs[k], -terms.Coefs[k]), hybrid.GCD(terms.Coefs[k], divisor)
		}
	}
	if divisor = max(divisor, 1); largest/divisor > largestCoef {
		divisor = largest / largestCoef
	}
	cut := Row{Columns: terms.Columns[:0], Coefs: terms.Coefs[:0], Lo: -Unbounded}
	for k, j := range terms.Columns {
		coef, kept := terms.Coefs[k], int64(0)
		if _, direction := nearer(c.x[j], c.lo[j], c.hi[j]); max(coef, -coef) >= divisor && !c.fixed(int(j)) {
			kept = direction * hybrid.FloorDiv(direction*coef, divisor)
		}
		rest := coef - kept*divisor
		if rhs -= min(rest*c.lo[j], rest*c.hi[j]); kept != 0 {
			cut.Columns, cut.Coefs = append(cut.Columns, j), append(cut.Coefs, kept)
		}
	}
	cut.Hi = hybrid.FloorDiv(rhs, divisor)
	return cut
}
