// Package cube divides a theory's search space between shards that never talk
// to each other. Each makes the same lookahead split and keeps its own share.
package cube

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
)

// wantedCubes gives each shard enough cubes for their errors of estimate to
// cancel, but fewer once the split itself would take long.
func wantedCubes(shards int) int { return max(min(128*shards, 1<<13), 8*shards) }

// Share is one shard's part of a theory.
type Share struct {
	// Theory has the original's atoms, and clauses that confine it to Cubes.
	Theory *plcc.Theory
	// Cubes are disjoint conjunctions. Neighbours share their first literals.
	Cubes [][]plcc.Lit
}

// Cut returns the share of one shard, from 1, of shards. Every solution is in
// exactly one share, and solutions that agree on the atoms, which nil makes all,
// are in the same one. The result depends on the arguments alone.
func Cut(ctx context.Context, theory *plcc.Theory, atoms []plcc.Lit, shard, shards int) (Share, error) {
	if shard < 1 || shard > shards {
		return Share{}, fmt.Errorf("there is no shard %d of %d", shard, shards)
	}
	if shards == 1 {
		return Share{Theory: theory, Cubes: [][]plcc.Lit{nil}}, nil
	}
	whole, atoms, err := branchable(hybrid.Of(theory), atoms)
	if err != nil {
		return Share{}, err
	}
	root, err := split(ctx, whole.Skeleton(), atoms, wantedCubes(shards))
	if err != nil {
		return Share{}, err
	}
	deal(root.leaves(nil), shards)
	var share Share
	for _, leaf := range root.leaves(nil) {
		if leaf.shard == shard {
			share.Cubes = append(share.Cubes, leaf.decisions())
		}
	}
	b := whole.Extend()
	b.SetRule(plcc.Rule{File: fmt.Sprintf("shard %d/%d", shard, shards)})
	confine(b.Builder, root, shard)
	share.Theory, err = lower.Build(b, theory)
	return share, err
}

// thresholds is about how many atoms are made to split the integers at.
const thresholds = 64

// branchable replaces the bits among the atoms by comparisons, which it adds to the theory.
func branchable(theory *hybrid.Theory, atoms []plcc.Lit) (*hybrid.Theory, []plcc.Lit, error) {
	if atoms == nil {
		for atom := range theory.NumAtoms() {
			atoms = append(atoms, plcc.Lit(atom+1))
		}
	}
	vars := theory.VarsOf(atoms)
	if len(vars) == 0 {
		return theory, atoms, nil
	}
	atoms = slices.DeleteFunc(slices.Clone(atoms), func(atom plcc.Lit) bool { return theory.Role(atom) == hybrid.Bit })
	b := theory.Extend()
	for _, v := range vars {
		q := theory.Quantity(v)
		if max(q.Hi, -q.Lo) > hybrid.MaxMagnitude/2 {
			continue // a comparison could overflow
		}
		step := max((q.Hi-q.Lo+1)/int64(2+thresholds/len(vars)), 1)
		var below plcc.Lit
		for most := q.Lo + step - 1; most < q.Hi; most += step {
			atMost := b.AtMostZero(v.Linear().Plus(-most))
			if below != 0 {
				b.Add([]plcc.Lit{-below, atMost})
			}
			atoms, below = append(atoms, atMost.Atom()), atMost
		}
	}
	theory, err := b.Theory()
	return theory, atoms, err
}

// deal hands out the cubes from the largest down, back and forth.
func deal(cubes []*node, shards int) {
	slices.SortStableFunc(cubes, func(a, b *node) int { return cmp.Compare(a.pressure, b.pressure) })
	for i, cube := range cubes {
		turn := i % (2 * shards)
		cube.shard = 1 + min(turn, 2*shards-1-turn)
	}
}

// confine forbids each largest subtree that holds no cube of the shard.
func confine(b *plcc.Builder, n *node, shard int) {
	if !n.holds(shard) {
		b.Add(negated(n.decisions()))
		return
	}
	for _, child := range n.children {
		confine(b, child, shard)
	}
}

func negated(lits []plcc.Lit) []plcc.Lit {
	opposite := make([]plcc.Lit, len(lits))
	for i, lit := range lits {
		opposite[i] = -lit
	}
	return opposite
}

func (n *node) holds(shard int) bool {
	return n.shard == shard || slices.ContainsFunc(n.children, func(child *node) bool { return child.holds(shard) })
}
