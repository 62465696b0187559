package anneal

import (
	"math"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

const (
	mostAxes = 5
	// emptiest is the most cells that a grid may have for each slot, beyond
	// spareCells. A sparser one is mostly misses.
	emptiest, spareCells = 64, 1 << 16
)

// grid lays slots out by the arguments of their predicate. Its taken slots are
// its tokens: the lectures of a timetable, the shifts of a roster.
type grid struct {
	axes    []plcc.Axis
	strides []int32
	cells   []slot // none where there is no slot, or a forbidden one
	tokens  []slot
	// fixed has a bit for each axis on which no variable's slots differ.
	fixed uint
}

// place is where a slot is.
type place struct {
	cell  int32
	token int32 // its index among the tokens, while it is taken
	grid  int16 // or none
	at    [mostAxes]uint16
}

type entry struct {
	slot   slot
	coords []int32
}

// findGrids follows the theory's shapes. Variables that have none get a grid of their own.
func (c *compiler) findGrids() {
	c.places = slices.Repeat([]place{{grid: none}}, len(c.slots))
	integerAt := map[plcc.Lit]*variable{}
	for v := range c.variables {
		if q := c.variables[v].quantity; q != nil {
			integerAt[q.Bits] = &c.variables[v]
		}
	}
	for _, shape := range plcc.Shapes(c.theory.Skeleton()) {
		c.addShape(shape, integerAt)
	}
	var free, many []int32
	for _, v := range c.movable {
		switch variable := &c.variables[v]; {
		case slices.ContainsFunc(c.places[variable.first:variable.end()], func(p place) bool { return p.grid != none }):
		case variable.width == 2 && variable.empty != none:
			free = append(free, v)
		default:
			many = append(many, v)
		}
	}
	c.addUnshaped(free)
	c.addUnshaped(many)
}

func (c *compiler) addShape(shape plcc.Shape, integerAt map[plcc.Lit]*variable) {
	var entries []entry
	lo, hi := int64(math.MaxInt64), int64(math.MinInt64)
	for row := 0; row < shape.Rows && len(integerAt) > 0; row++ {
		if v := integerAt[shape.Lit(row)]; v != nil {
			lo, hi = min(lo, v.quantity.Lo), max(hi, v.quantity.Hi)
		}
	}
	axes := shape.Axes
	if lo <= hi { // the value of an integer is one more axis
		axes = append(slices.Clip(axes), plcc.Axis{Size: int(min(hi-lo+1, math.MaxInt32)), Type: none, Consecutive: true})
	}
	for row := 0; row < shape.Rows && c.goOn(60); row++ {
		lit := shape.Lit(row)
		if v := integerAt[lit]; v != nil {
			for i := range v.width {
				entries = append(entries, entry{v.first + i, append(shape.Coords(nil, row), int32(v.quantity.Lo-lo)+i)})
			}
		} else if at := c.taking(lit); at != none && lo > hi {
			entries = append(entries, entry{at, shape.Coords(make([]int32, 0, len(axes)), row)})
		}
	}
	// An empty slot, such as "no lecture", is the absence of a token.
	placed := func(e entry) bool {
		v := &c.variables[c.slots[e.slot].owner]
		return c.places[e.slot].grid != none || v.empty == e.slot && v.width > 2
	}
	c.addGrid(axes, slices.DeleteFunc(entries, placed))
}

// addUnshaped makes a grid of variables by values. Slots count as the same value
// if they are in the same first constraint, or else at the same position.
func (c *compiler) addUnshaped(variables []int32) {
	var entries []entry
	var widest int32
	byConstraint := map[int32]int32{}
	for i, v := range variables {
		variable := &c.variables[v]
		for at := variable.first; at < variable.end(); at++ {
			position := at - variable.first
			if variable.empty != none {
				position--
			}
			if position >= 0 {
				widest = max(widest, position+1)
				first := c.firstConstraint(at)
				if _, known := byConstraint[first]; !known {
					byConstraint[first] = int32(len(byConstraint))
				}
				entries = append(entries, entry{at, []int32{int32(i), position}})
			}
		}
	}
	if values := int32(len(byConstraint)); widest > 1 && values >= widest && values <= 4*widest {
		widest = values
		for _, e := range entries {
			e.coords[1] = byConstraint[c.firstConstraint(e.slot)]
		}
	}
	c.addGrid([]plcc.Axis{{Size: len(variables), Type: none}, {Size: int(widest), Type: none}}, entries)
}

func (c *compiler) firstConstraint(at slot) int32 {
	if info := &c.slots[at]; info.start < info.mid {
		return c.effects[info.start].target
	}
	return none
}

func (c *compiler) addGrid(axes []plcc.Axis, entries []entry) {
	if len(entries) < 2 || len(axes) > mostAxes || len(c.grids) == math.MaxInt16 {
		return
	}
	g, cells := &grid{axes: axes, strides: make([]int32, len(axes)), fixed: 1<<len(axes) - 1}, 1
	for i, axis := range slices.Backward(axes) {
		g.strides[i] = int32(cells)
		if cells *= axis.Size; axis.Size > math.MaxUint16 || cells > min(emptiest*len(entries)+spareCells, mostTerms) {
			return
		}
	}
	g.cells = slices.Repeat([]slot{none}, cells)
	firstOf := slices.Repeat([]slot{none}, len(c.variables))
	for _, e := range entries {
		p, first := place{grid: int16(len(c.grids))}, &firstOf[c.slots[e.slot].owner]
		for i, x := range e.coords {
			p.cell, p.at[i] = p.cell+x*g.strides[i], uint16(x)
			if *first != none && c.places[*first].at[i] != p.at[i] {
				g.fixed &^= 1 << i
			}
		}
		if c.places[e.slot], *first = p, e.slot; !c.forbidden[e.slot] {
			g.cells[p.cell] = e.slot
		}
	}
	c.work += 20*int64(len(entries)) + int64(cells)
	c.grids = append(c.grids, g)
}

func (s *state) addToken(at slot) {
	if p := &s.places[at]; p.grid != none {
		g := s.grids[p.grid]
		p.token, g.tokens = int32(len(g.tokens)), append(g.tokens, at)
	}
}

func (s *state) dropToken(at slot) {
	if p := &s.places[at]; p.grid != none {
		g := s.grids[p.grid]
		last := g.tokens[len(g.tokens)-1]
		g.tokens[p.token], s.places[last].token = last, p.token
		g.tokens = g.tokens[:len(g.tokens)-1]
	}
}
