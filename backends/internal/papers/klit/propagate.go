package klit

import "context"

// propagator applies unit propagation to a formula, and undoes it from a trail.
type propagator struct {
	formula
	unsatisfied int // clauses
	binaries    int // unsatisfied clauses with two open k-literals

	decided  []int32 // k-literals, in order
	narrowed []savedWord
	queue    []int32 // columns whose k-literals lag behind their masks
	conflict bool    // a mask is empty

	steps int64 // masks narrowed
	work  int   // k-literals and clauses looked at
}

type savedWord struct {
	word uint64
	at   int32
}

// mark is a point on the trail.
type mark struct{ decided, narrowed int }

func newPropagator(f *formula) propagator {
	p := propagator{formula: *f, unsatisfied: len(f.clauses)}
	for c, state := range p.clauses {
		switch state.left {
		case 0:
			p.conflict = true
		case 1:
			p.assert(state.leftXor)
		case 2:
			p.weigh(p.firstLeft(int32(c)), state.leftXor, 1)
		}
	}
	return p
}

// assert narrows a column to a unit k-literal.
func (p *propagator) assert(id int32) {
	l := &p.literals[id]
	column := &p.columns[l.column]
	if column.words > 1 {
		p.narrow(l.column, p.tables[l.table])
	} else if mask := p.masks[column.mask]; mask&^l.word != 0 {
		p.narrowed = append(p.narrowed, savedWord{mask, column.mask})
		p.masks[column.mask] = mask & l.word
		p.enqueue(l.column, mask&l.word)
	}
}

// narrow keeps only the given rows in a column's mask.
func (p *propagator) narrow(c int32, rows table) {
	before, mask := len(p.narrowed), p.mask(c)
	var remains uint64
	for i, word := range mask {
		if word&^rows[i] != 0 {
			p.narrowed = append(p.narrowed, savedWord{word, p.columns[c].mask + int32(i)})
			mask[i] &= rows[i]
		}
		remains |= mask[i]
	}
	if len(p.narrowed) > before {
		p.enqueue(c, remains)
	}
}

func (p *propagator) enqueue(c int32, remains uint64) {
	p.steps++
	if remains == 0 {
		p.conflict = true
	} else if !p.columns[c].queued {
		p.columns[c].queued = true
		p.queue = append(p.queue, c)
	}
}

// propagate reports whether it reached a fixed point without a conflict.
func (p *propagator) propagate(ctx context.Context) (bool, error) {
	checkAt := p.work + workPerCheck
	for head := 0; head < len(p.queue); head++ {
		if p.work >= checkAt {
			if err := ctx.Err(); err != nil {
				return false, err
			}
			checkAt = p.work + workPerCheck
		}
		column := &p.columns[p.queue[head]]
		column.queued = false
		switch {
		case p.conflict:
		case column.words == 1:
			p.reviseNarrow(column)
		default:
			p.reviseWide(column)
		}
	}
	p.queue = p.queue[:0]
	return !p.conflict, nil
}

// reviseNarrow decides the k-literals of a one-word column. A clause has one
// k-literal in each column, so its units leave this column's mask alone.
func (p *propagator) reviseNarrow(column *column) {
	mask := p.masks[column.mask]
	for id := column.first; id < column.end && !p.conflict; id++ {
		switch l := &p.literals[id]; {
		case l.value != open:
		case mask&l.word == 0:
			p.falsify(id)
		case mask&^l.word == 0:
			p.satisfy(id)
		}
	}
}

func (p *propagator) reviseWide(column *column) {
	mask := p.masks[column.mask : column.mask+column.words]
	for id := column.first; id < column.end && !p.conflict; id++ {
		if l := &p.literals[id]; l.value == open {
			if inside, outside := mask.split(p.tables[l.table]); !inside {
				p.falsify(id)
			} else if !outside {
				p.satisfy(id)
			}
		}
	}
}

func (p *propagator) decide(id int32, value truth) []int32 {
	l := &p.literals[id]
	l.value = value
	p.decided = append(p.decided, id)
	p.work += int(l.end - l.first)
	return p.clausesOf(l)
}

func (p *propagator) satisfy(id int32) {
	for _, c := range p.decide(id, satisfied) {
		state := &p.clauses[c]
		if state.satisfied++; state.satisfied == 1 {
			p.unsatisfied--
			if state.left == 2 {
				p.weigh(id, state.leftXor, -1)
			}
		}
	}
}

func (p *propagator) unsatisfy(id int32) {
	for _, c := range p.clausesOf(&p.literals[id]) {
		state := &p.clauses[c]
		if state.satisfied--; state.satisfied == 0 {
			p.unsatisfied++
			if state.left == 2 {
				p.weigh(id, state.leftXor, 1)
			}
		}
	}
}

// falsify skips satisfied clauses, and so does unfalsify: the trail is undone in
// order, so both see the same ones.
func (p *propagator) falsify(id int32) {
	for _, c := range p.decide(id, falsified) {
		state := &p.clauses[c]
		if state.satisfied > 0 {
			continue
		}
		state.left--
		state.leftXor ^= id
		switch state.left {
		case 2:
			p.weigh(p.firstLeft(c), state.leftXor, 1)
		case 1:
			p.weigh(id, state.leftXor^id, -1)
			p.assert(state.leftXor)
		}
	}
}

func (p *propagator) unfalsify(id int32) {
	for _, c := range p.clausesOf(&p.literals[id]) {
		state := &p.clauses[c]
		if state.satisfied > 0 {
			continue
		}
		switch state.left {
		case 2:
			p.weigh(p.firstLeft(c), state.leftXor, -1)
		case 1:
			p.weigh(id, state.leftXor^id, 1)
		}
		state.left++
		state.leftXor ^= id
	}
}

// weigh counts a binary clause in or out, given one of its k-literals and the xor of both.
func (p *propagator) weigh(one, both, change int32) {
	p.literals[one].weight += change
	p.literals[one^both].weight += change
	p.binaries += int(change)
}

func (p *propagator) firstLeft(c int32) int32 {
	at := p.bounds[c]
	for p.literals[p.members[at]].value == falsified {
		at++
	}
	return p.members[at]
}

func (p *propagator) mark() mark { return mark{len(p.decided), len(p.narrowed)} }

func (p *propagator) undo(to mark) {
	for i := len(p.decided) - 1; i >= to.decided; i-- {
		id := p.decided[i]
		if p.literals[id].value == satisfied {
			p.unsatisfy(id)
		} else {
			p.unfalsify(id)
		}
		p.literals[id].value = open
	}
	for i := len(p.narrowed) - 1; i >= to.narrowed; i-- {
		p.masks[p.narrowed[i].at] = p.narrowed[i].word
	}
	p.decided, p.narrowed, p.conflict = p.decided[:to.decided], p.narrowed[:to.narrowed], false
}
