// Package relation stores the rows of data predicates: flat, free of pointers,
// and in the order in which they came.
package relation

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
)

// bitsPerRow is how sparse a relation may be and still be kept as a bitmap.
const bitsPerRow = 128

// pollInterval is the number of rows between looks at the context.
const pollInterval = 1 << 16

// poll returns the context's error, now and then in a loop over rows.
func poll(ctx context.Context, row int) error {
	if row%pollInterval != pollInterval-1 {
		return nil
	}
	return ctx.Err()
}

// Relation is a set of rows. Any number of goroutines may read it while none
// inserts. Its indexes, and Published, show it as it was at the last Publish,
// and may be read during insertions too. If its context ends an Insert or a
// Publish, the relation is of no further use.
type Relation struct {
	arity, count int
	values       []ir.Value
	lo, hi       []ir.Value // of each column, by bits

	// Membership is a bitmap over a box while the rows fill enough of one,
	// and otherwise a hash table.
	box   box
	bits  []uint64
	slots table

	// The padding keeps what readers use off the cache lines that Insert writes.
	_         [64]byte
	published Rows
	views     views
}

// Rows is rows that lie one after another. They must not be changed.
type Rows struct {
	Values       []ir.Value
	Arity, Count int
}

// Row returns the i-th row.
func (r *Rows) Row(i int) []ir.Value { return r.Values[i*r.Arity : (i+1)*r.Arity] }

// New returns an empty relation.
func New(arity int) *Relation {
	r := &Relation{arity: arity, slots: newTable(0)}
	r.lo, r.hi = emptyBounds(arity)
	return r
}

// Arity returns the number of columns.
func (r *Relation) Arity() int { return r.arity }

// Len returns the number of rows.
func (r *Relation) Len() int { return r.count }

// Hashed reports whether the rows are too scattered for a bitmap.
func (r *Relation) Hashed() bool { return r.bits == nil }

// Row returns the i-th row, which must not be changed.
func (r *Relation) Row(i int) []ir.Value {
	return r.values[i*r.arity : (i+1)*r.arity : (i+1)*r.arity]
}

func (r *Relation) all() Rows {
	return Rows{Values: slices.Clip(r.values), Arity: r.arity, Count: r.count}
}

// Published returns the rows that Publish has made known, now and later.
func (r *Relation) Published() *Rows { return &r.published }

// Publish makes new rows known to the indexes. Nothing may read the relation meanwhile.
func (r *Relation) Publish(ctx context.Context) error {
	r.published = r.all()
	for _, x := range r.views.indexes {
		if err := x.refresh(ctx); err != nil {
			return err
		}
	}
	return nil
}

// Bounds returns the least and the greatest value of a column, if it has rows
// and holds only inline integers.
func (r *Relation) Bounds(column int) (lo, hi int64, ok bool) {
	return int64(r.lo[column]), int64(r.hi[column]), r.count > 0 && r.lo[column].Inline()
}

// Interval reports whether the relation is just the integers from lo to hi.
func (r *Relation) Interval() (lo, hi int64, ok bool) {
	if r.arity != 1 {
		return 0, 0, false
	}
	lo, hi, ok = r.Bounds(0)
	return lo, hi, ok && hi-lo+1 == int64(r.count)
}

// Contains reports whether the row is in the relation.
func (r *Relation) Contains(row []ir.Value) bool {
	if r.bits == nil {
		_, _, found := r.probe(row)
		return found
	}
	cell, inside := r.box.cell(row)
	return inside && r.bits[cell/64]>>(cell%64)&1 != 0
}

// probe returns the slot that holds the row, or the free one where it belongs.
func (r *Relation) probe(row []ir.Value) (slot int, tag uint32, found bool) {
	for slot, tag = r.slots.start(row); ; slot = r.slots.after(slot) {
		if i, tagged := r.slots.row(slot, tag); i < 0 || tagged && slices.Equal(r.Row(i), row) {
			return slot, tag, i >= 0
		}
	}
}
