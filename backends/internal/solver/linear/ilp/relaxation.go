// The linear relaxation of a model. Rows enter the simplex when they are
// violated, and leave when they have long been slack.

package ilp

import (
	"cmp"
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/linear/simplex"
)

const (
	// A model of at most eagerRows rows has them all in the simplex, which saves
	// looking for violated ones.
	eagerRows = 1000
	// leastBatch is how many violated rows may enter at once, at least. Fewer
	// mean more rounds; more mean a larger basis.
	leastBatch = 150
	// idleChecks is how often a row may be found slack before it leaves.
	idleChecks = 3
	// sliceWork is the work of the simplex between two reports to the host.
	sliceWork = 2_000_000
	// tolerance is how far from an integer, or outside a row, a value may lie.
	tolerance = 1e-6
)

// outcome is how the solving of a relaxation ended.
type outcome uint8

const (
	solved     outcome = iota // the certificate is that of an optimum
	closed                    // proved: there is no better solution within the bounds
	unfinished                // the certificate is true, but the values mean little
)

type relaxation struct {
	*session
	*domain
	simplex     *simplex.Solver
	active      []*row // those in the simplex, in its order
	waiting     int    // the model's rows that are not
	certificate certificate
	refutation  certificate

	y, sums, coefs []float64
	charged        int64 // of the simplex's work
}

func newRelaxation(s *session, m *model) *relaxation {
	columns := make([]simplex.Column, len(m.columns))
	for j, c := range m.columns {
		columns[j] = simplex.Column{Lo: float64(c.Lo), Hi: float64(c.Hi), Cost: float64(c.Cost)}
	}
	r := &relaxation{session: s, domain: newDomain(m), simplex: simplex.New(columns), waiting: len(m.rows)}
	long := 0
	for _, row := range m.rows {
		if len(row.Columns) > 2 {
			long++
		}
	}
	for _, row := range m.rows {
		if row.active = row.active || m.stays(row) || long <= eagerRows && len(row.Columns) > 2 && row.Entry != WhenIntegral; row.active {
			r.activate(row)
			r.waiting--
		}
	}
	for _, cut := range m.cuts {
		r.activate(cut)
	}
	return r
}

// stays reports whether a row is always in the simplex.
func (m *model) stays(r *row) bool {
	return r.kind == given && r.Entry != WhenIntegral && (r.Entry == AtOnce || r.Lo == r.Hi || len(m.rows) <= eagerRows)
}

func (r *relaxation) activate(row *row) {
	r.coefs = r.coefs[:0]
	for _, coef := range row.Coefs {
		r.coefs = append(r.coefs, float64(coef))
	}
	// A side that the columns' bounds imply must not take their place in the basis.
	lo, hi := float64(row.Lo), float64(row.Hi)
	if span := hi - lo + 1; !row.hasLo {
		lo -= span
	} else if !row.hasHi {
		hi += span
	}
	r.simplex.AddRow(row.Columns, r.coefs, lo, hi)
	row.active, row.idle, r.active = true, 0, append(r.active, row)
}

// charge reports the work so far, and whether to go on.
func (r *relaxation) charge() bool {
	work := r.work + r.simplex.Work() - r.charged
	r.work, r.charged = 0, r.simplex.Work()
	return r.spend(work)
}

// limit returns the greatest cost, less the offset, that is better than the best.
func (r *relaxation) limit() int64 { return r.limitFor(r.model) }

func (r *relaxation) values() []float64 { return r.simplex.Values() }

func (r *relaxation) tellSimplex() {
	for _, j := range r.touched {
		r.simplex.SetBounds(int(j), float64(r.lo[j]), float64(r.hi[j]))
		r.isTouched[j] = false
	}
	r.touched = r.touched[:0]
}

// cutoff is an objective of the simplex at which the certificate should pass the limit.
func (r *relaxation) cutoff() float64 {
	limit := float64(r.limit())
	return limit + 0.02*float64(r.step) + 1e-12*math.Abs(limit)
}

// solve runs the simplex on the active rows, for at most the given work.
func (r *relaxation) solve(work int64) outcome {
	r.tellSimplex()
	// The number of iterations is a guard against cycling.
	last := r.simplex.Iterations() + 1000 + 20*int64(len(r.active)+len(r.columns))
	trusted := true
	for end := r.used + work; ; {
		limits := simplex.Limits{Cutoff: math.Inf(1), Iterations: math.MaxInt64, Work: sliceWork}
		if trusted {
			limits.Cutoff = r.cutoff()
		}
		before := r.simplex.Iterations()
		status := r.simplex.Solve(limits)
		stuck := r.simplex.Iterations() == before && status == simplex.Unfinished && !trusted || r.simplex.Iterations() > last
		goOn := r.charge() && r.used < end && !stuck
		switch {
		case status == simplex.Unfinished && goOn:
			trusted = trusted && r.simplex.Iterations() > before
		case r.closes(status):
			return closed
		case status == simplex.Optimal:
			return solved
		case status == simplex.CutOff && goOn:
			trusted = false
		default:
			return unfinished
		}
	}
}

// closes reports whether what the simplex has reached proves that there is no
// better solution within the bounds. If not, it leaves a certificate.
func (r *relaxation) closes(status simplex.Status) bool {
	if status == simplex.Infeasible {
		r.y = r.simplex.Ray(r.y)
		if r.refutes(r.active, r.y) {
			return true
		}
	}
	r.y = r.simplex.Duals(r.y)
	r.work += r.certificate.derive(r.model, r.active, r.y, 1, r.lo, r.hi)
	return r.certificate.bound(r.model) > r.limit()
}

// refutes reports whether multiples of rows add up to one that cannot hold. It rescales y.
func (r *relaxation) refutes(rows []*row, y []float64) bool {
	largest := math.SmallestNonzeroFloat64
	for _, multiplier := range y {
		largest = max(largest, math.Abs(multiplier))
	}
	for i := range y {
		y[i] /= largest
	}
	r.work += r.refutation.derive(r.model, rows, y, 0, r.lo, r.hi)
	return r.refutation.total.greater(wide{})
}

// fixByReducedCost applies the certificate, and reports false if that leaves nothing.
func (r *relaxation) fixByReducedCost() bool {
	r.certificate.narrow(r.limit(), r.lo, r.hi, func(j int, lo, hi int64) { r.narrow(change{int32(j), lo, hi}) })
	r.work += 3 * int64(len(r.columns))
	return r.propagate()
}

// stale reports whether the simplex's values lie outside bounds that it has not been told.
func (r *relaxation) stale() bool {
	x := r.values()
	return slices.ContainsFunc(r.touched, func(j int32) bool {
		return x[j] < float64(r.lo[j])-tolerance || x[j] > float64(r.hi[j])+tolerance
	})
}

// scored is a violated row, with the distance of the values from it.
type scored struct {
	*row
	efficacy float64
}

func mostEfficaciousFirst(rows []scored) {
	slices.SortStableFunc(rows, func(a, b scored) int { return cmp.Compare(b.efficacy, a.efficacy) })
}

// addViolated activates waiting rows and those of the separator, and reports whether there were any.
func (r *relaxation) addViolated() bool {
	separated := r.addSeparated()
	return r.addWaiting(separated) || separated
}

// addWaiting is told whether the separator has cut off the values already.
func (r *relaxation) addWaiting(separated bool) bool {
	if r.waiting == 0 {
		return false
	}
	r.sums = append(r.sums[:0], make([]float64, len(r.rows))...)
	for j, value := range r.values() {
		if value == 0 {
			continue
		}
		occurrences := r.of(int32(j))
		for _, o := range occurrences {
			r.sums[o.row] += float64(o.coef) * value
		}
		r.work += 2 * int64(len(occurrences))
	}
	var violated []scored
	integral := !separated && !slices.ContainsFunc(r.values(), fractional)
	for i, row := range r.rows {
		if excess := row.excess(r.sums[i]); !row.active && excess > tolerance && (integral || row.Entry != WhenIntegral) {
			violated = append(violated, scored{row, excess / row.norm()})
			r.work += 100 + int64(len(row.Columns))
		}
	}
	r.work += int64(len(r.columns) + 4*len(r.rows))
	mostEfficaciousFirst(violated)
	for _, v := range violated[:min(len(violated), max(leastBatch, len(r.active)/2))] {
		r.activate(v.row)
		r.waiting--
	}
	return len(violated) > 0
}

func (r *relaxation) addSeparated() bool {
	if r.program.Separate == nil {
		return false
	}
	before := len(r.active)
	r.point = expand(r.model, r.point, r.values())
	var cut row
	r.work += int64(len(r.point)) + r.program.Separate(r.point, func(found Row) {
		usable := sizeOf(found, r.program.Columns) < maxSize && r.translate(&cut, found, r.places, r.model.values)
		if usable && cut.excess(cut.sum(r.values())) > 100*tolerance {
			cut.kind = separated
			r.activate(cut.clone())
		}
	})
	return len(r.active) > before
}

// retire drops the rows that have been slack at more than a number of checks.
func (r *relaxation) retire(patience int) {
	drop := make([]bool, len(r.active))
	for i, row := range r.active {
		if row.idle++; r.simplex.Binding(i) {
			row.idle = 0
		}
		drop[i] = row.idle > patience && !r.stays(row)
	}
	if !slices.Contains(drop, true) {
		return
	}
	r.simplex.DropRows(drop)
	for i, row := range r.active {
		if row.active = !drop[i]; drop[i] && row.kind == given {
			r.waiting++
		}
	}
	r.active = slices.DeleteFunc(r.active, func(row *row) bool { return !row.active })
}

// allRows returns the model's own rows and the cuts that are active.
func (r *relaxation) allRows() []*row {
	rows := slices.Clip(r.rows)
	for _, row := range r.active {
		if row.kind != given {
			rows = append(rows, row)
		}
	}
	return rows
}

func fractional(value float64) bool { return math.Abs(value-math.Round(value)) > tolerance }

// offerRounded gives the host the values, rounded to the nearest within the bounds.
func (r *relaxation) offerRounded() {
	rounded := make([]int64, len(r.columns))
	for j, value := range r.values() {
		rounded[j] = r.within(j, math.Round(value))
	}
	r.offer(r.model, rounded)
}

func (r *relaxation) within(j int, value float64) int64 {
	if !(value > float64(r.lo[j])) {
		return r.lo[j]
	}
	return min(max(int64(min(value, float64(r.hi[j]))), r.lo[j]), r.hi[j])
}
