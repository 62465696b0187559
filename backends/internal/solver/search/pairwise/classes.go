package pairwise

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/shared/flat"
)

// The greedy partition crossover (Galinier and Hao, 1999).

// A component with under one part in minorPart of the largest one's slots is no class.
const minorPart = 8

// classes are the large connected components of the conflicts, if no variable has two
// slots in one. They are what colours, periods and frequencies have in common: what
// counts is which variables share one, and hardly which one it is.
type classes struct {
	*Graph
	classOf []int32 // by slot; count for a slot in no class
	count   int32
}

// findClasses returns nil if there are none.
func findClasses(g *Graph) *classes {
	components := components(g)
	largest := 0
	for id := range components.Len() {
		largest = max(largest, len(components.Of(id)))
	}
	c := &classes{Graph: g, classOf: slices.Repeat([]int32{none}, len(g.owner))}
	lastClass := slices.Repeat([]int32{none}, int(g.variables()))
	for id := range components.Len() {
		if len(components.Of(id)) <= max(1, largest/minorPart) {
			continue
		}
		for _, at := range components.Of(id) {
			if lastClass[g.owner[at]] == c.count {
				return nil
			}
			c.classOf[at], lastClass[g.owner[at]] = c.count, c.count
		}
		c.count++
	}
	// A crossover takes the square of their number.
	if c.count < 2 || int(c.count)*int(c.count) > 4*len(g.owner) {
		return nil
	}
	for at, class := range c.classOf {
		if class == none {
			c.classOf[at] = c.count
		}
	}
	return c
}

func components(g *Graph) (found flat.Lists[slot]) {
	seen := make([]bool, len(g.owner))
	var reached []slot
	for root := range slot(len(seen)) {
		if seen[root] {
			continue
		}
		reached, seen[root] = append(reached[:0], root), true
		for next := 0; next < len(reached); next++ {
			conflicts, offset := g.rivals(reached[next])
			for _, at := range conflicts {
				if at += offset; !seen[at] {
					reached, seen[at] = append(reached, at), true
				}
			}
		}
		found.Push(reached)
	}
	return found
}

// members lists the variables that an assignment has in each class, and then the rest.
func (c *classes) members(taken []slot) flat.Lists[variable] {
	members := flat.NewLists[variable](int(c.count) + 1)
	for _, at := range taken {
		members.Count(c.classOf[at])
	}
	members.Allocate()
	for v, at := range taken {
		members.Put(c.classOf[at], variable(v))
	}
	return members
}

// cross lets the parents take turns to hand down the class that has most variables
// still to place. A variable that a parent has in no class keeps that slot.
func (c *classes) cross(parents [2][]slot, random *engine.Rand) []slot {
	child, used := slices.Repeat([]slot{none}, int(c.variables())), make([]bool, c.count+1)
	used[c.count] = true
	var members [2]flat.Lists[variable]
	var sizes [2][]int
	for p, parent := range parents {
		members[p] = c.members(parent)
		for class := range c.count + 1 {
			sizes[p] = append(sizes[p], len(members[p].Of(class)))
		}
	}
	place := func(v variable, at slot) {
		child[v] = at
		sizes[0][c.classOf[parents[0][v]]]--
		sizes[1][c.classOf[parents[1][v]]]--
	}
	for _, v := range members[0].Of(c.count) {
		place(v, parents[0][v])
	}
	for turn := range c.count {
		p := turn % 2
		from := largest(sizes[p][:c.count], random)
		if sizes[p][from] <= 0 {
			continue
		}
		group := members[p].Of(from)
		to := c.unusedClass(from, group[0], used)
		for _, v := range group {
			if at := slices.Index(c.classOf[c.first[v]:c.first[v+1]], to); child[v] == none && at >= 0 {
				place(v, c.first[v]+slot(at))
			}
		}
		sizes[p][from] = 0
	}
	c.fill(child, random)
	return child
}

// unusedClass takes the wanted class, or else another that is open to v, or none.
func (c *classes) unusedClass(wanted int32, v variable, used []bool) int32 {
	for at := c.first[v]; used[wanted]; at++ {
		if at == c.first[v+1] {
			return none
		}
		wanted = c.classOf[at]
	}
	used[wanted] = true
	return wanted
}

// largest returns the index of a greatest size.
func largest(sizes []int, random *engine.Rand) int32 {
	start := random.Intn(len(sizes))
	best := start
	for i := range sizes {
		if at := (start + i) % len(sizes); sizes[at] > sizes[best] {
			best = at
		}
	}
	return int32(best)
}

// fill gives a random slot to each variable that has none.
func (g *Graph) fill(taken []slot, random *engine.Rand) {
	for v, at := range taken {
		if at == none {
			taken[v] = g.first[v] + slot(random.Intn(int(g.first[v+1]-g.first[v])))
		}
	}
}

// agreement estimates on how many variables two assignments agree, once their classes
// are renamed to match.
func (c *classes) agreement(a, b []slot) (agreed int) {
	members, shared := c.members(a), make([]int, c.count+1)
	for class := range members.Len() {
		clear(shared)
		for _, v := range members.Of(class) {
			shared[c.classOf[b[v]]]++
		}
		agreed += slices.Max(shared)
	}
	return agreed
}
