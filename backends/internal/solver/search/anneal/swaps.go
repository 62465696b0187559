package anneal

// Moves that swap two coordinates of a grid, for one token and for those that
// must follow it. With periods for coordinates, that is moving a lecture,
// swapping two, or a Kempe chain (Thompson and Dowsland, 1998); with items, it
// is swapping the bins of two.

import (
	"fmt"

	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// longestKempe bounds the changes of a Kempe chain. Longer ones are seldom accepted.
	longestKempe = 24
	// nearby is the furthest step of a nudge along a consecutive axis.
	nearby = 2
)

// transposition swaps two tuples of coordinates, x and y, on some axes of a grid.
type transposition struct {
	*grid
	index int16 // of the grid
	on    []int
	// in says, by grid, which of its axes have the same values; nil if some has none.
	in   [][]int
	x, y [2]uint16
}

func (s *search) addSwapMoves(index int, axes uint, chains bool) {
	t := &transposition{grid: s.grids[index], index: int16(index)}
	for axis := range t.axes {
		if axes>>axis&1 == 0 {
			continue
		}
		if t.on = append(t.on, axis); t.axes[axis].Size < 2 {
			return
		}
	}
	for _, g := range s.grids {
		t.in = append(t.in, matchAxes(t.axes, t.on, g.axes))
	}
	t.in[index] = t.on
	add := func(name string, propose func() bool) { s.addMove(fmt.Sprint(name, " ", index, t.on), propose) }
	add("swap", func() bool { return s.swap(t, s.aim(t)) })
	if len(t.on) == 1 && t.axes[t.on[0]].Consecutive && t.axes[t.on[0]].Size > 4*nearby {
		add("nudge", func() bool { return s.swap(t, s.aimNearby(t)) })
	}
	if len(t.on) == len(t.axes) {
		return
	}
	if axes&^t.fixed == 0 && t.fixed != axes {
		add("exchange", func() bool { return s.exchange(t) })
	}
	if chains {
		add("kempe", func() bool { return s.carry(t, s.aim(t)) && s.kempe(t) })
		add("swap and repair", func() bool { return s.swap(t, s.aim(t)) && s.repair(2) })
	}
}

// matchAxes returns, for some axes, different ones of the same types among others.
func matchAxes(axes []plcc.Axis, some []int, others []plcc.Axis) (matches []int) {
	for i, axis := range some {
		for j, other := range others {
			if other.Type == axes[axis].Type && other.Type != none && len(matches) == i && (i == 0 || matches[0] != j) {
				matches = append(matches, j)
			}
		}
	}
	if len(matches) < len(some) {
		return nil
	}
	return matches
}

// seedToken returns the token from which a move starts, or none.
func (s *search) seedToken(g *grid) slot {
	if s.focused {
		if v := s.seedVariable(); v != none && s.places[s.value[v]].grid != none && s.grids[s.places[s.value[v]].grid] == g {
			return s.value[v]
		}
		return none
	}
	return s.anyToken(g)
}

func (s *search) anyToken(g *grid) slot {
	if len(g.tokens) == 0 {
		return none
	}
	return g.tokens[s.rand.Intn(len(g.tokens))]
}

// aim draws a token, and sets the transposition to take it anywhere else.
func (s *search) aim(t *transposition) slot {
	token := s.seedToken(t.grid)
	if token == none {
		return none
	}
	for i, axis := range t.on {
		t.x[i], t.y[i] = s.places[token].at[axis], uint16(s.rand.Intn(t.axes[axis].Size-1))
		if t.y[i] >= t.x[i] {
			t.y[i]++
		}
	}
	return token
}

func (s *search) aimNearby(t *transposition) slot {
	token := s.seedToken(t.grid)
	if token == none {
		return none
	}
	x := int(s.places[token].at[t.on[0]])
	y := x + (1+s.rand.Intn(nearby))*(1-2*s.rand.Intn(2))
	if y < 0 || y >= t.axes[t.on[0]].Size {
		return none
	}
	t.x[0], t.y[0] = uint16(x), uint16(y)
	return token
}

// image returns where a transposition takes a slot, or none.
func (s *search) image(t *transposition, of slot) slot {
	p := &s.places[of]
	if p.grid == none || t.in[p.grid] == nil {
		return none
	}
	g, axes := s.grids[p.grid], t.in[p.grid]
	at, shift := [2]uint16{p.at[axes[0]]}, (int32(t.y[0])-int32(t.x[0]))*g.strides[axes[0]]
	if len(axes) > 1 {
		at[1], shift = p.at[axes[1]], shift+(int32(t.y[1])-int32(t.x[1]))*g.strides[axes[1]]
	}
	switch at {
	case t.x:
		return g.cells[p.cell+shift]
	case t.y:
		return g.cells[p.cell-shift]
	}
	return none
}

// carry takes a token to its image. If that displaces another from its
// variable, the other goes to its own image.
func (s *search) carry(t *transposition, token slot) bool {
	if token == none {
		return false
	}
	to := s.image(t, token)
	if to == none || s.taken(to) {
		return false
	}
	left, entered := s.slots[token].owner, s.slots[to].owner
	if left == entered {
		s.set(to)
		return true
	}
	back := s.variables[left].empty
	if displaced := s.value[entered]; displaced != s.variables[entered].empty {
		if back = s.image(t, displaced); back == none {
			return false
		}
	}
	if back == none {
		return false
	}
	if empty := s.variables[left].empty; s.slots[back].owner != left && empty != none {
		s.set(empty)
	}
	s.set(to)
	s.set(back)
	return true
}

// swap carries a token, and the one that holds the column which it enters.
func (s *search) swap(t *transposition, token slot) bool {
	if token == none {
		return false
	}
	to := s.image(t, token)
	if to == none || !s.carry(t, token) {
		return false
	}
	if column := s.slots[to].column; column != none && s.constraints[column].sum > s.constraints[column].hi {
		if v := s.holder(column); v != none && !s.moved(v) {
			s.carry(t, s.value[v])
		}
	}
	return true
}

// exchange makes two tokens trade coordinates, which keeps the count on every line of the grid.
func (s *search) exchange(t *transposition) bool {
	token, other := s.seedToken(t.grid), s.anyToken(t.grid)
	if token == none {
		return false
	}
	for i, axis := range t.on {
		t.x[i], t.y[i] = s.places[token].at[axis], s.places[other].at[axis]
	}
	return s.carry(t, token) && (!s.taken(other) || s.carry(t, other))
}

// kempe carries tokens for as long as they are in hard constraints that the move has made worse.
func (s *search) kempe(t *transposition) bool {
	var since mark
	s.worsened = s.worsened[:0]
	first := len(s.changes)
	for next := 0; len(s.changes) <= longestKempe; next++ {
		if next == len(s.worsened) {
			// Most conflicts are direct, so the nodes can wait until those are resolved.
			s.worsened = s.appendWorsened(s.worsened, since)
			if since.settled, since.pushes = len(s.changes), len(s.pushed); next == len(s.worsened) {
				s.settle()
				s.worsened = s.appendWorsened(s.worsened, since)
				since.pushes = len(s.pushed)
			}
			if next == len(s.worsened) {
				s.needless = len(s.changes) == first
				return true
			}
		}
		if i := s.worsened[next]; s.worsening(i) > 0 && s.rules[i].role == hard {
			if x := s.blame(i); x.isSlot() && !s.carry(t, s.value[s.slots[x.source].owner]) && x.by < 0 {
				return false
			}
		}
	}
	return false
}
