package schedule

// update works out the heads from one position on, and the tails up to another.
func (h *shop) update(from, to int) {
	ops, in, out := h.ops, h.arcs[forward], h.arcs[backward]
	for _, v := range h.sorted[from:] {
		op := &ops[v]
		head := op.release
		for _, a := range in[v] {
			head = max(head, ops[a.node].head+a.lag)
		}
		op.edgeHead = head
		if op.prev != none {
			head = max(head, ops[op.prev].head+ops[op.prev].gap)
		}
		op.head = head
	}
	for i := to; i >= 0; i-- {
		v := h.sorted[i]
		op := &ops[v]
		tail := op.lastTail
		for _, a := range out[v] {
			tail = max(tail, ops[a.node].tail+a.lag)
		}
		op.edgeTail = tail
		if op.next != none {
			tail = max(tail, ops[op.next].tail+op.gap)
		}
		op.tail = tail
	}
	h.work += int64(len(h.sorted)-from+to) * int64(4+len(h.edges)*3/2/len(ops))
}

// criticalPath sets the makespan, and appends the nodes of a random longest path, the last first.
func (h *shop) criticalPath(path []int32) []int32 {
	var v int32
	h.makespan = never
	for u, ties := 1, 0; u < len(h.ops); u++ {
		length := h.ops[u].head + h.ops[u].lastTail
		if length > h.makespan {
			h.makespan, ties = length, 0
		}
		if length == h.makespan {
			ties++
			if h.rand.Intn(ties) == 0 {
				v = int32(u)
			}
		}
	}
	for v != none {
		path = append(path, v)
		op, ties := &h.ops[v], 0
		arcs := h.arcs[forward][v]
		v = none
		if op.prev != none && h.ops[op.prev].head+h.ops[op.prev].gap == op.head {
			v, ties = op.prev, 1
		}
		for _, a := range arcs {
			if h.ops[a.node].head+a.lag == op.head {
				ties++
				if h.rand.Intn(ties) == 0 {
					v = a.node
				}
			}
		}
	}
	h.work += int64(3*len(h.ops) + 25*len(path))
	return path
}
