package presolve

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/internal/plcc"
)

// The rules are those of vertex cover's kernels: dominance, and the folding of a
// vertex of degree two (Chen, Kanj and Jia, 2001), on the conflict graph.

const (
	// A round may spend leastEffort, and dominanceEffort for each edge. More finds
	// more in dense graphs, where it seldom pays.
	leastEffort, dominanceEffort = 1 << 20, 30
	checkEvery                   = 1 << 12
)

// dominance finds restrictions that any solution can be changed to meet, at no
// extra cost: pure literals and, among literals that the objective wants and that
// exclude each other, dominated ones and those to be taken together.
type dominance struct {
	*round
	atoms int
	graph *structure.ConflictGraph // nil if only pure literals are sought
	facts []facts                  // by literal + atoms
	queue []plcc.Lit

	effort int
	near   []plcc.Lit
}

// facts say what making a literal true would do.
type facts struct {
	gain    int64 // by unit soft clauses
	degree  int32 // exclusions with literals that are not settled
	harmful bool  // to some other clause
	settled bool
	queued  bool
}

func newDominance(ctx context.Context, theory *plcc.Theory, r *round) (*dominance, error) {
	d := &dominance{round: r, atoms: theory.NumAtoms(), facts: make([]facts, 2*theory.NumAtoms()+1)}
	hard, soft := theory.Hard(), theory.Soft()
	err := plcc.EachClause(ctx, hard, func(i int) {
		if a, b, ok := structure.Binary(hard, i); ok {
			d.of(a).degree++
			d.of(b).degree++
		} else {
			d.noteHarm(hard, i)
		}
	})
	if err != nil {
		return nil, err
	}
	return d, plcc.EachClause(ctx, soft, func(i int) {
		if lits := soft.Lits(i); len(lits) == 1 && soft.NumCards(i) == 0 {
			d.of(lits[0]).gain += theory.Penalty(i)
			d.of(-lits[0]).gain -= theory.Penalty(i)
		} else {
			d.noteHarm(soft, i)
		}
	})
}

func (d *dominance) of(lit plcc.Lit) *facts { return &d.facts[int(lit)+d.atoms] }

func (d *dominance) noteHarm(clauses *plcc.Clauses, i int) {
	for _, lit := range clauses.Lits(i) {
		d.of(-lit).harmful = true
	}
	for j := range clauses.NumCards(i) {
		card := clauses.Card(i, j)
		above, below := card.Hi < card.Total(), card.Lo > 0
		for _, lit := range card.Lits {
			if above {
				d.of(lit).harmful = true
			}
			if below {
				d.of(-lit).harmful = true
			}
		}
	}
}

// hasImplications reports whether two binary clauses can form a chain.
func (d *dominance) hasImplications() bool {
	for atom := plcc.Lit(1); int(atom) <= d.atoms; atom++ {
		if d.of(atom).degree > 0 && d.of(-atom).degree > 0 {
			return true
		}
	}
	return false
}

// harmless reports whether making lit true can violate no clause but a unit wish.
func (d *dominance) harmless(lit plcc.Lit) bool { return !d.of(lit).harmful && d.of(lit).degree == 0 }

func (d *dominance) run(ctx context.Context) {
	if d.graph != nil {
		d.effort = leastEffort + dominanceEffort*d.graph.Size()
	}
	for lit := plcc.Lit(-d.atoms); int(lit) <= d.atoms; lit++ {
		if lit != 0 && !d.of(lit).harmful {
			d.enqueue(lit)
		}
	}
	for next := 0; next < len(d.queue) && (next%checkEvery != 0 || ctx.Err() == nil); next++ {
		d.examine(d.queue[next])
	}
	for lit := plcc.Lit(-d.atoms); int(lit) <= d.atoms && d.graph != nil; lit++ {
		d.fold(lit)
	}
}

func (d *dominance) enqueue(lit plcc.Lit) {
	if f := d.of(lit); !f.queued {
		f.queued = true
		d.queue = append(d.queue, lit)
	}
}

// settle makes a harmless literal true.
func (d *dominance) settle(lit plcc.Lit) {
	d.Units = append(d.Units, lit)
	d.of(lit).settled, d.of(-lit).settled = true, true
	if d.graph == nil {
		return
	}
	for _, neighbour := range d.graph.Of(-lit) {
		d.of(neighbour).degree--
		d.enqueue(neighbour)
	}
}

// neighboursOf returns the distinct open neighbours of lit, in storage that it reuses.
func (d *dominance) neighboursOf(lit plcc.Lit) []plcc.Lit {
	d.effort -= len(d.graph.Of(lit))
	d.near = slices.DeleteFunc(append(d.near[:0], d.graph.Of(lit)...), func(neighbour plcc.Lit) bool { return d.of(neighbour).settled })
	return slices.Compact(d.near)
}

// yields reports whether a solution loses nothing by giving up neighbour for lit,
// provided that lit's other neighbours are false.
func (d *dominance) yields(neighbour, lit plcc.Lit) bool {
	return d.harmless(-neighbour) && d.of(neighbour).gain <= d.of(lit).gain
}

// examine makes lit true if it is pure. Otherwise it looks for a neighbour that
// excludes all of lit's other neighbours, and so can always give way to it.
func (d *dominance) examine(lit plcc.Lit) {
	f := d.of(lit)
	f.queued = false
	switch {
	case f.settled || f.harmful || f.gain < 0:
	case f.degree == 0:
		d.settle(lit)
	case f.gain > 0 && d.effort > 0:
		neighbours := d.neighboursOf(lit)
		for _, neighbour := range neighbours {
			spared := func(other plcc.Lit) bool {
				d.effort--
				return other != neighbour && !d.of(other).settled && !d.graph.Joins(neighbour, other)
			}
			if d.effort > 0 && d.yields(neighbour, lit) && !slices.ContainsFunc(neighbours, spared) {
				d.settle(-neighbour)
			}
		}
	}
}

// fold handles a literal with two neighbours that each yield to it: unless both are
// true, it may as well be. So the three become one atom.
func (d *dominance) fold(lit plcc.Lit) {
	if f := d.of(lit); f.settled || f.harmful || f.gain <= 0 {
		return
	}
	neighbours := d.neighboursOf(lit)
	// A neighbour that another fold took is settled, but still counts against lit.
	open := 0
	for _, neighbour := range d.graph.Of(lit) {
		if !d.of(neighbour).settled {
			open++
		}
	}
	if len(neighbours) != 2 || open != int(d.of(lit).degree) || !d.yields(neighbours[0], lit) || !d.yields(neighbours[1], lit) {
		return
	}
	d.merge(neighbours[1], neighbours[0], d.atoms)
	d.merge(lit, -neighbours[0], d.atoms)
	for _, folded := range []plcc.Lit{lit, neighbours[0], neighbours[1]} {
		d.of(folded).settled, d.of(-folded).settled = true, true
	}
}
