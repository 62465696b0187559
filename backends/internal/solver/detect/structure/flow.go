package structure

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// flow meets one layer of demands within one layer of capacities, by choosing
// literals. Every solution gives such a flow, so if none exists there is no
// solution, and a capacity that every such flow fills is full in every solution.
type flow struct {
	demands, capacities *layer

	used   []bool // by literal + atoms
	room   []int  // by capacity
	effort int    // left to spend

	// The search for an augmenting path.
	search          int32
	reached, opened []trace // by demand, by capacity
	queue           []int   // demands
	full            []int   // capacities
}

// trace is how a search came to a bound.
type trace struct {
	search int32
	via    plcc.Lit
}

type verdict uint8

const (
	met verdict = iota
	overloaded
	undecided
)

const effortPerAtom, leastEffort = 50, 1 << 20

func newFlow(demands, capacities *layer) *flow {
	f := &flow{
		demands: demands, capacities: capacities,
		used:    make([]bool, len(demands.owners)),
		room:    make([]int, len(capacities.bounds)),
		effort:  leastEffort + effortPerAtom*demands.atoms,
		reached: make([]trace, len(demands.bounds)),
		opened:  make([]trace, len(capacities.bounds)),
	}
	for i, capacity := range capacities.bounds {
		f.room[i] = capacity.limit
	}
	return f
}

func (f *flow) isUsed(lit plcc.Lit) bool { return f.used[int(lit)+f.demands.atoms] }

func (f *flow) setUsed(lit plcc.Lit, used bool) { f.used[int(lit)+f.demands.atoms] = used }

// take uses lit if it is free and its capacity has room.
func (f *flow) take(lit plcc.Lit) bool {
	capacity := f.capacities.owner(lit)
	if capacity >= 0 && f.room[capacity] == 0 || f.isUsed(lit) {
		return false
	}
	if capacity >= 0 {
		f.room[capacity]--
	}
	f.setUsed(lit, true)
	return true
}

// run meets the demands. When they are overloaded, f.queue lists some that
// need more than the capacities in f.full and their other literals can give.
func (f *flow) run(ctx context.Context) verdict {
	for d, demand := range f.demands.bounds {
		need := demand.limit
		for i := 0; i < len(demand.lits) && need > 0; i++ {
			if f.take(demand.lits[i]) {
				need--
			}
		}
		for ; need > 0; need-- {
			if f.effort < 0 || ctx.Err() != nil {
				return undecided
			}
			if !f.augment(d) {
				return overloaded
			}
		}
	}
	return met
}

// augment gives a demand one more literal, moving others out of its way.
func (f *flow) augment(start int) bool {
	f.search++
	f.reached[start] = trace{search: f.search}
	f.queue, f.full = append(f.queue[:0], start), f.full[:0]
	for next, expanded := 0, 0; next < len(f.queue); next++ {
		lits := f.demands.bounds[f.queue[next]].lits
		f.effort -= len(lits)
		for _, lit := range lits {
			if f.take(lit) {
				f.shift(f.queue[next])
				return true
			}
			if c := f.capacities.owner(lit); !f.isUsed(lit) && f.opened[c].search != f.search {
				f.opened[c] = trace{f.search, lit}
				f.full = append(f.full, c)
			}
		}
		// Capacities are opened only as the queue runs dry: most paths are short.
		for ; expanded < len(f.full) && next+1 == len(f.queue); expanded++ {
			f.queueUsers(f.full[expanded])
		}
	}
	return false
}

func (f *flow) queueUsers(capacity int) {
	lits := f.capacities.bounds[capacity].lits
	f.effort -= len(lits)
	for _, lit := range lits {
		if !f.isUsed(lit) {
			continue
		}
		if d := f.demands.owner(lit); f.reached[d].search != f.search {
			f.reached[d] = trace{f.search, lit}
			f.queue = append(f.queue, d)
		}
	}
}

// shift passes a demand's surplus back along the path that led to it.
func (f *flow) shift(demand int) {
	for freed := f.reached[demand].via; freed != 0; freed = f.reached[demand].via {
		wanted := f.opened[f.capacities.owner(freed)].via
		f.setUsed(freed, false)
		f.setUsed(wanted, true)
		demand = f.demands.owner(wanted)
	}
}

// tight returns, once the demands are met, the capacities that cannot pass any
// of their load on, and whose clauses do not already say so.
func (f *flow) tight() []*bound {
	if !slices.ContainsFunc(f.capacities.bounds, func(b bound) bool { return !b.exact }) {
		return nil
	}
	loose, movable := make([]bool, len(f.room)), make([]bool, len(f.demands.bounds))
	var queue []int
	loosen := func(c int) {
		if c >= 0 && !loose[c] {
			loose[c] = true
			queue = append(queue, c)
		}
	}
	// A demand with a free way out can leave any capacity that it uses.
	offer := func(lit plcc.Lit) {
		d := f.demands.owner(lit)
		if d < 0 || movable[d] || f.isUsed(lit) {
			return
		}
		movable[d] = true
		for _, held := range f.demands.bounds[d].lits {
			if f.isUsed(held) {
				loosen(f.capacities.owner(held))
			}
		}
	}
	for c, room := range f.room {
		if room > 0 {
			loosen(c)
		}
	}
	for _, demand := range f.demands.bounds {
		for _, lit := range demand.lits {
			if !f.capacities.has(lit) {
				offer(lit)
			}
		}
	}
	for next := 0; next < len(queue); next++ {
		for _, lit := range f.capacities.bounds[queue[next]].lits {
			offer(lit)
		}
	}
	var tight []*bound
	for c := range loose {
		if capacity := &f.capacities.bounds[c]; !loose[c] && !capacity.exact {
			tight = append(tight, capacity)
		}
	}
	return append(tight, f.forced(movable)...)
}

// forced returns, as capacities of one literal, the literals outside all
// capacities that their demands cannot do without.
func (f *flow) forced(movable []bool) (forced []*bound) {
	for d, demand := range f.demands.bounds {
		for i := 0; i < len(demand.lits) && !movable[d]; i++ {
			if !f.capacities.has(demand.lits[i]) {
				forced = append(forced, &bound{lits: demand.lits[i : i+1], limit: 1, clause: demand.clause})
			}
		}
	}
	return forced
}
