// Unit propagation with two watched literals (Moskewicz et al., 2001), blockers
// (Chu, Harwood and Stuckey, 2009) and a saved search position (Gent, 2013).

package sat

// propagate infers all that the trail implies: by literals first, then by bounds,
// then by the propagators that wait. At a conflict it sets s.conflict and returns
// false. If it takes long and the context ends, it fails the solver and stops.
func (s *Solver) propagate() bool {
	ints := &s.integers
	for consistent, pause := true, s.ticks+longStep; consistent; {
		switch {
		case s.ticks >= pause:
			pause = s.ticks + longStep
			if s.interrupted() {
				return true
			}
		case s.propagated < len(s.trail):
			consistent = s.propagateLiterals(pause)
		case ints.notified < len(ints.events):
			consistent = s.notifyEvent()
		case s.propagators.waiting > 0:
			consistent = s.propagators.next().Propagate()
		default:
			if s.level() == 0 {
				ints.forgetEvents()
			}
			return true
		}
	}
	return false
}

func (s *Solver) propagateLiterals(pause int64) bool {
	start, thresholds := s.propagated, len(s.integers.literals.meanings) > 0
	consistent := true
	for consistent && s.propagated < len(s.trail) && s.ticks < pause {
		l := s.trail[s.propagated]
		s.propagated++
		if thresholds && s.flags[l.variable()]&bounding != 0 && s.vars[l.variable()].reason != byBound {
			consistent = s.applyThreshold(l)
		}
		if underTest {
			consistent = consistent && visit[checked](s, l.not())
		} else {
			consistent = consistent && visit[unchecked](s, l.not())
		}
	}
	s.stats.Propagations += int64(s.propagated - start)
	return consistent
}

// propagateRoot is propagate at level 0, where a conflict is final.
func (s *Solver) propagateRoot() bool {
	if !s.refuted && !s.propagate() {
		s.refute()
	}
	return !s.refuted
}

func (s *Solver) refute() {
	if !s.refuted {
		s.refuted = true
		s.proof.add(nil)
	}
}

// visit goes through the watches of a literal that has turned false. Most of
// a search is spent here, which is why it is one function. It goes by index,
// since moving a watch may move the pool.
func visit[I indexing](s *Solver, falsified lit) bool {
	list := at[I](s.watches.lists, falsified)
	read, write, end := list.start, list.start, list.start+list.size
	s.ticks += 1 + int64(list.size/8)
	values, pool := s.values, s.watches.pool
	for read < end {
		w := *at[I](pool, read)
		*at[I](pool, write) = w
		read++
		write++
		blocker := *at[I](values, w.blocker)
		if blocker == isTrue {
			continue
		}
		if !w.reason.isClause() {
			if blocker == unassigned {
				s.assign(w.blocker, impliedBy(falsified))
			} else if !s.visitOther(falsified, w) {
				return s.abandon(falsified, read, write)
			}
			continue
		}

		s.ticks++
		clause := s.arena[w.reason:]
		first := at[I](clause, uint32(headerSize))
		second := at[I](clause, uint32(headerSize+1))
		other := *first ^ *second ^ falsified
		if *at[I](values, other) == isTrue {
			at[I](pool, write-1).blocker = other
			continue
		}
		size, resume := *at[I](clause, uint32(sizeWord)), *at[I](clause, uint32(resumeWord))
		k := resume
		for k < size && *at[I](values, *at[I](clause, headerSize+k)) == isFalse {
			k++
		}
		if k == size {
			for k = 2; k < resume && *at[I](values, *at[I](clause, headerSize+k)) == isFalse; {
				k++
			}
			if k == resume {
				*first, *second = other, falsified
				if *at[I](values, other) == isFalse {
					s.conflict, s.conflictReason = s.arena.lits(w.reason), w.reason
					return s.abandon(falsified, read, write)
				}
				s.assign(other, w.reason)
				continue
			}
		}
		*at[I](clause, uint32(resumeWord)) = k
		replacement := *at[I](clause, headerSize+k)
		if *at[I](values, replacement) == isTrue {
			at[I](pool, write-1).blocker = replacement
			continue
		}
		*first, *second, *at[I](clause, headerSize+k) = other, replacement, falsified
		write--
		target := at[I](s.watches.lists, replacement)
		if target.size == target.room {
			s.watches.enlarge(target)
			pool = s.watches.pool
		}
		*at[I](pool, target.start+target.size) = watch{other, w.reason}
		target.size++
	}
	list = at[I](s.watches.lists, falsified)
	list.size = write - list.start
	return true
}

// abandon closes the gap in a list whose visit met a conflict.
func (s *Solver) abandon(falsified lit, read, write uint32) bool {
	list := &s.watches.lists[falsified]
	copy(s.watches.pool[write:], s.watches.pool[read:list.start+list.size])
	list.size -= read - write
	return false
}

// visitOther handles a group, a propagator, or a binary clause that is false.
func (s *Solver) visitOther(falsified lit, w watch) bool {
	switch w.reason.kind() {
	case groupKind:
		return s.propagateGroup(falsified.not(), w.reason.index())
	case propagatorKind:
		p, tag := s.owner(w.reason)
		return p.Notify(tag)
	}
	return s.binaryConflict(falsified, w.blocker)
}

func (s *Solver) binaryConflict(a, b lit) bool {
	s.analysis.pair = [2]lit{a, b}
	s.conflict, s.conflictReason = s.analysis.pair[:], binaryKind
	return false
}
