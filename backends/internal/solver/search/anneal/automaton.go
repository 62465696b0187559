package anneal

// A row's patterns as a layered automaton, as in Pesant's regular constraint
// (2004). A state is the partial sums of the patterns that have begun and not
// ended, each clamped to what can still matter.

import "slices"

// mostStates bounds a layer. A row with more is too slow to rebuild.
const mostStates = 1500

// dead is the state of a broken hard pattern. The first real state follows it.
const dead, initial = 0, 1

// layer is one position of a row.
type layer struct {
	slots []slot
	first int32 // of the states before it, which are consecutive
	// By state less first, times the number of slots, plus the slot's index:
	next  []int32
	price []float32 // nil if all are 0
}

// pattern is a node or a constraint while a row is read.
type pattern struct {
	first, last int32 // the positions at which its first and last terms are known
	start       int64
	// least and most are, by position less first, what later ones can add.
	least, most []int64
	node        *node
	readers     []effect // of the node
	constraint  int32    // if there is no node
}

type automatonBuilder struct {
	*decomposition
	variables []int32
	patterns  []pattern // nodes come before their readers
	patternOf map[int32]int32
	adds      [][][]effect // on patterns, by position and by slot less the variable's first
	tables    [][]pairTable
	sums      []int64
	work      int64
}

// pairTable is a link to an earlier position, whose value a pattern remembers.
type pairTable struct {
	link
	memory int32
}

// automaton returns a row's layers, or nil if they are too wide, and the work done.
func (d *decomposition) automaton(row *rowRules) ([]layer, int64) {
	n := len(row.variables)
	b := &automatonBuilder{decomposition: d, variables: row.variables, patternOf: map[int32]int32{}, adds: make([][][]effect, n), tables: make([][]pairTable, n)}
	for i, v := range row.variables {
		b.adds[i] = make([][]effect, d.network.variables[v].width)
	}
	for _, i := range row.nodes {
		b.addNode(i)
	}
	for _, i := range row.patterns {
		b.addPattern(pattern{constraint: i}, d.rules[i].form)
	}
	for _, v := range row.variables {
		for _, l := range d.links.Of(v) {
			if d.variable[l.other].first < d.variable[v].first {
				b.addTable(v, l)
			}
		}
	}
	b.sums = make([]int64, len(b.patterns))
	layers := b.unroll()
	return layers, b.work
}

func (b *automatonBuilder) addNode(i int32) {
	if _, known := b.patternOf[i]; !known {
		b.patternOf[i] = b.addPattern(pattern{node: &b.nodes[i]}, b.functions[i].form)
	}
}

func (b *automatonBuilder) addPattern(p pattern, f form) int32 {
	p.first, p.start = int32(len(b.variables)), f.constant
	for _, t := range f.terms {
		if t.source < 0 {
			b.addNode(^t.source)
		}
		p.first, p.last = min(p.first, b.source(t.source).last), max(p.last, b.source(t.source).last)
	}
	index := int32(len(b.patterns))
	p.least, p.most = make([]int64, p.last-p.first+1), make([]int64, p.last-p.first+1)
	for v, run := range b.runs(f.terms) {
		at := b.source(run[0].source).last
		least, most := b.span(v, run)
		for i := range at - p.first {
			p.least[i], p.most[i] = p.least[i]+least, p.most[i]+most
		}
		for _, t := range run {
			if v == none {
				read := &b.patterns[b.patternOf[^t.source]]
				read.readers = append(read.readers, effect{index, t.coef})
			} else {
				b.add(t.source, effect{index, t.coef})
			}
		}
	}
	b.patterns = append(b.patterns, p)
	b.work += 200
	return index
}

func (b *automatonBuilder) add(at slot, e effect) {
	v := b.slots[at].owner
	adds := &b.adds[b.variable[v].first][at-b.network.variables[v].first]
	*adds = append(*adds, e)
}

// addTable remembers the earlier variable's slot, as the first that has the same entries.
func (b *automatonBuilder) addTable(v int32, l link) {
	own, memory := &b.network.variables[v], int32(len(b.patterns))
	entries := func(of slot) []int64 {
		return b.network.tables[l.offset+int(of)*int(own.width)+int(own.first):][:own.width]
	}
	earlier := b.allowed.Of(l.other)
	for _, at := range earlier {
		like := slices.IndexFunc(earlier, func(other slot) bool { return slices.Equal(entries(other), entries(at)) })
		b.add(at, effect{memory, int64(earlier[like])})
	}
	position := b.variable[v].first
	b.patterns = append(b.patterns, pattern{first: b.variable[l.other].first, last: position, constraint: none})
	b.tables[position] = append(b.tables[position], pairTable{l, memory})
}

// unroll finds the states breadth first. States with the same hash count as
// one, which is safe, as the network has the last word on a rebuilt row.
func (b *automatonBuilder) unroll() []layer {
	layers, first := make([]layer, len(b.variables)), int32(initial)
	var open []int32   // the patterns that a state has sums for
	var states []int64 // those sums
	count := int32(1)  // of states
	for position, v := range b.variables {
		s := b.newStep(int32(position), open)
		l := layer{slots: b.allowed.Of(v), first: first}
		first += count
		l.next, l.price = make([]int32, 0, int(count)*len(l.slots)), make([]float32, 0, int(count)*len(l.slots))
		for i := range int(count) {
			s.expand(&l, states[i*len(open):][:len(open)], first)
		}
		if count = int32(len(s.known)); count == 0 || count > mostStates {
			return nil
		}
		if !slices.ContainsFunc(l.price, func(price float32) bool { return price != 0 }) {
			l.price = nil
		}
		layers[position], open, states = l, s.staying, s.states
	}
	return layers
}
