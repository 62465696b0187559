package relation

import (
	"context"
	"runtime"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
)

// BatchRows is how many rows an Insert needs to be at its fastest.
const BatchRows = 64

// cachedBytes is a size of membership table that the processor's caches hold.
const cachedBytes = 1 << 20

// Load is Insert for a whole table, for which it makes room at once.
func (r *Relation) Load(ctx context.Context, rows []ir.Value, count int) error {
	if count > r.count {
		for i := range count {
			widen(r.lo, r.hi, rows[i*r.arity:(i+1)*r.arity])
		}
		r.values = slices.Grow(r.values, len(rows))
		if err := r.rebuild(ctx, newBox(r.lo, r.hi), r.count+count); err != nil {
			return err
		}
	}
	return r.Insert(ctx, rows, count)
}

// Insert copies those that are new of count rows, which lie one after another.
func (r *Relation) Insert(ctx context.Context, values []ir.Value, count int) error {
	rows := Rows{Values: values, Arity: r.arity, Count: count}
	for i := range count {
		if i%BatchRows == 0 {
			if err := r.reserve(ctx, min(BatchRows, count-i)*r.arity); err != nil {
				return err
			}
			r.prefetch(&rows, i)
		}
		var err error
		if r.bits == nil {
			err = r.insertHashed(ctx, rows.Row(i))
		} else {
			err = r.insertBit(ctx, rows.Row(i))
		}
		if err == nil {
			err = poll(ctx, i)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// prefetch reads the places of a batch of rows in a large table. No read waits
// for another, so their cache misses overlap, as those of insertions cannot.
func (r *Relation) prefetch(rows *Rows, start int) {
	if 4*len(r.slots)+8*len(r.bits) <= cachedBytes {
		return
	}
	var storage [BatchRows]uint64
	places := storage[:min(BatchRows, rows.Count-start)]
	var sum uint64
	if r.bits == nil {
		for i := range places {
			slot, _ := r.slots.start(rows.Row(start + i))
			places[i] = uint64(slot)
		}
		for _, slot := range places {
			sum += uint64(r.slots[slot])
		}
	} else {
		for i := range places {
			places[i], _ = r.box.cell(rows.Row(start + i))
		}
		for _, cell := range places {
			sum += r.bits[cell/64]
		}
	}
	runtime.KeepAlive(sum)
}

func (r *Relation) insertBit(ctx context.Context, row []ir.Value) error {
	cell, inside := r.box.cell(row)
	if !inside {
		r.push(row)
		return r.rebuild(ctx, r.box.grown(r.lo, r.hi), r.count)
	}
	if word, bit := &r.bits[cell/64], uint64(1)<<(cell%64); *word&bit == 0 {
		*word |= bit
		r.push(row)
	}
	return nil
}

func (r *Relation) insertHashed(ctx context.Context, row []ir.Value) error {
	slot, tag, found := r.probe(row)
	if found {
		return nil
	}
	r.slots.set(slot, tag, r.count)
	r.push(row)
	if r.slots.holds(r.count) {
		return nil
	}
	return r.rebuild(ctx, newBox(r.lo, r.hi), r.count)
}

func (r *Relation) push(row []ir.Value) {
	r.values = append(r.values, row...)
	widen(r.lo, r.hi, row)
	r.count++
}

// rebuild chooses afresh how to keep membership, with room for so many rows.
func (r *Relation) rebuild(ctx context.Context, b box, room int) error {
	if cells, ok := b.cells(bitsPerRow * uint64(room+32)); ok {
		r.box, r.bits, r.slots = b, make([]uint64, cells/64+1), nil
	} else {
		r.box, r.bits, r.slots = nil, nil, newTable(room)
	}
	if err := r.slots.touch(ctx); err != nil {
		return err
	}
	rows := r.all()
	for i := range rows.Count {
		if err := poll(ctx, i); err != nil {
			return err
		}
		if r.bits != nil {
			cell, _ := b.cell(rows.Row(i))
			r.bits[cell/64] |= 1 << (cell % 64)
			continue
		}
		if i%BatchRows == 0 {
			r.prefetch(&rows, i)
		}
		slot, tag := r.slots.start(rows.Row(i))
		for r.slots[slot] != 0 {
			slot = r.slots.after(slot)
		}
		r.slots.set(slot, tag, i)
	}
	return nil
}
