// probSAT (Balint and Schöning, 2012), as a source of phases (Cai and Zhang, 2021).

package sat

import (
	"math"
	"slices"
)

const walkPercent = 10 // of the work: a chance at satisfiable formulas, lost on the others

// walker is a probSAT search over the given clauses. Its best assignment
// becomes the saved phases, so if it finds a solution the next descent does too.
type walker struct {
	lits        []lit
	starts      []uint32 // by clause, and one more
	occurrences []uint32 // the clauses of each literal
	firsts      []uint32 // by literal, and one more: where its occurrences start

	phases  []truth
	clauses []walkClause
	breaks  []uint32 // by variable: the clauses that only it satisfies
	broken  []uint32 // the false clauses
	weights []float64
	chances [32]float64 // by break count

	best      []truth
	fewest    int
	sinceBest []variable // flips that best lacks; nil when they became too many
	ticks     int64
}

type walkClause struct {
	trueCount uint32
	trueVars  variable // their exclusive or: the one variable, if the count is 1
	place     uint32   // in broken
}

// walk runs at a propagated root. It knows only clauses, so it leaves theories
// with native constraints, and searches under assumptions, alone.
func (s *Solver) walk() {
	budget := (s.ticks - s.schedule.walked) * walkPercent / 100
	if len(s.groups) > 0 || len(s.knapsacks.all) > 0 || s.propagators.foreign > 0 || len(s.integers.all) > 0 {
		return
	}
	if !s.uses.walk || len(s.assumptions) > 0 || budget < 2*s.size() {
		return
	}
	w := s.newWalker()
	for nextPoll := int64(0); len(w.broken) > 0 && w.ticks < budget; {
		if w.ticks >= nextPoll {
			nextPoll += pollInterval
			if s.cancelled() {
				break
			}
		}
		w.flip(w.pick(w.broken[s.random.Intn(len(w.broken))], s.random.Float64()))
		w.noteProgress()
	}
	copy(s.phases.saved, w.best)
	s.ticks += w.ticks + s.size()
	s.schedule.walked = s.ticks
}

func (s *Solver) newWalker() *walker {
	w := &walker{starts: []uint32{0}, phases: slices.Clone(s.phases.saved), best: slices.Clone(s.phases.saved)}
	s.eachGivenClause(func(lits []lit) {
		if !s.satisfied(lits) {
			w.lits = s.appendUnassigned(w.lits, lits)
			w.starts = append(w.starts, uint32(len(w.lits)))
		}
	})
	w.index()
	w.evaluate()
	base := breakBase(float64(len(w.lits)) / float64(max(len(w.clauses), 1)))
	for breaks := range w.chances {
		w.chances[breaks] = math.Pow(base, -float64(breaks))
	}
	return w
}

// breakBase interpolates probSAT's bases for clauses of 3 to 7 literals.
func breakBase(width float64) float64 {
	bases := [...]float64{2.5, 2.85, 3.7, 5.1, 7.4}
	place := min(max(width-3, 0), float64(len(bases)-1))
	low := min(int(place), len(bases)-2)
	return bases[low] + (place-float64(low))*(bases[low+1]-bases[low])
}

func (w *walker) clause(c uint32) []lit { return w.lits[w.starts[c]:w.starts[c+1]] }

func (w *walker) clausesOf(l lit) []uint32 { return w.occurrences[w.firsts[l]:w.firsts[l+1]] }

func (w *walker) index() {
	w.firsts = make([]uint32, 2*len(w.phases)+1)
	for _, l := range w.lits {
		w.firsts[l]++
	}
	for l := 1; l < len(w.firsts); l++ {
		w.firsts[l] += w.firsts[l-1]
	}
	w.occurrences = make([]uint32, len(w.lits))
	for c := range uint32(len(w.starts) - 1) {
		for _, l := range w.clause(c) {
			w.firsts[l]--
			w.occurrences[w.firsts[l]] = c
		}
	}
}

func (w *walker) evaluate() {
	w.clauses, w.breaks = make([]walkClause, len(w.starts)-1), make([]uint32, len(w.phases))
	for c := range uint32(len(w.clauses)) {
		state := &w.clauses[c]
		for _, l := range w.clause(c) {
			if w.phases[l.variable()] == l.sign() {
				state.trueCount++
				state.trueVars ^= l.variable()
			}
		}
		switch state.trueCount {
		case 0:
			state.place, w.broken = uint32(len(w.broken)), append(w.broken, c)
		case 1:
			w.breaks[state.trueVars]++
		}
	}
	w.fewest, w.sinceBest = len(w.broken), []variable{}
}

// pick chooses a literal of a false clause, given a number from 0 up to 1.
func (w *walker) pick(c uint32, random float64) lit {
	lits := w.clause(c)
	w.weights = w.weights[:0]
	total := 0.0
	for _, l := range lits {
		total += w.chances[min(w.breaks[l.variable()], uint32(len(w.chances)-1))]
		w.weights = append(w.weights, total)
	}
	chosen := 0
	for threshold := random * total; chosen < len(lits)-1 && w.weights[chosen] <= threshold; {
		chosen++
	}
	w.ticks += 2 + int64(len(lits)/4)
	return lits[chosen]
}

// flip makes l true.
func (w *walker) flip(l lit) {
	v := l.variable()
	w.phases[v] = l.sign()
	gaining, losing := w.clausesOf(l), w.clausesOf(l.not())
	w.ticks += int64(len(gaining)+len(losing)) / 4
	for _, c := range gaining {
		state := &w.clauses[c]
		switch state.trueCount {
		case 0:
			last := w.broken[len(w.broken)-1]
			w.broken[state.place], w.clauses[last].place = last, state.place
			w.broken = w.broken[:len(w.broken)-1]
			w.breaks[v]++
		case 1:
			w.breaks[state.trueVars]--
		}
		state.trueCount++
		state.trueVars ^= v
	}
	for _, c := range losing {
		state := &w.clauses[c]
		state.trueCount--
		state.trueVars ^= v
		switch state.trueCount {
		case 0:
			state.place, w.broken = uint32(len(w.broken)), append(w.broken, c)
			w.breaks[v]--
		case 1:
			w.breaks[state.trueVars]++
		}
	}
	if w.sinceBest != nil {
		w.sinceBest = append(w.sinceBest, v)
	}
}

// noteProgress keeps the best assignment, at a constant cost for each flip.
func (w *walker) noteProgress() {
	switch {
	case len(w.broken) >= w.fewest:
		if len(w.sinceBest) > len(w.phases) {
			w.sinceBest = nil
		}
		return
	case w.sinceBest == nil:
		copy(w.best, w.phases)
		w.sinceBest = []variable{}
	default:
		for _, v := range w.sinceBest {
			w.best[v] = w.phases[v]
		}
		w.sinceBest = w.sinceBest[:0]
	}
	w.fewest = len(w.broken)
}
