package local

import "math"

// repairSample is the most candidates that one wide constraint contributes.
const repairSample = 48

// candidates are moves that bring some violated constraint closer to holding.
type candidates struct {
	leaving  []variable // any other slot would do
	entering []slot
	round    int64
	listedAt []int64 // by variable: the last round that had it leaving
}

func (c *candidates) clear() {
	c.leaving, c.entering = c.leaving[:0], c.entering[:0]
	c.round++
}

func (c *candidates) leave(v variable) {
	if c.listedAt[v] != c.round {
		c.listedAt[v] = c.round
		c.leaving = append(c.leaving, v)
	}
}

func (c *candidates) count() int { return len(c.leaving) + len(c.entering) }

// listRepairs adds the candidates of a violated hard constraint.
func (s *state) listRepairs(id constraint) {
	s.work += 10
	if id < s.clashes.base {
		s.listRepairsOf(id, &s.hard)
		return
	}
	for _, at := range &s.clashes.all[id-s.clashes.base].slots {
		s.candidates.leave(s.owner[at])
	}
}

// listRepairsOf adds the candidates of a disjunction or of one of the nogoods.
func (s *state) listRepairsOf(id constraint, among *nogoods) {
	if id < s.hardTallies.base {
		d := s.linear.disjunctions[id]
		for index := d.start; index < d.end; index++ {
			s.listSumRepairs(index)
		}
		return
	}
	members := among.members.Of(id - s.hardTallies.base)
	for i := range min(len(members), repairSample) {
		if len(members) > repairSample {
			i = s.random.Intn(len(members))
		}
		s.candidates.leave(s.owner[members[i]])
	}
}

// listSumRepairs goes through a sum's terms in a random order, as far as needed.
func (s *state) listSumRepairs(index int32) {
	terms, tooLow := s.linear.terms.Of(index), s.sums[index].value < s.sums[index].lo
	at, stride := 0, 1
	if len(terms) > repairSample {
		const prime = math.MaxInt32
		at, stride = s.random.Intn(len(terms)), prime%len(terms)
	}
	enough := s.candidates.count() + repairSample
	for range terms {
		t := terms[at]
		if helps := t.weight > 0 == tooLow; helps != s.active[t.index] {
			if helps {
				s.candidates.entering = append(s.candidates.entering, t.index)
			} else {
				s.candidates.leave(s.owner[t.index])
			}
			if s.candidates.count() >= enough {
				return
			}
		}
		if at += stride; at >= len(terms) {
			at -= len(terms)
		}
		s.work += 2
	}
}

// listSavings adds the candidates of a random source of cost, if there is one.
func (s *state) listSavings() {
	sources := s.unmet.Len() + s.paying.Len()
	if sources == 0 {
		return
	}
	if at := s.random.Intn(sources); at < s.paying.Len() {
		s.candidates.leave(s.paying.Items()[at])
	} else {
		s.listRepairsOf(s.unmet.Items()[at-s.paying.Len()], &s.soft)
	}
}

// pick is the best move seen so far. Ties go to the slot that was left longest
// ago, and then to chance.
type pick struct {
	to    slot
	delta float64
	since int64
	ties  int
}

func (s *state) offer(best *pick, to slot, delta float64) {
	switch since := s.tabu[to]; {
	case since > s.clock:
	case delta < best.delta || since < best.since:
		*best = pick{to, delta, since, 1}
	case since == best.since:
		if best.ties++; s.random.Intn(best.ties) == 0 {
			best.to = to
		}
	}
}

// bestCandidate returns the best of the candidates that are not tabu, or none.
func (s *state) bestCandidate() (to slot, delta float64) {
	best := pick{to: none, delta: math.Inf(1)}
	for _, v := range s.candidates.leaving {
		scores, first := s.scores(v), s.first[v]
		now := int(s.taken[v] - first)
		base := scores[now]
		bar := base + best.delta
		for i, score := range scores {
			if score <= bar && i != now {
				s.offer(&best, first+slot(i), score-base)
				bar = base + best.delta
			}
		}
	}
	for _, to := range s.candidates.entering {
		if delta := s.delta(to); delta <= best.delta {
			s.offer(&best, to, delta)
		}
	}
	return best.to, best.delta
}

// randomCandidate returns any of the candidates, or none.
func (s *state) randomCandidate() slot {
	c := &s.candidates
	if c.count() == 0 {
		return none
	}
	at := s.random.Intn(c.count())
	if at >= len(c.leaving) {
		return c.entering[at-len(c.leaving)]
	}
	return s.randomSlot(c.leaving[at])
}

// randomSlot returns a slot of v other than its own.
func (s *state) randomSlot(v variable) slot {
	to := s.first[v] + slot(s.random.Intn(int(s.width(v)-1)))
	if to >= s.taken[v] {
		to++
	}
	return to
}

// moveAndForbid makes a move, and keeps the next few moves from undoing it.
func (s *state) moveAndForbid(to slot, tenure int) {
	from := s.taken[s.owner[to]]
	s.move(to)
	s.tabu[from] = max(s.tabu[from], s.clock+int64(tenure))
}
