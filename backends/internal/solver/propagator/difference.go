// Difference constraints, by incremental Bellman-Ford over the bounds (Feydy,
// Schutt and Stuckey, 2008). Package sat detects their cycles.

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
	solver  *sat.Solver
	port    *sat.Port
	arcs    []Difference // an arc's mirror image is at its index xor 1
	out     [][]outArc   // by From
	watched []bool       // by From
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
	d := &Differences{solver: solver, arcs: make([]Difference, 0, 2*len(all))}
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

// Propagate starts the bounds off. It goes in topological order, since a long
// chain would otherwise take a pass for each link.
func (d *Differences) Propagate() bool {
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
		if !d.relax(sat.Int(from)) {
			return false
		}
	}
	return true
}

// Notify follows the arcs of a bound that has risen, or of a guard that has turned true.
func (d *Differences) Notify(tag sat.Tag) bool {
	if tag&ofGuard == 0 {
		return d.relax(sat.Int(tag / 2))
	}
	d.port.Spend(2)
	for index := tag / 2; index < tag/2+2; index++ {
		arc := &d.arcs[index]
		reach := d.solver.Lower(arc.From) + arc.Gap
		if reach > d.solver.Lower(arc.To) && !d.port.Follow(arc.To, reach, 2*index, arc.From) {
			return false
		}
	}
	return true
}

func (d *Differences) relax(from sat.Int) bool {
	s, lower := d.solver, d.solver.Lower(from)
	d.port.Spend(len(d.out[from]) / 4)
	for i := range d.out[from] {
		arc := &d.out[from][i]
		switch reach := lower + arc.gap; {
		case reach <= s.Lower(arc.to):
		case s.IsTrue(arc.guard):
			if !d.port.Follow(arc.to, reach, sat.Tag(2*arc.index), from) {
				return false
			}
		case reach > s.Upper(arc.to) && !s.IsFalse(arc.guard):
			d.port.Imply(-arc.guard, sat.Tag(2*arc.index+ofGuard))
		}
	}
	return true
}

// Explain gives the slack of a guard that cannot hold to the bound that moved last.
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
