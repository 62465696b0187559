package plcc

import "math"

// Take moves the clauses of another builder over the same atoms to the end of
// b, under b's current rule, and takes over its error. They are in normal form
// already, so several goroutines can share that work. Fixed costs do not move.
func (b *Builder) Take(other *Builder) {
	from := &other.theory
	if other.err != nil {
		b.fail(other.err)
	}
	if from.atoms > b.theory.atoms {
		b.fail(ErrLiteral)
	}
	for _, penalty := range from.penalties {
		b.admitCost(penalty)
	}
	b.takeClauses(&b.theory.hard, &from.hard)
	b.takeClauses(&b.theory.soft, &from.soft)
	b.theory.penalties = append(roomFor(b.theory.penalties, len(from.penalties)), from.penalties...)
	other.Clear()
}

func (b *Builder) takeClauses(c, from *Clauses) {
	if max(uint64(c.Size())+uint64(from.Size()), uint64(c.Len())+uint64(from.Len())) >= math.MaxUint32 {
		b.fail(ErrTooLarge)
	}
	if b.err != nil || from.Len() == 0 {
		return
	}
	if len(c.runs) == 0 || c.runs[len(c.runs)-1].rule != b.rule {
		c.runs = append(c.runs, ruleRun{first: uint32(c.Len()), rule: b.rule})
	}
	if !from.Plain() {
		c.takeCards(from)
	}
	c.litEnd = appendShifted(c.litEnd, from.litEnd, len(c.lits))
	c.lits = append(roomFor(c.lits, len(from.lits)), from.lits...)
}

func (c *Clauses) takeCards(from *Clauses) {
	c.cardEnd = roomFor(c.cardEnd, c.Len()-len(c.cardEnd))
	for len(c.cardEnd) < c.Len() {
		c.cardEnd = append(c.cardEnd, uint32(len(c.cards)))
	}
	c.cardEnd = appendShifted(c.cardEnd, from.cardEnd, len(c.cards))
	c.cards = roomFor(c.cards, len(from.cards))
	for _, header := range from.cards {
		header.start += uint32(len(c.members))
		header.end += uint32(len(c.members))
		header.weightStart += uint32(len(c.weights))
		c.cards = append(c.cards, header)
	}
	c.members = append(roomFor(c.members, len(from.members)), from.members...)
	c.weights = append(roomFor(c.weights, len(from.weights)), from.weights...)
}

func appendShifted(ends, more []uint32, shift int) []uint32 {
	ends = roomFor(ends, len(more))
	for _, end := range more {
		ends = append(ends, end+uint32(shift))
	}
	return ends
}
