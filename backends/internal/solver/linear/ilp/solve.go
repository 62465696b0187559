package ilp

import (
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
)

const (
	// turnWork is how long the tree runs before the searches of parts get their share.
	turnWork = 20_000_000
	// trialWork is how long a search counts as promising without any sign of it.
	trialWork = 500_000_000
	// A relaxation is tight if its gap is within this share of the best cost's
	// distance from the least that the columns' bounds allow.
	tightGap = 0.2
	// A tree is worth finishing if it seems to need less than finishWork, or than
	// finishFactor times the work so far.
	finishWork, finishFactor = 20e9, 10
	// A tree of which more than this share is finished is not given up for a smaller model.
	restartBefore = 0.3
)

// Solve searches until the host stops it. It reports whether it has proved that
// no solution is better than the host's best, or that there is none.
func Solve(p *Program, host Host, options Options) (proved bool) {
	s := &search{session: &session{Options: options, program: p, host: host, random: engine.NewRand(options.Seed, 0), best: host.Cost()}}
	m := s.load()
	if m == nil {
		return !s.stopped
	}
	s.floor, s.cutsSought = m.offset+m.least, math.MaxInt32
	for m != nil && !s.stopped {
		m, proved = s.run(m)
	}
	return proved
}

// load returns the program's model after propagation, or nil if that refutes it or is stopped.
func (s *session) load() *model {
	m := newModel(s.program)
	if !s.spend(20*int64(m.entries) + 200*int64(len(m.rows))) {
		return nil
	}
	d := newDomain(m)
	switch feasible := !m.infeasible && d.propagate(); {
	case !s.spend(d.work) || !feasible:
		return nil
	case len(d.trail) == 0:
		return m
	}
	return m.restrict(d.lo, d.hi, slices.Concat(m.rows, m.cuts))
}

// search is the main one, whose model has every better solution.
type search struct {
	*session
	*relaxation
	floor int64 // the least cost that the program's bounds allow

	// These outlast a restart.
	records                [neighbourhoods]record
	fillLosses             [16]mean // by the number of knapsacks left
	dived, triedFirstOrder bool
	cutsSought             int      // the columns of the model when all kinds last were
	helpful                cutKinds // that have been worth their entries
	cutsUndone             bool     // the model is the last one, less cuts that were not
	branchGain             float64

	// What the root of the tree had.
	rootValues      []float64
	rootCertificate certificate
	rootRows        []*row
	rootKnapsacks   []*row
	rootLo, rootHi  []int64
	fixings         *domain // within the root's bounds, as narrowed since
}

// run searches a model, until it is proved, the host stops it, or there is a
// smaller one to start again with.
func (s *search) run(m *model) (next *model, proved bool) {
	s.relaxation = newRelaxation(s.session, m)
	result := s.solveRoot()
	if s.best != noCost && !s.tight(s.certificate.value()) {
		s.host.Expect(Unknown)
	}
	if result == solved && !s.dived && !s.NoSubsearch && !s.tight(s.certificate.value()) {
		s.dived = true
		s.dive(s.used/2 + turnWork)
		result = s.solveRoot()
	}
	if result == solved && !s.fixRoot() {
		result = closed
	}
	if result == solved && !shrunk(s.lo, s.hi) && !s.NoCuts {
		if result, next = s.cutRoot(); next != nil {
			return next, false
		}
	}
	if result != solved {
		return nil, result == closed
	}
	s.keepRoot()
	if s.retire(0); shrunk(s.lo, s.hi) {
		return s.shrink(), false
	}
	return s.branch()
}

// solveRoot returns unfinished only if the host has stopped it, or the simplex is stuck.
func (s *search) solveRoot() outcome {
	for start := s.used; ; {
		before, waiting := s.simplex.Iterations(), s.waiting
		// The first report comes early, to see whether the simplex gets anywhere.
		result := s.converge(min(rootWork, rootWork/3+s.used-start))
		if result == closed {
			return closed
		}
		bound := s.certificate.bound(s.model)
		if s.raise(s.model, bound); result == solved || s.stopped || s.simplex.Iterations() == before {
			return result
		}
		// Rounds of separation are slow but sure, and a first-order method cannot do them.
		if s.program.Separate != nil && s.tight(float64(bound)) && s.used < finishWork {
			continue
		}
		// Where most rows wait and those that enter gain nothing, the simplex has far to go.
		slow := s.used-start > 3*rootWork || bound <= s.least && s.waiting < waiting && s.waiting > 2*len(s.active)
		if slow && !s.triedFirstOrder && !s.NoFirstOrder && s.program.Separate == nil {
			if s.triedFirstOrder = true; s.firstOrder() {
				return closed
			}
		}
		if s.used-start > 2*trialWork || s.triedFirstOrder {
			s.host.Expect(Poor)
		} else if s.used-start > 3*rootWork && !s.tight(float64(bound)) {
			s.host.Expect(Unknown)
		}
	}
}

// fixRoot reports false if nothing is left.
func (s *search) fixRoot() bool {
	s.raise(s.model, s.certificate.bound(s.model))
	return s.fixByReducedCost() && s.exchange(s.domain)
}

// exchange tells the host the bounds of a domain that has every better solution,
// and takes the host's. It reports false if nothing is left.
func (s *search) exchange(d *domain) bool {
	lo, hi := expand(s.model, nil, d.lo), expand(s.model, nil, d.hi)
	s.host.Narrow(lo, hi)
	// The host's bounds may rest on a solution that has only just been found.
	s.spend(8 * int64(len(lo)))
	for j, origin := range s.origins {
		if !d.narrow(change{int32(j), lo[origin], hi[origin]}) {
			return false
		}
	}
	return d.propagate()
}

func (s *search) keepRoot() {
	s.rootValues = slices.Clone(s.values())
	s.rootLo, s.rootHi = slices.Clone(s.lo), slices.Clone(s.hi)
	s.y = s.simplex.Duals(s.y)
	s.work += s.rootCertificate.derive(s.model, s.active, s.y, 1, s.lo, s.hi)
	s.advise(s.rootValues, &s.rootCertificate)
}

// advise gives a fixed column a reduced cost that would use up the whole gap.
func (s *search) advise(values []float64, c *certificate) {
	reduced, gap := make([]float64, len(s.places)), max(1, float64(s.limit())-c.value())
	for j, place := range s.places {
		switch {
		case place >= 0:
			reduced[j] = c.reducedCost(int(place))
		case s.model.values[j] == s.program.Columns[j].Lo:
			reduced[j] = gap
		default:
			reduced[j] = -gap
		}
	}
	s.host.Advise(expand(s.model, nil, values), reduced)
}

// branch runs the tree and the searches of parts in turn.
func (s *search) branch() (next *model, proved bool) {
	s.rootRows, s.rootKnapsacks, s.fixings = s.allRows(), s.knapsacks(), newDomain(s.model)
	for j := range s.columns {
		s.fixings.narrow(change{int32(j), s.lo[j], s.hi[j]})
	}
	t := newTree(s.relaxation, s.rootCertificate.bound(s.model), s.helpful, true)
	// ahead is how far the tree is ahead of its share. Parts go first, to narrow the gap.
	treeWork, ahead := 0.0, float64(s.used/10)
	for checked := int64(noCost); !s.stopped && (!s.NoBranching || !s.NoSubsearch); {
		if s.best != checked {
			checked = s.best
			s.rootCertificate.narrow(s.limit(), s.rootLo, s.rootHi, func(j int, lo, hi int64) { s.fixings.narrow(change{int32(j), lo, hi}) })
			if s.rootCertificate.bound(s.model) > s.limit() || !s.exchange(s.fixings) {
				return nil, true
			}
			if shrunk(s.fixings.lo, s.fixings.hi) && t.finished < restartBefore {
				return s.smaller(s.fixings.lo, s.fixings.hi, s.rootRows), false
			}
		}
		finishing := treeWork*(1-t.finished) < t.finished*max(finishWork, finishFactor*float64(s.used))
		share, before := s.plan(finishing), s.used
		if s.NoBranching || ahead > 0 && !s.NoSubsearch {
			s.subsearch()
			ahead -= float64(s.used-before) * share
			continue
		}
		if t.explore(turnWork); t.exhausted() {
			return nil, true
		}
		s.raise(s.model, t.bound())
		treeWork, ahead = treeWork+float64(s.used-before), ahead+float64(s.used-before)*(1-share)
	}
	return nil, false
}

// tight judges a bound, without the model's offset.
func (s *search) tight(bound float64) bool {
	return s.best != noCost && float64(s.best)-float64(s.offset)-bound <= tightGap*(float64(s.best)-float64(s.floor))
}

// plan tells the host what to expect, and returns the tree's share of the work.
func (s *search) plan(finishing bool) (share float64) {
	tight := s.tight(s.rootCertificate.value())
	improving := s.improvedAt > 0 && s.used < 4*s.improvedAt+trialWork
	switch {
	case tight && (improving || finishing):
		s.host.Expect(Good)
	case tight && s.used < 2*trialWork || improving:
		s.host.Expect(Fair)
	case finishing:
		s.host.Expect(Unknown)
	default:
		s.host.Expect(Poor)
	}
	switch recent := s.used < s.improvedAt+trialWork/2; {
	case finishing && recent:
		return 0.5
	case finishing:
		return 0.9
	case improving:
		return 0.15
	}
	return 0.4
}
