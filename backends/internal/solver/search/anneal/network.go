package anneal

import (
	"math"

	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// slot is one value of one variable. A variable's slots are consecutive.
type slot = int32

const (
	none = -1
	// unlimited is the upper end of a range that has none.
	unlimited = math.MaxInt64
)

// network is a theory as a graph of invariants, after Michel and Van Hentenryck's
// Localizer. Variables feed nodes, which are functions of a sum; both feed
// constraints, which penalise a sum by its distance from a range.
//
// What a move reads is packed in slots, nodes and constraints. The rest stands
// beside them, under the same index, in places, functions and rules.
type network struct {
	variables []variable
	slots     []slotEffects
	places    []place
	allowed   flat.Lists[slot] // by variable: the slots that no constraint forbids outright, the cheapest first
	forbidden []bool           // by slot
	movable   []int32          // the variables that have a choice
	integers  []integer

	nodes     []node // each follows its inputs
	functions []function

	constraints []constraint
	rules       []rule
	families    int

	effects []effect
	links   flat.Lists[link] // by variable
	tables  []int64

	fixedCost int64
	grids     []*grid
	helpers   []helperValue
	size      int64 // the number of terms
}

// variable is a decision that takes exactly one of its slots.
type variable struct {
	first slot
	width int32
	empty slot // the slot that makes no atom true, or none
	// quantity is the integer whose values the slots are, from its least, or nil.
	quantity *hybrid.Quantity
}

func (v *variable) end() slot { return v.first + v.width }

// integer is a decision with too many values for slots. It is a node without inputs.
type integer struct {
	node     int32
	quantity *hybrid.Quantity
}

// helperValue is an atom that the theory leaves to the solver, but that is computed.
type helperValue struct {
	atom plcc.Lit
	form form
}

// effect adds delta to a sum, for a slot that is taken or for each unit of a node's output.
type effect struct {
	target int32
	delta  int64
}

// fanout locates effects: on constraints from start to mid, and on nodes from there to end.
type fanout struct{ start, mid, end uint32 }

type slotEffects struct {
	fanout
	owner int32
	cost  int64
	lit   plcc.Lit // true just when the slot is taken, or 0
	// column is a constraint that lets only one variable take such a slot, or none.
	column int32
}

// link is one variable's side of a table over a pair. The entry of its slot x,
// while the other variable takes y, is tables[offset+y*width+x].
type link struct {
	other int32
	// The entry is the sum of a constraint or of a node. If both are none, it is a cost.
	constraint, node int32
	offset           int
	factor           int64
}

func (l *link) priced() bool { return l.constraint&l.node == none }

type kind uint8

// The kinds of node, by their output.
const (
	identity kind = iota // the sum
	gate                 // 1 if the sum is from a to b, and else 0
	hinge                // a times the sum plus b, or 0 if that is more
	quotient             // the sum over a, rounded down
	lookup               // tables[a+sum]
	operand              // the sum, as an operand of the node a
	greatest             // the greatest operand, which the sum holds, or 0 if that is below a
	member               // what its function computes
	global               // the same, but so dear that it waits for all other nodes
)

type node struct {
	sum, out int64
	a, b     int64
	cost     int64 // for each unit of out
	fanout
	kind   kind
	queued bool
	stale  bool // the greatest operand has fallen
}

type function struct {
	form
	lo, hi  int64   // of the output
	pair    []int32 // the variables of a table that gives the sum, in place of terms
	compute func(nodes []node) int64
}

// constraint wants its sum from lo to hi. The weights, for each unit under and
// over, guide the search; what it really costs is in its rule.
type constraint struct {
	sum, lo, hi int64
	under, over float32
}

func (c *constraint) distance(sum int64) int64 { return max(c.lo-sum, sum-c.hi, 0) }

func (c *constraint) penalty(sum int64) float64 {
	return float64(c.under)*float64(max(c.lo-sum, 0)) + float64(c.over)*float64(max(sum-c.hi, 0))
}

// add changes the sum, and returns the change in the penalty.
func (c *constraint) add(delta int64) float64 {
	old := c.sum
	c.sum += delta
	return float64(c.under)*float64(max(c.lo-c.sum, 0)-max(c.lo-old, 0)) + float64(c.over)*float64(max(c.sum-c.hi, 0)-max(old-c.hi, 0))
}

type role uint8

const (
	hard  role = iota
	soft       // it has prices
	guide      // it only gives a slope to a maximum
)

type rule struct {
	form
	role                  role
	family                int32   // the constraints that one statement made
	underPrice, overPrice int64   // for each unit
	unit                  float64 // the usual step of the sum
	pair                  []int32 // the variables of a table, which has no terms
	maximum               int32   // the node that a guide serves
	// vacant is the least sum. If direct, the terms are all slots.
	vacant int64
	direct bool
}

// output returns a node's output for a sum. It does not serve members and globals.
func (n *network) output(of *node, sum int64) int64 {
	switch of.kind {
	case gate:
		if of.a <= sum && sum <= of.b {
			return 1
		}
		return 0
	case hinge:
		return max(of.a*sum+of.b, 0)
	case quotient:
		return hybrid.FloorDiv(sum, of.a)
	case lookup:
		return n.tables[of.a+sum]
	case greatest:
		if sum < of.a {
			return 0
		}
	}
	return sum
}
