// Branch and bound (Land and Doig 1960), in depth-first bursts that each start
// from the open node of the least bound.

package ilp

import (
	"container/heap"
	"math"
	"slices"
)

const (
	// burstNodes trades quick warm starts, which need neighbouring nodes, against
	// raising the bound and leaving a barren subtree.
	burstNodes = 60
	// Beyond mostOpen nodes the search stays depth-first, which bounds its memory.
	mostOpen = 100_000
	// A fractional node looks this often for violated rows, and for cover cuts.
	nodeRounds, coverRounds = 3, 2
	// retireEvery is the number of nodes between checks for slack rows.
	retireEvery = 20
)

// node is the part of its parent that a branch leaves.
type node struct {
	parent  *node
	depth   int
	branch  change
	changes []change // all that it narrowed, once it has been solved
	bound   int64
	// objective is the parent's, and distance how far the branch moves its column.
	objective, distance float64
	up                  bool
}

type openNodes []*node

func (o openNodes) Len() int      { return len(o) }
func (o openNodes) Swap(i, j int) { o[i], o[j] = o[j], o[i] }
func (o openNodes) Less(i, j int) bool {
	return o[i].bound < o[j].bound || o[i].bound == o[j].bound && o[i].objective < o[j].objective
}
func (o *openNodes) Push(n any) { *o = append(*o, n.(*node)) }
func (o *openNodes) Pop() any {
	last := len(*o) - 1
	n := (*o)[last]
	(*o)[last], *o = nil, (*o)[:last]
	return n
}

// tree searches all that a relaxation's bounds allowed when it was made.
type tree struct {
	*relaxation
	brancher
	open  openNodes
	stack []*node // the burst's open nodes
	burst int     // nodes left in it

	path  []*node // those whose changes are in force
	marks []int   // the length of the trail before each

	cutter cutter
	covers bool // nodes look for cover cuts

	nodes int64
	// finished is the share of the tree that is closed, if every branch halved it
	// (Kilby, Slaney, Thiébaux and Walsh 2006).
	finished float64
}

// newTree makes a tree that tries branches before it chooses one, if it is meant
// for a proof. A search for solutions does better to spend that work on nodes.
func newTree(r *relaxation, bound int64, cuts cutKinds, trials bool) *tree {
	return &tree{
		relaxation: r, brancher: newBrancher(len(r.columns), trials),
		cutter: cutter{relaxation: r, lo: slices.Clone(r.lo), hi: slices.Clone(r.hi)}, covers: cuts != noCuts,
		open: openNodes{{bound: bound}},
	}
}

// exhausted reports that the tree holds no better solution.
func (t *tree) exhausted() bool { return t.infeasible || len(t.open)+len(t.stack) == 0 }

// bound returns the least that a better solution could cost, less the offset.
func (t *tree) bound() int64 {
	bound := t.limit() + t.step
	if len(t.open) > 0 {
		bound = min(bound, t.open[0].bound)
	}
	for _, n := range t.stack {
		bound = min(bound, n.bound)
	}
	return bound
}

// explore solves nodes for about the given work.
func (t *tree) explore(work int64) {
	for end := t.used + work; !t.exhausted() && t.charge() && t.used < end; {
		n := t.next()
		if n.bound > t.limit() || !t.enter(n) || !t.process(n) {
			t.finished += math.Ldexp(1, -n.depth)
		}
	}
}

func (t *tree) next() *node {
	if t.burst--; len(t.stack) == 0 || t.burst < 0 && len(t.open) < mostOpen {
		for _, n := range t.stack {
			heap.Push(&t.open, n)
		}
		t.stack, t.burst = t.stack[:0], burstNodes+2*len(t.path)
		return heap.Pop(&t.open).(*node)
	}
	n := t.stack[len(t.stack)-1]
	t.stack = t.stack[:len(t.stack)-1]
	return n
}

// leave takes back the changes of the nodes from a depth on.
func (t *tree) leave(depth int) {
	if depth < len(t.path) {
		t.undo(t.marks[depth])
		t.path, t.marks = t.path[:depth], t.marks[:depth]
	}
}

// enter gives the columns a node's bounds, and reports whether the rows allow them.
func (t *tree) enter(n *node) bool {
	var missing []*node
	above := n.parent
	for ; above != nil && (above.depth >= len(t.path) || t.path[above.depth] != above); above = above.parent {
		missing = append(missing, above)
	}
	t.leave(n.depth - len(missing))
	for _, ancestor := range slices.Backward(missing) {
		t.path, t.marks = append(t.path, ancestor), append(t.marks, len(t.trail))
		for _, c := range ancestor.changes {
			t.narrow(c)
		}
	}
	t.clearQueue()
	t.path, t.marks = append(t.path, n), append(t.marks, len(t.trail))
	return (n.parent == nil || t.narrow(n.branch)) && t.propagate()
}

// process solves the node that was entered, and reports whether it has children.
func (t *tree) process(n *node) bool {
	t.work += 1000
	if t.nodes++; t.nodes%retireEvery == 0 {
		t.retire(idleChecks)
	}
	for round := 0; ; round++ {
		before := t.simplex.Iterations()
		result := t.solve(rootWork)
		t.allowance += t.trialShare * float64(t.simplex.Iterations()-before+1)
		if round == 0 && n.distance > 0 {
			t.observe(int(n.branch.column), n.up, t.gain(n.objective, result == closed)/n.distance)
		}
		if result == closed || t.infeasible {
			return false
		}
		n.bound = max(n.bound, t.certificate.bound(t.model))
		if !t.fixByReducedCost() {
			return false
		}
		if result == unfinished || t.stopped {
			return t.branchOnDecision(n)
		}
		integral := !slices.ContainsFunc(t.values(), fractional)
		if t.stale() || (integral || round < nodeRounds) && t.addViolated() || t.covers && round < coverRounds && t.cutter.addCovers() {
			if round < maxRounds {
				continue
			}
			return t.branchOnDecision(n)
		}
		if integral {
			t.offerRounded()
			return n.bound <= t.limit() && t.branchOnDecision(n)
		}
		switch column, verdict := t.choose(); verdict {
		case chosen:
			t.split(n, column)
			return true
		case emptied:
			return false
		case undecided:
			return t.branchOnDecision(n)
		}
	}
}

// maxRounds ends a node at which rounding errors keep a row violated.
const maxRounds = 500

// branchOnDecision splits a node that the relaxation cannot settle. Once all the
// decisions are fixed, the host is the judge.
func (t *tree) branchOnDecision(n *node) bool {
	for j, c := range t.columns {
		if c.Decision && !t.fixed(j) {
			t.split(n, j)
			return true
		}
	}
	t.offerRounded()
	return false
}

// split makes the two children of a node, with the one to try first on top.
func (t *tree) split(n *node, j int) {
	n.changes = t.since(t.marks[n.depth])
	value := t.values()[j]
	last := min(t.within(j, math.Floor(value)), t.hi[j]-1)
	child := node{parent: n, depth: n.depth + 1, bound: n.bound, objective: t.simplex.Objective()}
	down, up := child, child
	down.branch, up.branch, up.up = change{int32(j), t.lo[j], last}, change{int32(j), last + 1, t.hi[j]}, true
	if fractional(value) {
		down.distance, up.distance = value-float64(last), float64(last+1)-value
	}
	// Raising a column mostly settles more than lowering it, and reaches a solution sooner.
	if value-float64(last) > 0.3 {
		t.stack = append(t.stack, &down, &up)
	} else {
		t.stack = append(t.stack, &up, &down)
	}
}
