package structure

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// mostSupersets bounds the groups that one is compared with.
	mostSupersets = 32
	// Subsumed looks only if the average atom is in more than leastOverlap groups.
	// Fewer, as the lines of a grid are, seldom contain each other.
	leastOverlap = 8
)

// Subsumed marks the hard clauses that say "at most one" of a part of another's
// literals, or returns nil. A rule for each moment, over all that runs then, makes
// mostly those. If ctx ends, it marks fewer.
func Subsumed(ctx context.Context, theory *plcc.Theory) []bool {
	hard, members := theory.Hard(), 0
	if hard.Plain() || hard.Size() <= leastOverlap*theory.NumAtoms() {
		return nil
	}
	type group struct {
		clause int
		lits   []plcc.Lit
	}
	var groups []group
	for i := range hard.Len() {
		if hard.NumCards(i) != 1 || len(hard.Lits(i)) > 0 {
			continue
		}
		if card := hard.Card(i, 0); card.Weights == nil && !card.Negated && card.Lo == 0 && card.Hi == 1 {
			groups, members = append(groups, group{i, card.Lits}), members+len(card.Lits)
		}
	}
	if members <= leastOverlap*theory.NumAtoms() {
		return nil
	}
	slices.SortStableFunc(groups, func(a, b group) int { return len(b.lits) - len(a.lits) })
	subsumed := make([]bool, hard.Len())
	kept := make([][]int32, 2*theory.NumAtoms()+2) // by literal: the groups so far that have it
	for i := 0; i < len(groups) && (i%checkEvery != 0 || ctx.Err() == nil); i++ {
		g := groups[i]
		rarest := slices.MinFunc(g.lits, func(a, b plcc.Lit) int { return len(kept[flat.Code(a)]) - len(kept[flat.Code(b)]) })
		others := kept[flat.Code(rarest)]
		subsumed[g.clause] = slices.ContainsFunc(others[:min(len(others), mostSupersets)], func(other int32) bool {
			return isSubsequence(g.lits, groups[other].lits)
		})
		for k := 0; k < len(g.lits) && !subsumed[g.clause]; k++ {
			kept[flat.Code(g.lits[k])] = append(kept[flat.Code(g.lits[k])], int32(i))
		}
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
