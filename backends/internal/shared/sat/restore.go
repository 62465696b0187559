// Reconstruction of models, and restoring of eliminated variables (Fazekas, Biere
// and Scholl, 2019).

package sat

import (
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// eliminated keeps the clauses of eliminated variables, to give those
// variables values in a model and to bring them back when a caller needs them.
type eliminated struct {
	records []elimination // in the order of elimination
	clauses []lit         // each: its size, the eliminated literal, the others
	index   map[variable]int
	bound   int // how many clauses an elimination may add
}

type elimination struct {
	variable   variable // 0 once restored
	start, end int      // in clauses
}

func (e *eliminated) begin(v variable) {
	if e.index == nil {
		e.index = map[variable]int{}
	}
	e.index[v] = len(e.records)
	e.records = append(e.records, elimination{v, len(e.clauses), len(e.clauses)})
}

// keep adds a clause to the last record.
func (e *eliminated) keep(pivot lit, lits []lit) {
	e.clauses = append(e.clauses, lit(len(lits)), pivot)
	for _, l := range lits {
		if l != pivot {
			e.clauses = append(e.clauses, l)
		}
	}
	e.records[len(e.records)-1].end = len(e.clauses)
}

func (e *eliminated) each(record elimination, visit func(lits []lit)) {
	for start := record.start; start < record.end; {
		end := start + 1 + int(e.clauses[start])
		visit(e.clauses[start+1 : end])
		start = end
	}
}

// extend sets the eliminated variables so that their clauses hold.
func (e *eliminated) extend(a plcc.Assignment) {
	holds := func(l lit) bool { return a[l.variable()] == (l&1 == 0) }
	for _, record := range slices.Backward(e.records) {
		if record.variable == 0 {
			continue
		}
		e.each(record, func(lits []lit) {
			if !slices.ContainsFunc(lits, holds) {
				a[record.variable] = !a[record.variable]
			}
		})
	}
}

// use converts a caller's literal, whose atom may have to be restored.
func (s *Solver) use(l plcc.Lit) lit {
	if s.flags[l.Atom()]&removed != 0 {
		s.restore(variable(l.Atom()))
	}
	return internal(l)
}

func (s *Solver) useAll(clauses *plcc.Clauses, i int) {
	for _, l := range clauses.Lits(i) {
		s.use(l)
	}
	for card := range clauses.Cards(i) {
		for _, l := range card.Lits {
			s.use(l)
		}
	}
}

// restore brings back a variable's clauses, and the variables that they name.
func (s *Solver) restore(first variable) {
	s.backtrack(0)
	e := &s.eliminated
	var pending []elimination
	revive := func(v variable) {
		if s.flags[v]&removed == 0 {
			return
		}
		s.flags[v] &^= removed
		s.activate(v)
		record := &e.records[e.index[v]]
		pending = append(pending, *record)
		record.variable = 0
		delete(e.index, v)
	}
	revive(first)
	s.flags[first] |= frozen
	for i := 0; i < len(pending); i++ {
		e.each(pending[i], func(lits []lit) {
			for _, l := range lits {
				revive(l.variable())
			}
			s.addClause(lits)
		})
	}
}
