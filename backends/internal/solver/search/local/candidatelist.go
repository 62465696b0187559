package local

import "math"

// A candidate list, as in Glover's tabu search, for the first stage of an exchange.

// candidateList finds the least harmful saving without looking at them all. It has
// every saving whose harm is at most a bar, which moves so that the list stays
// short yet seldom runs dry. Harm is violation for each unit saved.
type candidateList struct {
	slots   []slot
	listed  []bool    // by slot
	perUnit []float64 // by slot: 1 over what moving there saves; NaN if nothing
	bar     float64
	length  int // that the bar aims at
	scanned int // entries since the last refill
}

const shortestList = 6

func (l *candidateList) start(s *state) {
	l.listed, l.perUnit, l.length = make([]bool, len(s.owner)), make([]float64, len(s.owner)), shortestList
	l.bar = math.Inf(-1)
	for v := range s.variables() {
		l.review(s, v)
	}
}

// review works out the savings of a variable.
func (l *candidateList) review(s *state, v variable) {
	price := s.prices[s.taken[v]]
	for to := s.first[v]; to < s.first[v+1]; to++ {
		l.perUnit[to] = math.NaN()
		if saving := price - s.prices[to]; saving > 0 {
			l.perUnit[to] = 1 / float64(saving)
			if s.violation[to]*l.perUnit[to] <= l.bar {
				l.add(to)
			}
		}
	}
}

func (l *candidateList) add(to slot) {
	if !l.listed[to] {
		l.listed[to] = true
		l.slots = append(l.slots, to)
	}
}

// moved follows a move away from a slot: only its conflicts have lost violation.
func (l *candidateList) moved(s *state, from slot) {
	l.review(s, s.owner[from])
	conflicts := s.conflicts.Of(from)
	s.work += 10 + int64(len(conflicts))
	for {
		conflicts = conflicts[firstWithin(s.violation, l.perUnit, conflicts, l.bar):]
		if len(conflicts) == 0 {
			return
		}
		l.add(conflicts[0])
		conflicts = conflicts[1:]
	}
}

//go:noinline
func firstWithin(violation, perUnit []float64, slots []slot, bar float64) int {
	perUnit = perUnit[:len(violation)]
	for i, to := range slots {
		if violation[to]*perUnit[to] <= bar {
			return i
		}
	}
	return len(slots)
}

// best returns the least harmful saving that does not move the given variable, or none.
func (l *candidateList) best(s *state, except variable) slot {
	if l.listed == nil {
		l.start(s)
	}
	to := l.scan(s, except)
	if to == none {
		l.refill(s)
		to = l.scan(s, except)
	}
	return to
}

// refill sets the bar afresh. The list grows when refills outweigh its scanning.
func (l *candidateList) refill(s *state) {
	if l.scanned < len(l.perUnit) {
		l.length = min(l.length+l.length/4+1, len(l.perUnit))
	} else {
		l.length = max(l.length-l.length/4, shortestList)
	}
	l.scanned, l.bar = 0, math.MaxFloat64
	for range len(l.perUnit) / l.length {
		to := s.random.Intn(len(l.perUnit))
		if harm := s.violation[to] * l.perUnit[to]; harm < l.bar {
			l.bar = harm
		}
	}
	for to, perUnit := range l.perUnit {
		if s.violation[to]*perUnit <= l.bar {
			l.add(slot(to))
		}
	}
	s.work += int64(len(l.perUnit))
}

// scan goes through the list, or a stretch of a long one, and strikes off what
// no longer belongs there.
func (l *candidateList) scan(s *state, except variable) slot {
	best, slots := noChoice(), l.slots
	at, seen, total := 0, 0, 0.0
	if len(slots) > dropSample {
		at = s.random.Intn(len(slots) - dropSample + 1)
	}
	for at < len(slots) && seen < dropSample {
		to := slots[at]
		if harm := s.violation[to] * l.perUnit[to]; harm <= l.bar {
			if harm <= best.harm && s.owner[to] != except {
				best.offer(s, to, harm)
			}
			at, seen, total = at+1, seen+1, total+harm
		} else {
			l.listed[to], slots[at], slots = false, slots[len(slots)-1], slots[:len(slots)-1]
		}
	}
	l.slots, l.scanned = slots, l.scanned+seen
	s.work += 20 + 3*int64(seen)
	if len(slots) > 3*l.length && best.to != none {
		l.bar = max(total/float64(seen), best.harm)
	}
	return best.to
}
