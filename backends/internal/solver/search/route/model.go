package route

import (
	"github.com/psc-lang/psc/backends/internal/solver/search/residual"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// mostNodes bounds the tables, which have a cell for each pair of nodes.
	mostNodes = 4000
	// widest bounds the numbers of a dimension, and unlimited is beyond any sum of them.
	widest, unlimited = 1 << 46, 1 << 60
	// missing is the literal of a pair of nodes that has no arc. The end of an open route has 0.
	missing plcc.Lit = -1
)

// The states of a node.
const (
	skipped = iota
	through
	last // of a route that does not return
	states
)

// model is a theory as routes that leave the depot and visit some nodes.
type model struct {
	*arcIndex
	n int
	// By cell.
	lits  []plcc.Lit
	costs []int64 // with what it costs to visit the tail rather than skip it

	nodes []node
	// stops are the sets of nodes of which one is visited at most.
	stops []stop
	// fleet has, for each number of routes up to the greatest allowed, its cost and whether it is allowed.
	fleet      []option
	dimensions []dimension
	pinned     map[hybrid.Var]int64 // the depot's own integers
	limits     []int64              // of the budgets
	charges    [][]charge           // by atom of an arc
	fixedCost  int64
	part       *residual.Part
}

func (m *model) cell(from, to int32) int { return int(from)*m.n + int(to) }

// option is a state of a node, or a number of routes.
type option struct {
	allowed bool
	cost    int64
	flags   []plcc.Lit // the decisions that are true with it
}

type node struct {
	atom    plcc.Lit // that says it is reached, or 0
	states  [states]option
	stop    int32
	part    int32 // nodes of different parts are never on one route
	charges []charge
}

type stop struct {
	nodes    []int32
	required bool
}

// charge is what an arc or a visit takes of a budget: a bound on a sum over all routes.
type charge struct {
	budget int32
	amount int64
}

// span is the values from lo to hi.
type span struct{ lo, hi int64 }

var anything = span{-unlimited, unlimited}

func (s span) empty() bool       { return s.lo > s.hi }
func (s span) meet(t span) span  { return span{max(s.lo, t.lo), min(s.hi, t.hi)} }
func (s span) plus(t span) span  { return span{s.lo + t.lo, s.hi + t.hi} }
func (s span) minus(t span) span { return span{s.lo - t.hi, s.hi - t.lo} }

// dimension is a quantity that accumulates along a route, such as a load or a time.
// At the depot, and at a node without an integer, it is 0.
type dimension struct {
	vars    []hybrid.Var // by node
	windows []span       // by node, if it is visited
	idle    []int64      // by node, if it is not
	steps   []span       // by cell: the value at the head less that at the tail
	// The weights of the nodes of a route never add up to more than room.
	weights []int64
	room    int64
}
