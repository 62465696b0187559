package wsat

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/internal/plcc"
)

// DF searches a simple theory: one whose c-atoms are unit clauses over
// disjoint atoms. They hold throughout, because a flip that would break one
// also flips an opposite member.
func DF(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
	return run(ctx, job, planDF)
}

// fewPartners is the most partners of which each is scored jointly. Among
// more, the partner is chosen by its own break-count.
const fewPartners = 16

type df struct {
	joint
	*grouping
	chosen  [2]plcc.Lit // the second is 0 in a single flip
	shuffle []plcc.Lit
}

func planDF(ctx context.Context, f *walk.Formula, budget budgetRule) (*plan, error) {
	g, err := findGroups(ctx, f, budget)
	if err != nil {
		return nil, err
	}
	p := &plan{structure: g.describe()}
	for _, group := range g.groups {
		p.impossible = p.impossible || group.lo > group.hi
		if len(f.Terms[group.term].Lits) > wide {
			p.ranked = append(p.ranked, group.term)
		}
	}
	p.newStrategy = func(s *state) strategy { return &df{joint: newJoint(s), grouping: g} }
	return p, nil
}

// arrange flips random members of each group until its bounds hold.
func (d *df) arrange(try *walk.Try) {
	values := d.trail.Values
	for _, group := range d.groups {
		d.shuffle = append(d.shuffle[:0], d.formula.Terms[group.term].Lits...)
		var trues int64
		for _, lit := range d.shuffle {
			trues += int64(oneIf(values.Holds(lit)))
		}
		for left := d.shuffle; trues < group.lo || trues > group.hi; left = left[1:] {
			i := try.Rand.Intn(len(left))
			lit := left[i]
			left[i] = left[0]
			if holds := values.Holds(lit); holds == (trues > group.hi) {
				values[lit.Atom()] = !values[lit.Atom()]
				trues += 1 - 2*int64(oneIf(holds))
			}
		}
	}
}

func (d *df) commit() {
	d.flip(d.chosen[0])
	if d.chosen[1] != 0 {
		d.flip(d.chosen[1])
	}
}

// strain returns the group that flipping the atom alone would break, if any,
// and whether the atom's literal in it holds.
func (d *df) strain(atom plcc.Lit) (strained *group, holds bool) {
	seat := d.seats[atom]
	if seat.group == 0 {
		return nil, false
	}
	g := &d.groups[seat.group-1]
	holds, trues := d.trail.Values[atom] == seat.positive, d.sums.Sum(g.term)
	if holds && trues > g.lo || !holds && trues < g.hi {
		return nil, false
	}
	return g, holds
}

// chooseRandom draws the partner too where it is the real choice, as a new
// colour is. Under a wide bound, such as a cover's size, a random partner would
// undo work far from the clause, so there it is mostly the cheapest. Were it
// always, the walk could be trapped in a cycle.
func (d *df) chooseRandom(clause int32, rand *engine.Rand) {
	atom := d.sums.DrawRepair(clause, rand)
	d.chosen = [2]plcc.Lit{atom}
	g, holds := d.strain(atom)
	if g == nil {
		return
	}
	partners := d.sums.Side(g.term, !holds)
	if min(len(partners), len(d.sums.Side(g.term, holds))) > fewPartners && rand.Intn(4) > 0 {
		d.chosen[1] = d.cheapest(g.term, !holds, rand)
	} else {
		d.chosen[1] = partners[rand.Intn(len(partners))]
	}
}

func (d *df) chooseBest(clause int32, rand *engine.Rand) (free bool) {
	var least walk.Least[int32]
	d.eachRepair(clause, wide, rand, func(lits []plcc.Lit) { d.consider(lits, &least, rand) })
	return least.Score == 0
}

func (d *df) consider(lits []plcc.Lit, least *walk.Least[int32], rand *engine.Rand) {
	for _, lit := range lits {
		atom := lit.Atom()
		g, holds := d.strain(atom)
		switch {
		case g == nil:
			d.offer(atom, 0, d.loose, least, rand)
		case g.entangled && len(d.sums.Side(g.term, !holds)) <= fewPartners:
			for _, partner := range d.sums.Side(g.term, !holds) {
				d.offer(atom, partner, true, least, rand)
			}
		default:
			d.offer(atom, d.cheapest(g.term, !holds, rand), g.entangled, least, rand)
		}
	}
}

func (d *df) offer(atom, partner plcc.Lit, entangled bool, least *walk.Least[int32], rand *engine.Rand) {
	flip := [2]plcc.Lit{atom, partner}
	score := d.breaks[atom] + d.breaks[partner] // atom 0 breaks nothing
	if entangled {
		score = d.jointBreaks(flip[:1+oneIf(partner != 0)], least)
	}
	if least.Offer(score, rand) {
		d.chosen = flip
	}
}
