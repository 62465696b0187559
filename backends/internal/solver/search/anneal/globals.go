package anneal

// Recursive definitions and resources. Each is worked out anew when one of its
// inputs changes, which is slow but right; other workers specialise in them.

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// mostOverload caps the measure of an overload, so that sums of it cannot overflow.
const mostOverload = 1 << 40

// watch makes a form an input of a global, and returns the node that holds its value.
func (c *compiler) watch(inputs *form, f form) int32 {
	value := c.relay(identity, f)
	inputs.add(0, value)
	return ^value.terms[0].source
}

// component derives atoms by Dowling and Gallier's counting.
type component struct {
	bodies  []body
	readers [][]int32 // by atom: the bodies that have it
	derived []bool
	missing []int32 // by body
	queue   []int32
	version int64
}

type body struct {
	head, inside int32 // inside counts its atoms of the component
	outside      int32 // the node that says whether the rest holds
}

func (c *compiler) addComponent(definitions []hybrid.Definition) {
	index := make(map[plcc.Lit]int, len(definitions))
	for i, d := range definitions {
		index[d.Atom] = i
	}
	k := &component{readers: make([][]int32, len(definitions)), derived: make([]bool, len(definitions))}
	var inputs form
	for head, d := range definitions {
		for _, lits := range d.Bodies {
			var outside []plcc.Lit
			for _, lit := range lits {
				if i, inside := index[lit]; inside {
					k.readers[i] = append(k.readers[i], int32(len(k.bodies)))
				} else {
					outside = append(outside, lit)
				}
			}
			if c.goOn(100) {
				k.bodies = append(k.bodies, body{int32(head), int32(len(lits) - len(outside)), c.watch(&inputs, c.all(outside))})
			}
		}
	}
	k.missing = make([]int32, len(k.bodies))
	version := c.addNode(node{kind: global}, function{form: inputs, compute: k.derive})
	for i, d := range definitions {
		truth := c.addNode(node{kind: member}, function{form: version.times(0), hi: 1, compute: func([]node) int64 {
			if k.derived[i] {
				return 1
			}
			return 0
		}})
		c.atoms[d.Atom] = &truth
	}
}

// derive finds the least fixpoint. Its result is always new, so that the members look again.
func (k *component) derive(nodes []node) int64 {
	clear(k.derived)
	k.queue = k.queue[:0]
	try := func(i int32) {
		if b := k.bodies[i]; k.missing[i] == 0 && !k.derived[b.head] && nodes[b.outside].out != 0 {
			k.derived[b.head], k.queue = true, append(k.queue, b.head)
		}
	}
	for i, b := range k.bodies {
		k.missing[i] = b.inside
		try(int32(i))
	}
	for next := 0; next < len(k.queue); next++ {
		for _, i := range k.readers[k.queue[next]] {
			k.missing[i]--
			try(i)
		}
	}
	k.version++
	return k.version
}

// overload returns the load above a resource's capacity, added up over time.
func (c *compiler) overload(r *hybrid.Resource) form {
	type event struct{ time, change int64 }
	var inputs form
	starts, present := make([]int32, len(r.Tasks)), make([]int32, len(r.Tasks))
	for i, task := range r.Tasks {
		condition := form{constant: 1}
		if task.If != 0 {
			condition = c.count(task.If)
		}
		starts[i], present[i] = c.watch(&inputs, c.linear(task.Start.Linear())), c.watch(&inputs, condition)
	}
	var events []event
	return c.addNode(node{kind: global}, function{form: inputs, hi: mostOverload, compute: func(nodes []node) int64 {
		events = events[:0]
		for i, task := range r.Tasks {
			if start := nodes[starts[i]].out; nodes[present[i]].out != 0 {
				events = append(events, event{start, task.Amount}, event{start + task.Length, -task.Amount})
			}
		}
		slices.SortFunc(events, func(a, b event) int { return cmp.Compare(a.time, b.time) })
		var load int64
		var area float64
		for i, e := range events {
			if load > r.Capacity {
				area += float64(load-r.Capacity) * float64(e.time-events[i-1].time)
			}
			load += e.change
		}
		return int64(min(area, mostOverload))
	}})
}
