package relation

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
)

// cellsPerRow is how sparse an index's keys may be and still address an array.
const cellsPerRow = 4

// Index chains the published rows that agree on some columns.
type Index struct {
	rows    *Rows
	columns []int
	direct  bool // heads is addressed by box, not by hash
	box     box
	heads   table
	next    []uint32 // by row: 1 + the next row of its chain, or 0
	key     []ir.Value
}

func newIndex(ctx context.Context, rows *Rows, columns []int) (*Index, error) {
	x := &Index{rows: rows, columns: slices.Clone(columns), key: make([]ir.Value, len(columns))}
	lo, hi := emptyBounds(len(columns))
	for row := range rows.Count {
		if err := poll(ctx, row); err != nil {
			return nil, err
		}
		widen(lo, hi, pick(x.key, rows.Row(row), columns))
	}
	x.box = newBox(lo, hi)
	if cells, ok := x.box.cells(cellsPerRow * uint64(rows.Count+64)); ok {
		x.direct, x.heads = true, make(table, cells)
	} else {
		x.heads = newTable(rows.Count)
	}
	return x, x.link(ctx)
}

// First returns the first row with the key, or -1.
func (x *Index) First(key []ir.Value) int {
	if !x.direct {
		_, _, first := x.probe(key)
		return first
	}
	if cell, inside := x.box.cell(key); inside {
		return int(x.heads[cell]) - 1
	}
	return -1
}

// Next returns the next row with the same key, or -1.
func (x *Index) Next(row int) int { return int(x.next[row]) - 1 }

func (x *Index) probe(key []ir.Value) (slot int, tag uint32, first int) {
	for slot, tag = x.heads.start(key); ; slot = x.heads.after(slot) {
		if row, tagged := x.heads.row(slot, tag); row < 0 || tagged && x.matches(row, key) {
			return slot, tag, row
		}
	}
}

func (x *Index) matches(row int, key []ir.Value) bool {
	values := x.rows.Row(row)
	for i, column := range x.columns {
		if values[column] != key[i] {
			return false
		}
	}
	return true
}

// refresh takes in new rows. The keys of a growing relation may go anywhere,
// so from then on they are hashed.
func (x *Index) refresh(ctx context.Context) error {
	if len(x.next) == x.rows.Count {
		return nil
	}
	if x.direct || !x.heads.holds(x.rows.Count) {
		x.direct, x.heads, x.next = false, newTable(x.rows.Count), x.next[:0]
		if err := x.heads.touch(ctx); err != nil {
			return err
		}
	}
	return x.link(ctx)
}

// link goes backwards through the new rows, so that chains run forwards.
func (x *Index) link(ctx context.Context) error {
	known, count := len(x.next), x.rows.Count
	x.next = slices.Grow(x.next, count-known)[:count]
	for row := count - 1; row >= known; row-- {
		if err := poll(ctx, row); err != nil {
			return err
		}
		key := pick(x.key, x.rows.Row(row), x.columns)
		if x.direct {
			cell, _ := x.box.cell(key)
			x.next[row], x.heads[cell] = x.heads[cell], uint32(row+1)
			continue
		}
		slot, tag, first := x.probe(key)
		x.next[row] = uint32(first + 1)
		x.heads.set(slot, tag, row)
	}
	return nil
}

// pick overwrites key with some columns of a row.
func pick(key, row []ir.Value, columns []int) []ir.Value {
	key = key[:0]
	for _, column := range columns {
		key = append(key, row[column])
	}
	return key
}
