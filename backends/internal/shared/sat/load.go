package sat

import (
	"context"
	"errors"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// loadBatch is how many literals are loaded between looks at the context.
const loadBatch = 1 << 16

// Load adds a theory's atoms and hard clauses to a solver that has no atoms yet.
func (s *Solver) Load(ctx context.Context, theory *plcc.Theory) error {
	if s.NumAtoms() > 0 {
		return errors.New("a theory must be loaded before any other atom is made")
	}
	s.Within(ctx)
	hard := theory.Hard()
	s.checkRoom(hard.Size())
	s.NewAtoms(theory.NumAtoms())
	needs := demand{watches: make([]uint32, len(s.values))}
	s.eachClause(ctx, hard, func(i int) { s.survey(&needs, hard, i) })
	if s.err == nil && ctx.Err() == nil {
		s.watches.layOut(func(l lit) uint32 { return needs.watches[l] })
		s.arena = make(arena, 0, needs.arena+needs.arena/8)
		s.groups = make([]lit, 0, needs.groups)
	}
	s.eachClause(ctx, hard, func(i int) { s.addNormal(never, hard, i) })
	if err := ctx.Err(); err != nil {
		s.fail(err)
	}
	if s.err == nil {
		s.propagateRoot()
	}
	return s.err
}

// Relax adds some clauses, each with a new atom that may be true instead. It returns
// the first of those atoms, and leaves room to watch them in a sum.
func (s *Solver) Relax(clauses *plcc.Clauses, which []int) (first plcc.Lit) {
	s.backtrack(0)
	first = s.NewAtoms(len(which))
	if len(which) == 0 || s.interrupted() {
		return first
	}
	needs := demand{watches: make([]uint32, len(s.values))}
	var lits []plcc.Lit
	for n, i := range which {
		lits = append(append(lits[:0], clauses.Lits(i)...), first+plcc.Lit(n))
		needs.clause(lits)
		needs.watches[internal(-first-plcc.Lit(n))]++
	}
	if s.interrupted() {
		return first
	}
	s.watches.layOut(func(l lit) uint32 { return needs.watches[l] })
	s.arena = slices.Grow(s.arena, needs.arena+needs.arena/8)
	for n := 0; n < len(which) && !s.refuted && (n%(loadBatch/16) != 0 || !s.interrupted()); n++ {
		s.addNormal(internal(first+plcc.Lit(n)), clauses, which[n])
	}
	s.propagateRoot()
	return first
}

func (s *Solver) eachClause(ctx context.Context, clauses *plcc.Clauses, visit func(i int)) {
	done := loadBatch
	for i := 0; i < clauses.Len() && s.err == nil && !s.refuted; i++ {
		if done >= loadBatch {
			done = 0
			if ctx.Err() != nil {
				return
			}
		}
		visit(i)
		done += 1 + len(clauses.Lits(i))
		for j := range clauses.NumCards(i) {
			done += len(clauses.Card(i, j).Lits)
		}
	}
}

// demand estimates the storage that a theory needs, so that little is allocated twice.
type demand struct {
	watches       []uint32 // by literal
	arena, groups int
}

// survey adds clause i to the demand, or at once to the solver if it is a unit.
func (s *Solver) survey(needs *demand, clauses *plcc.Clauses, i int) {
	lits := clauses.Lits(i)
	if len(lits) == 1 && clauses.NumCards(i) == 0 {
		s.addNormal(never, clauses, i)
		return
	}
	needs.clause(lits)
	for j := range clauses.NumCards(i) {
		card := clauses.Card(i, j)
		if card.Lo == 1 {
			needs.clause(card.Lits)
		}
		if card.Hi == 1 {
			needs.groups += 1 + len(card.Lits)
		}
		bounded := card.Hi < card.Total()
		for _, l := range card.Lits {
			if bounded {
				needs.watches[internal(-l)]++
			}
			if card.Lo > 1 {
				needs.watches[internal(l)]++
			}
		}
	}
}

func (d *demand) clause(lits []plcc.Lit) {
	for _, l := range lits[:min(2, len(lits))] {
		d.watches[internal(l)]++
	}
	if len(lits) > 2 {
		d.arena += headerSize + len(lits)
	}
}
