package ilp

import (
	"cmp"
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/linear/simplex"
)

const (
	// rootWork is the work that the simplex gets between two reports of its bound.
	rootWork = 100_000_000
	// Cuts end after stallRounds in a row that each gain less than stallShare of a branch.
	stallRounds, stallShare = 3, 0.15
	sampledBranches         = 4
	// These bound the cuts of one kind at one start.
	rootCutRounds, rootCutWork = 40, 400_000_000
	// Cuts stay if they gain more than a branch does (or Gomory cuts, two), and than laterCutShare of what
	// the kinds before them did, times what they slow each node. One of their entries
	// counts as cutBurden of the model's, since it also fills the factors.
	laterCutShare, cutBurden = 0.1, 3
	// restartShare is the share of fixed columns at which a smaller model pays for a new start.
	restartShare = 0.2
)

// converge solves, and adds violated rows, until there are none or it has done the given work.
func (r *relaxation) converge(work int64) outcome {
	if r.infeasible || !r.propagate() {
		return closed
	}
	for end := r.used + work; ; {
		before := r.simplex.Objective()
		if result := r.solve(end - r.used); result != solved {
			return result
		}
		if r.used >= end {
			return unfinished
		}
		if !r.addViolated() {
			break
		}
		// Rows leave only while the objective rises, or the same ones could come and go for ever.
		if r.simplex.Objective() > before+tolerance+1e-10*math.Abs(before) {
			r.retire(idleChecks)
		}
	}
	if r.infeasible {
		return closed
	}
	if !slices.ContainsFunc(r.values(), fractional) {
		r.offerRounded()
	}
	if r.certificate.bound(r.model) > r.limit() {
		return closed
	}
	return solved
}

// sampleBranches returns about what one branch adds to the objective of a solved
// relaxation. That is the yardstick for cuts.
func (r *relaxation) sampleBranches() float64 {
	var gains mean
	objective, columns := r.simplex.Objective(), r.mostFractional(sampledBranches)
	r.simplex.Save()
	for _, j := range columns {
		below := math.Floor(r.values()[j])
		for _, side := range [2][2]float64{{float64(r.lo[j]), below}, {below + 1, float64(r.hi[j])}} {
			r.simplex.SetBounds(j, side[0], side[1])
			r.simplex.Solve(simplex.Limits{Cutoff: r.cutoff(), Iterations: trialIterations, Work: 10 * sliceWork})
			gains.add(r.simplex.Objective() - objective)
			r.simplex.Restore()
			r.charge()
		}
	}
	return max(gains.or(0), leastGain)
}

// mostFractional returns at most n columns whose values are well between two integers.
func (r *relaxation) mostFractional(n int) (columns []int) {
	x := r.values()
	offCentre := func(j int) float64 { return math.Abs(x[j] - math.Floor(x[j]) - 0.5) }
	for j, value := range x {
		if offCentre(j) < 0.5-leastRemainder && value > float64(r.lo[j]) && value < float64(r.hi[j]) {
			columns = append(columns, j)
		}
	}
	slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(offCentre(a), offCentre(b)) })
	return columns[:min(len(columns), n)]
}

// cut adds rounds of cuts to a solved relaxation while they gain a share of what a branch does.
func (r *relaxation) cut(kinds cutKinds, rounds int, work int64, branchGain float64) outcome {
	for end, stalled := r.used+work, 0; rounds > 0 && stalled < stallRounds && r.used < end; rounds-- {
		before := r.certificate.value()
		if !r.fixByReducedCost() {
			return closed
		}
		if r.addCuts(kinds) {
			r.retire(1)
		} else {
			rounds = 0
		}
		if result := r.converge(max(work, rootWork)); result != solved {
			return result
		}
		if stalled++; r.certificate.value()-before > stallShare*branchGain {
			stalled = 0
		}
	}
	return solved
}

// cutRoot adds cuts of each kind in turn. If the last cost more than they are
// worth, it returns the model without them.
func (s *search) cutRoot() (result outcome, without *model) {
	if s.cutsUndone {
		s.cutsUndone = false
		return s.solveRoot(), nil
	}
	most := s.helpful
	if 2*len(s.columns) < s.cutsSought {
		most, s.cutsSought = fromTableau, len(s.columns)
	}
	if result = s.solveRoot(); result != solved || most == noCuts {
		return result, nil
	}
	s.branchGain = s.sampleBranches()
	without, start, kept := s.shrink(), s.certificate.value(), s.cutEntries()
	for kinds := fromRows; kinds <= most; kinds++ {
		before := s.certificate.value()
		if s.cut(kinds, rootCutRounds, min(rootCutWork, (s.used+rootWork)/2), s.branchGain) == closed {
			return closed, nil
		}
		if result = s.solveRoot(); result != solved {
			return result, nil
		}
		slowdown := 1 + cutBurden*float64(max(s.cutEntries()-kept, 0))/float64(s.entries+kept+1)
		if s.certificate.value()-before > slowdown*max(float64(kinds)*s.branchGain, laterCutShare*(before-start)) {
			s.helpful, kept, without = max(s.helpful, kinds), s.cutEntries(), s.shrink()
		}
	}
	switch {
	case !s.fixRoot():
		return closed, nil
	case s.cutEntries()-kept > s.entries/10:
		s.cutsUndone = true
		return solved, without
	}
	return solved, nil
}

// cutEntries counts the entries of the derived cuts that are binding.
func (r *relaxation) cutEntries() (entries int) {
	for i, row := range r.active {
		if row.kind == derived && r.simplex.Binding(i) {
			entries += len(row.Columns)
		}
	}
	return entries
}

// shrunk reports whether so many columns are fixed that the search should start again.
func shrunk(lo, hi []int64) bool {
	fixed := 0
	for j := range lo {
		if lo[j] == hi[j] {
			fixed++
		}
	}
	return fixed > 0 && float64(fixed) >= restartShare*float64(len(lo))
}

// shrink returns the model within the present bounds, with the active cuts.
func (r *relaxation) shrink() *model { return r.smaller(r.lo, r.hi, r.allRows()) }

func (r *relaxation) smaller(lo, hi []int64, rows []*row) *model {
	for _, row := range rows {
		r.work += 60 + 4*int64(len(row.Columns))
	}
	r.work += 4*int64(len(r.model.values)) + 20*int64(len(r.columns))
	m := r.restrict(lo, hi, rows)
	r.charge()
	return m
}

// dive raises the column that is nearest to its next value, and solves again,
// until it has a solution. At a dead end it tries the other side once.
func (r *relaxation) dive(work int64) {
	defer r.undo(len(r.trail))
	for end := r.used + work; r.used < end; {
		column, largest := -1, 0.0
		for j, value := range r.values() {
			if part := value - math.Floor(value); fractional(value) && part > largest && !r.fixed(j) {
				column, largest = j, part
			}
		}
		if column < 0 {
			return
		}
		mark, last := len(r.trail), min(r.within(column, math.Floor(r.values()[column])), r.hi[column]-1)
		r.narrow(change{int32(column), last + 1, r.hi[column]})
		result := r.converge(end - r.used)
		if result == closed {
			r.undo(mark)
			r.narrow(change{int32(column), r.lo[column], last})
			result = r.converge(end - r.used)
		}
		if result != solved {
			return
		}
	}
}
