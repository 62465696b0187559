package anneal

// Recognition of a network that falls into rows, such as the nurses of a roster:
// each has rules of its own along a consecutive axis, and only linear
// constraints join them. That is the structure of Dantzig and Wolfe (1960).

import "slices"

// longestPattern is the widest rule of a row that its automaton takes in place
// of a counter. Wider ones make its bounds tighter, and its states more.
const longestPattern = 10

// mixed is the row of what reads several, or none.
const mixed = none

// extent is the positions of one row that something reads.
type extent struct{ row, first, last int32 }

// rowRules is what concerns one row alone.
type rowRules struct {
	variables []int32
	nodes     []int32 // those that have a cost
	patterns  []int32 // constraints for the automaton
	counters  []int32 // long sums of slots
}

// decomposition is a network as rows, and the constraints that join them.
type decomposition struct {
	*network
	rows     []rowRules
	joining  []int32
	variable []extent
	node     []extent
}

// decompose returns nil unless the lines are all of the network, and have patterns.
func decompose(n *network, l *lines) *decomposition {
	if len(l.rows) < 2 || len(n.integers) > 0 || slices.Contains(l.row, none) {
		return nil
	}
	d := &decomposition{network: n, rows: make([]rowRules, len(l.rows)), variable: make([]extent, len(n.variables)), node: make([]extent, len(n.nodes))}
	for r, row := range l.rows {
		d.rows[r].variables = slices.DeleteFunc(slices.Clone(row), func(v int32) bool { return v == none })
		for i, v := range d.rows[r].variables {
			d.variable[v] = extent{int32(r), int32(i), int32(i)}
		}
	}
	for i := range n.nodes {
		e := extent{row: mixed}
		if kind := n.nodes[i].kind; kind != greatest && n.functions[i].compute == nil {
			e = d.extentOf(n.functions[i].terms)
		}
		if d.node[i] = e; n.nodes[i].cost == 0 {
			continue
		}
		if e.row == mixed {
			return nil
		}
		d.rows[e.row].nodes = append(d.rows[e.row].nodes, int32(i))
	}
	for v := range n.variables {
		if slices.ContainsFunc(n.links.Of(int32(v)), func(to link) bool { return l.row[to.other] != l.row[v] || to.node != none }) {
			return nil
		}
	}
	if !d.sortConstraints() {
		return nil
	}
	return d
}

func (d *decomposition) sortConstraints() bool {
	patterns := len(d.links.Items) / 2
	for i := range d.rules {
		switch r, e := &d.rules[i], d.extentOf(d.rules[i].terms); {
		case r.terms == nil: // a table, which its link stands for
		case e.row == mixed && !r.direct:
			return false
		case e.row == mixed:
			d.joining = append(d.joining, int32(i))
		case r.direct && r.role == hard && e.last-e.first >= longestPattern:
			d.rows[e.row].counters = append(d.rows[e.row].counters, int32(i))
		default:
			d.rows[e.row].patterns = append(d.rows[e.row].patterns, int32(i))
			patterns++
		}
	}
	return 2*patterns >= len(d.variables)
}

func (d *decomposition) extentOf(terms []term) extent {
	whole := extent{row: mixed}
	for i, t := range terms {
		e := d.source(t.source)
		switch {
		case i == 0:
			whole = e
		case e.row != whole.row:
			return extent{row: mixed}
		}
		whole.first, whole.last = min(whole.first, e.first), max(whole.last, e.last)
	}
	return whole
}

func (d *decomposition) source(source int32) extent {
	if source < 0 {
		return d.node[^source]
	}
	return d.variable[d.slots[source].owner]
}
