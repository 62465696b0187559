package anneal

import "slices"

// step makes the transitions of one layer of an automaton.
type step struct {
	*automatonBuilder
	position                         int32
	open, beginning, ending, staying []int32 // patterns
	like                             []int   // by index of slot: the first with the same effects on patterns
	targets                          []int32 // likewise: scratch
	prices                           []int64
	known                            map[uint64]int32 // the states after it, by hash
	states                           []int64
}

func (b *automatonBuilder) newStep(position int32, open []int32) *step {
	s := &step{automatonBuilder: b, position: position, open: open, known: map[uint64]int32{}}
	for i, p := range b.patterns {
		if p.first == position {
			s.beginning = append(s.beginning, int32(i))
		}
		if p.last == position {
			s.ending = append(s.ending, int32(i))
		} else if p.first <= position && position < p.last {
			s.staying = append(s.staying, int32(i))
		}
	}
	slots := b.allowed.Of(b.variables[position])
	for _, at := range slots {
		s.like = append(s.like, slices.IndexFunc(slots, func(other slot) bool { return slices.Equal(s.effectsOf(other), s.effectsOf(at)) }))
	}
	s.targets, s.prices = make([]int32, len(slots)), make([]int64, len(slots))
	return s
}

func (s *step) effectsOf(at slot) []effect {
	return s.adds[s.position][at-s.network.variables[s.variables[s.position]].first]
}

// expand appends a state's transitions. The states after the layer are numbered from first.
func (s *step) expand(l *layer, state []int64, first int32) {
	for i := range s.targets {
		s.targets[i] = none
	}
	width := int(s.network.variables[s.variables[s.position]].width)
	for i, at := range l.slots {
		target, price, like := int32(none), int64(0), s.like[i]
		for _, t := range s.tables[s.position] {
			earlier := state[slices.Index(s.open, t.memory)]
			if entry := t.factor * s.network.tables[t.offset+int(earlier)*width+int(at)]; t.constraint == none {
				price += entry
			} else if entry != 0 {
				target = dead
			}
		}
		if target != dead {
			if s.targets[like] == none {
				s.targets[like], s.prices[like] = s.successor(state, at, first)
			}
			target, price = s.targets[like], price+s.prices[like]
		}
		l.next, l.price = append(l.next, target), append(l.price, float32(price))
	}
	s.work += 5 * int64(len(l.slots))
}

func (s *step) successor(state []int64, at slot, first int32) (target int32, price int64) {
	s.work += 10 + 2*int64(len(s.ending)+len(s.staying))
	for i, p := range s.open {
		s.sums[p] = state[i]
	}
	for _, p := range s.beginning {
		s.sums[p] = s.patterns[p].start
	}
	for _, e := range s.effectsOf(at) {
		s.sums[e.target] += e.delta
	}
	for _, i := range s.ending {
		switch p := &s.patterns[i]; {
		case p.node != nil:
			out := s.output(p.node, s.sums[i])
			price += p.node.cost * out
			for _, e := range p.readers {
				s.sums[e.target] += e.delta * out
			}
		case p.constraint == none:
		case s.rules[p.constraint].role != hard:
			price += s.rules[p.constraint].price(&s.constraints[p.constraint], s.sums[i])
		case s.constraints[p.constraint].distance(s.sums[i]) > 0:
			return dead, 0
		}
	}
	var hash uint64
	for _, i := range s.staying {
		if !s.clamp(&s.patterns[i], &s.sums[i]) {
			return dead, 0
		}
		hash = mix(hash+1, s.sums[i])
	}
	target, known := s.known[hash]
	if !known {
		target = first + int32(len(s.known))
		s.known[hash] = target
		for _, i := range s.staying {
			s.states = append(s.states, s.sums[i])
		}
	}
	return target, price
}

// clamp gives one value to all partial sums whose outcome is settled alike. It
// reports false if that outcome is a violation.
func (s *step) clamp(p *pattern, sum *int64) bool {
	if p.least == nil {
		return true
	}
	least, most := p.least[s.position-p.first], p.most[s.position-p.first]
	if p.node != nil {
		if p.node.kind == gate && p.node.b == unlimited {
			*sum = min(max(*sum, p.node.a-1-most), p.node.a-least)
		}
		return true
	}
	c := &s.constraints[p.constraint]
	if *sum+least >= c.lo && *sum+most <= c.hi {
		*sum = c.lo - least
	}
	return s.rules[p.constraint].role != hard || *sum+most >= c.lo && *sum+least <= c.hi
}
