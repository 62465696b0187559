// Difference constraints over the bounds (Feydy, Schutt and Stuckey, 2008), by
// Dijkstra's method on how far each bound rises (Cotton and Maler, 2006), so that
// it mostly rises once. Package sat detects their cycles.

// Package propagator holds the constraints that package sat takes as
// propagators. Each explains its inferences, so that clauses are learnt from them.
package propagator

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// Difference says that To is at least From plus Gap, if Guard is true.
type Difference struct {
	Guard    plcc.Lit
	From, To sat.Int
	Gap      int64
}

// Differences propagates any number of them. Each is two arcs: one raises lower
// bounds, and its mirror image lowers upper ones.
type Differences struct {
	solver   *sat.Solver
	port     *sat.Port
	arcs     []Difference // an arc's mirror image is at its index xor 1
	out      [][]outArc   // by From
	watched  []bool       // by From
	started  bool
	frontier frontier
	scanned  []sat.Bound // what Propagate has raised, and Notify is yet to hear of
	heard    int         // in scanned
}

// outArc repeats an arc where its From finds it without another cache miss.
type outArc struct {
	gap   int64
	to    sat.Int
	guard plcc.Lit
	index uint32
}

// A tag is twice an integer or an arc, plus ofGuard if it speaks of an arc's guard.
const ofGuard = 1

// NewDifferences attaches the constraints.
func NewDifferences(solver *sat.Solver, all []Difference) *Differences {
	d := &Differences{solver: solver, arcs: make([]Difference, 0, 2*len(all)), frontier: frontier{heap: make([]offer, 1)}}
	d.port = solver.Attach(d, sat.Cheap)
	for _, difference := range all {
		d.Add(difference)
	}
	d.port.Schedule()
	return d
}

// Add adds a constraint at the root. It is not propagated until its guard or a bound changes.
func (d *Differences) Add(c Difference) {
	index := len(d.arcs)
	d.arcs = append(d.arcs, c, Difference{c.Guard, c.To.Negated(), c.From.Negated(), c.Gap})
	if missing := 2*d.solver.NumInts() - len(d.out); missing > 0 {
		d.out, d.watched = append(d.out, make([][]outArc, missing)...), append(d.watched, make([]bool, missing)...)
		d.frontier.places = append(d.frontier.places, make([]uint32, missing)...)
	}
	for i, arc := range d.arcs[index:] {
		if !d.watched[arc.From] {
			d.watched[arc.From] = true
			d.port.WatchLower(arc.From, sat.Tag(2*arc.From))
		}
		d.out[arc.From] = append(d.out[arc.From], outArc{arc.Gap, arc.To, arc.Guard, uint32(index + i)})
	}
	if !d.solver.IsTrue(c.Guard) {
		d.port.Watch(c.Guard, sat.Tag(2*index+ofGuard))
	}
}

// Drop removes the last constraints, whose guards must be false for good.
func (d *Differences) Drop(count int) {
	for range 2 * count {
		last := d.arcs[len(d.arcs)-1]
		d.arcs, d.out[last.From] = d.arcs[:len(d.arcs)-1], d.out[last.From][:len(d.out[last.From])-1]
	}
}

// start sets the bounds off. It goes in topological order, since a long
// chain would otherwise take a pass for each link.
func (d *Differences) start() bool {
	successors := func(list []int32, from int) []int32 {
		for _, arc := range d.out[from] {
			if d.solver.IsTrue(arc.guard) {
				list = append(list, int32(arc.to))
			}
		}
		return list
	}
	var order []int32
	for component := range hybrid.Components(len(d.out), successors) {
		order = append(order, component...)
	}
	for _, from := range slices.Backward(order) {
		d.scan(sat.Int(from))
		for !d.frontier.empty() {
			if !d.accept(d.frontier.pop()) {
				return false
			}
		}
	}
	return true
}

// Notify follows the arcs of a bound that has risen, or of a guard that has turned true.
func (d *Differences) Notify(tag sat.Tag) bool {
	s := d.solver
	if tag&ofGuard != 0 {
		d.port.Spend(2)
		for index := uint32(tag / 2); index < uint32(tag/2+2); index++ {
			arc := &d.arcs[index]
			if reach := s.Lower(arc.From) + arc.Gap; reach > s.Lower(arc.To) {
				d.frontier.add(offer{reach - s.Lower(arc.To), reach, arc.To, index})
			}
		}
	} else if from := sat.Int(tag / 2); !d.wasScanned(from) {
		d.scan(from)
	}
	if !d.frontier.empty() {
		d.port.Schedule()
	}
	return true
}

// wasScanned relies on notifications coming in the order of the rises. It passes
// over those that a later rise has replaced.
func (d *Differences) wasScanned(x sat.Int) bool {
	for d.heard < len(d.scanned) && d.scanned[d.heard].Least != d.solver.Lower(d.scanned[d.heard].X) {
		d.heard++
	}
	if d.heard == len(d.scanned) || d.scanned[d.heard].X != x {
		return false
	}
	d.heard++
	return true
}

// scan offers the bounds that the arcs of an integer imply, and falsifies the
// guards of those that cannot hold.
func (d *Differences) scan(from sat.Int) {
	s, lower, out := d.solver, d.solver.Lower(from), d.out[from]
	d.port.Spend(2 + len(out)/3)
	for i := range out {
		arc := &out[i]
		switch reach := lower + arc.gap; {
		case reach <= s.Lower(arc.to):
		case s.IsTrue(arc.guard):
			d.frontier.add(offer{reach - s.Lower(arc.to), reach, arc.to, arc.index})
		case reach > s.Upper(arc.to) && !s.IsFalse(arc.guard):
			d.port.Imply(-arc.guard, sat.Tag(2*arc.index+ofGuard))
		}
	}
}

// risesPerCall ends a call of Propagate. More saves calls, and keeps clauses and
// the time limit waiting.
const risesPerCall = 256

// Propagate raises the bounds on the frontier, and scans their arcs.
func (d *Differences) Propagate() bool {
	d.scanned, d.heard = d.scanned[:0], 0
	if !d.started {
		d.started = true
		return d.start()
	}
	for !d.frontier.empty() {
		if len(d.scanned) == risesPerCall {
			d.port.Schedule()
			break
		}
		next := d.frontier.pop()
		if next.bound <= d.solver.Lower(next.to) {
			continue
		}
		if !d.accept(next) {
			return false
		}
		if d.solver.Lower(next.to) == next.bound && d.watched[next.to] {
			d.scanned = append(d.scanned, sat.Bound{X: next.to, Least: next.bound})
			d.scan(next.to)
		}
	}
	return true
}

func (d *Differences) accept(o offer) bool {
	d.port.Spend(2)
	return d.port.Follow(o.to, o.bound, sat.Tag(2*o.arc), d.arcs[o.arc].From)
}

// Backtrack drops the work in progress.
func (d *Differences) Backtrack(int) {
	d.frontier.clear()
	d.scanned, d.heard = d.scanned[:0], 0
}

// Explain gives the slack of a guard that cannot hold to its From.
func (d *Differences) Explain(tag sat.Tag, need int64, why *sat.Reason) {
	arc := &d.arcs[tag/2]
	if tag&ofGuard == 0 {
		why.Holds(arc.Guard)
		why.AtLeast(arc.From, need-arc.Gap)
		return
	}
	upper := why.Upper(arc.To)
	why.AtMost(arc.To, upper)
	why.AtLeast(arc.From, upper+1-arc.Gap)
}

// Slope is 1 for every arc.
func (d *Differences) Slope(sat.Tag, sat.Int) (rise, run int64) { return 1, 1 }
