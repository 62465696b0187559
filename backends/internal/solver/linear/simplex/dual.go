// The iteration of the dual simplex method, with the steepest-edge pricing of
// Forrest and Goldfarb (1992).

package simplex

import "math"

// Status is why Solve returned.
type Status uint8

// The statuses.
const (
	Optimal    Status = iota
	Infeasible        // see Ray
	CutOff            // the objective has passed the cutoff
	Unfinished        // a limit was reached; Solve can go on
)

// Limits end a call of Solve early.
type Limits struct {
	Cutoff           float64
	Iterations, Work int64
}

const (
	// maxUpdates bounds the error that builds up between factorisations.
	maxUpdates = 120
	// pivotAgreement is how far the pivot from the row and from the column may
	// differ, in proportion, before the factors are renewed.
	pivotAgreement = 1e-7
	// shiftLimit is the largest error in a reduced cost that is mended by shifting
	// the cost. Moving the variable to its other bound costs iterations.
	shiftLimit  = 1e-6
	leastWeight = 1e-4
)

// iteration is the scratch space of one pivot.
type iteration struct {
	// side is 1 if the leaving variable is below its lower bound, or -1.
	side       float64
	inverseRow []float64 // by row
	pivotRow   []entry   // by variable; only those that can enter
	sums       []float64 // by column; zero between uses
	column     []float64 // the entering one, by position
	products   []float64 // of the inverse with inverseRow, by position
	candidates []candidate
	passed     []candidate
}

// Solve goes on from the current basis.
func (s *Solver) Solve(limits Limits) Status {
	start := s.Work()
	for done := int64(0); ; done++ {
		// A short run, such as a trial of a branch, is undone faster without new factors.
		worn := s.updateWork > s.factorWork && (done == 0 || limits.Iterations > maxUpdates)
		if s.staleFactors || worn || s.lu.updates() >= maxUpdates {
			s.refactorise()
		}
		s.settle()
		position := s.chooseLeaving()
		switch {
		case position < 0:
			return Optimal
		case s.Objective() > limits.Cutoff:
			return CutOff
		case done >= limits.Iterations || s.Work()-start >= limits.Work:
			return Unfinished
		case !s.iterate(position):
			return Infeasible
		}
	}
}

// refactorise works out the factors and both solutions from the basis alone.
func (s *Solver) refactorise() {
	start, rows := s.Work(), s.Rows()
	if s.staleMatrix {
		s.matrix.transpose(&s.rows, s.columns)
		for row := range rows {
			s.matrix.add([]entry{{int32(row), -1}})
		}
		s.inverseRow, s.column, s.products = filled(s.inverseRow, rows, 0), filled(s.column, rows, 0), filled(s.products, rows, 0)
		s.sums, s.staleMatrix, s.staleFree = filled(s.sums, s.columns, 0), false, true
		s.work += 5 * int64(len(s.matrix.entries))
		start = s.Work()
	}
	for {
		dependent, uncovered := s.lu.factorise(rows, func(position int) []entry { return s.matrix.at(int(s.basis[position])) })
		if len(dependent) == 0 {
			break
		}
		for i, position := range dependent {
			logical := int32(s.columns) + uncovered[i]
			s.positions[s.basis[position]] = -1
			s.basis[position], s.positions[logical], s.weights[logical], s.directions[logical] = logical, position, 1, 0
		}
	}
	s.computeDuals()
	s.computeValues()
	s.factorisations++
	s.staleFactors, s.factorWork, s.updateWork = false, s.Work()-start, 0
}

func (s *Solver) computeDuals() {
	for position, j := range s.basis {
		s.duals[position] = s.perturbed[j]
	}
	s.lu.solveTransposed(s.duals, false)
	for j, position := range s.positions {
		switch {
		case position >= 0:
			s.reduced[j] = 0
			continue
		case s.lo[j] != s.hi[j]:
			entries := s.matrix.at(j)
			s.reduced[j] = s.perturbed[j] - dot(entries, s.duals)
			s.work += 5 + int64(len(entries))
			if d := s.reduced[j]; d*s.directions[j] < 0 && math.Abs(d) < shiftLimit {
				s.perturbed[j], s.reduced[j] = s.perturbed[j]-d, 0
			}
		}
		s.x[j] = s.rest(j)
	}
}

func (s *Solver) computeValues() {
	s.moved, s.objective, s.anyMoved = filled(s.moved, s.Rows(), 0), 0, true
	for j, value := range s.x {
		if s.x[j] = 0; s.positions[j] < 0 {
			s.move(j, value)
		}
	}
	s.settle()
	s.work += 6 * int64(len(s.x))
}

// settle lets the basic variables follow the others that have moved.
func (s *Solver) settle() {
	if !s.anyMoved {
		return
	}
	s.lu.solve(s.moved, false)
	for position, j := range s.basis {
		s.x[j] -= s.moved[position]
		s.objective -= s.moved[position] * s.perturbed[j]
	}
	clear(s.moved)
	s.anyMoved = false
}

// chooseLeaving returns the position of the steepest infeasibility, or -1.
func (s *Solver) chooseLeaving() int {
	best, steepest := -1, 0.0
	for position, j := range s.basis {
		excess := s.lo[j] - s.x[j]
		if excess < 0 {
			excess = s.x[j] - s.hi[j]
		}
		if excess > primalTolerance && excess*excess > steepest*s.weights[j] && excess > 1e-14*math.Abs(s.x[j]) {
			best, steepest = position, excess*excess/s.weights[j]
		}
	}
	s.work += 40 + 3*int64(len(s.basis))
	return best
}

// iterate takes a variable out of the basis, or reports false if none can enter.
func (s *Solver) iterate(position int) bool {
	leaving := int(s.basis[position])
	target := s.lo[leaving]
	if s.side = 1; s.x[leaving] > target {
		s.side, target = -1, s.hi[leaving]
	}
	clear(s.inverseRow)
	s.inverseRow[position] = 1
	s.lu.solveTransposed(s.inverseRow, true)
	s.computePivotRow()
	chosen, found := s.ratioTest(math.Abs(s.x[leaving] - target))
	if !found {
		return false
	}
	entering := int(chosen.variable)
	clear(s.column)
	addMultiple(s.column, 1, s.matrix.at(entering))
	s.lu.solve(s.column, true)
	alpha := s.column[position]
	if disagreement := math.Abs(alpha + s.side*s.directions[entering]*chosen.size); !(disagreement <= pivotAgreement*chosen.size) {
		if s.staleFactors = true; s.lu.updates() > 0 || !(math.Abs(alpha) > negligible) {
			return true
		}
	}
	s.stepDuals(leaving, entering, alpha)
	s.updateWeights(position, entering)
	for _, c := range s.passed {
		j := int(c.variable)
		if s.directions[j] = -s.directions[j]; s.directions[j] > 0 {
			s.move(j, s.lo[j])
		} else {
			s.move(j, s.hi[j])
		}
	}
	s.settle()
	s.stepValues(entering, (s.x[leaving]-target)/alpha)
	s.x[leaving], s.positions[leaving] = target, -1
	if s.lo[leaving] != s.hi[leaving] {
		s.directions[leaving] = s.side
	}
	s.basis[position], s.positions[entering], s.directions[entering] = int32(entering), int32(position), 0
	s.lu.update(int32(position), alpha)
	s.iterations++
	s.updateWork += 3 * int64(s.lu.added()+5*s.lu.updates())
	s.work += 200 + 8*int64(s.Rows())
	return true
}

func (s *Solver) stepDuals(leaving, entering int, alpha float64) {
	// The ratio test lets a reduced cost be slightly wrong. Stepping back would lose ground.
	if d := s.reduced[entering]; d*s.directions[entering] < 0 {
		s.perturbed[entering], s.reduced[entering] = s.perturbed[entering]-d, 0
		s.objective -= d * s.x[entering]
	}
	step := s.reduced[entering] / alpha
	addMultiple(s.reduced, -step, s.pivotRow)
	for i, y := range s.inverseRow {
		s.duals[i] += step * y
	}
	s.reduced[entering], s.reduced[leaving] = 0, -step
}

func (s *Solver) stepValues(entering int, step float64) {
	for position, j := range s.basis {
		s.x[j] -= step * s.column[position]
		s.objective -= step * s.column[position] * s.perturbed[j]
	}
	s.x[entering] += step
	s.objective += step * s.perturbed[entering]
}

func (s *Solver) updateWeights(leaving, entering int) {
	norm := 0.0
	for i, y := range s.inverseRow {
		s.products[i] = y
		norm += y * y
	}
	s.lu.solve(s.products, false)
	inverse := 1 / s.column[leaving]
	for position, a := range s.column {
		if a == 0 {
			continue
		}
		j, ratio := s.basis[position], a*inverse
		if s.weights[j] += ratio * (ratio*norm - 2*s.products[position]); !(s.weights[j] > leastWeight) {
			s.weights[j] = leastWeight
		}
	}
	s.weights[entering] = max(leastWeight, norm*inverse*inverse)
}
