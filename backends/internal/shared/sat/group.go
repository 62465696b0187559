package sat

// A group is an at-most-one constraint. It keeps no state, and its reasons are
// the binary clauses that it stands for.

// addGroup takes unassigned literals of distinct variables.
func (s *Solver) addGroup(members []lit) {
	if len(members) == 2 {
		s.watchBinary(members[0].not(), members[1].not(), givenBinary)
	}
	if len(members) <= 2 {
		return
	}
	start := len(s.groups)
	s.checkRoom(start + 1 + len(members))
	s.groups = extended(s.groups, start+1+len(members))
	s.groups[start] = lit(len(members))
	copy(s.groups[start+1:], members)
	for _, member := range members {
		s.watches.push(member.not(), watch{never, groupKind | reason(start)})
	}
}

func groupAt(groups []lit, start uint32) []lit {
	return groups[start+1 : start+1+uint32(groups[start])]
}

// propagateGroup makes all members false but the chosen one.
func (s *Solver) propagateGroup(chosen lit, start uint32) bool {
	members := groupAt(s.groups, start)
	s.ticks += 1 + int64(len(members)/8)
	for _, member := range members {
		switch value := s.values[member]; {
		case value == unassigned:
			s.assign(member.not(), impliedBy(chosen.not()))
		case value == isTrue && member != chosen:
			return s.binaryConflict(chosen.not(), member.not())
		}
	}
	return true
}

// rebuildGroups drops the assigned members at the root. The groups' watches must be gone.
func (s *Solver) rebuildGroups() {
	old := s.groups
	s.groups = old[:0] // a rebuilt group never overtakes the one being read
	for start := uint32(0); int(start) < len(old); {
		members := groupAt(old, start)
		start += 1 + uint32(len(members))
		s.clause = s.appendUnassigned(s.clause[:0], members)
		s.addGroup(s.clause)
	}
}
