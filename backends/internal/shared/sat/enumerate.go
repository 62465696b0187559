// Enumeration of projected solutions without blocking clauses (Gebser, Kaufmann and
// Schaub, 2009).

package sat

import (
	"context"
	"math"

	"github.com/psc-lang/psc/internal/plcc"
)

// Enumerate gives found one solution for each assignment of the distinct atoms and
// integers that has any, until found returns false. It reports whether it gave them all.
// Found may only read the solution.
//
// It adds no blocking clause. The assumptions are a path in a binary tree over
// those atoms and the halves of ranges, and everything to the left of the path is done. So
// memory does not grow with the solutions, and what is learnt stays true.
func (s *Solver) Enumerate(ctx context.Context, distinct []plcc.Lit, ints []Int, found func(plcc.Assignment) (more bool)) (exhausted bool) {
	if !s.begin(ctx) {
		return false
	}
	s.Freeze(distinct...)
	s.assume(nil)
	e := enumeration{Solver: s, distinct: distinct, ints: ints, isDistinct: make([]bool, len(s.vars))}
	for _, l := range distinct {
		e.isDistinct[l.Atom()] = true
	}
	exhausted = e.run(found)
	s.floor = 0
	s.assume(nil)
	s.report()
	return exhausted && s.err == nil
}

type enumeration struct {
	*Solver
	distinct   []plcc.Lit
	ints       []Int
	isDistinct []bool // by variable
	flipped    []bool // by assumption: its other branch is done
}

func (e *enumeration) run(found func(plcc.Assignment) bool) (exhausted bool) {
	for {
		done := 0 // the length of a path below which nothing is left
		switch e.search(math.MaxInt64) {
		case Unknown:
			return false
		case Satisfiable:
			if !found(e.model) {
				return false
			}
			e.extendPath()
			done = len(e.assumptions)
		case Unsatisfiable:
			if !e.refuted {
				done = e.level() + 1
			}
		}
		if !e.turn(done) {
			return true
		}
	}
}

// extendPath lengthens the path until it implies the model's distinct atoms.
func (e *enumeration) extendPath() {
	for level := len(e.assumptions) + 1; level <= e.level(); level++ {
		decision := e.decisionAt(level)
		if v := decision.variable(); int(v) >= len(e.isDistinct) || !e.isDistinct[v] {
			e.backtrack(level - 1)
			e.decideDistinct()
			return
		}
		e.descend(decision)
	}
}

func (e *enumeration) decideDistinct() {
	for _, l := range e.distinct {
		v := variable(l.Atom())
		if e.values[v.positive()] == unassigned {
			e.follow(v.with(truthOf(e.model[v])))
		}
	}
	for _, x := range e.ints {
		for e.Lower(x) < e.Upper(x) && e.err == nil {
			half := Bound{x, e.Upper(x) - (e.Upper(x)-e.Lower(x))/2}
			if e.ValueOf(x) < half.Least {
				half = half.not()
			}
			e.follow(e.literalFor(half))
		}
	}
}

// follow takes a step that agrees with the model, and so meets no conflict.
func (e *enumeration) follow(decision lit) {
	e.descend(decision)
	e.suppose(decision)
	e.propagate()
}

func (e *enumeration) descend(decision lit) {
	e.assumptions, e.flipped = append(e.assumptions, decision), append(e.flipped, false)
}

// turn takes the last open branch among the first steps of the path, if there is one.
func (e *enumeration) turn(steps int) bool {
	for steps > 0 && e.flipped[steps-1] {
		steps--
	}
	if steps == 0 {
		return false
	}
	e.backtrack(steps - 1)
	e.assumptions, e.flipped, e.floor = e.assumptions[:steps], e.flipped[:steps], steps
	e.assumptions[steps-1], e.flipped[steps-1] = e.assumptions[steps-1].not(), true
	return true
}
