// Package encodetest checks theories that have too many added atoms for brute
// force, with a plain backtracking search or with solvers on the PATH.
package encodetest

import (
	"os"
	"os/exec"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// NeedProgram skips a test when a program is not installed, or under CI fails it.
func NeedProgram(t *testing.T, name string) {
	t.Helper()
	_, err := exec.LookPath(name)
	switch {
	case err != nil && os.Getenv("CI") == "true":
		t.Fatal(err)
	case err != nil:
		t.Skip(err)
	}
}

// Equivalent fails the test unless each assignment of the original's atoms is a
// solution just when it extends to one of lowered, at the same least cost.
func Equivalent(t rapid.TB, original, lowered *plcc.Theory) {
	t.Helper()
	for a := range theorytest.Assignments(original.NumAtoms()) {
		solves, cost := original.Satisfied(a), original.Cost(a)
		var fault string
		switch {
		case !solves && Extends(lowered, a):
			fault = "becomes a solution"
		case solves && !newSearch(lowered, a, cost).extends():
			fault = "is lost, or costs more"
		case solves && newSearch(lowered, a, cost-1).extends():
			fault = "costs less"
		default:
			continue
		}
		t.Fatalf("%v %s\n%s\nlowered to %s", a[1:], fault, theorytest.String(original), theorytest.String(lowered))
	}
}

// Extends reports whether an assignment of the first atoms extends to a solution.
func Extends(theory *plcc.Theory, a plcc.Assignment) bool {
	return newSearch(theory, a, plcc.MaxSum).extends()
}

// Determines reports whether unit propagation from an assignment of the first
// atoms gives every other atom a value, or fails.
func Determines(theory *plcc.Theory, a plcc.Assignment) bool {
	s := newSearch(theory, a, plcc.MaxSum)
	_, consistent := s.propagate()
	return !consistent || !slices.Contains(s.values[1:], 0)
}

// Implied returns the literals that unit propagation derives from the given ones.
func Implied(theory *plcc.Theory, given []plcc.Lit) (implied []plcc.Lit, consistent bool) {
	s := newSearch(theory, nil, plcc.MaxSum)
	for _, lit := range given {
		s.set(lit)
	}
	_, consistent = s.propagate()
	for atom, value := range s.values {
		if value != 0 {
			implied = append(implied, plcc.Lit(atom)*plcc.Lit(value))
		}
	}
	return implied, consistent
}

// search looks for a solution that costs at most budget.
type search struct {
	theory *plcc.Theory
	budget int64
	values []int8 // by atom: 1, -1, or 0 while open
}

func newSearch(theory *plcc.Theory, a plcc.Assignment, budget int64) search {
	s := search{theory, budget, make([]int8, theory.NumAtoms()+1)}
	for atom := plcc.Lit(1); int(atom) < len(a); atom++ {
		s.set(-atom)
		if a[atom] {
			s.set(atom)
		}
	}
	return s
}

func (s search) value(lit plcc.Lit) int8 { return s.values[lit.Atom()] * int8(lit/lit.Atom()) }

func (s search) set(lit plcc.Lit) { s.values[lit.Atom()] = int8(lit / lit.Atom()) }

func (s search) with(lit plcc.Lit) search {
	s.values = slices.Clone(s.values)
	s.set(lit)
	return s
}

func (s search) extends() bool {
	choices, consistent := s.propagate()
	if !consistent || len(choices) == 0 {
		return consistent
	}
	// A choice that fails at once keeps the search from thrashing among the rest.
	// Most searches never fail, so one try without looking comes first.
	if s.dives(choices[0]) {
		return true
	}
	for _, lit := range choices {
		if _, consistent := s.with(lit).propagate(); !consistent {
			return s.with(-lit).extends()
		}
	}
	return s.with(choices[0]).extends() || s.with(-choices[0]).extends()
}

func (s search) dives(lit plcc.Lit) bool {
	for s = s.with(lit); ; {
		choices, consistent := s.propagate()
		if !consistent || len(choices) == 0 {
			return consistent
		}
		s.set(choices[0])
	}
}

// propagate sets the last open literal of each clause that needs it, and
// returns the open literals of the clauses that are still undecided.
func (s search) propagate() (choices []plcc.Lit, consistent bool) {
	hard, soft := s.theory.Hard(), s.theory.Soft()
	for changed := true; changed; {
		changed, choices = false, choices[:0]
		cost := s.theory.FixedCost()
		for _, clauses := range []*plcc.Clauses{soft, hard} {
			for i := range clauses.Len() {
				before, holds := len(choices), false
				switch choices, holds = s.appendOpen(choices, clauses, i); {
				case holds:
					choices = choices[:before]
				case len(choices) == before && clauses == soft:
					cost += s.theory.Penalty(i)
				case len(choices) == before:
					return nil, false
				case len(choices) == before+1 && clauses == hard && clauses.NumCards(i) == 0:
					s.set(choices[before])
					changed = true
				}
			}
		}
		if cost > s.budget {
			return nil, false
		}
	}
	return choices, true
}

// appendOpen appends the open literals that could still decide a clause.
func (s search) appendOpen(open []plcc.Lit, clauses *plcc.Clauses, i int) (_ []plcc.Lit, holds bool) {
	for _, lit := range clauses.Lits(i) {
		switch s.value(lit) {
		case 1:
			return open, true
		case 0:
			open = append(open, lit)
		}
	}
	for card := range clauses.Cards(i) {
		before := len(open)
		var least, most int64
		for j, lit := range card.Lits {
			switch s.value(lit) {
			case 1:
				least, most = least+card.Weight(j), most+card.Weight(j)
			case 0:
				most, open = most+card.Weight(j), append(open, lit)
			}
		}
		inside, outside := card.Lo <= least && most <= card.Hi, most < card.Lo || card.Hi < least
		if inside || outside {
			if open = open[:before]; inside != card.Negated {
				return open, true
			}
		}
	}
	return open, false
}
