// Propagation of weighted sums by a counter of the slack (Chai and Kuehlmann,
// 2003), with reasons that are built only when a conflict needs them.

package sat

// Notify packs a term that has turned true.
func (ks *knapsacks) Notify(tag Tag) bool {
	t := &ks.terms[tag]
	k := &ks.all[t.knapsack]
	ks.port.Spend(2)
	ks.counted = append(ks.counted, counted{uint32(tag), k.open})
	ks.packed[k.top] = uint32(tag)
	k.top++
	k.slack -= t.weight
	if k.slack < 0 {
		ks.explain(ks.port.Because(), k, k.capacity)
		return ks.port.Fail()
	}
	if k.open < k.end && ks.terms[k.open].weight > k.slack {
		ks.exclude(k)
	}
	return true
}

// Propagate has nothing left to do after Notify.
func (ks *knapsacks) Propagate() bool { return true }

// exclude makes the terms false that no longer fit.
func (ks *knapsacks) exclude(k *knapsack) {
	s, terms, open := ks.port.solver, ks.terms, k.open
	for ; open < k.end && terms[open].weight > k.slack; open++ {
		if l := terms[open].lit; s.values[l] == unassigned {
			s.assign(l.not(), ks.port.reason(Tag(open)))
			s.auditLiteral(l.not())
		}
	}
	s.ticks += int64(open-k.open) / 4
	k.open = open
}

// Backtrack unpacks the terms that are no longer true.
func (ks *knapsacks) Backtrack(int) {
	values, size := ks.port.solver.values, len(ks.counted)
	for ; size > 0; size-- {
		undo := ks.counted[size-1]
		t := &ks.terms[undo.term]
		if values[t.lit] == isTrue {
			break
		}
		k := &ks.all[t.knapsack]
		k.slack += t.weight
		k.top--
		k.open = undo.open
	}
	ks.counted = ks.counted[:size]
}

// Explain says why a term does not fit.
func (ks *knapsacks) Explain(tag Tag, _ int64, why *Reason) {
	t := ks.terms[tag]
	k := &ks.all[t.knapsack]
	ks.explain(why, k, k.capacity-t.weight)
}

// explain gives true terms that weigh more than room. It takes the earliest,
// which precede whatever they implied, and then leaves out those that it can spare.
func (ks *knapsacks) explain(why *Reason, k *knapsack, room int64) {
	s, terms, packed, lits := ks.port.solver, ks.terms, ks.packed, why.lits
	end := k.start
	for ; room >= 0; end++ {
		room -= terms[packed[end]].weight
	}
	s.ticks += 1 + int64(end-k.start)/2
	for ; end > k.start; end-- {
		t := &terms[packed[end-1]]
		if room+t.weight < 0 && s.vars[t.lit.variable()].level > s.scope {
			room += t.weight
		} else {
			lits = append(lits, t.lit.not())
		}
	}
	why.lits = lits
}
