// Package simplex solves sparse linear programs by the bounded dual simplex
// method, as Koberstein (2005) describes it, and solves them again quickly
// after bounds have changed or rows have come and gone.
//
// Every column and every row has two finite bounds. So any basis is dual
// feasible once each other variable is at the right bound, and there is no first
// phase. The answers are in floating point, and prove nothing by themselves.
package simplex

import (
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
)

const (
	primalTolerance = 1e-7
	dualTolerance   = 1e-9
	// Costs are perturbed by a share of their size, against stalling, but by so
	// little of a whole unit that an optimal basis stays one for integer costs.
	perturbationShare, perturbationOfUnit = 2e-6, 1e-4
)

// Column is a variable.
type Column struct{ Lo, Hi, Cost float64 }

// Solver minimises the cost of some columns, subject to rows. Each row has a
// logical variable, which equals its sum and is numbered after the columns.
// Rows and costs are held scaled.
type Solver struct {
	columns int
	rows    vectors
	matrix  vectors // by variable; rebuilt when rows have changed
	scales  []float64

	costs     []float64 // by column, without perturbation
	costScale float64

	state
	lu factors
	// What has to be worked out again before the next iteration.
	staleMatrix, staleFactors, staleFree bool
	// moved is, by row, what changes of bounds have added to its sum.
	moved    []float64
	anyMoved bool

	free        []int32 // the columns whose bounds differ
	freeEntries int

	iteration
	saved snapshot

	factorisations int
	factorWork     int64 // of the last factorisation
	updateWork     int64 // that the updates have added to solves since then
	iterations     int64
	work           int64
}

// state is a basis with its solution.
type state struct {
	basis []int32 // by position
	duals []float64

	// The rest is by variable.
	lo, hi, x []float64
	perturbed []float64 // the costs in use
	reduced   []float64 // not kept up for a fixed column
	weights   []float64 // of a basic variable: the squared norm of its row of the inverse
	positions []int32   // -1 outside the basis
	// directions is 1 at the lower bound, -1 at the upper, and 0 if basic or fixed.
	directions []float64

	objective float64 // perturbed and scaled
}

// New returns a solver without rows.
func New(columns []Column) *Solver {
	s := &Solver{columns: len(columns), costScale: costScale(columns), staleMatrix: true, staleFactors: true, staleFree: true}
	s.rows.truncate(0)
	random := engine.NewRand(0, 0)
	for j, c := range columns {
		cost := c.Cost * s.costScale
		size := min(perturbationShare*(1+math.Abs(cost)), max(perturbationOfUnit*s.costScale, 10*dualTolerance))
		s.costs = append(s.costs, cost)
		s.addVariable(c.Lo, c.Hi, cost+math.Copysign(size*(1+random.Float64())/max(1, c.Hi-c.Lo), cost), -1)
		s.reduced[j] = s.perturbed[j]
		s.x[j] = s.rest(j)
	}
	s.work = 60 * int64(len(columns))
	return s
}

// costScale brings the geometric mean of the costs near 1.
func costScale(columns []Column) float64 {
	var exponents, count int
	for _, c := range columns {
		if c.Cost != 0 {
			exponents, count = exponents+math.Ilogb(c.Cost), count+1
		}
	}
	return math.Ldexp(1, -exponents/max(count, 1))
}

func (s *Solver) addVariable(lo, hi, cost float64, position int32) {
	s.lo, s.hi, s.x = append(s.lo, lo), append(s.hi, hi), append(s.x, 0)
	s.perturbed, s.reduced, s.weights = append(s.perturbed, cost), append(s.reduced, 0), append(s.weights, 1)
	s.positions, s.directions = append(s.positions, position), append(s.directions, 0)
}

// rest sets the direction of a variable outside the basis by its reduced cost,
// and returns the bound at which it belongs.
func (s *Solver) rest(j int) float64 {
	switch d := s.reduced[j]; {
	case s.lo[j] == s.hi[j]:
		s.directions[j] = 0
	case d < -dualTolerance || d <= dualTolerance && s.x[j] >= s.hi[j]:
		s.directions[j] = -1
		return s.hi[j]
	default:
		s.directions[j] = 1
	}
	return s.lo[j]
}

// Rows returns the number of rows.
func (s *Solver) Rows() int { return len(s.basis) }

// AddRow adds the row lo <= sum <= hi, over distinct columns.
func (s *Solver) AddRow(columns []int32, coefs []float64, lo, hi float64) {
	largest := math.SmallestNonzeroFloat64
	for _, coef := range coefs {
		largest = max(largest, math.Abs(coef))
	}
	scale := math.Ldexp(1, -max(math.Ilogb(largest), -100))
	for i, column := range columns {
		s.rows.entries = append(s.rows.entries, entry{column, coefs[i] * scale})
	}
	s.rows.close()
	s.basis = append(s.basis, int32(len(s.x)))
	s.addVariable(lo*scale, hi*scale, 0, int32(len(s.basis)-1))
	s.scales, s.duals = append(s.scales, scale), append(s.duals, 0)
	s.staleMatrix, s.staleFactors = true, true
	s.work += 60 + 5*int64(len(columns))
}

// Binding reports whether the basis holds a row at one of its bounds.
func (s *Solver) Binding(row int) bool { return s.positions[s.columns+row] < 0 }

// DropRows removes the marked rows, none of which may be binding. The others
// keep their order.
func (s *Solver) DropRows(drop []bool) {
	var kept vectors
	kept.truncate(0)
	for row, dropped := range drop {
		if !dropped {
			kept.add(s.rows.at(row))
		}
	}
	s.rows, s.scales, s.duals = kept, without(s.scales, 0, drop), without(s.duals, 0, drop)
	for _, values := range []*[]float64{&s.lo, &s.hi, &s.x, &s.perturbed, &s.reduced, &s.weights, &s.directions} {
		*values = without(*values, s.columns, drop)
	}
	s.positions, s.basis = without(s.positions, s.columns, drop), s.basis[:0]
	for j, position := range s.positions {
		if position >= 0 {
			s.positions[j], s.basis = int32(len(s.basis)), append(s.basis, int32(j))
		}
	}
	s.staleMatrix, s.staleFactors = true, true
	s.work += int64(3*len(kept.entries) + len(s.x) + 20*len(drop))
}

// without removes the marked ones of the values from an offset on.
func without[T any](values []T, offset int, drop []bool) []T {
	kept := values[:offset]
	for i, value := range values[offset:] {
		if !drop[i] {
			kept = append(kept, value)
		}
	}
	return kept
}

// SetBounds changes the bounds of a column.
func (s *Solver) SetBounds(column int, lo, hi float64) {
	if lo == s.lo[column] && hi == s.hi[column] {
		return
	}
	wasFixed := s.lo[column] == s.hi[column]
	s.lo[column], s.hi[column] = lo, hi
	s.staleFree = s.staleFree || wasFixed != (lo == hi)
	if s.positions[column] >= 0 {
		return
	}
	if s.staleFactors {
		s.x[column] = s.rest(column)
		return
	}
	entries := s.matrix.at(column)
	if wasFixed {
		s.reduced[column] = s.perturbed[column] - dot(entries, s.duals)
	}
	s.move(column, s.rest(column))
	s.work += 15 + int64(len(entries))
}

// move gives a variable outside the basis another value. The basic ones follow in settle.
func (s *Solver) move(j int, to float64) {
	if step := to - s.x[j]; step != 0 {
		addMultiple(s.moved, step, s.matrix.at(j))
		s.objective += step * s.perturbed[j]
		s.x[j], s.anyMoved = to, true
	}
}

// Values returns the value of each column. The slice is the solver's own.
func (s *Solver) Values() []float64 { return s.x[:s.columns] }

// Objective returns about the cost of the values, which no feasible point is below.
func (s *Solver) Objective() float64 { return s.objective / s.costScale }

// Duals returns, in the storage of y, the multiplier of each row for the costs as
// they were given. A positive one belongs to the row's lower bound. Like Ray and
// InverseRow, it may be called only if no row has changed since Solve.
func (s *Solver) Duals(y []float64) []float64 {
	y = filled(y, s.Rows(), 0)
	for position, j := range s.basis {
		if int(j) < s.columns {
			y[position] = s.costs[j]
		}
	}
	s.lu.solveTransposed(y, false)
	return s.unscaled(y, 1/s.costScale)
}

// Ray returns, after Solve has said Infeasible, multipliers under which the rows
// add up to one that no values within the columns' bounds satisfy.
func (s *Solver) Ray(y []float64) []float64 {
	return s.unscaled(append(y[:0], s.inverseRow...), -s.side)
}

// InverseRow returns the multipliers under which the rows add up to the row of
// the tableau in which a column is basic. It is empty if the column is not basic.
func (s *Solver) InverseRow(y []float64, column int) []float64 {
	if s.positions[column] < 0 {
		return y[:0]
	}
	y = filled(y, s.Rows(), 0)
	y[s.positions[column]] = 1
	s.lu.solveTransposed(y, false)
	return s.unscaled(y, 1)
}

func (s *Solver) unscaled(y []float64, factor float64) []float64 {
	for row, scale := range s.scales {
		y[row] *= scale * factor
	}
	return y
}

// Iterations returns the number of pivots so far.
func (s *Solver) Iterations() int64 { return s.iterations }

// Work returns the work so far, in units of about a nanosecond.
func (s *Solver) Work() int64 { return s.work + s.lu.work }

// snapshot is what Save keeps.
type snapshot struct {
	state
	factorisations, updates int
	updateWork              int64
}

// Save remembers the bounds and the basis, right after Solve.
func (s *Solver) Save() {
	s.saved.copyFrom(&s.state)
	s.saved.factorisations, s.saved.updates, s.saved.updateWork = s.factorisations, s.lu.updates(), s.updateWork
	s.work += 100 + 2*int64(len(s.x))
}

// Restore goes back to the last Save, since which no row may have changed.
func (s *Solver) Restore() {
	s.copyFrom(&s.saved.state)
	clear(s.moved)
	s.anyMoved, s.staleFree = false, true
	s.work += 100 + 2*int64(len(s.x))
	if s.factorisations == s.saved.factorisations {
		s.lu.undo(s.saved.updates)
		s.updateWork = s.saved.updateWork
		return
	}
	s.refactorise()
	s.Save()
}

func (s *state) copyFrom(other *state) {
	s.basis, s.positions = copied(s.basis, other.basis), copied(s.positions, other.positions)
	s.lo, s.hi, s.x = copied(s.lo, other.lo), copied(s.hi, other.hi), copied(s.x, other.x)
	s.duals, s.perturbed, s.reduced = copied(s.duals, other.duals), copied(s.perturbed, other.perturbed), copied(s.reduced, other.reduced)
	s.weights, s.directions = copied(s.weights, other.weights), copied(s.directions, other.directions)
	s.objective = other.objective
}

func copied[T any](to, from []T) []T { return append(slices.Grow(to[:0], len(from)), from...) }
