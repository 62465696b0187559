// Searches of small parts of a model, as in RENS (Berthold 2014) and RINS (Danna,
// Rothberg and Le Pape 2005), with sizes that adapt (Hendel 2022).

package ilp

import (
	"cmp"
	"math"
	"slices"
)

const (
	// A part gets partWork and a share of the work since the last success; or up to
	// partOverrun times that, to reach partNodes. More allows larger parts, and fewer.
	partWork, barrenShare, partOverrun, partNodes = 8_000_000, 0.03, 6, 300
	// growth is the factor by which a part that was exhausted, or was not, changes the next.
	growth = 1.2
	// firstPart is the number of columns that a neighbourhood frees at first.
	firstPart = 16
	// partCutRounds trades a part's bound against its nodes.
	partCutRounds = 4
)

// neighbourhood is a way to choose the columns that stay free.
type neighbourhood uint8

const (
	// refill frees some whole knapsacks, and fills them again one at a time.
	refill neighbourhood = iota
	// aroundRelaxation frees the columns of least reduced cost, and the others keep
	// their values in the relaxation. The rest start from the best solution.
	aroundRelaxation
	aroundBest // likewise
	longRows   // frees the columns of random rows, the long ones first
	anyRows
	neighbourhoods
)

// record is how a neighbourhood has done.
type record struct {
	free float64 // columns
	// work and successes fade, so that they tell of the recent past.
	work, successes float64
}

func (s *search) chooseNeighbourhood() neighbourhood {
	best, most := aroundRelaxation, 0.0
	for kind := range neighbourhoods {
		usable := kind == aroundRelaxation || s.best != noCost
		if kind == refill {
			usable = len(s.rootKnapsacks) > lastKnapsacks
		}
		if r := s.records[kind]; usable && r.rate() > most {
			best, most = kind, r.rate()
		}
	}
	return best
}

func (r record) rate() float64 { return (r.successes + 0.3) / (r.work + partWork) }

// subsearch looks for a better solution in one part of the model.
func (s *search) subsearch() {
	kind, start, before := s.chooseNeighbourhood(), s.used, s.improvedAt
	record := &s.records[kind]
	if record.free == 0 {
		record.free = firstPart
	}
	record.free = min(max(record.free, 10), float64(len(s.columns)))
	work := partWork + int64(barrenShare*float64(s.used-s.improvedAt))
	exhausted := true
	switch part := s.part(kind, int(record.free)); {
	case part == nil:
	case kind == refill:
		s.fillPart(part, work)
	default:
		exhausted = s.searchPart(part, work, s.helpful, partNodes)
	}
	switch {
	case exhausted && s.used-start < work/10:
		record.free *= growth * growth
	case exhausted:
		record.free *= growth
	default:
		record.free /= growth
	}
	for i := range s.records {
		s.records[i].work *= 0.95
		s.records[i].successes *= 0.95
	}
	if record.work += float64(s.used - start); s.improvedAt != before {
		record.successes++
	}
}

// part returns nil if propagation refutes it.
func (s *search) part(kind neighbourhood, size int) *model {
	d := s.fixings
	defer d.undo(len(d.trail))
	targets := make([]int64, len(s.columns))
	if s.best != noCost {
		s.whole = expand(s.model, s.whole, targets)
		s.host.Best(s.whole)
	}
	for j, origin := range s.origins {
		if targets[j] = int64(math.Floor(s.rootValues[j] + 0.1 + 0.8*s.random.Float64())); kind != aroundRelaxation && s.best != noCost {
			targets[j] = s.whole[origin]
		}
	}
	var free []bool
	rows := s.rootRows
	switch kind {
	case refill:
		free, rows = s.freeKnapsacks(), s.rows
	case longRows, anyRows:
		free = s.freeRows(size, kind == longRows)
	default:
		free = s.freeCheapest(size, targets)
	}
	feasible := true
	for j := 0; j < len(s.columns) && feasible; j++ {
		if !free[j] && s.columns[j].Decision && d.narrow(change{int32(j), targets[j], targets[j]}) {
			feasible = d.propagate()
		}
	}
	s.work, d.work = s.work+d.work+1000+20*int64(len(s.columns)), 0
	if s.charge(); !feasible {
		return nil
	}
	s.work += 4*int64(s.entries) + 60*int64(len(s.rows)) + 4*int64(len(s.model.values))
	return s.restrict(d.lo, d.hi, rows)
}

// freeCheapest frees the columns whose reduced costs, with some noise, are least.
// In an equation, the column that is in use has to make way for those, so it is free too.
func (s *search) freeCheapest(size int, targets []int64) []bool {
	free := make([]bool, len(s.columns))
	var others []candidate
	for j, c := range s.columns {
		inEquation := slices.ContainsFunc(s.of(int32(j)), func(o occurrence) bool { return s.rows[o.row].chooses })
		if free[j] = inEquation && targets[j] != c.Lo; !free[j] && c.Decision && !s.fixings.fixed(j) {
			others = append(others, candidate{j, math.Abs(s.rootCertificate.reducedCost(j))})
		}
	}
	if len(others) > size {
		byScore := func(a, b candidate) int { return cmp.Or(cmp.Compare(a.score, b.score), a.column-b.column) }
		slices.SortFunc(others, byScore)
		basic := max(0, slices.IndexFunc(others, func(c candidate) bool { return c.score > tolerance }))
		noise := 2*others[min(max(size, basic+size/2), len(others)-1)].score + tolerance
		for i := range others {
			others[i].score += noise * s.random.Float64()
		}
		slices.SortFunc(others, byScore)
		s.work += 300 * int64(len(others))
	}
	for _, c := range others[:min(size, len(others))] {
		free[c.column] = true
	}
	return free
}

// freeKnapsacks frees all but some knapsacks. The first time it frees all.
func (s *search) freeKnapsacks() []bool {
	free, rows := slices.Repeat([]bool{true}, len(s.columns)), s.rootKnapsacks
	if s.best == noCost || s.records[refill].work == 0 {
		return free
	}
	for i := range s.random.Intn(len(rows) - lastKnapsacks) {
		drawn := i + s.random.Intn(len(rows)-i)
		rows[i], rows[drawn] = rows[drawn], rows[i]
		for _, j := range rows[i].Columns {
			free[j] = false
		}
	}
	return free
}

func (s *search) freeRows(size int, longFirst bool) []bool {
	// Sorting by these keys draws rows with a weight of their length squared, or of 1.
	order := make([]candidate, len(s.rows))
	for i, r := range s.rows {
		if order[i] = (candidate{i, -math.Log(1 - s.random.Float64())}); longFirst {
			order[i].score /= float64(len(r.Columns)) * float64(len(r.Columns))
		}
	}
	slices.SortFunc(order, func(a, b candidate) int { return cmp.Or(cmp.Compare(a.score, b.score), a.column-b.column) })
	s.work += 150 * int64(len(order))
	free := make([]bool, len(s.columns))
	for _, drawn := range order {
		columns := s.rows[drawn.column].Columns
		for k, start := 0, s.random.Intn(len(columns)); k < len(columns) && size > 0; k++ {
			if j := columns[(start+k)%len(columns)]; !free[j] && !s.fixings.fixed(int(j)) {
				free[j], size = true, size-1
			}
		}
	}
	return free
}

// searchPart reports whether it has exhausted a model within the given work.
func (s *search) searchPart(m *model, work int64, cuts cutKinds, nodes int64) bool {
	soft, end := s.used+work, s.used+partOverrun*work
	for s.used < end && !s.stopped {
		r := newRelaxation(s.session, m)
		result := r.converge(end - s.used)
		if result == solved && cuts != noCuts {
			result = r.cut(cuts, partCutRounds, work/2, s.branchGain)
		}
		switch {
		case result == unfinished:
			return false
		case result == closed || !r.fixByReducedCost():
			return true
		}
		if r.retire(0); shrunk(r.lo, r.hi) {
			m = r.shrink()
			continue
		}
		t := newTree(r, r.certificate.bound(m), cuts, false)
		for !t.exhausted() && !s.stopped && s.used < end && (t.nodes < nodes || s.used < soft) {
			t.explore(work / 8)
		}
		return t.exhausted()
	}
	return false
}
