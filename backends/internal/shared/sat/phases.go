// Phase saving (Pipatsrisawat and Darwiche, 2007), target phases and rephasing (Biere
// and Fleury, 2020), and solution-guided phases (Demirović, Chu and Stuckey, 2018).

package sat

import "github.com/psc-lang/psc/internal/plcc"

const (
	initialPhase    = isFalse
	rephaseInterval = 1000 // conflicts, times n for the n-th; fewer explores more, and finishes less
)

// phases are the values that decisions give to variables.
type phases struct {
	saved []truth // the last value
	// The longest trails without a conflict: the target since the last
	// rephasing, which stable mode steers for, and the best since it was last used.
	target, best         []truth
	targetSize, bestSize int
	guide                []truth // overrides the others
}

func (p *phases) grow(variables int) {
	p.saved = extended(p.saved, variables)
	p.target = extended(p.target, variables)
	p.best = extended(p.best, variables)
}

func (p *phases) forgetTarget() {
	clear(p.target)
	p.targetSize = 0
}

// SetPhase makes the next decision on the literal's atom choose the literal.
func (s *Solver) SetPhase(l plcc.Lit) {
	s.backtrack(0)
	s.phases.saved[l.Atom()] = truthOf(l > 0)
	s.phases.target[l.Atom()] = unassigned
}

// SetPhases moves the search to an assignment of the first atoms.
func (s *Solver) SetPhases(a plcc.Assignment) {
	s.backtrack(0)
	for v := 1; v < min(len(a), len(s.vars)); v++ {
		s.phases.saved[v] = truthOf(a[v])
	}
	s.phases.forgetTarget()
}

// Guide makes every decision on the first atoms follow an assignment, until
// the next call. Nil lifts the guide.
func (s *Solver) Guide(a plcc.Assignment) {
	s.phases.guide = s.phases.guide[:0]
	for _, holds := range a {
		s.phases.guide = append(s.phases.guide, truthOf(holds))
	}
}

// BestPhases returns a new assignment that extends the longest recent trail
// without a conflict.
func (s *Solver) BestPhases() plcc.Assignment {
	a := make(plcc.Assignment, len(s.vars))
	for v, phase := range s.phases.best {
		a[v] = phase == isTrue || phase == unassigned && s.phases.saved[v] == isTrue
	}
	for _, l := range s.trail[:s.rootSize()] {
		a[l.variable()] = l.sign() == isTrue
	}
	s.eliminated.extend(a)
	return a
}

func (s *Solver) phaseOf(v variable) truth {
	p := &s.phases
	switch {
	case s.flags[v]&bounding != 0:
		return s.thresholdPhase(v)
	case int(v) < len(p.guide):
		return p.guide[v]
	case s.stable && s.uses.targets && p.target[v] != unassigned:
		return p.target[v]
	}
	return p.saved[v]
}

// rememberTrail records the levels below a conflict if they are the longest so far.
func (s *Solver) rememberTrail() {
	p := &s.phases
	consistent := s.trail[:s.frames[s.level()-1].trail]
	if s.stable && len(consistent) > p.targetSize {
		p.targetSize = len(consistent)
		record(p.target, consistent[s.rootSize():])
	}
	if len(consistent) > p.bestSize {
		p.bestSize = len(consistent)
		record(p.best, consistent[s.rootSize():])
	}
}

func record(phases []truth, lits []lit) {
	for _, l := range lits {
		phases[l.variable()] = l.sign()
	}
}

// rephase moves the search elsewhere. It goes round: the best phases, a walk,
// all inverted, the best, a walk, all as at first.
func (s *Solver) rephase() {
	s.backtrack(0)
	p, round := &s.phases, s.schedule.rephase.rounds
	switch round % 3 {
	case 0:
		for v, phase := range p.best {
			if phase != unassigned {
				p.saved[v] = phase
			}
		}
		p.bestSize = 0
	case 1:
		s.walk()
	default:
		for v := range p.saved {
			p.saved[v] = initialPhase * truthOf(round%2 == 1)
		}
	}
	p.forgetTarget()
	s.schedule.rephase.postpone(s.stats.Conflicts, rephaseInterval*(round+1))
}
