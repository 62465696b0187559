package anneal

// Tables over pairs of variables. The binary clauses between two variables,
// however many, cost a move one look-up. Tables that are multiples of each
// other, as flows times distances are, share their storage and stay in the cache.

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// sparsest is the most entries that a table may have for each of its clauses.
const sparsest = 256

type pairKey struct {
	variables [2]int32
	role      role
}

type pairEntry struct {
	a, b  slot
	price int64
}

type pairList struct {
	pairKey
	family  int32
	node    int32 // that the table feeds, or none
	entries []pairEntry
}

type pairLists struct {
	index map[pairKey]int
	lists []pairList
	last  int
}

func (c *compiler) owners(pair [2]slot) [2]int32 {
	return [2]int32{c.slots[pair[0]].owner, c.slots[pair[1]].owner}
}

// addPair forbids or prices taking two slots together, unless they are not two.
func (c *compiler) addPair(a, b slot, r role, price int64) bool {
	if a == none || b == none || a == b {
		return false
	}
	a, b = min(a, b), max(a, b)
	key, p := pairKey{c.owners([2]slot{a, b}), r}, &c.pairs
	if key.variables[0] == key.variables[1] {
		return true // they are never taken together
	}
	if p.lists == nil || p.lists[p.last].pairKey != key || p.lists[p.last].node != none {
		if p.index == nil {
			p.index = map[pairKey]int{}
		}
		if _, known := p.index[key]; !known {
			p.index[key], p.lists = len(p.lists), append(p.lists, pairList{pairKey: key, family: c.family, node: none})
		}
		p.last = p.index[key]
		c.work += 40
	}
	p.lists[p.last].entries = append(p.lists[p.last].entries, pairEntry{a, b, price})
	c.size++
	return true
}

func (c *compiler) dense(variables [2]int32, entries int) bool {
	size := int(c.variables[variables[0]].width) * int(c.variables[variables[1]].width)
	return size <= sparsest*entries && (size <= 4 || entries > 1)
}

// asPairs returns the distinct bodies of a definition, if all are pairs of slots of the same two variables.
func (c *compiler) asPairs(bodies [][]plcc.Lit) (pairs [][2]slot) {
	for _, body := range bodies {
		if len(body) != 2 {
			return nil
		}
		a, b := c.taking(body[0]), c.taking(body[1])
		if a == none || b == none || c.slots[a].owner == c.slots[b].owner {
			return nil
		}
		if pairs = append(pairs, [2]slot{min(a, b), max(a, b)}); c.owners(pairs[len(pairs)-1]) != c.owners(pairs[0]) {
			return nil
		}
	}
	slices.SortFunc(pairs, func(a, b [2]slot) int { return slices.Compare(a[:], b[:]) })
	return slices.Compact(pairs)
}

// relation returns the truth of "these two take one of some pairs of slots", such as the same group.
func (c *compiler) relation(pairs [][2]slot) form {
	list := pairList{pairKey: pairKey{c.owners(pairs[0]), soft}, node: int32(len(c.nodes))}
	for _, pair := range pairs {
		list.entries = append(list.entries, pairEntry{pair[0], pair[1], 1})
	}
	c.pairs.lists = append(c.pairs.lists, list)
	return c.addNode(node{kind: identity}, function{hi: 1, pair: list.variables[:]})
}

func (c *compiler) addPairs() {
	type side struct {
		of int32
		link
	}
	var sides []side
	stored := map[uint64]int{}
	for _, list := range c.pairs.lists {
		c.family = list.family
		u, v := list.variables[0], list.variables[1]
		size := int(c.variables[u].width) * int(c.variables[v].width)
		if !c.goOn(100) {
			return
		}
		if !c.dense(list.variables, len(list.entries)) {
			c.addLoosePairs(list)
			continue
		}
		c.work += 10 * int64(size)
		constraint := int32(none)
		if list.role == hard {
			constraint = c.addConstraint(rule{pair: []int32{u, v}}, 0, 0)
		}
		for _, of := range list.variables {
			l := c.addTable(list, of, u+v-of, stored)
			l.constraint, l.node = constraint, list.node
			sides = append(sides, side{of, l})
		}
	}
	c.links = flat.NewLists[link](len(c.variables))
	for _, s := range sides {
		c.links.Count(s.of)
	}
	c.links.Allocate()
	for _, s := range sides {
		c.links.Put(s.of, s.link)
	}
	c.pairs = pairLists{}
}

func (c *compiler) addLoosePairs(list pairList) {
	for _, e := range list.entries {
		both := c.normal(form{terms: []term{{e.a, 1}, {e.b, 1}}})
		if list.role == hard {
			c.demand(both, -unlimited, 1)
		} else {
			c.charge(e.price, c.gate(both, 2, unlimited))
		}
	}
}

// addTable stores a table as one of its variables reads it.
func (c *compiler) addTable(list pairList, of, other int32, stored map[uint64]int) link {
	own, theirs, start := &c.variables[of], &c.variables[other], len(c.tables)
	c.tables = append(c.tables, make([]int64, int(own.width)*int(theirs.width))...)
	table, origin := c.tables[start:], int(theirs.first)*int(own.width)+int(own.first)
	var factor int64
	for _, e := range list.entries {
		if of > other {
			e.a, e.b = e.b, e.a
		}
		table[int(e.b)*int(own.width)+int(e.a)-origin] += e.price
		factor = hybrid.GCD(factor, e.price)
	}
	var hash uint64
	for i := range table {
		if table[i] != 0 {
			table[i] /= factor
		}
		hash = mix(hash+1, table[i])
	}
	if at, known := stored[hash]; known && slices.Equal(c.tables[at:at+len(table)], table) {
		c.tables, start = c.tables[:start], at
	} else {
		stored[hash] = start
		c.size += int64(len(table)) / 2
	}
	return link{other: other, offset: start - origin, factor: factor}
}
