package local

// clash is a pair of conflicts that are both taken. Pairs run into millions, so
// only these few have a number.
type clash struct {
	slots [2]slot
	// entries are where each slot's list of conflicts has the other; the second is
	// looked up when first needed.
	entries [2]uint32
	next    [2]int32 // in the list of each slot's variable
}

const unknownEntry = ^uint32(0)

type clashes struct {
	base constraint // the number of all[0]
	all  []clash
	free []int32
	head []int32 // by variable: its first clash
	// weights go with the model's conflicts.Items; nil while all are 1.
	weights []float32
}

func (c *clash) side(at slot) int {
	if c.slots[0] == at {
		return 0
	}
	return 1
}

func (s *state) pressConflicts(at slot) {
	start, conflicts := s.conflicts.Starts[at], s.conflicts.Of(at)
	s.work += int64(len(conflicts))
	for next := 0; ; next++ {
		if s.clashes.weights == nil {
			next += press(s.violation, s.active, conflicts[next:])
		} else {
			next += pressBy(s.violation, s.active, conflicts[next:], s.clashes.weights[int(start)+next:])
		}
		if next == len(conflicts) {
			return
		}
		s.addClash(at, conflicts[next], start+uint32(next))
	}
}

// press raises the conflicts' violation up to the first one that is taken, and
// returns its index, or their number. The loops here are the hottest of all, and
// stand alone so that they keep to registers.
//
//go:noinline
func press(violation []float64, active []bool, conflicts []slot) int {
	active = active[:len(violation)]
	for i, conflict := range conflicts {
		violation[conflict]++
		if active[conflict] {
			return i
		}
	}
	return len(conflicts)
}

//go:noinline
func pressBy(violation []float64, active []bool, conflicts []slot, weights []float32) int {
	active, weights = active[:len(violation)], weights[:len(conflicts)]
	for i, conflict := range conflicts {
		violation[conflict] += float64(weights[i])
		if active[conflict] {
			return i
		}
	}
	return len(conflicts)
}

func (s *state) relieveConflicts(at slot) {
	conflicts, violation := s.conflicts.Of(at), s.violation
	s.work += int64(len(conflicts))
	if s.clashes.weights == nil {
		for _, conflict := range conflicts {
			violation[conflict]--
		}
	} else {
		for i, weight := range s.clashes.weights[s.conflicts.Starts[at]:][:len(conflicts)] {
			violation[conflicts[i]] -= float64(weight)
		}
	}
	c := &s.clashes
	for head := &c.head[s.owner[at]]; *head != none; {
		id := *head
		side := c.all[id].side(at)
		*head = c.all[id].next[side]
		s.unlink(id, 1-side)
		s.broken.Remove(c.base + id)
		c.free = append(c.free, id)
	}
}

func (s *state) addClash(a, b slot, entry uint32) {
	c := &s.clashes
	if len(c.free) == 0 {
		c.free, c.all = append(c.free, int32(len(c.all))), append(c.all, clash{})
		s.broken.Grow()
	}
	id := c.free[len(c.free)-1]
	c.free = c.free[:len(c.free)-1]
	headA, headB := &c.head[s.owner[a]], &c.head[s.owner[b]]
	c.all[id] = clash{[2]slot{a, b}, [2]uint32{entry, unknownEntry}, [2]int32{*headA, *headB}}
	*headA, *headB = id, id
	s.broken.Add(c.base + id)
	s.work += 20
}

// unlink takes a clash off the list of one of its variables.
func (s *state) unlink(id int32, side int) {
	all := s.clashes.all
	at := all[id].slots[side]
	link := &s.clashes.head[s.owner[at]]
	for *link != id {
		link = &all[*link].next[all[*link].side(at)]
	}
	*link = all[id].next[side]
}
