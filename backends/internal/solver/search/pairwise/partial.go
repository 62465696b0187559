package pairwise

import (
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/shared/flat"
)

// Search over partial assignments (Morgenstern, 1996), with weights on the variables
// as in conflict optimisation (Crombez, da Fonseca, Fontan, Gerard and others, 2023).

const (
	// Harm is scaled by a random factor from 1 to 1 + noise. Dense graphs want much
	// noise and sparse ones little; above 1 the search no longer descends.
	muchNoise, littleNoise = 0.9, 0.3
	// firstStay is the number of moves, for each variable, before the noise changes.
	firstStay = 200
)

// partial never has a conflict, but leaves variables out. A move brings one in, at
// the slot that evicts the least weight. Each eviction makes a variable heavier, so
// those that are hard to place come to stay, and the others give way.
type partial struct {
	*Graph
	random engine.Rand

	taken  []slot // by variable; for one that is out, the last that it had
	active []bool // by slot
	out    flat.Set
	weight []int32 // by variable
	harm   []int32 // by slot: the weight of the variables that it would evict
	// heaviest keeps every harm within an int32.
	heaviest int32
	evicted  []slot

	noise      float32
	stay, left int64 // moves at one noise

	best         []slot
	faults       int
	work, noteAt int64
}

// NewPartial starts from as many of the given slots as fit together.
func NewPartial(g *Graph, start []slot, random engine.Rand) Search {
	n := g.variables()
	p := &partial{
		Graph: g, random: random, taken: slices.Clone(start), active: make([]bool, len(g.owner)), out: flat.NewSet(int(n)),
		weight: slices.Repeat([]int32{1}, int(n)), harm: make([]int32, len(g.owner)), heaviest: math.MaxInt32 / (n + 1),
		noise: littleNoise, stay: firstStay * int64(n), left: firstStay * int64(n),
	}
	for v, at := range start {
		if p.harm[at] == 0 {
			p.take(at)
		} else {
			p.out.Add(variable(v))
		}
	}
	p.best, p.faults = slices.Clone(start), p.out.Len()
	return p
}

func (p *partial) Best() ([]slot, int) { return p.best, p.faults }

func (p *partial) Advance(work, mostMoves int64) (done, moves int64) {
	start := p.work
	for ; p.faults > 0 && p.work-start < work && moves < mostMoves; moves++ {
		v := p.out.Draw(&p.random)
		p.out.Remove(v)
		p.take(p.choose(v))
		// Copies are spaced out, so that they cost a small part of the time.
		if faults := p.out.Len(); faults < p.faults && (faults == 0 || p.work >= p.noteAt) {
			copy(p.best, p.taken)
			p.faults, p.noteAt = faults, p.work+int64(len(p.taken))
		}
		if p.left--; p.left == 0 {
			p.changeNoise()
		}
	}
	return p.work - start, moves
}

func (p *partial) changeNoise() {
	if p.noise == littleNoise {
		p.noise, p.left = muchNoise, 4*p.stay
	} else {
		p.stay *= 2
		p.noise, p.left = littleNoise, p.stay
	}
}

// choose returns the slot of v whose harm is least, after noise.
func (p *partial) choose(v variable) slot {
	first := p.first[v]
	harms := p.harm[first:p.first[v+1]]
	p.work += 60 + 2*int64(len(harms))
	best, least := 0, float32(math.MaxFloat32)
	for i, harm := range harms {
		if exact := float32(harm); exact <= least {
			// The small addend breaks ties between slots that evict nobody.
			draw := float32(p.random.Uint64()>>48) / (1 << 16)
			if blurred := exact + (exact*p.noise+0.001)*draw; blurred < least {
				best, least = i, blurred
			}
		}
	}
	return first + slot(best)
}

// take brings a variable in, and evicts those in its way.
func (p *partial) take(to slot) {
	v := p.owner[to]
	conflicts, offset := p.rivals(to)
	p.taken[v], p.active[to] = to, true
	p.evicted = raise(p.harm[offset:], p.active[offset:], conflicts, p.weight[v], p.evicted[:0])
	p.work += int64(len(conflicts))
	overflows := false
	for _, at := range p.evicted {
		at += offset
		loser := p.owner[at]
		p.active[at] = false
		p.spread(at, -p.weight[loser])
		p.out.Add(loser)
		p.weight[loser]++
		overflows = overflows || p.weight[loser] >= p.heaviest
	}
	if overflows {
		p.halveWeights()
	}
}

// raise adds a weight to the harm of some slots, and appends those that are active.
// It stands alone so that its loop keeps to registers.
//
//go:noinline
func raise(harm []int32, active []bool, slots []slot, weight int32, found []slot) []slot {
	active = active[:len(harm)]
	for _, at := range slots {
		harm[at] += weight
		if active[at] {
			found = append(found, at)
		}
	}
	return found
}

func (p *partial) spread(from slot, weight int32) {
	conflicts, offset := p.rivals(from)
	harm := p.harm[offset:]
	p.work += 40 + int64(len(conflicts))
	for _, at := range conflicts {
		harm[at] += weight
	}
}

func (p *partial) halveWeights() {
	for v, at := range p.taken {
		loss := p.weight[v] / 2
		if p.weight[v] -= loss; p.active[at] {
			p.spread(at, -loss)
		}
	}
}
