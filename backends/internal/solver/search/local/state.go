package local

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/shared/flat"
)

// A constraint is numbered within its state: the disjunctions come first, then
// the nogoods (hard or soft, by the set that holds them), then the clashes.
type constraint = int32

// state is an assignment with its scores, which every move keeps up to date.
//
// Conflicts and nogoods are tabulated: violation and expense say what each slot would
// violate if it were taken and the other variables stayed. Sums would make such
// tables dear to keep, so they are scored when a move is considered.
type state struct {
	*Model
	random engine.Rand

	taken     []slot // by variable
	active    []bool // by slot
	violation []float64
	expense   []int64 // prices included; nil without costs
	cost      int64
	// costWeight is the score of a unit of cost, beside the hard constraints' weights.
	costWeight float64

	broken flat.Set // violated hard constraints
	unmet  flat.Set // violated soft constraints
	paying flat.Set // variables whose slot has a price

	clashes     clashes
	hardTallies tallies[float64]
	softTallies tallies[int64]
	sums        []sum
	holding     []int32   // by disjunction: how many of its sums are within bounds
	weights     []float64 // by disjunction
	heavy       []weighted

	// clock counts moves. A slot is tabu until the clock reaches its entry.
	clock    int64
	lastFlip int64   // the clock at which the try ends
	movedAt  []int64 // by variable
	tabu     []int64
	// changed lists the variables that moved after the clock read savedAt.
	changed []variable
	savedAt int64

	// work is the effort so far, in units of roughly a nanosecond.
	work       int64
	scratch    []float64
	candidates candidates
}

// newState returns a state in which no variable has a slot yet.
func newState(m *Model, random engine.Rand) *state {
	slots, disjunctions := len(m.owner), int32(len(m.linear.disjunctions))
	s := &state{
		Model: m, random: random, cost: m.floor,
		taken:     slices.Repeat([]slot{none}, int(m.variables())),
		active:    make([]bool, slots),
		violation: make([]float64, slots),
		expense:   slices.Clone(m.prices),
		broken:    flat.NewSet(int(disjunctions + m.hard.members.Len())),
		unmet:     flat.NewSet(int(disjunctions + m.soft.members.Len())),
		paying:    flat.NewSet(int(m.variables())),
		sums:      slices.Clone(m.linear.sums),
		holding:   make([]int32, disjunctions),
		weights:   slices.Repeat([]float64{1}, int(disjunctions)),
		movedAt:   make([]int64, m.variables()),
		tabu:      make([]int64, slots),
		work:      2 * m.size(),
	}
	s.candidates.listedAt = make([]int64, m.variables())
	s.clashes = clashes{base: disjunctions + m.hard.members.Len(), head: slices.Repeat([]int32{none}, int(m.variables()))}
	s.hardTallies.start(&m.hard, s.violation, &s.broken, disjunctions, func(int32) float64 { return 1 })
	s.softTallies.start(&m.soft, s.expense, &s.unmet, disjunctions, func(id int32) int64 { return m.soft.penalties[id] })
	for i := range s.sums {
		if sum := &s.sums[i]; sum.distance(0) == 0 {
			s.holding[sum.disjunction]++
		}
	}
	for id, holding := range s.holding {
		if holding == 0 {
			s.violate(int32(id))
		}
	}
	return s
}

// totalCost is the cost of the assignment.
func (s *state) totalCost() int64 { return s.cost + s.softTallies.violatedWeight }

// move gives a slot to its variable.
func (s *state) move(to slot) {
	v := s.owner[to]
	s.release(s.taken[v])
	s.take(to)
	s.clock++
	if s.movedAt[v] <= s.savedAt {
		s.changed = append(s.changed, v)
	}
	s.movedAt[v] = s.clock
}

// moveTo makes the moves that lead to the given slots.
func (s *state) moveTo(taken []slot) {
	s.work += int64(len(taken))
	for v, to := range taken {
		if s.taken[v] != to {
			s.move(to)
		}
	}
}

func (s *state) take(to slot) {
	v := s.owner[to]
	s.taken[v], s.active[to] = to, true
	s.work += 20
	if len(s.conflicts.Items) > 0 {
		s.pressConflicts(to)
	}
	if len(s.hardTallies.all) > 0 {
		s.work += s.hardTallies.take(to)
	}
	if len(s.sums) > 0 {
		s.shiftSums(to, 1)
	}
	if s.prices != nil && s.prices[to] > 0 {
		s.cost += s.prices[to]
		s.paying.Add(v)
	}
	if len(s.softTallies.all) > 0 {
		s.work += s.softTallies.take(to)
	}
}

func (s *state) release(from slot) {
	s.active[from] = false
	if len(s.conflicts.Items) > 0 {
		s.relieveConflicts(from)
	}
	if len(s.hardTallies.all) > 0 {
		s.work += s.hardTallies.release(from)
	}
	if len(s.sums) > 0 {
		s.shiftSums(from, -1)
	}
	if s.prices != nil && s.prices[from] > 0 {
		s.cost -= s.prices[from]
		s.paying.Remove(s.owner[from])
	}
	if len(s.softTallies.all) > 0 {
		s.work += s.softTallies.release(from)
	}
}

// shiftSums adds a slot's terms to their sums, or with sign -1 takes them away.
func (s *state) shiftSums(at slot, sign int64) {
	for _, terms := range [2][]term{s.linear.plain.Of(at), s.linear.other.Of(at)} {
		s.work += 5 * int64(len(terms))
		for _, t := range terms {
			sum := &s.sums[t.index]
			held := sum.distance(sum.value) == 0
			sum.value += sign * t.weight
			switch id := sum.disjunction; {
			case held == (sum.distance(sum.value) == 0):
			case held:
				if s.holding[id]--; s.holding[id] == 0 {
					s.violate(id)
				}
			default:
				if s.holding[id]++; s.holding[id] == 1 {
					s.satisfy(id)
				}
			}
		}
	}
}

func (s *state) violate(disjunction int32) {
	if penalty := s.linear.disjunctions[disjunction].penalty; penalty > 0 {
		s.cost += penalty
		s.unmet.Add(disjunction)
	} else {
		s.broken.Add(disjunction)
	}
}

func (s *state) satisfy(disjunction int32) {
	if penalty := s.linear.disjunctions[disjunction].penalty; penalty > 0 {
		s.cost -= penalty
		s.unmet.Remove(disjunction)
	} else {
		s.broken.Remove(disjunction)
	}
}
