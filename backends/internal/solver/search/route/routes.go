package route

// Simulated annealing over routes. The time limit is unknown, so it cools again
// and again from the best routes, more slowly each time.

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/backends/internal/solver/search/metropolis"
	"github.com/psc-lang/psc/backends/internal/solver/search/residual"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

const (
	// firstRun is the work of the first run for each node, and growth its factor from
	// run to run. More growth wastes less on early runs, and waits longer for a result.
	firstRun, growth = 100_000, 1.6
	// unserved is the penalty of a stop without a place, in missing arcs: more than
	// the two that any place needs.
	unserved = 2.5
)

var routeRule = metropolis.Rule{Hot: 1, Cold: 0.1}

type routeSearch struct {
	*plan
	*residual.Reporter
	rand *engine.Rand
	rest *residual.Rest
	rule metropolis.Rule
	best [][]int32

	fleetGuide []float64 // by number of routes
	bonus      []float64 // by node: what a visit adds to the arcs that leave it
	optional   bool      // some stop is
	// By stop.
	adjacent     [][]int32
	remote, bulk []float64
	absences     []float64 // how long it has been without a place

	// absent are the required stops without a place, and pending those of the trial.
	absent, pending []int32
	energy          float64
}

func searchRoutes(ctx context.Context, env *portfolio.Env, m *model) {
	s := &routeSearch{plan: newPlan(m), rand: &env.Rand, rest: residual.New(env.Theory, m.part), rule: routeRule}
	s.Reporter = residual.NewReporter(env, func() plcc.Assignment {
		m.write(s.rest, s.best)
		return s.rest.Assignment()
	})
	s.prepare()
	circuit := len(m.fleet) == 2 && !s.optional && len(m.stops) == m.n
	if stops := structure.Phrase(len(m.stops)-1, "stop"); len(m.fleet) == 2 {
		s.Announce("a route with "+stops, s.rest)
	} else {
		s.Announce("routes with "+stops, s.rest)
	}
	var tours *tourSearch
	if circuit && m.n >= fewestForTours && technique.ThreeOpt.On(ctx) {
		tours = newTourSearch(s)
	}
	for work := float64(firstRun * m.n); s.Again(); work = min(work*growth, 1e15) {
		// Moves on a bare circuit are much faster, and enough as long as it breaks nothing else.
		if tours != nil && !tours.run(int64(work)) {
			tours = nil
		}
		if tours == nil {
			s.anneal(int64(work))
		}
	}
}

func (s *routeSearch) prepare() {
	s.fleetGuide = make([]float64, len(s.fleet))
	short := 0.0
	for k, o := range slices.Backward(s.fleet) {
		short++
		if o.allowed {
			short = 0
		}
		s.fleetGuide[k] = float64(o.cost) + short*s.penalty
	}
	s.bonus, s.bulk, s.absences = make([]float64, s.n), make([]float64, len(s.stops)), make([]float64, len(s.stops))
	for v := 1; v < s.n; v++ {
		n := &s.nodes[v]
		s.bonus[v] = float64(n.states[through].cost - n.states[skipped].cost)
		s.optional = s.optional || !s.stops[n.stop].required
		for _, d := range s.dimensions {
			s.bulk[n.stop] += float64(d.weights[v]) / float64(d.room+1)
		}
		for _, c := range n.charges {
			s.bulk[n.stop] += float64(c.amount) / float64(s.limits[c.budget]+1)
		}
	}
	s.remote = make([]float64, len(s.stops))
}

// restart goes on from the given routes, and puts in what they lack.
func (s *routeSearch) restart(routes [][]int32) {
	s.load(routes)
	s.pending = s.pending[:0]
	for stop := int32(1); int(stop) < len(s.stops); stop++ {
		if s.serving[stop] == depot && (routes == nil || s.stops[stop].required) {
			s.pending = append(s.pending, stop)
		}
	}
	s.recreate(0)
	s.accept(s.measure(s.penalty * 1e9))
}

// measure returns the energy of the routes, not counting the absent stops, and
// records them if they are the best. It may stop early at one above limit.
func (s *routeSearch) measure(limit float64) float64 {
	energy := s.fleetGuide[s.used]
	score := residual.Score{Violation: float64(len(s.pending)), Cost: s.fixedCost + s.fleet[s.used].cost}
	if !s.fleet[s.used].allowed {
		score.Violation++
	}
	for i, seen := 0, 0; seen < s.used; i++ {
		if t := &s.trips[i]; len(t.nodes) > 0 {
			energy, seen = energy+t.length, seen+1
			score.Cost, score.Violation = score.Cost+t.cost, score.Violation+float64(t.faults)
		}
	}
	for k, total := range s.totals {
		if total > s.limits[k] {
			energy, score.Violation = energy+s.penalty*float64(s.n), score.Violation+1
		}
	}
	if !s.rest.Empty() {
		if floor := energy + float64(s.rest.Floor()); floor > limit {
			return floor
		}
		s.write(s.rest, s.routes())
		violation, cost := s.rest.Evaluate()
		energy += float64(cost) + violation*s.penalty/4
		score.Violation, score.Cost = score.Violation+violation, score.Cost+cost
		s.work += int64(30*s.n) + s.rest.Work()
	}
	if s.Record(score) {
		s.best = s.routes()
	}
	return energy
}

func (s *routeSearch) accept(energy float64) {
	s.commit()
	s.energy, s.absent = energy, append(s.absent[:0], s.pending...)
}

// absence is the penalty of some stops. It grows for those that are often left
// out, so that easier ones give way to them.
func (s *routeSearch) absence(stops []int32) (penalty float64) {
	for _, stop := range stops {
		penalty += s.penalty * (unserved + s.absences[stop])
	}
	return penalty
}

// patience is the number of iterations after which an absent stop counts for one more missing arc.
const patience = 200

func (s *routeSearch) anneal(work int64) {
	if s.adjacent == nil {
		s.findAdjacent()
	}
	if s.best != nil || s.used == 0 {
		s.restart(s.best)
	}
	var remedy plcc.Lit
	for start := s.Spent; s.Spent < start+work && s.pay(); {
		s.adopt()
		mean, blink := float64(meanRemoved), blinkRate
		// Insertion is blind to the rest of the theory, which then needs small and varied steps.
		if !s.rest.Empty() && s.rand.Intn(3) > 0 {
			mean, blink = 1+3*s.rand.Float64(), 0.7*s.rand.Float64()
		}
		for _, stop := range s.absent {
			s.absences[stop] += 1.0 / patience
		}
		s.pending = append(s.pending[:0], s.absent...)
		if remedy != 0 && s.rand.Intn(2) == 0 {
			s.steer(remedy, mean)
		} else {
			s.ruin(int32(1+s.rand.Intn(len(s.stops)-1)), mean)
			s.recreate(blink)
		}
		base := s.energy + s.absence(s.absent) - s.absence(s.pending)
		limit := base + s.rule.Allowance(s.rand, float64(s.Spent-start)/float64(work))
		energy := s.measure(limit)
		if delta := energy - base; delta < s.penalty/8 && delta > s.penalty*1e-13 {
			s.rule.Observe(delta)
		}
		if energy <= limit {
			s.accept(energy)
			remedy = s.rest.Remedy(s.rand)
		} else {
			s.undo()
		}
	}
}

func (s *routeSearch) pay() bool {
	work := s.work*3/2 + 600
	s.work = 0
	return s.Spend(work)
}

// adopt goes on from a better solution of another worker, and reports whether there was one.
func (s *routeSearch) adopt() bool {
	values := s.News()
	if values == nil {
		return false
	}
	s.best = s.routesOf(values)
	s.restart(s.best)
	return true
}
