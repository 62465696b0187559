package anneal

// The cheapest row at given prices: a shortest path with resources, by labels
// (Irnich and Desaulniers, 2005). A backward pass, which prices the counters in
// place of keeping them, gives each label a lower bound; a beam of those with
// the least bounds goes forward.

import (
	"math"
	"slices"
)

const (
	// beamWidth is the most labels of a layer. More find the best row more often.
	beamWidth = 24.0
	// polyak is the part of the gap that a step of the multipliers aims to close.
	polyak = 0.5
	// labelSlots is the size of the table that merges equal labels.
	labelSlots = 1 << 10
	infinity   = float32(math.MaxFloat32 / 4)
)

type label struct {
	used          uint64
	cost, bound   float32 // so far; and with the least to come
	state, parent int32
	choice        int32
}

// labeller finds paths. It holds only scratch space.
type labeller struct {
	costs  [][]float32 // by position and index of slot: set by the caller
	toGo   []float32   // by state
	labels []label
	bounds []float32
	seen   [labelSlots]int32
	work   int64
}

// improve replaces a row's choices, which are indexes of slots, if it finds cheaper ones.
func (b *labeller) improve(p *path, choices []int32) {
	var credit float32 // the most that the multipliers overcharge a row that fits
	var binding uint64
	for i := range p.counters {
		c := &p.counters[i]
		credit += max(c.multiplier*float32(c.lo), c.multiplier*float32(c.hi))
		if c.multiplier != 0 || c.lo > 0 {
			binding |= (1<<c.width - 1) << c.shift
		}
		for position := 0; position < len(p.uses) && c.multiplier != 0; position++ {
			for j, word := range p.uses[position] {
				b.costs[position][j] += c.multiplier * float32(c.of(word))
			}
			b.work += int64(len(p.uses[position]))
		}
	}
	b.lookBack(p)
	best := b.costOf(p, choices)
	b.labels = append(b.labels[:0], label{state: initial})
	from := 0
	for position := range p.layers {
		to := len(b.labels)
		b.extend(p, position, from, best+credit, binding)
		b.narrow(to)
		from = to
	}
	for i := from; i < len(b.labels); i++ {
		if cost := b.labels[i].cost - p.charged(b.labels[i].used); cost < best {
			best = cost
			for at, position := int32(i), len(choices)-1; position >= 0; at, position = b.labels[at].parent, position-1 {
				choices[position] = b.labels[at].choice
			}
		}
	}
	b.adjust(p, best+credit-b.toGo[initial])
}

func (p *path) charged(used uint64) (charge float32) {
	for i := range p.counters {
		charge += p.counters[i].multiplier * float32(p.counters[i].of(used))
	}
	return charge
}

// arc returns where a choice leads from a state, and its cost.
func (b *labeller) arc(p *path, position int, state, choice int32) (int32, float32) {
	l := &p.layers[position]
	at, cost := int(state-l.first)*len(l.slots)+int(choice), b.costs[position][choice]
	if l.price != nil {
		cost += l.price[at]
	}
	return l.next[at], cost
}

// costOf returns the cost of a row, without the multipliers' charges.
func (b *labeller) costOf(p *path, choices []int32) (total float32) {
	state, used := int32(initial), uint64(0)
	for position, choice := range choices {
		next, cost := b.arc(p, position, state, choice)
		if state, used, total = next, used+p.uses[position][choice], total+cost; state == dead || !p.fits(used, state) {
			return infinity / 2
		}
	}
	return total - p.charged(used)
}

// lookBack finds the least cost from each state to the end.
func (b *labeller) lookBack(p *path) {
	toGo := slices.Grow(b.toGo[:0], int(p.final)+1)[:p.final+1]
	b.toGo, toGo[dead], toGo[p.final] = toGo, infinity, 0
	for position := len(p.layers) - 1; position >= 0; position-- {
		l := &p.layers[position]
		costs := b.costs[position][:len(l.slots)]
		for state, at := l.first, 0; at < len(l.next); state, at = state+1, at+len(costs) {
			least := infinity
			for i, next := range l.next[at : at+len(costs)] {
				cost := costs[i] + toGo[next]
				if l.price != nil {
					cost += l.price[at+i]
				}
				if cost < least {
					least = cost
				}
			}
			toGo[state] = least
		}
		b.work += int64(len(l.next))
	}
}

// extend adds the labels that follow from the last ones, if their bounds are below limit.
func (b *labeller) extend(p *path, position, from int, limit float32, binding uint64) {
	to, uses := len(b.labels), p.uses[position]
	for parent := from; parent < to; parent++ {
		old := b.labels[parent]
		for choice := range int32(len(uses)) {
			state, cost := b.arc(p, position, old.state, choice)
			next := label{old.used + uses[choice], old.cost + cost, old.cost + cost + b.toGo[state], state, int32(parent), choice}
			if next.bound >= limit || !p.fits(next.used, state) {
				continue
			}
			b.work += 8
			seen := &b.seen[mix(next.used&binding*31, int64(state))>>32%labelSlots]
			switch i := int(*seen); {
			case i < to || i >= len(b.labels) || b.labels[i].state != state || (b.labels[i].used^next.used)&binding != 0:
				*seen, b.labels = int32(len(b.labels)), append(b.labels, next)
			case next.cost < b.labels[i].cost:
				b.labels[i] = next
			}
		}
	}
	b.work += 2 * int64((to-from)*len(uses))
}

// narrow keeps about the beamWidth best of the labels from an index on. It finds
// their limit by bisection, which is faster than sorting.
func (b *labeller) narrow(from int) {
	layer := b.labels[from:]
	if float64(len(layer)) <= beamWidth {
		return
	}
	lo, hi := infinity, -infinity
	b.bounds = b.bounds[:0]
	for i := range layer {
		b.bounds, lo, hi = append(b.bounds, layer[i].bound), min(lo, layer[i].bound), max(hi, layer[i].bound)
	}
	for range 12 {
		middle, below := (lo+hi)/2, 0.0
		for _, bound := range b.bounds {
			if bound <= middle {
				below++
			}
		}
		if b.work += int64(len(layer)); below < 0.8*beamWidth {
			lo = middle
		} else if hi = middle; below < 1.2*beamWidth {
			break
		}
	}
	layer = slices.DeleteFunc(layer, func(l label) bool { return l.bound > hi })
	b.labels = b.labels[:from+min(len(layer), int(4*beamWidth))]
}

// adjust moves the multipliers against what the backward pass's own path does
// to the counters, by Polyak's step.
func (b *labeller) adjust(p *path, gap float32) {
	if gap <= 0 || gap > infinity/8 {
		return
	}
	var slopes [64 / 2]float32
	state := int32(initial)
	for position := range p.layers {
		best, after, least := int32(0), int32(dead), infinity
		for choice := range int32(len(p.uses[position])) {
			if next, cost := b.arc(p, position, state, choice); cost+b.toGo[next] < least {
				best, after, least = choice, next, cost+b.toGo[next]
			}
		}
		for i := range p.counters {
			slopes[i] += float32(p.counters[i].of(p.uses[position][best]))
		}
		state = after
		b.work += int64(2*len(p.uses[position]) + len(p.counters))
	}
	var norm float32
	for i, c := range p.counters {
		aim := min(max(slopes[i], float32(c.lo)), float32(c.hi))
		if c.multiplier > 0 {
			aim = float32(c.hi)
		} else if c.multiplier < 0 {
			aim = float32(c.lo)
		}
		slopes[i] = (slopes[i] - aim) / float32(max(c.step, 1))
		norm += slopes[i] * slopes[i]
	}
	for i := range p.counters {
		c := &p.counters[i]
		moved := c.multiplier + float32(polyak)*gap*slopes[i]/max(norm, 1)/float32(max(c.step, 1))
		if moved*c.multiplier < 0 {
			moved = 0
		}
		c.multiplier = moved
	}
}
