package anneal

import (
	"math/bits"

	"github.com/psc-lang/psc/internal/hybrid"
)

// counter is a long sum of a row, such as its hours, from 0 and in its own unit.
// All of a row's counters are fields of one word, each with a guard bit on top,
// so that one addition moves them all and one more tests them.
type counter struct {
	lo, hi       int64
	shift, width int
	step         int64   // the most that a slot adds
	multiplier   float32 // Lagrange's: what the bound charges for a unit
}

func (c *counter) of(word uint64) int64 { return int64(word >> c.shift & (1<<c.width - 1)) }

// path is a row as a shortest-path problem with resources.
type path struct {
	layers   []layer
	counters []counter
	uses     [][]uint64 // by position and index of slot
	// By state: the least and the most that the rest of the row can add to the
	// counters, plus what sets a guard bit just above hi, and just at lo.
	least, most []uint64
	guards      uint64
	final       int32 // the one state after the last layer
}

// newPath returns nil if the counters do not fit in a word.
func (d *decomposition) newPath(row *rowRules, layers []layer) *path {
	last := &layers[len(layers)-1]
	p := &path{layers: layers, final: last.first + int32(len(last.next)/len(last.slots))}
	p.least, p.most = make([]uint64, p.final+1), make([]uint64, p.final+1)
	for _, l := range layers {
		p.uses = append(p.uses, make([]uint64, len(l.slots)))
	}
	shift := 0
	for _, i := range row.counters {
		c := d.addCounter(p, i, shift)
		if c.step == 0 {
			continue // all the slots that it counts are forbidden
		}
		if shift += c.width + 1; shift > 64 {
			return nil
		}
		p.counters, p.guards = append(p.counters, c), p.guards|1<<(shift-1)
		p.lookAhead(&c)
	}
	return p
}

func (d *decomposition) addCounter(p *path, i int32, shift int) counter {
	r, unit := &d.rules[i], int64(0)
	for _, t := range r.terms {
		unit = hybrid.GCD(unit, t.coef)
	}
	c := counter{lo: ceilDiv(d.constraints[i].lo-r.vacant, unit), hi: (d.constraints[i].hi - r.vacant) / unit, shift: shift}
	for v, run := range d.runs(r.terms) {
		least, _ := d.span(v, run)
		position := d.variable[v].first
		for at, coef := range d.coefficients(v, run) {
			for j, allowed := range p.layers[position].slots {
				if allowed == at {
					c.step = max(c.step, (coef-least)/unit)
					p.uses[position][j] |= uint64((coef-least)/unit) << shift
				}
			}
		}
	}
	c.width = bits.Len64(uint64(c.hi + c.step + 1))
	return c
}

// lookAhead adds a counter's field to least and most.
func (p *path) lookAhead(c *counter) {
	least, most := make([]int64, p.final+1), make([]int64, p.final+1)
	least[dead], most[dead] = c.hi+1, -c.step
	for position := len(p.layers) - 1; position >= 0; position-- {
		l := &p.layers[position]
		for state, next := l.first, l.next; len(next) > 0; state, next = state+1, next[len(l.slots):] {
			low, high := c.hi+1, int64(0)
			for i, word := range p.uses[position] {
				use := c.of(word)
				low, high = min(low, use+least[next[i]]), max(high, use+most[next[i]])
			}
			least[state], most[state] = low, min(high, c.lo)
		}
	}
	for state := initial; state < len(least); state++ {
		p.least[state] |= uint64(least[state]+1<<c.width-1-c.hi) << c.shift
		p.most[state] |= uint64(most[state]+1<<c.width-c.lo) << c.shift
	}
}

// fits reports whether the counters can still end within their ranges.
func (p *path) fits(used uint64, state int32) bool {
	return (used+p.least[state])&p.guards == 0 && (used+p.most[state])&p.guards == p.guards
}
