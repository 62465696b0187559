package cdcl

import (
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// Link joins a search to a partner that works on the same theory.
type Link struct {
	// Every is the work between exchanges, in the ticks of package sat.
	Every int64
	// Exchange runs on the search's goroutine, and may block. To stop the
	// search, it cancels the context.
	Exchange func(View) Advice
}

// View shows the search to its partner, during an exchange only.
type View interface {
	// Work returns the ticks spent so far.
	Work() int64
	// BestPhases returns a new assignment that extends the longest recent
	// trail without a conflict.
	BestPhases() plcc.Assignment
	// Units returns literals that hold in every solution or, when optimising,
	// in every one that costs less than the best known.
	Units() []plcc.Lit
}

// Advice is the partner's answer. The search keeps neither slice.
type Advice struct {
	// Phases, unless nil, is an assignment for the search to move to.
	Phases plcc.Assignment
	// Solution, unless nil, is one that the partner has given to Found. An
	// optimisation stays near it, and from now on looks only for cheaper ones.
	Solution plcc.Assignment
}

func (s *search) Work() int64 { return s.solver.Work() }

func (s *search) BestPhases() plcc.Assignment { return s.ownAtoms(s.solver.BestPhases()) }

func (s *search) Units() []plcc.Lit {
	return slices.DeleteFunc(s.solver.Units(), func(l plcc.Lit) bool { return int(l.Atom()) > s.job.Theory.NumAtoms() })
}

// ownAtoms cuts off the auxiliary atoms of a solver or of a partner.
func (s *search) ownAtoms(a plcc.Assignment) plcc.Assignment {
	return a[:min(len(a), s.job.Theory.NumAtoms()+1)]
}

// connect starts the exchanges of a search without an objective.
func (s *search) connect() {
	if s.link.Exchange != nil {
		s.solver.SetHook(s.link.Every, func() bool {
			s.exchange()
			return true
		})
	}
}

// exchange meets the partner if it is time to, and returns its solution, if any.
func (s *search) exchange() plcc.Assignment {
	if s.link.Exchange == nil || s.Work() < s.nextExchange {
		return nil
	}
	s.nextExchange = s.Work() + s.link.Every
	advice := s.link.Exchange(s)
	if advice.Phases != nil {
		s.solver.SetPhases(s.ownAtoms(advice.Phases))
	}
	return advice.Solution
}
