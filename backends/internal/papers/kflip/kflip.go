// Package kflip is local search whose steps a SAT solver takes: it asks for a
// better assignment within k flips until there is none (Patuzzo, 2020).
package kflip

import (
	"cmp"
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/aside"
	"github.com/psc-lang/psc/internal/plcc"
)

// defaultK lets two exactly-one groups swap their choices. The proof that a
// descent has ended grows exponentially with k.
const defaultK = 4

// Run descends from a random assignment in each try: to fewer violated hard
// clauses and then, keeping them all, to a lower cost.
//
// It never reports that there is no solution, even if its solver has seen as
// much: the nearest miss is then the answer that it is run for.
func Run(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
	own := *job // the set-up may outlast this call
	steps, err := aside.Run(ctx, func() (*neighbourhood, error) { return newNeighbourhood(ctx, &own, cmp.Or(own.K, defaultK)) })
	if err != nil {
		return engine.Outcome{}, err
	}
	s := search{job: job, steps: steps}
	for try := int64(0); err == nil && !s.done && (job.Tries == 0 || try < job.Tries); try++ {
		job.Meter.Tries.Add(1)
		err = s.descend(ctx, randomStart(job.Theory, engine.NewRand(job.Seed, uint64(try))))
	}
	if s.best.violated > 0 {
		return engine.Outcome{Nearest: s.best.values}, err
	}
	return engine.Outcome{Exhausted: s.optimal}, err
}

// point is an assignment with its true counts. The solver's indicators may
// overstate them.
type point struct {
	values   plcc.Assignment
	violated int64 // hard clauses
	penalty  int64 // of the soft clauses, once no hard one is violated
}

func evaluate(theory *plcc.Theory, values plcc.Assignment) point {
	p := point{values: slices.Clone(values[:theory.NumAtoms()+1])}
	for range theory.Hard().Violated(values) {
		p.violated++
	}
	if p.violated == 0 {
		p.penalty = theory.Cost(values) - theory.FixedCost()
	}
	return p
}

func (p point) beats(other point) bool {
	return p.violated < other.violated || p.violated == other.violated && p.penalty < other.penalty
}

type search struct {
	job   *engine.Job
	steps *neighbourhood
	best  point

	done    bool // further tries are of no use, or not wanted
	optimal bool
}

// step is the answer of [neighbourhood.improve].
type step struct {
	next    plcc.Assignment
	nowhere bool
}

func (s *search) descend(ctx context.Context, start plcc.Assignment) error {
	current := evaluate(s.job.Theory, start)
	for s.record(current); !s.done; s.record(current) {
		// Each step gives the solver a c-atom over all atoms, which cannot be interrupted.
		found, err := aside.Run(ctx, func() (step, error) {
			next, nowhere, err := s.steps.improve(ctx, current)
			return step{next, nowhere}, err
		})
		next, nowhere := found.next, found.nowhere
		if next == nil {
			s.done, s.optimal = nowhere, nowhere && current.violated == 0
			return err
		}
		s.job.Meter.Flips.Add(distance(current.values, next))
		current = evaluate(s.job.Theory, next)
	}
	return nil
}

func (s *search) record(p point) {
	if s.best.values != nil && !p.beats(s.best) {
		return
	}
	s.best = p
	s.job.Meter.Unsatisfied.Lower(p.violated)
	if p.violated == 0 {
		more := s.job.Found(p.values)
		s.optimal = p.penalty == 0 && s.job.Theory.Sense() != plcc.Satisfy
		s.done = !more || p.penalty == 0
	}
}

func distance(from, to plcc.Assignment) (flips int64) {
	for atom := 1; atom < len(from); atom++ {
		if from[atom] != to[atom] {
			flips++
		}
	}
	return flips
}
