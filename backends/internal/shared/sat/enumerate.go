package sat

import (
	"context"
	"math"

	"github.com/psc-lang/psc/internal/plcc"
)

// Enumerate gives found one solution for each assignment of the distinct atoms
// that has any, until found returns false. It reports whether it gave them all.
// Found must not call the solver.
//
// It adds no blocking clause. The assumptions are a path in a binary tree over
// the distinct atoms, and everything to the left of the path is done. So
// memory does not grow with the solutions, and what is learnt stays true.
func (s *Solver) Enumerate(ctx context.Context, distinct []plcc.Lit, found func(plcc.Assignment) (more bool)) (exhausted bool) {
	s.monitor.ctx = ctx
	if s.cancelled() {
		return false
	}
	s.Freeze(distinct...)
	s.assume(nil)
	e := enumeration{Solver: s, distinct: distinct, isDistinct: make([]bool, len(s.vars))}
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
			decision := v.with(truthOf(e.model[v]))
			e.descend(decision)
			e.suppose(decision)
			e.propagate() // the model satisfies every constraint, so there is no conflict
		}
	}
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
