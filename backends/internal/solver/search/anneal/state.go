package anneal

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/flat"
)

// The work that the parts of a move count for, in nanoseconds.
const (
	changeWork = 14
	effectWork = 2
	linkWork   = 2
	nodeWork   = 12
	inputWork  = 15 // of a global
)

// state is the values of a network, and a move in progress. A move sets
// variables, which reaches the constraints that read them directly; settle
// carries it through the nodes; and commit or undo ends it.
type state struct {
	*network
	value []slot // by variable
	work  int64

	// The move in progress.
	mark
	changes []change
	pushed  []effect // on constraints, by tables and nodes
	trail   []saved  // the queue of nodes, and what they held
	globals []int32  // queued, and put off

	// As of the last commit.
	kept     []slot
	held     []held // by constraint
	cost     int64
	violated flat.Set // hard constraints
	costly   flat.Set // the others that are out of their range
}

// mark is a point in a move, to which it can be rolled back.
type mark struct {
	penalty    float64 // added to the weighted distances of all constraints
	costChange int64   // of slots, tables and nodes
	settled    int     // changes that have reached the nodes
	dequeued   int     // entries of the trail that have been evaluated
	pushes     int     // set only by checkpoint
}

type change struct{ from, to slot }

type saved struct {
	node     int32
	sum, out int64
}

type held struct {
	sum int64
	// tally adds up each variable's number, times what it adds to the least sum.
	// While the sum is one above its least, that is the variable that holds it.
	tally int64
}

func newState(n *network) *state {
	s := &state{
		network: n, value: make([]slot, len(n.variables)), kept: make([]slot, len(n.variables)), held: make([]held, len(n.rules)),
		violated: flat.NewSet(len(n.rules)), costly: flat.NewSet(len(n.rules)),
	}
	for v := range s.value {
		s.value[v] = n.allowed.Of(int32(v))[0]
	}
	return s
}

func (s *state) taken(at slot) bool { return s.value[s.slots[at].owner] == at }

func (s *state) moved(v int32) bool { return s.value[v] != s.kept[v] }

// set makes a variable take a slot.
func (s *state) set(to slot) {
	in := &s.slots[to]
	from := s.value[in.owner]
	if from == to {
		return
	}
	out := &s.slots[from]
	s.value[in.owner] = to
	s.changes = append(s.changes, change{from, to})
	s.costChange += in.cost - out.cost
	constraints, penalty := s.constraints, s.penalty
	for _, e := range s.effects[out.start:out.mid] {
		penalty += constraints[e.target].add(-e.delta)
	}
	for _, e := range s.effects[in.start:in.mid] {
		penalty += constraints[e.target].add(e.delta)
	}
	s.penalty = penalty
	s.work += changeWork + effectWork*int64(out.mid-out.start+in.mid-in.start)
	if len(s.links.Items) > 0 {
		s.follow(in.owner, from, to)
	}
}

// follow applies a change to the tables of its variable.
func (s *state) follow(v int32, from, to slot) {
	links, width, tables, value := s.links.Of(v), int(s.variables[v].width), s.tables, s.value
	var cost int64
	for i := range links {
		l := &links[i]
		row := l.offset + int(value[l.other])*width
		delta := l.factor * (tables[row+int(to)] - tables[row+int(from)])
		switch {
		case l.priced():
			cost += delta
		case delta == 0:
		case l.node == none:
			s.push(l.constraint, delta)
		default:
			s.bump(l.node, delta)
		}
	}
	s.costChange += cost
	s.work += linkWork * int64(len(links))
}

func (s *state) push(constraint int32, delta int64) {
	s.pushed = append(s.pushed, effect{constraint, delta})
	s.penalty += s.constraints[constraint].add(delta)
}

// bump adds to a node's sum, and queues the node.
func (s *state) bump(index int32, delta int64) {
	n := &s.nodes[index]
	if !n.queued {
		n.queued, s.trail = true, append(s.trail, saved{index, n.sum, n.out})
	}
	n.sum += delta
}

// settle brings all nodes, and the constraints that read them, up to date.
func (s *state) settle() {
	for _, c := range s.changes[s.settled:] {
		out, in := &s.slots[c.from], &s.slots[c.to]
		for _, e := range s.effects[out.mid:out.end] {
			s.bump(e.target, -e.delta)
		}
		for _, e := range s.effects[in.mid:in.end] {
			s.bump(e.target, e.delta)
		}
	}
	s.settled = len(s.changes)
	for s.drain(); len(s.globals) > 0; s.drain() {
		index := s.globals[0]
		s.globals = slices.Delete(s.globals, 0, 1)
		s.work += inputWork * int64(len(s.functions[index].terms))
		s.emit(&s.nodes[index], s.functions[index].compute(s.nodes))
	}
}

func (s *state) drain() {
	first, pushed := s.dequeued, len(s.pushed)
	for ; s.dequeued < len(s.trail); s.dequeued++ {
		index := s.trail[s.dequeued].node
		n := &s.nodes[index]
		var out int64
		switch n.kind {
		case gate:
			if uint64(n.sum-n.a) <= uint64(n.b-n.a) {
				out = 1
			}
		case global:
			s.globals = append(s.globals, index)
			continue
		case member:
			out = s.functions[index].compute(s.nodes)
		case operand:
			out = n.sum
			s.offerOperand(n)
		case greatest:
			if n.stale {
				n.sum, n.stale = s.greatestOperand(index), false
			}
			fallthrough
		default:
			out = s.output(n, n.sum)
		}
		if n.queued = false; out != n.out {
			s.emit(n, out)
		}
	}
	s.work += nodeWork*int64(s.dequeued-first) + 2*effectWork*int64(len(s.pushed)-pushed)
}

// emit gives a node its new output.
func (s *state) emit(n *node, out int64) {
	delta := out - n.out
	n.out, n.queued = out, false
	s.costChange += n.cost * delta
	for _, e := range s.effects[n.start:n.mid] {
		s.push(e.target, e.delta*delta)
	}
	for _, e := range s.effects[n.mid:n.end] {
		s.bump(e.target, e.delta*delta)
	}
}

// offerOperand tells a maximum that an operand goes from its output to its sum.
func (s *state) offerOperand(n *node) {
	switch parent := &s.nodes[n.a]; {
	case n.sum > parent.sum:
		s.bump(int32(n.a), n.sum-parent.sum)
		parent.stale = false
	case n.out == parent.sum && n.sum < n.out:
		s.bump(int32(n.a), 0)
		parent.stale = true
	}
}

// greatestOperand reads the operands, which stand just before their maximum.
func (s *state) greatestOperand(index int32) int64 {
	operands, most := s.nodes[int(index)-len(s.functions[index].terms):index], int64(-unlimited)
	for i := range operands {
		most = max(most, operands[i].out)
	}
	s.work += int64(len(operands))
	return most
}

// checkpoint settles the move so far, and returns its mark.
func (s *state) checkpoint() mark {
	s.settle()
	s.pushes = len(s.pushed)
	return s.mark
}

func (s *state) undo() { s.rollBack(mark{}) }

// rollBack takes back all that came after a checkpoint.
func (s *state) rollBack(to mark) {
	constraints := s.constraints
	for i := len(s.changes) - 1; i >= to.settled; i-- {
		c := s.changes[i]
		out, in := &s.slots[c.from], &s.slots[c.to]
		for _, e := range s.effects[out.start:out.mid] {
			constraints[e.target].sum += e.delta
		}
		for _, e := range s.effects[in.start:in.mid] {
			constraints[e.target].sum -= e.delta
		}
		s.value[in.owner] = c.from
	}
	for _, e := range s.pushed[to.pushes:] {
		constraints[e.target].sum -= e.delta
	}
	for i := len(s.trail) - 1; i >= to.dequeued; i-- {
		old := &s.trail[i]
		n := &s.nodes[old.node]
		n.sum, n.out, n.queued = old.sum, old.out, false
	}
	s.cut(to)
}

func (s *state) cut(to mark) {
	s.mark, s.changes, s.pushed, s.trail = to, s.changes[:to.settled], s.pushed[:to.pushes], s.trail[:to.dequeued]
}
