// Restarts by moving averages of glue (Biere and Fröhlich, 2015) or by the sequence
// of Luby, Sinclair and Zuckerman (1993), with reuse of the trail (van der Tak et al., 2011).

package sat

// Frequent restarts help proofs, and rare ones help to complete an assignment.
const (
	restartMargin   = 1.1  // how much worse than usual recent glue must be; more restarts less
	fastWindow      = 33   // conflicts that count as recent; more reacts later
	slowWindow      = 1e5  // conflicts that count as usual
	stablePeriod    = 1024 // conflicts in a unit of the Luby sequence
	guidedPeriod    = 128  // the same, after StayStable
	beliefPeriod    = 32   // the same, when deciding by beliefs, whose first decisions matter most
	maxStablePeriod = 1024 // units
)

// restarts decides when to start the search again. Focused mode does when
// recent glue is worse than usual, stable mode by the Luby sequence.
type restarts struct {
	fast, slow average
	conflicts  int64 // since the last restart
	// Knuth's reluctant doubling: period runs through the Luby sequence.
	run, period int64
}

// average is an exponential moving average that starts as a plain mean.
type average struct{ value, samples float64 }

func (a *average) add(sample, window float64) {
	a.samples = min(a.samples+1, window)
	a.value += (sample - a.value) / a.samples
}

func newRestarts() restarts { return restarts{run: 1, period: 1} }

func (r *restarts) observe(glue int) {
	r.conflicts++
	r.fast.add(float64(glue), fastWindow)
	r.slow.add(float64(glue), slowWindow)
}

// Glue is the mean glue of the latest learnt clauses, or 0 just after a change of mode.
func (s *Solver) Glue() float64 { return s.restarts.slow.value }

// Believes reports whether beliefs have led a turn. They find solutions, whatever the glue.
func (s *Solver) Believes() bool { return s.schedule.turns.believed }

func (s *Solver) restartDue() bool {
	r := &s.restarts
	switch {
	case s.beliefs != nil:
		return r.conflicts >= r.period*beliefPeriod
	case s.stable:
		return r.conflicts >= r.period*s.restartPeriod
	}
	return r.conflicts >= 2 && r.fast.value > restartMargin*r.slow.value
}

// restart keeps the assumptions, and the decisions that would be made again anyway.
func (s *Solver) restart() {
	r := &s.restarts
	r.conflicts = 0
	level := min(len(s.assumptions), s.level())
	if s.stable {
		if r.run&-r.run == r.period || r.period == maxStablePeriod {
			r.run, r.period = r.run+1, 1
		} else {
			r.period *= 2
		}
	} else {
		next := s.nextVariable()
		for level < s.level() && s.precedes(s.decisionAt(level+1).variable(), next) {
			level++
		}
	}
	s.backtrack(level)
	if s.beliefs != nil {
		s.shakeBeliefs()
	}
}
