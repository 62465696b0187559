package anneal

// Moves of blocks along a consecutive axis, as in the variable-depth search of
// Burke, Curtois, Qu and Vanden Berghe (2013) for rosters.

import (
	"context"
	"fmt"
	"math/bits"
	"slices"

	"github.com/psc-lang/psc/internal/technique"
)

// shortestLine is the fewest positions for which blocks are worth a move.
const shortestLine = 4

// lines are the variables of a grid in rows, along a consecutive axis.
type lines struct {
	*grid
	length int
	rows   [][]int32 // a variable or none for each position
	// By variable:
	row, position []int32 // row is none for one that is not in the grid
	origin        []int32 // the part of its slots' cells that they share
}

func (s *search) addBlockMoves(ctx context.Context, index int) {
	g := s.grids[index]
	for axis := range g.axes {
		add := func(name string, propose func() bool) { s.addMove(fmt.Sprint(name, " ", index, axis), propose) }
		if g.axes[axis].Size < shortestLine {
			continue
		}
		add("relabel", func() bool { return s.relabel(g, axis) })
		if !g.axes[axis].Consecutive || g.fixed>>axis&1 == 0 {
			continue
		}
		l := s.findLines(index, axis)
		if l == nil {
			continue
		}
		if s.decomposition == nil && technique.Rows.On(ctx) {
			s.decomposition = decompose(s.network, l)
			s.work += 5 * s.size
		}
		if len(l.rows) > 1 {
			add("swap blocks", func() bool { return s.swapBlocks(l, 1) })
			add("swap two blocks", func() bool { return s.swapBlocks(l, 2) })
		}
		add("shift block", func() bool { return s.shiftBlock(l) })
		add("swap along", func() bool { return s.swapAlong(l) })
		add("fill block", func() bool { return s.fillBlock(l) })
	}
}

// findLines returns nil if two variables have the same row and position.
func (s *search) findLines(index, axis int) *lines {
	g, n := s.grids[index], len(s.variables)
	l := &lines{grid: g, length: g.axes[axis].Size, row: slices.Repeat([]int32{none}, n), position: make([]int32, n), origin: make([]int32, n)}
	rowAt := map[int32]int32{}
	s.work += 5 * int64(len(s.places))
	for at, p := range s.places {
		v := s.slots[at].owner
		if int(p.grid) != index || l.row[v] != none {
			continue
		}
		for i, stride := range g.strides {
			l.origin[v] += int32(g.fixed>>i&1) * int32(p.at[i]) * stride
		}
		l.position[v] = int32(p.at[axis])
		start := l.origin[v] - l.position[v]*g.strides[axis]
		if _, known := rowAt[start]; !known {
			rowAt[start], l.rows = int32(len(l.rows)), append(l.rows, slices.Repeat([]int32{none}, l.length))
		}
		l.row[v] = rowAt[start]
		cell := &l.rows[l.row[v]][l.position[v]]
		if *cell != none {
			return nil
		}
		*cell = v
	}
	return l
}

// counterpart returns the slot of a variable that has the same value as a slot of another, or none.
func (s *search) counterpart(l *lines, of slot, v int32) slot {
	if p := &s.places[of]; p.grid != none && s.grids[p.grid] == l.grid {
		return l.cells[p.cell-l.origin[s.slots[of].owner]+l.origin[v]]
	}
	return s.variables[v].empty
}

// seedBlock draws a row, and a block of it from start up to end. Short blocks are likelier.
func (s *search) seedBlock(l *lines, least int) (row []int32, start, end int) {
	v := s.seedVariable()
	if v == none || l.row[v] == none {
		return nil, 0, 0
	}
	length := s.blockLength(l, least)
	start = int(l.position[v]) - s.rand.Intn(length)
	return l.rows[l.row[v]], max(start, 0), min(start+length, l.length)
}

func (s *search) blockLength(l *lines, least int) int {
	return least + s.rand.Intn(2<<s.rand.Intn(bits.Len(uint(min(l.length, 64)))-1))
}

// plan notes that a variable is to take the value of another. It reports whether it can.
func (s *search) plan(l *lines, v, from int32) bool {
	if v == none || from == none {
		return true
	}
	to := s.counterpart(l, s.value[from], v)
	if to != s.value[v] {
		s.planned = append(s.planned, to)
	}
	s.work += 5
	return to != none
}

// enact takes the planned slots, if there are some.
func (s *search) enact() bool {
	for _, to := range s.planned {
		s.set(to)
	}
	return len(s.planned) > 0
}

// swapBlocks swaps one block between two rows, or two blocks.
func (s *search) swapBlocks(l *lines, blocks int) bool {
	row, start, end := s.seedBlock(l, 1)
	other := l.rows[s.rand.Intn(len(l.rows))]
	for s.planned = s.planned[:0]; row != nil && blocks > 0; blocks-- {
		for i := start; i < end; i++ {
			if !s.plan(l, row[i], other[i]) || !s.plan(l, other[i], row[i]) {
				return false
			}
		}
		start = s.rand.Intn(l.length)
		end = min(start+1+s.rand.Intn(3), l.length)
	}
	return s.enact()
}

// shiftBlock rotates or reverses a block of a row.
func (s *search) shiftBlock(l *lines) bool {
	row, start, end := s.seedBlock(l, 2)
	block, way := row[start:end], s.rand.Intn(4)
	turn := []int{1, len(block) - 1, s.rand.Intn(len(block) + 1), 0}[way]
	s.planned = s.planned[:0]
	for i, v := range block {
		from := (i + turn) % len(block)
		if turn == 0 {
			from = len(block) - 1 - i
		}
		if !s.plan(l, v, block[from]) {
			return false
		}
	}
	return s.enact()
}

// swapAlong swaps two blocks of a row.
func (s *search) swapAlong(l *lines) bool {
	row, start, end := s.seedBlock(l, 1)
	other := s.rand.Intn(l.length - (end - start) + 1)
	if max(other-start, start-other) < end-start {
		return false
	}
	s.planned = s.planned[:0]
	for i, v := range row[start:end] {
		if !s.plan(l, v, row[other+i]) || !s.plan(l, row[other+i], v) {
			return false
		}
	}
	return s.enact()
}

// fillBlock gives one value to a block of a row.
func (s *search) fillBlock(l *lines) bool {
	row, start, end := s.seedBlock(l, 2)
	if row == nil || row[start] == none {
		return false
	}
	allowed := s.allowed.Of(row[start])
	value := allowed[s.rand.Intn(len(allowed))]
	for _, v := range row[start:end] {
		if v != none && s.counterpart(l, value, v) != none {
			s.set(s.counterpart(l, value, v))
		}
	}
	return len(s.changes) > 0
}

// relabel permutes the coordinates of an axis for all tokens. It swaps two, as
// two rounds of a tournament; or, if they are consecutive, it may rotate or
// reverse a range, which takes a job to another place in a sequence.
func (s *search) relabel(g *grid, axis int) bool {
	token := s.seedToken(g)
	if token == none {
		return false
	}
	x, y, way := int32(s.places[token].at[axis]), int32(s.rand.Intn(g.axes[axis].Size)), 0
	if g.axes[axis].Consecutive {
		way = s.rand.Intn(3)
	}
	s.planned, s.vacated = s.planned[:0], s.vacated[:0]
	s.work += 2 * int64(len(g.tokens))
	for _, token := range g.tokens {
		p := &s.places[token]
		if shift := relabelled(int32(p.at[axis]), x, y, way) - int32(p.at[axis]); shift != 0 {
			to := g.cells[p.cell+shift*g.strides[axis]]
			if to == none || len(s.planned) > 4*longestKempe {
				return false
			}
			s.planned, s.vacated = append(s.planned, to), append(s.vacated, token)
		}
	}
	s.enact()
	for _, token := range s.vacated {
		if empty := s.variables[s.slots[token].owner].empty; empty != none && s.taken(token) && !slices.Contains(s.planned, token) {
			s.set(empty)
		}
	}
	return len(s.changes) > 0
}

// relabelled returns where a coordinate goes when x goes to y: by a swap (way 0), a rotation or a reversal.
func relabelled(at, x, y int32, way int) int32 {
	switch {
	case at < min(x, y) || at > max(x, y):
		return at
	case at == x:
		return y
	case way == 2 || way == 0 && at == y:
		return x + y - at
	case way == 0:
		return at
	case x < y:
		return at - 1
	}
	return at + 1
}
