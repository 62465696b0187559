package anneal

// Subsumption among upper bounds. "At most one job at each time" makes many
// that lie within another, and each would slow every move.

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/flat"
)

// subsumeEffort bounds the comparisons, for each term of the network.
const subsumeEffort = 40

func (c *compiler) dropSubsumed() {
	occurrences := flat.NewLists[int32](len(c.slots))
	each := func(visit func(at slot, rule int32)) {
		for i := range c.rules {
			for _, t := range c.packed(i) {
				visit(t.source, int32(i))
			}
		}
	}
	each(func(at slot, _ int32) { occurrences.Count(at) })
	occurrences.Allocate()
	each(occurrences.Put)
	limit := func(i int) int64 { return c.constraints[i].hi - c.rules[i].constant }
	dropped, effort := make([]bool, len(c.rules)), subsumeEffort*c.size
	for i := 0; i < len(c.rules) && effort > 0 && c.goOn(10*int64(len(c.rules[i].terms))); i++ {
		terms := c.packed(i)
		if terms == nil {
			continue
		}
		rarest := slices.MinFunc(terms, func(a, b term) int { return len(occurrences.Of(a.source)) - len(occurrences.Of(b.source)) })
		for _, j := range occurrences.Of(rarest.source) {
			if whole := c.rules[j].terms; int(j) != i && !dropped[j] && !dropped[i] && len(whole) >= len(terms) && limit(int(j)) <= limit(i) {
				dropped[i] = within(terms, whole)
				effort, c.work = effort-int64(len(whole)), c.work+int64(len(whole))
			}
		}
	}
	kept := 0
	for i := range c.rules {
		if !dropped[i] {
			c.rules[kept], c.constraints[kept] = c.rules[i], c.constraints[i]
			kept++
		}
	}
	c.rules, c.constraints = c.rules[:kept], c.constraints[:kept]
}

// packed returns the terms of a constraint that only bounds slots from above, or nil.
func (c *compiler) packed(i int) []term {
	r := &c.rules[i]
	if !r.direct || c.constraints[i].lo > r.vacant || slices.ContainsFunc(r.terms, func(t term) bool { return t.coef < 0 }) {
		return nil
	}
	return r.terms
}

// within reports whether all of some sorted terms are among others.
func within(part, whole []term) bool {
	for _, t := range whole {
		if t == part[0] {
			part = part[1:]
		}
		if len(part) == 0 || part[0].source < t.source {
			break
		}
	}
	return len(part) == 0
}
