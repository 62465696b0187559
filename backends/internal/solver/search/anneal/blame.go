package anneal

// Finding the decisions behind a violation, by a random descent through the
// network, as in Yuck's hot spots and in PODEM's backtrace.

// suspect is a change that would move a sum the way that is wanted.
type suspect struct {
	// source is a slot, the complement of an integer's node, or nobody.
	source int32
	// by is 1 to take the slot and -1 to leave it, or what to add to the integer.
	by int64
}

var nobody = suspect{}

func (x suspect) isSlot() bool { return x != nobody && x.source >= 0 }

// blame returns a change that brings a constraint nearer to its range. It spares
// the variables that the move in progress has changed.
func (s *search) blame(i int32) suspect {
	c, r := &s.constraints[i], &s.rules[i]
	if r.pair != nil {
		return s.blamePair(r.pair)
	}
	if c.sum < c.lo {
		return s.blameTerms(r.terms, c.lo-c.sum)
	}
	if v := s.holder(i); v != none && !s.moved(v) && c.hi == r.vacant+1 {
		return suspect{s.value[v], -1}
	}
	return s.blameTerms(r.terms, min(c.hi-c.sum, -1))
}

func (s *search) blamePair(pair []int32) suspect {
	side := s.rand.Intn(2)
	if s.moved(pair[side]) {
		side = 1 - side
	}
	if s.moved(pair[side]) {
		return nobody
	}
	return suspect{s.value[pair[side]], -1}
}

// blameTerms looks for a way to add need, which is not 0, to a sum.
func (s *search) blameTerms(terms []term, need int64) suspect {
	next := s.rand.Intn(len(terms))
	for tried := range terms {
		t := terms[next]
		if next++; next == len(terms) {
			next = 0
		}
		by := int64(-1)
		if (need > 0) == (t.coef > 0) {
			by = 1
		}
		if t.source >= 0 {
			v := s.slots[t.source].owner
			if (s.value[v] == t.source) != (by > 0) && !s.moved(v) && !s.forbidden[t.source] && len(s.allowed.Of(v)) > 1 {
				s.work += 10 + 3*int64(tried)
				return suspect{t.source, by}
			}
		} else if n, f := &s.nodes[^t.source], &s.functions[^t.source]; f.compute != nil || by > 0 && n.out < f.hi || by < 0 && n.out > f.lo {
			s.work += 20 + 3*int64(tried)
			return s.blameNode(^t.source, by*ceilDiv(max(need, -need), max(t.coef, -t.coef, 1)))
		}
	}
	s.work += 3 * int64(len(terms))
	return nobody
}

// blameNode looks for a way to add need to a node's output.
func (s *search) blameNode(index int32, need int64) suspect {
	n, terms := &s.nodes[index], s.functions[index].terms
	either := int64(1 - 2*s.rand.Intn(2))
	switch {
	case int(index) < len(s.integers):
		return suspect{^index, need}
	case s.functions[index].pair != nil:
		return s.blamePair(s.functions[index].pair)
	case len(terms) == 0:
		return nobody
	}
	switch n.kind {
	case gate:
		switch {
		case n.sum < n.a:
			need = n.a - n.sum
		case n.sum > n.b:
			need = n.b - n.sum
		case n.b == unlimited || either < 0:
			need = n.a - 1 - n.sum
		default:
			need = n.b + 1 - n.sum
		}
	case hinge:
		if n.a < 0 {
			need = -need
		}
	case greatest:
		for i, start := 0, s.rand.Intn(len(terms)); need < 0 && i < len(terms); i++ {
			if o := ^terms[(start+i)%len(terms)].source; s.nodes[o].out == n.sum {
				s.work += int64(i)
				return s.blameNode(o, need)
			}
		}
	case lookup:
		need = either
	case member, global:
		need = either << s.rand.Intn(8)
	}
	return s.blameTerms(terms, need)
}

// trouble returns a suspect of a violated constraint, or else of a source of cost.
func (s *search) trouble() suspect {
	switch {
	case s.violated.Len() > 0 && (s.costly.Len() == 0 || !s.solved || s.rand.Intn(2) == 0):
		return s.blame(s.violated.Draw(&s.rand))
	case s.costly.Len() > 0:
		return s.blame(s.costly.Draw(&s.rand))
	}
	return nobody
}

// appendWorsened appends the constraints that the move has made worse since a checkpoint.
func (s *search) appendWorsened(list []int32, since mark) []int32 {
	s.eachTouched(since, func(effects []effect) {
		for _, e := range effects {
			if s.worsening(e.target) > 0 {
				list = append(list, e.target)
			}
		}
		s.work += effectWork * int64(len(effects))
	})
	return list
}

// eachTouched visits the effects on constraints that the move has had since a checkpoint.
func (s *state) eachTouched(since mark, visit func([]effect)) {
	for _, c := range s.changes[since.settled:] {
		visit(s.effects[s.slots[c.from].start:s.slots[c.from].mid])
		visit(s.effects[s.slots[c.to].start:s.slots[c.to].mid])
	}
	visit(s.pushed[since.pushes:])
}

// worsening returns what the move in progress has added to a constraint's penalty.
func (s *state) worsening(i int32) float64 {
	c := &s.constraints[i]
	if c.lo <= c.sum && c.sum <= c.hi {
		return 0
	}
	return c.penalty(c.sum) - c.penalty(s.held[i].sum)
}
