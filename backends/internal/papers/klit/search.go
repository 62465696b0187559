package klit

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/plcc"
)

const workPerCheck = 1 << 16

// search is DPLL with chronological backtracking.
type search struct {
	propagator
	*layout
	job       *engine.Job
	byRow     bool         // a branch for each row, as opposed to two
	listed    [][]plcc.Lit // by column; nil unless enumerating
	structure []string     // what the columns follow, for the statistics

	path     []choice
	found    int64
	solution plcc.Assignment
	branch   table
	votes    []int // by row

	decisions, conflicts int64
	depth                int
}

func newSearch(job *engine.Job, f *formula, l *layout, byRow bool) *search {
	rows := 0
	for _, g := range l.groups {
		rows = max(rows, g.rows)
	}
	s := &search{
		propagator: newPropagator(f), layout: l, job: job, byRow: byRow,
		solution: make(plcc.Assignment, len(l.places)), branch: newTable(rows), votes: make([]int, rows),
	}
	if job.Enumerate {
		s.list(job.Distinct)
	}
	return s
}

// run reports whether it searched the whole tree.
func (s *search) run(ctx context.Context) (exhausted bool, err error) {
	defer s.report()
	for {
		if s.work++; s.work >= workPerCheck {
			s.report()
			if err := ctx.Err(); err != nil {
				return false, err
			}
		}
		consistent, err := s.propagate(ctx)
		switch {
		case err != nil:
			return false, err
		case !consistent:
			s.conflicts++
			s.backtrack()
		case s.choose():
		case !s.job.Found(s.firstRows()) || !s.job.Enumerate:
			return false, nil
		default:
			s.found++
			for len(s.path) > 0 && !s.path[len(s.path)-1].listing {
				s.path = s.path[:len(s.path)-1]
			}
			s.backtrack()
		}
		if len(s.path) == 0 {
			return true, nil
		}
		s.descend(&s.path[len(s.path)-1])
	}
}

func (s *search) descend(node *choice) {
	s.decisions++
	s.depth = max(s.depth, len(s.path))
	node.found = s.found
	s.narrow(node.column, s.nextBranch(node))
}

// backtrack returns to the deepest node that has an untried branch.
func (s *search) backtrack() {
	for ; len(s.path) > 0; s.path = s.path[:len(s.path)-1] {
		node := &s.path[len(s.path)-1]
		if node.untried.first() < 0 {
			continue
		}
		s.undo(node.start)
		if s.byRow && node.found == s.found {
			s.dropDominated(node)
		}
		if node.untried.first() >= 0 {
			return
		}
	}
}

// firstRows returns the assignment that takes the first row of every mask.
func (s *search) firstRows() plcc.Assignment {
	s.work += len(s.solution)
	for c, g := range s.groups {
		row := s.mask(int32(c)).first()
		for position, atom := range g.atoms {
			s.solution[atom] = g.holds[position].has(row)
		}
	}
	return s.solution
}

func (s *search) report() {
	meter := s.job.Meter
	meter.Propagations.Add(s.steps)
	meter.Decisions.Add(s.decisions)
	meter.Conflicts.Add(s.conflicts)
	meter.Depth.Raise(int64(s.depth))
	s.steps, s.decisions, s.conflicts, s.work = 0, 0, 0, 0
}
