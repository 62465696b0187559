package anneal

import (
	"math"

	"github.com/psc-lang/psc/backends/internal/engine"
)

const (
	// proposalWork is what drawing a move counts for, besides its changes.
	proposalWork = 25
	// A tick, after which the temperature and all weights change, does at least
	// one round of leastRound, and tickFactor for each constraint.
	leastRound, tickFactor = 40_000, 80
	// mostRound keeps the search quick to stop, however long its cycles.
	mostRound = 2_000_000
	// rescueFading is how fast a move forgets its greatest rescue. Faster rejects
	// more moves early, and more of them wrongly.
	rescueFading = 0.95
	// An accepted move earns its change in energy, in temperatures, up to
	// mostReward, and leastReward besides. More of that favours idle moves.
	mostReward  = 3.0
	leastReward = 0.5
)

// search is simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) on a
// state. Its energy is the cost, times costWeight, plus the penalties.
type search struct {
	*state
	rand          engine.Rand
	moves         []move
	emptying      int            // the index of the move that empties a charge, or none
	decomposition *decomposition // nil unless the network falls into rows
	weights       weights
	guides        []int32
	changedAt     []int64 // by variable, in work

	temperature, costWeight, guidance float64
	progress                          float64 // of the cycle, from 0 to 1

	pace   float64 // of the weights' adaptation
	method method
	// While squeezing, any cost that beats the best has the same energy. Room is
	// how far the cost is below the highest of those.
	room, tightenedAt int64

	// Of the move in progress.
	focused, thrifty bool
	needless         bool    // a chain had nothing to add to the simpler move that began it
	allowance        float64 // the most energy that it may add
	worsened         []int32
	planned, vacated []slot

	best           point
	bestCost       int64
	fewest         int  // hard constraints that best violates
	solved         bool // best violates none
	unreported     bool
	outcome        outcome // of the cycle
	tries, lastTry int64
}

// thresholds are quantiles of the exponential distribution. One, times the
// temperature, is the most that Metropolis's test lets a move add.
var thresholds = func() (table [4096]float32) {
	for i := range table {
		table[i] = float32(-math.Log((float64(i) + 0.5) / float64(len(table))))
	}
	return table
}()

func newSearch(n *network, rand engine.Rand) *search {
	s := &search{state: newState(n), rand: rand, emptying: none, changedAt: make([]int64, len(n.variables)), fewest: math.MaxInt, bestCost: unlimited, temperature: 1, room: -unlimited, lastTry: unlimited}
	s.weights = weights{make([]float32, len(n.rules)), make([]float64, n.families), make([]int32, n.families), make([]int32, n.families)}
	for i := range n.rules {
		s.weights.size[n.rules[i].family]++
		if n.rules[i].role == guide {
			s.guides = append(s.guides, int32(i))
		}
	}
	return s
}

// randomPoint leaves empty the variables that can be, and draws the others.
func (s *search) randomPoint() *point {
	p := &point{slots: make([]slot, len(s.variables))}
	for v, variable := range s.variables {
		if allowed := s.allowed.Of(int32(v)); variable.empty == none {
			p.slots[v] = allowed[s.rand.Intn(len(allowed))]
		} else {
			p.slots[v] = variable.empty
		}
	}
	for _, x := range s.integers {
		p.integers = append(p.integers, x.quantity.Lo+int64(s.rand.Intn(int(x.quantity.Hi-x.quantity.Lo)+1)))
	}
	return p
}

// energy returns what the move in progress adds.
func (s *search) energy() float64 {
	return s.penalty + s.costWeight*float64(max(s.costChange, s.room)-max(s.room, 0))
}

func (s *search) shortestTick() int64 { return leastRound + tickFactor*int64(len(s.constraints)) }

// tick searches for some work, in rounds. Each gives every move its share, and
// then makes heavier what is still violated. It stops when goOn says so.
func (s *search) tick(work int64, goOn func() bool) bool {
	rounds := max(s.shortestTick()/leastRound, work/mostRound)
	s.shareOut()
	for range rounds {
		for i := range s.moves {
			m := &s.moves[i]
			if m.credit += m.share * float64(work/rounds); m.credit > 0 {
				s.spendCredit(m)
			}
		}
		s.work += 2 * int64(len(s.moves))
		s.raiseViolated()
		if s.method == squeezing && s.room < 0 && s.violated.Len() == 0 && s.emptying != none {
			s.tighten()
		}
		if !goOn() {
			return false
		}
	}
	return true
}

// tighten empties a charge, as nothing else would leave the plateau of a
// solution. If the last try came to nothing, the weights that ended it start afresh.
func (s *search) tighten() {
	if s.tightenedAt == s.bestCost {
		s.lighten()
	}
	s.tightenedAt = s.bestCost
	s.attempt(&s.moves[s.emptying])
}

func (s *search) spendCredit(m *move) {
	start := s.work
	for float64(s.work-start) < m.credit {
		s.attempt(m)
	}
	m.credit -= float64(s.work - start)
	m.work += float64(s.work - start)
}

// attempt proposes one move, and keeps it if it passes Metropolis's test.
func (s *search) attempt(m *move) {
	if s.work += proposalWork; s.tries == s.lastTry {
		return
	}
	s.tries++
	s.focused, s.thrifty, s.needless = m.focused, m.thrifty, false
	s.allowance = s.temperature * float64(thresholds[s.rand.Uint64()%uint64(len(thresholds))])
	if !m.propose() {
		s.undo()
		return
	}
	// What the direct constraints condemn, the nodes can seldom save.
	direct := s.energy()
	if direct > s.allowance+m.rescue && s.penalty > s.allowance && s.tries%32 != 0 {
		s.undo()
		return
	}
	s.settle()
	energy := s.energy()
	if m.rescue = rescueFading * m.rescue; direct-energy > m.rescue {
		m.rescue = direct - energy
	}
	if energy > s.allowance {
		s.undo()
		return
	}
	size := math.Abs(energy) / s.temperature
	age := s.age() // what moves often will soon move again anyway
	if !s.needless {
		m.reward += (min(size, mostReward) + leastReward) * age
	}
	s.commit()
	s.record()
}

// age returns the most work since a variable of the move last changed, and notes that they do now.
func (s *search) age() float64 {
	oldest := s.work - 1
	for _, c := range s.changes {
		at := &s.changedAt[s.slots[c.to].owner]
		oldest, *at = min(oldest, *at), s.work
	}
	return float64(s.work - oldest)
}

// record keeps the state if it is the best so far.
func (s *search) record() {
	violated := s.violated.Len()
	if violated == 0 && s.cost < s.outcome.cost && s.progress > 0.5 {
		s.outcome.cost, s.outcome.foundAt = s.cost, s.temperature
	}
	if violated < s.fewest || violated == 0 && s.cost < s.bestCost {
		s.save(&s.best)
		s.fewest, s.solved, s.unreported = violated, violated == 0, true
		if s.solved {
			s.bestCost = s.cost
		}
	}
	if s.room = -unlimited; s.method == squeezing {
		s.room = s.bestCost - 1 - s.cost
	}
}
