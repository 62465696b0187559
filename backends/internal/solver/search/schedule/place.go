package schedule

// mostDelays bounds the attempts to keep the limits of a cycle. Each costs as much as placing it.
const mostDelays = 50

// pass gives each node in turn the first time at which it has room.
func (d *decoder) pass(p *plan, direction int) {
	for i := range d.profiles {
		d.profiles[i].clear()
	}
	clear(d.placed)
	d.direction, d.times, d.order, d.overloads, d.inCycle = direction, p.times, d.order[:0], 0, 0
	d.placed[origin] = true
	d.book(origin, 0)
	// A node without tasks, such as a lateness, must not draw its job forward.
	for _, v := range p.list {
		if !d.placed[v] && len(d.claims[v]) > 0 {
			d.place(v)
		}
	}
	for _, v := range p.list {
		if !d.placed[v] {
			d.place(v)
		}
	}
	copy(p.list, d.order)
	d.work += int64(3*len(d.edges) + 10*len(d.nodes))
}

func (d *decoder) place(v int32) {
	if len(d.cycles) > 0 && d.direction == forward && d.nodes[v].cycle != d.inCycle && d.nodes[v].cycle != 0 {
		d.placeCycle(d.nodes[v].cycle)
		return
	}
	time := d.earliest[v]
	for _, a := range d.arcs[d.direction][v] {
		if !d.placed[a.node] {
			d.place(a.node)
		}
		time = max(time, d.times[a.node]+a.lag)
	}
	d.placed[v], d.order = true, append(d.order, v)
	claims := d.claims[v]
	if len(claims) == 1 && d.banks[claims[0].bank].gaps == nil && !d.oversize[v] {
		c := &claims[0]
		p, offset := &d.profiles[c.bank], d.offset(c)
		start, at := p.fit(time+offset, c, &d.work)
		d.work += int64(40 + (len(p.segments)-at)/2)
		p.take(start, at, c)
		d.times[v] = start - offset
		return
	}
	for i, agreed := 0, 0; agreed < len(claims); i = (i + 1) % len(claims) {
		c := &claims[i]
		p, offset := &d.profiles[c.bank], d.offset(c)
		var start int64
		if p.gaps != nil {
			start = p.fitSetups(time+offset, c, d.direction == backward)
		} else {
			start, _ = p.fit(time+offset, c, &d.work)
		}
		agreed++
		if start-offset > time {
			time, agreed = start-offset, 1
		}
		d.work += int64(40 + 5*len(p.placed))
	}
	d.book(v, time)
}

// offset returns where a claim starts, in the current direction of time.
func (d *decoder) offset(c *claim) int64 {
	switch {
	case d.direction == forward:
		return c.offset
	case d.banks[c.bank].gaps != nil:
		return -c.offset
	}
	return -c.offset - c.length
}

// book takes a node's claims. They may collide with each other, which no time would mend.
func (d *decoder) book(v int32, time int64) {
	d.times[v] = time
	fits := !d.oversize[v]
	for i := range d.claims[v] {
		c := &d.claims[v][i]
		p, start := &d.profiles[c.bank], time+d.offset(c)
		if p.gaps != nil {
			fits = fits && (len(d.claims[v]) == 1 || p.fitSetups(start, c, d.direction == backward) == start)
			p.placed = append(p.placed, placement{start, c.index})
		} else {
			fits = p.take(start, p.locate(start), c) && fits
		}
		d.work += 30
	}
	if !fits {
		d.overloads++
	}
}

// placeCycle places nodes that limits tie together. While one is too early for a
// limit, it takes them all back and starts that one later (Franck, Neumann and Schwindt 2001).
func (d *decoder) placeCycle(number int32) {
	c := &d.cycles[number-1]
	for _, v := range c.nodes {
		for _, a := range d.arcs[forward][v] {
			if !d.placed[a.node] && d.nodes[a.node].cycle != number {
				d.place(a.node)
			}
		}
	}
	first, overloads := len(d.order), d.overloads
	for attempt := 1; ; attempt++ {
		d.inCycle = number
		for _, v := range c.nodes {
			if !d.placed[v] {
				d.place(v)
			}
		}
		delayed := false
		for _, i := range c.limits {
			e := &d.limits[i]
			if due := d.times[e.from] + e.lag(d.modes); due > d.times[e.to] && !d.nodes[e.to].derived {
				d.earliest[e.to], delayed = max(d.earliest[e.to], due), true
			}
		}
		d.work += 15 * int64(len(c.limits))
		if !delayed || attempt == mostDelays {
			return
		}
		for i := len(d.order) - 1; i >= first; i-- {
			v := d.order[i]
			for j := range d.claims[v] {
				k := &d.claims[v][j]
				d.profiles[k.bank].release(d.times[v]+k.offset, k)
			}
			d.placed[v], d.work = false, d.work+40
		}
		d.order, d.overloads = d.order[:first], overloads
	}
}
