package wsat

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/internal/plcc"
)

// PF searches a theory whose c-atoms describe permutation matrices. They hold
// throughout, because a flip swaps two rows, and so changes four atoms. Atoms
// outside the matrices flip singly.
func PF(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
	return run(ctx, job, planPF)
}

type pf struct {
	joint
	matching      *matching
	chosen, trial permutationFlip
}

// permutationFlip changes no atom at all if no matching repairs the clause.
type permutationFlip struct {
	cells []int32 // that become true
	atoms []plcc.Lit
}

func planPF(ctx context.Context, f *walk.Formula, budget budgetRule) (*plan, error) {
	b, err := findBoard(ctx, f, budget)
	if err != nil {
		return nil, err
	}
	rand := engine.NewRand(0, 0)
	matchable := newMatching(b).randomise(&rand, func() bool { return ctx.Err() != nil })
	newFlip := func() permutationFlip {
		return permutationFlip{make([]int32, 0, b.rows()), make([]plcc.Lit, 0, 2*b.rows()+1)}
	}
	newStrategy := func(s *state) strategy {
		return &pf{joint: newJoint(s), matching: newMatching(b), chosen: newFlip(), trial: newFlip()}
	}
	return &plan{newStrategy: newStrategy, structure: b.describe(), impossible: !matchable}, ctx.Err()
}

func (p *pf) arrange(try *walk.Try) {
	m := p.matching
	m.randomise(&try.Rand, try.Stopped)
	for i, c := range m.cells {
		p.trail.Values[c.lit.Atom()] = (m.chosen[c.row] == int32(i)) == (c.lit > 0)
	}
}

func (p *pf) commit() {
	p.matching.take(p.chosen.cells)
	for _, atom := range p.chosen.atoms {
		p.flip(atom)
	}
}

func (p *pf) chooseBest(clause int32, rand *engine.Rand) (free bool) {
	var least walk.Least[int32]
	p.eachRepair(clause, fewPartners, rand, func(lits []plcc.Lit) {
		for _, lit := range walk.Window(lits, wide, rand) {
			p.consider(lit.Atom(), &least, rand)
		}
	})
	if !least.Any() {
		p.chooseRandom(clause, rand)
	}
	return least.Score == 0
}

// consider scores every swap that changes the atom.
func (p *pf) consider(atom plcc.Lit, least *walk.Least[int32], rand *engine.Rand) {
	m := p.matching
	own := m.cellOf[atom]
	if own == none {
		p.trial.setSingle(atom)
		p.offerTrial(least, rand)
		return
	}
	first, end := own, own+1
	if row := m.cells[own].row; m.chosen[row] == own {
		first, end = m.rowStart[row], m.rowStart[row+1]
	}
	for target := first; target < end; target++ {
		if m.chosen[m.cells[target].row] != target {
			p.trial.setCells(m, m.appendSwap(p.trial.cells[:0], target))
			p.offerTrial(least, rand)
		}
	}
}

func (p *pf) offerTrial(least *walk.Least[int32], rand *engine.Rand) {
	if len(p.trial.atoms) > 0 && least.Offer(p.jointBreaks(p.trial.atoms, least), rand) {
		p.chosen, p.trial = p.trial, p.chosen
	}
}

// chooseRandom goes round a forbidden cell by rotating more rows than two:
// swaps alone do not connect the permutations of a matrix with holes.
func (p *pf) chooseRandom(clause int32, rand *engine.Rand) {
	m, atom := p.matching, p.sums.DrawRepair(clause, rand)
	target := m.cellOf[atom]
	if target == none {
		p.chosen.setSingle(atom)
		return
	}
	if row := m.cells[target].row; m.chosen[row] == target {
		start, width := m.rowStart[row], m.rowStart[row+1]-m.rowStart[row]
		target = start + (target-start+1+int32(rand.Intn(int(width-1))))%width
	}
	cells := m.appendSwap(p.chosen.cells[:0], target)
	if len(cells) == 0 {
		cells = m.appendRotation(cells, target, rand)
	}
	p.chosen.setCells(m, cells)
}

func (f *permutationFlip) setSingle(atom plcc.Lit) {
	f.cells, f.atoms = f.cells[:0], append(f.atoms[:0], atom)
}

func (f *permutationFlip) setCells(m *matching, cells []int32) {
	f.cells, f.atoms = cells, f.atoms[:0]
	for _, c := range cells {
		rising := m.cells[c]
		f.atoms = append(f.atoms, m.cells[m.chosen[rising.row]].lit.Atom(), rising.lit.Atom())
	}
}
