package structure

import (
	"cmp"
	"context"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// lookAheadEffort is the work for each exclusion that Groups may spend on
// choosing members well.
const lookAheadEffort = 20

// Groups recovers from the binary clauses disjoint at-most-one groups among the
// given literals, as few and as large as a greedy search can make them.
func (s *Structure) Groups(ctx context.Context, lits []plcc.Lit) ([][]plcc.Lit, error) {
	graph, err := s.conflicts()
	if err != nil {
		return nil, err
	}
	// Looking ahead usually finds larger groups, but the theory's own order may
	// have them side by side.
	var best [][]plcc.Lit
	for _, effort := range []int{0, lookAheadEffort * len(graph.others)} {
		p := newPartition(graph, lits, func(_, _ plcc.Lit) bool { return true })
		p.effort = effort
		groups, err := p.groups(ctx, lits)
		if err != nil {
			return nil, err
		}
		if losers(groups) > losers(best) {
			best = groups
		}
	}
	return best, nil
}

// losers counts the literals that the groups make false at least.
func losers(groups [][]plcc.Lit) (count int) {
	for _, group := range groups {
		count += len(group) - 1
	}
	return count
}

func (p *partition) groups(ctx context.Context, lits []plcc.Lit) ([][]plcc.Lit, error) {
	large, err := p.cliques(ctx, lits, 3)
	if err != nil {
		return nil, err
	}
	// What remains is a matching, where those with the fewest partners go first.
	partners := make([]int32, p.atoms+1)
	var rest []plcc.Lit
	for _, lit := range lits {
		if p.rankOf(lit) != 0 {
			rest, partners[lit.Atom()] = append(rest, lit), int32(len(p.neighbours(lit)))
		}
	}
	slices.SortStableFunc(rest, func(a, b plcc.Lit) int { return cmp.Compare(partners[a.Atom()], partners[b.Atom()]) })
	pairs, err := newPartition(p.ConflictGraph, rest, p.compatible).cliques(ctx, rest, 2)
	return append(large, pairs...), err
}

// partition greedily splits literals into cliques of the exclusion graph.
type partition struct {
	*ConflictGraph
	rank       []int32 // by literal + atoms: lower is preferred; 0 if not available
	compatible func(seed, member plcc.Lit) bool
	effort     int // left for looking ahead

	candidates, scratch []plcc.Lit
}

// newPartition prefers the earlier literals of the order as members.
func newPartition(graph *ConflictGraph, order []plcc.Lit, compatible func(seed, member plcc.Lit) bool) *partition {
	p := &partition{ConflictGraph: graph, rank: make([]int32, 2*graph.atoms+1), compatible: compatible}
	for i, lit := range order {
		p.rank[int(lit)+p.atoms] = int32(i + 1)
	}
	return p
}

func (p *partition) rankOf(lit plcc.Lit) int32 { return p.rank[int(lit)+p.atoms] }

// cliques grows a clique from each seed that is still available, and keeps
// those of at least the given size.
func (p *partition) cliques(ctx context.Context, seeds []plcc.Lit, least int) ([][]plcc.Lit, error) {
	var found [][]plcc.Lit
	var clique []plcc.Lit
	for _, seed := range seeds {
		if p.rankOf(seed) == 0 {
			continue
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		clique = append(clique[:0], seed)
		for candidates := p.neighbours(seed); len(candidates) > 0; {
			next := p.choose(candidates, len(clique) <= 2)
			clique, candidates = append(clique, next), p.keepExcluded(candidates[:0], candidates, next)
		}
		if len(clique) >= least {
			found = append(found, slices.Clone(clique))
			for _, member := range clique {
				p.rank[int(member)+p.atoms] = 0
			}
		}
	}
	return found, nil
}

// neighbours returns, in storage that it reuses, the literals that may join a seed.
func (p *partition) neighbours(seed plcc.Lit) []plcc.Lit {
	p.candidates = p.candidates[:0]
	for _, other := range p.Of(seed) {
		if p.rankOf(other) != 0 && p.compatible(seed, other) {
			p.candidates = append(p.candidates, other)
		}
	}
	return p.candidates
}

// choose returns the preferred candidate or, if it may look ahead, the one that
// keeps the most others.
func (p *partition) choose(candidates []plcc.Lit, lookAhead bool) plcc.Lit {
	best := slices.MinFunc(candidates, func(a, b plcc.Lit) int { return cmp.Compare(p.rankOf(a), p.rankOf(b)) })
	most := 0
	for i := 0; lookAhead && p.effort > 0 && i < len(candidates); i++ {
		p.effort -= len(candidates) + len(p.Of(candidates[i]))
		if p.scratch = p.keepExcluded(p.scratch[:0], candidates, candidates[i]); len(p.scratch) > most {
			best, most = candidates[i], len(p.scratch)
		}
	}
	return best
}

// keepExcluded appends those of the ascending candidates that lit excludes.
func (p *partition) keepExcluded(kept, candidates []plcc.Lit, lit plcc.Lit) []plcc.Lit {
	others := p.Of(lit)
	sparse := len(others) > 16*len(candidates)
	for _, candidate := range candidates {
		if sparse {
			at, _ := slices.BinarySearch(others, candidate)
			others = others[at:]
		}
		for len(others) > 0 && others[0] < candidate {
			others = others[1:]
		}
		if len(others) > 0 && others[0] == candidate {
			kept = append(kept, candidate)
		}
	}
	return kept
}
