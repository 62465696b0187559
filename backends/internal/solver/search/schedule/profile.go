package schedule

// segment has the free amounts of a bank from its time until that of the next.
type segment struct {
	time int64
	free uint64
}

// profile is the state of a bank over time. Its size depends on the number of
// tasks, not on their lengths. With setup times it lists the tasks instead.
type profile struct {
	*bank
	segments []segment
	placed   []placement
}

type placement struct {
	time  int64
	index int32
}

// claim is a use under the current modes, or several that begin and end together.
type claim struct {
	bank, index    int32
	offset, length int64
	demand         uint64 // in the lanes of the bank
}

func (p *profile) clear() {
	p.segments, p.placed = append(p.segments[:0], segment{never, p.free}), p.placed[:0]
}

// locate returns the segment that a time is in. Tasks come roughly in the order
// of time, so it is near the end.
func (p *profile) locate(time int64) int {
	i := len(p.segments) - 1
	for p.segments[i].time > time {
		i--
	}
	return i
}

// fit returns the first start from the given one at which a claim has room, and its segment.
func (p *profile) fit(start int64, c *claim, work *int64) (int64, int) {
	segments, tops := p.segments, p.tops
	first := p.locate(start)
	*work += int64(len(segments)-first) / 2
	i, from := first, first
	for ; i < len(segments)-1 && segments[i].time < start+c.length; i++ {
		if (segments[i].free-c.demand)&tops != tops {
			start, first = segments[i+1].time, i+1
		}
	}
	*work += 2 * int64(i-from)
	return start, first
}

// take books a claim that starts in the given segment, and reports whether it had room.
func (p *profile) take(start int64, i int, c *claim) bool {
	if p.segments[i].time < start {
		i++
		p.cut(i, start)
	}
	end, left := start+c.length, p.tops
	for ; p.segments[i].time < end; i++ {
		if i+1 == len(p.segments) || p.segments[i+1].time > end {
			p.cut(i+1, end)
		}
		p.segments[i].free -= c.demand
		left &= p.segments[i].free
	}
	return left == p.tops
}

// release undoes the latest take.
func (p *profile) release(start int64, c *claim) {
	if p.gaps != nil {
		p.placed = p.placed[:len(p.placed)-1]
		return
	}
	for i := p.locate(start); p.segments[i].time < start+c.length; i++ {
		p.segments[i].free += c.demand
	}
}

// cut splits the segment before i at a time.
func (p *profile) cut(i int, time int64) {
	p.segments = append(p.segments, segment{})
	segments := p.segments
	for j := len(segments) - 1; j >= i; j-- {
		segments[j] = segments[j-1]
	}
	segments[i].time, p.segments = time, segments
}

// fitSetups is fit for a machine with setup times. Time may run backward, in
// which case a start is minus the task's true start.
func (p *profile) fitSetups(start int64, c *claim, backward bool) int64 {
	for moved := true; moved; {
		moved = false
		for _, other := range p.placed {
			before, after := p.gaps[c.index][other.index], p.gaps[other.index][c.index]
			if backward {
				before, after = after, before
			}
			if other.time-before < start && start < other.time+after {
				start, moved = other.time+after, true
			}
		}
	}
	return start
}
