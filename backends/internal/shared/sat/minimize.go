// Recursive clause minimisation (Sörensson and Biere, 2009), and shrinking to one
// literal a level (Fleury and Biere, 2021).

package sat

import "slices"

// maxMinimizeDepth limits the recursion. More removes a few more literals, at a price in every conflict.
const maxMinimizeDepth = 200

// minimizeWork limits the ticks for one clause, which long reasons make quadratic.
const minimizeWork = 1 << 20

// minimize shortens the learnt clause. It drops the literals that the others
// imply, and then replaces those of a level by that level's own implication
// point where this brings in no new literal. The deepest level comes second.
func (s *Solver) minimize() {
	a := &s.analysis
	a.limit = s.ticks + minimizeWork
	for _, l := range a.learnt[1:] {
		a.marks[l.variable()] |= redundant
	}
	a.keys = a.keys[:0]
	for _, l := range a.learnt[1:] {
		when := &s.vars[l.variable()]
		if use := &a.levels[when.level]; when.position == use.earliest || !s.uses.minimize || !s.followsFromClause(l.variable(), 0) {
			a.keys = append(a.keys, uint64(when.level)<<32|uint64(when.position))
		}
	}
	slices.Sort(a.keys)
	a.learnt = a.learnt[:1]
	for end := len(a.keys); end > 0; {
		start := end - 1
		for start > 0 && a.keys[start-1]>>32 == a.keys[start]>>32 {
			start--
		}
		block := a.keys[start:end]
		if point := s.implicationPoint(block); point != never {
			a.learnt = append(a.learnt, point.not())
		} else {
			for _, key := range slices.Backward(block) {
				a.learnt = append(a.learnt, s.trail[uint32(key)].not())
			}
		}
		end = start
	}
}

// followsFromClause reports whether every antecedent of v is redundant.
func (s *Solver) followsFromClause(v variable, depth int) bool {
	why := s.vars[v].reason
	if why.kind() == binaryKind {
		return why != decided && s.isRedundant(lit(why.index()).variable(), depth)
	}
	if s.ticks > s.analysis.limit {
		return false
	}
	stack := &s.analysis.stack
	start := stack.height()
	lits, bounds := s.antecedents(v)
	follows := s.allRedundant(lits, bounds, depth)
	stack.cut(start)
	return follows
}

func (s *Solver) allRedundant(lits []lit, bounds []Bound, depth int) bool {
	s.ticks += 1 + int64(len(lits)/8+len(bounds))
	for _, l := range lits {
		if s.analysis.marks[l.variable()]&redundant == 0 && !s.isRedundant(l.variable(), depth) {
			return false
		}
	}
	for _, b := range bounds {
		if !s.boundIsRedundant(b, depth) {
			return false
		}
	}
	return true
}

func (s *Solver) isRedundant(v variable, depth int) bool {
	a := &s.analysis
	when, marks := &s.vars[v], &a.marks[v]
	if *marks&redundant != 0 || when.level <= s.scope {
		return true
	}
	if when.reason == byBound {
		return s.boundIsRedundant(s.meaning(v.with(s.values[v.positive()])), depth)
	}
	// Only a literal that comes after one of the clause on its level can follow from it.
	use := &a.levels[when.level]
	if *marks&poisoned != 0 || use.stamp != a.stamp || when.position < use.earliest || depth > maxMinimizeDepth {
		return false
	}
	follows := s.followsFromClause(v, depth+1)
	if follows {
		*marks |= redundant
	} else {
		*marks |= poisoned
	}
	a.judged = append(a.judged, v)
	return follows
}

// implicationPoint returns one true literal that, with the clause's lower
// levels, implies a whole block of trail positions on one level; or never.
func (s *Solver) implicationPoint(block []uint64) lit {
	a := &s.analysis
	last := block[len(block)-1]
	level, position := uint32(last>>32), uint32(last)
	if len(block) == 1 {
		return s.trail[position]
	}
	if !s.uses.shrink {
		return never
	}
	for _, key := range block {
		a.marks[s.trail[uint32(key)].variable()] |= shrinking
	}
	for open := len(block); ; position-- {
		v := s.trail[position].variable()
		if a.marks[v]&shrinking == 0 {
			continue
		}
		open--
		if open == 0 {
			return s.trail[position]
		}
		s.ticks++
		if s.ticks > a.limit {
			return never
		}
		lits, bounds := s.antecedents(v)
		if len(bounds) > 0 && !s.allRedundant(nil, bounds, 0) {
			a.stack.cut(height{})
			return never
		}
		for _, l := range lits {
			u := l.variable()
			if when := &s.vars[u]; when.level < level || when.reason == byBound {
				if !s.isRedundant(u, 0) {
					a.stack.cut(height{})
					return never
				}
			} else if a.marks[u]&shrinking == 0 {
				a.marks[u] |= shrinking
				a.judged = append(a.judged, u)
				open++
			}
		}
		a.stack.cut(height{})
	}
}
