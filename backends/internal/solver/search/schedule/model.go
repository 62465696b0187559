package schedule

import (
	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/search/residual"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// origin is the node at time 0. Tasks with a fixed start are its uses.
	origin = 0
	// never is the value of an amount whose condition is false. Sums of a few stay below absent.
	never, absent = -1 << 58, -1 << 56
	// endless is later than any time, and longest bounds a lag or a length, so
	// that no path comes near it.
	endless, longest = 1 << 55, 1 << 40
)

// model is a theory as a network of time points, whose lags and tasks may depend
// on the modes of some choices.
type model struct {
	nodes   []node
	choices []choice
	// edges have no cycle. The limits would close one, as a greatest lag does.
	edges, limits []edge
	resources     []resource
	banks         []bank
	// cycles are the sets of nodes that limits tie together, which are placed together.
	cycles    []cycle
	fixedCost int64
	// sink is the node whose time is all the cost that depends on times, or the origin.
	sink int32
	// tasked are the nodes, other than the origin, that may use a resource.
	tasked []int32
	part   *residual.Part
}

// node is a time point, with the integers that are at a fixed distance from it.
type node struct {
	release, latest int64
	weight          int64 // its cost for a unit of time; not negative
	members         []member
	derived         bool // it is the greatest of its operands, so it cannot be made to wait
	uses            []use
	cycle           int32 // one more than its index, or 0
}

type cycle struct {
	limits []int32
	nodes  []int32 // in the order of the latest list
}

type member struct {
	v      hybrid.Var
	offset int64
}

// choice is a decision with a few modes: which of some literals is true, or the
// value of a small integer.
type choice struct {
	lits     []plcc.Lit // by mode; 0 for none
	integers []integer  // that the mode fixes
	size     int
	allowed  []int32
	costs    []int64 // by mode
	// What depends on it.
	edges, nodes []int32
}

// otherMode draws one of several allowed modes.
func (c *choice) otherMode(mode int32, rand *engine.Rand) int32 {
	if other := c.allowed[rand.Intn(len(c.allowed)-1)]; other != mode {
		return other
	}
	return c.allowed[len(c.allowed)-1]
}

type integer struct {
	v      hybrid.Var
	values []int64 // by mode
}

// amount is a constant plus a value for the mode of each of some choices. It is
// below absent where its conditions do not hold.
type amount struct {
	constant int64
	tables   []table
}

type table struct {
	choice int32
	values []int64
}

func (a *amount) at(modes []int32) int64 {
	sum := a.constant
	for _, t := range a.tables {
		value := t.values[modes[t.choice]]
		if value < absent {
			return never
		}
		sum += value
	}
	return sum
}

// edge says that to is later than from by the greatest of its cases, at least.
type edge struct {
	from, to int32
	cases    []amount
}

func (e *edge) lag(modes []int32) int64 {
	lag := int64(never)
	for i := range e.cases {
		lag = max(lag, e.cases[i].at(modes))
	}
	return lag
}

// use is a task: it takes a part of a resource, from an offset after its node.
type use struct {
	resource, index int32 // index is its place among the resource's tasks
	offset          amount
	length, demand  int64
}

type resource struct {
	capacity int64
	disjoint bool
	assumed  bool      // it may ask more than the theory does, so it proves nothing
	gaps     [][]int64 // if it has setup times: from the start of one task to that of the next
	bank     int32
	shift    int // of its lane in the bank
}

// bank is some resources whose free amounts share a machine word. Each has a lane
// with a spare top bit, which a subtraction clears if it takes too much.
type bank struct {
	free, tops uint64
	width      int
	gaps       [][]int64
	nodes      []int32 // that may use it
}
