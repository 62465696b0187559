// Package ilp solves integer linear programs by branch and cut.
//
// The simplex method only advises. Every bound, fixing, cut and refutation is
// worked out again in exact integers from the multipliers that it suggests
// (Neumaier and Shcherbina 2004), so a rounding error can cost time but cannot
// give a wrong answer.
package ilp

import (
	"math"
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
)

// Unbounded (or its negation) is the side of a row that does not restrict it.
const Unbounded = hybrid.Unbounded

// maxSize bounds the sizes of a row's terms, added up, so that sums and their
// differences fit in 64 bits. The margin covers the error of adding in floats.
const maxSize = 0.999 * (1 << 62)

// Column is an integer variable.
type Column struct {
	Lo, Hi, Cost int64
	// Decision says that the host reads a solution from this column. The others
	// follow from the decisions.
	Decision bool
}

// Row says that Lo <= the sum of Coefs times distinct Columns <= Hi.
type Row struct {
	Columns []int32
	Coefs   []int64
	Lo, Hi  int64
	Entry   Entry
}

// Entry is when a row enters the simplex.
type Entry uint8

// The times of entry.
const (
	WhenViolated Entry = iota // or at once, in a small program
	AtOnce
	WhenIntegral // when integers violate it: other rows say more of fractions
)

// Program asks for the least cost. Its rows may be a mere relaxation of what the
// host accepts. The sizes of its costs' terms add up to less than 2^62.
type Program struct {
	Columns []Column
	Rows    []Row
	Offset  int64 // of the cost
	// Cuts are rows to start with, which Separate could find again.
	Cuts []Row
	// Separate, if set, adds rows that every solution satisfies and x does not.
	Separate func(x []float64, add func(Row)) (work int64)
}

// kind is where a row came from, which says what happens when it goes slack.
type kind uint8

const (
	given     kind = iota // waits to be violated again
	separated             // is forgotten, since the separator can find it again
	derived               // is forgotten
)

// row is a Row whose sides lie within what its columns can reach.
type row struct {
	Row
	kind kind
	size float64 // of its terms, added up
	// hasLo and hasHi say which sides restrict it.
	hasLo, hasHi bool
	chooses      bool // it is an equation, and every coefficient is 1
	weighted     bool // some coefficient is not 1 or -1
	active       bool // it is in the simplex, or will start there
	idle         int  // checks in a row at which it was not binding
}

func (r *row) sum(x []float64) (sum float64) {
	for k, j := range r.Columns {
		sum += float64(r.Coefs[k]) * x[j]
	}
	return sum
}

// excess returns how far a sum lies outside the row's sides.
func (r *row) excess(sum float64) float64 { return max(float64(r.Lo)-sum, sum-float64(r.Hi)) }

func (r *row) norm() float64 {
	squares := 0.0
	for _, coef := range r.Coefs {
		squares += float64(coef) * float64(coef)
	}
	return math.Sqrt(squares)
}

// model is a program within narrower bounds, less its fixed columns and the rows
// that have become redundant.
type model struct {
	columns []Column
	rows    []*row // the given ones
	cuts    []*row // to start with
	entries int
	offset  int64
	// Without the offset, every cost is a multiple of step, from least to most.
	step, least, most int64
	costSize          float64
	infeasible        bool

	origins []int32 // by column: the program's
	places  []int32 // by column of the program: this model's, or -1
	values  []int64 // by column of the program: its value, if it is fixed
}

// newModel leaves out the rows whose sums could overflow.
func newModel(p *Program) *model {
	whole := &model{columns: p.Columns, offset: p.Offset, values: make([]int64, len(p.Columns))}
	lo, hi := make([]int64, len(p.Columns)), make([]int64, len(p.Columns))
	for j, c := range p.Columns {
		whole.origins, lo[j], hi[j] = append(whole.origins, int32(j)), c.Lo, c.Hi
	}
	stored := make([]row, len(p.Rows)+len(p.Cuts))
	rows := make([]*row, 0, len(stored))
	for i, r := range slices.Concat(p.Rows, p.Cuts) {
		if i >= len(p.Rows) {
			stored[i].kind = separated
		}
		if stored[i].Row = r; sizeOf(r, p.Columns) < maxSize {
			rows = append(rows, &stored[i])
		}
	}
	return whole.restrict(lo, hi, rows)
}

func sizeOf(r Row, columns []Column) (size float64) {
	for k, j := range r.Columns {
		size += math.Abs(float64(r.Coefs[k])) * columns[j].size()
	}
	return size
}

func (c Column) size() float64 { return float64(max(1, -c.Lo, c.Hi)) }

// restrict returns the model of some rows, over m's columns, within the bounds.
func (m *model) restrict(lo, hi []int64, rows []*row) *model {
	sub := &model{offset: m.offset, values: slices.Clone(m.values), places: slices.Repeat([]int32{-1}, len(m.values))}
	places := make([]int32, len(m.columns))
	for j, c := range m.columns {
		if lo[j] >= hi[j] {
			sub.infeasible = sub.infeasible || lo[j] > hi[j]
			places[j], sub.values[m.origins[j]] = -1, lo[j]
			sub.offset += c.Cost * lo[j]
			continue
		}
		c.Lo, c.Hi, places[j] = lo[j], hi[j], int32(len(sub.columns))
		sub.columns, sub.origins, sub.places[m.origins[j]] = append(sub.columns, c), append(sub.origins, m.origins[j]), places[j]
		sub.step, sub.most = hybrid.GCD(sub.step, c.Cost), sub.most+max(c.Cost*c.Lo, c.Cost*c.Hi)
		sub.least += min(c.Cost*c.Lo, c.Cost*c.Hi)
		sub.costSize += math.Abs(float64(c.Cost)) * c.size()
	}
	sub.step = max(sub.step, 1)
	var scratch row
	for _, r := range rows {
		if !sub.translate(&scratch, r.Row, places, lo) {
			continue
		}
		if scratch.kind, scratch.active = r.kind, r.active; r.kind == given {
			sub.rows, sub.entries = append(sub.rows, scratch.clone()), sub.entries+len(scratch.Columns)
		} else {
			sub.cuts = append(sub.cuts, scratch.clone())
		}
	}
	return sub
}

func (r *row) clone() *row {
	c := *r
	c.Columns, c.Coefs = slices.Clone(r.Columns), slices.Clone(r.Coefs)
	return &c
}

// translate writes a row over other columns into the storage of to, given their
// places here or else their values. It reports whether the row restricts anything.
func (m *model) translate(to *row, from Row, places []int32, values []int64) bool {
	to.Columns, to.Coefs, to.Entry = to.Columns[:0], to.Coefs[:0], from.Entry
	var fixed int64
	for k, j := range from.Columns {
		if places[j] < 0 {
			fixed += from.Coefs[k] * values[j]
		} else {
			to.Columns, to.Coefs = append(to.Columns, places[j]), append(to.Coefs, from.Coefs[k])
		}
	}
	const beyond = 1 << 62 // what any sum reaches
	to.Lo, to.Hi = min(max(from.Lo, -beyond), beyond)-fixed, min(max(from.Hi, -beyond), beyond)-fixed
	return m.normalise(to)
}

func (m *model) reach(r *row) (least, most int64) {
	for k, j := range r.Columns {
		a, b := r.Coefs[k]*m.columns[j].Lo, r.Coefs[k]*m.columns[j].Hi
		least, most = least+min(a, b), most+max(a, b)
	}
	return least, most
}

// normalise strengthens a row without changing its integer solutions, and reports
// whether it restricts anything. If nothing satisfies it, the model is infeasible.
func (m *model) normalise(r *row) bool {
	least, most := m.reach(r)
	r.Lo, r.Hi = max(r.Lo, least), min(r.Hi, most)
	if r.Lo > r.Hi {
		m.infeasible = true
		return false
	}
	switch r.hasLo, r.hasHi = r.Lo > least, r.Hi < most; {
	case !r.hasLo && !r.hasHi:
		return false
	case !r.hasLo:
		margin := most - r.Hi
		r.clip(margin)
		least, most = m.reach(r)
		r.Lo, r.Hi = least, most-margin
	case !r.hasHi:
		margin := r.Lo - least
		r.clip(margin)
		least, most = m.reach(r)
		r.Lo, r.Hi = least+margin, most
	}
	var divisor int64
	for k := 0; k < len(r.Coefs) && divisor != 1; k++ {
		divisor = hybrid.GCD(r.Coefs[k], divisor)
	}
	if divisor > 1 {
		for k := range r.Coefs {
			r.Coefs[k] /= divisor
		}
		r.Lo, r.Hi = ceilDiv(r.Lo, divisor), hybrid.FloorDiv(r.Hi, divisor)
		m.infeasible = m.infeasible || r.Lo > r.Hi
	}
	r.size = sizeOf(r.Row, m.columns)
	r.weighted = slices.ContainsFunc(r.Coefs, func(coef int64) bool { return coef > 1 || coef < -1 })
	r.chooses = r.Lo == r.Hi && !slices.ContainsFunc(r.Coefs, func(coef int64) bool { return coef != 1 })
	return !m.infeasible
}

// clip is for a row that asks its sum to keep a margin from one end of its reach.
// One step of a column need never count for more than that.
func (r *row) clip(margin int64) {
	for k, coef := range r.Coefs {
		r.Coefs[k] = min(max(coef, -margin), margin)
	}
}

func ceilDiv(a, d int64) int64 { return -hybrid.FloorDiv(-a, d) }

// expand writes values of the model's columns into those of the program's.
func expand[T int64 | float64](m *model, whole, values []T) []T {
	whole = slices.Grow(whole[:0], len(m.values))
	for _, value := range m.values {
		whole = append(whole, T(value))
	}
	for j, origin := range m.origins {
		whole[origin] = values[j]
	}
	return whole
}
