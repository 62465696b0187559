package cube

import (
	"container/heap"
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/unit"
	"github.com/psc-lang/psc/internal/plcc"
)

// totalWork bounds the lookahead of a whole split, which every shard repeats.
const totalWork = 1 << 26

// node is a cube: the decisions on the way to it from the root.
type node struct {
	parent   *node
	children []*node // none, or the two values of one atom
	decision plcc.Lit
	implied  []plcc.Lit // by the cube, beyond unit propagation
	refuted  bool
	pressure int64 // of all its decisions; the more, the less work it holds
	progress int64 // assigned atoms times depth, which keeps the tree from growing long chains
	serial   int
	shard    int // of a leaf that is not refuted, from 1
}

// path lists the nodes below the root, down to this one.
func (n *node) path() []*node {
	var path []*node
	for ; n.parent != nil; n = n.parent {
		path = append(path, n)
	}
	slices.Reverse(path)
	return path
}

func (n *node) decisions() []plcc.Lit {
	var lits []plcc.Lit
	for _, step := range n.path() {
		lits = append(lits, step.decision)
	}
	return lits
}

// leaves appends the leaves that are not refuted, from left to right.
func (n *node) leaves(list []*node) []*node {
	if n.children == nil && !n.refuted {
		return append(list, n)
	}
	for _, child := range n.children {
		list = child.leaves(list)
	}
	return list
}

// frontier is a heap of leaves, the one with least progress on top.
type frontier []*node

func (f frontier) Len() int      { return len(f) }
func (f frontier) Swap(i, j int) { f[i], f[j] = f[j], f[i] }
func (f frontier) Less(i, j int) bool {
	return f[i].progress < f[j].progress || f[i].progress == f[j].progress && f[i].serial < f[j].serial
}
func (f *frontier) Push(leaf any) { *f = append(*f, leaf.(*node)) }
func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}

// splitter grows the tree of cubes.
type splitter struct {
	*lookahead
	frontier frontier
	nodes    int
	forced   int     // atoms that the theory decides by itself
	entered  []*node // the path that the propagator holds
	marks    []int   // the trail's length before each of those
}

// split divides the largest cube until there are as many as wanted.
func split(ctx context.Context, theory *plcc.Theory, atoms []plcc.Lit, wanted int) (*node, error) {
	n, err := unit.New(ctx, theory)
	if err == nil {
		err = n.Index()
	}
	if err != nil {
		return nil, err
	}
	root := &node{refuted: !n.Assume()}
	if root.refuted {
		return root, nil
	}
	s := splitter{lookahead: newLookahead(n, atoms, int64(totalWork/wanted)), frontier: frontier{root}, forced: len(n.Trail)}
	// Refuted cubes count a little, lest the split solve the whole theory.
	for len(s.frontier) > 0 && len(s.frontier) < wanted && s.nodes < 4*wanted {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.divide(heap.Pop(&s.frontier).(*node))
	}
	return root, ctx.Err()
}

func (s *splitter) divide(leaf *node) {
	s.enter(leaf)
	var atom plcc.Lit
	atom, leaf.implied = s.choose()
	if leaf.refuted = s.Conflict; atom == 0 {
		return
	}
	size := len(s.Trail)
	for _, decision := range [...]plcc.Lit{atom, -atom} {
		s.nodes++
		s.Pressure = 0
		child := &node{parent: leaf, decision: decision, refuted: !s.Assume(decision), serial: s.nodes}
		child.pressure = leaf.pressure + s.Pressure
		child.progress = int64(len(s.Trail)-s.forced) * int64(len(s.entered)+1)
		s.Undo(size)
		leaf.children = append(leaf.children, child)
		if !child.refuted {
			heap.Push(&s.frontier, child)
		}
	}
}

// enter brings the propagator to a node's cube, keeping what it shares with the last.
func (s *splitter) enter(target *node) {
	path := target.path()
	shared := 0
	for shared < min(len(path), len(s.entered)) && path[shared] == s.entered[shared] {
		shared++
	}
	if shared < len(s.entered) {
		s.Undo(s.marks[shared])
	}
	s.entered, s.marks = path, s.marks[:shared]
	for _, step := range path[shared:] {
		s.marks = append(s.marks, len(s.Trail))
		s.Assume(step.decision)
		s.Assume(step.implied...)
	}
}
