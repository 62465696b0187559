package relax

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/internal/plcc"
)

// mostSupersets bounds the groups that one is compared with.
const mostSupersets = 32

// subsumed marks the hard clauses that say "at most one" of a part of another's
// literals. A rule for each moment, over all that runs then, makes mostly those.
func (l *linearisation) subsumed(hard *plcc.Clauses) []bool {
	type group struct {
		clause int
		lits   []plcc.Lit
	}
	var groups []group
	for i := 0; i < hard.Len() && !hard.Plain(); i++ {
		if hard.NumCards(i) != 1 || len(hard.Lits(i)) > 0 {
			continue
		}
		if card := hard.Card(i, 0); card.Weights == nil && !card.Negated && card.Lo == 0 && card.Hi == 1 {
			groups = append(groups, group{i, card.Lits})
		}
	}
	slices.SortStableFunc(groups, func(a, b group) int { return len(b.lits) - len(a.lits) })
	subsumed := make([]bool, hard.Len())
	kept := make([][]int32, 2*l.theory.NumAtoms()+2) // by literal: the groups so far that have it
	for i := 0; i < len(groups) && !l.stopped; i++ {
		g := groups[i]
		rarest := slices.MinFunc(g.lits, func(a, b plcc.Lit) int { return len(kept[flat.Code(a)]) - len(kept[flat.Code(b)]) })
		others := kept[flat.Code(rarest)]
		subsumed[g.clause] = slices.ContainsFunc(others[:min(len(others), mostSupersets)], func(other int32) bool {
			return isSubsequence(g.lits, groups[other].lits)
		})
		for k := 0; k < len(g.lits) && !subsumed[g.clause]; k++ {
			kept[flat.Code(g.lits[k])] = append(kept[flat.Code(g.lits[k])], int32(i))
		}
		l.charge(200 + 40*int64(len(g.lits)))
	}
	return subsumed
}

func isSubsequence(some, all []plcc.Lit) bool {
	for len(some) > 0 && len(some) <= len(all) {
		if all[0] == some[0] {
			some = some[1:]
		}
		all = all[1:]
	}
	return len(some) == 0
}
