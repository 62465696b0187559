package relation

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/psc-lang/psc/internal/ir"
)

// views is what is worked out from a relation when first asked for.
type views struct {
	sync.Mutex
	indexes     []*Index
	projections []projection
	distinct    map[int]float64
}

type projection struct {
	columns []int
	rows    *Relation
}

// Index returns the index on the columns.
func (r *Relation) Index(ctx context.Context, columns []int) (*Index, error) {
	r.views.Lock()
	defer r.views.Unlock()
	for _, x := range r.views.indexes {
		if slices.Equal(x.columns, columns) {
			return x, nil
		}
	}
	x, err := newIndex(ctx, &r.published, columns)
	if err != nil {
		return nil, err
	}
	r.views.indexes = append(r.views.indexes, x)
	return x, nil
}

// Primary returns the index on all columns, which finds a row's number.
func (r *Relation) Primary(ctx context.Context) (*Index, error) { return r.Prefix(ctx, r.arity) }

// Prefix returns the index on the first columns.
func (r *Relation) Prefix(ctx context.Context, length int) (*Index, error) {
	columns := make([]int, length)
	for i := range columns {
		columns[i] = i
	}
	return r.Index(ctx, columns)
}

// Project returns the distinct rows of some columns, which must ascend. The
// relation must be complete.
func (r *Relation) Project(ctx context.Context, columns []int) (*Relation, error) {
	if len(columns) == r.arity {
		return r, nil
	}
	r.views.Lock()
	defer r.views.Unlock()
	for _, p := range r.views.projections {
		if slices.Equal(p.columns, columns) {
			return p.rows, nil
		}
	}
	key := make([]ir.Value, len(columns))
	rows, err := r.collect(ctx, len(columns), func(i int) ([]ir.Value, bool) { return pick(key, r.Row(i), columns), true })
	if err != nil {
		return nil, err
	}
	r.views.projections = append(r.views.projections, projection{slices.Clone(columns), rows})
	return rows, nil
}

// collect returns a published relation of the rows that convert makes of r's.
func (r *Relation) collect(ctx context.Context, arity int, convert func(i int) (row []ir.Value, keep bool)) (*Relation, error) {
	made := New(arity)
	var batch []ir.Value
	for start := 0; start < r.count; start += BatchRows {
		if start%pollInterval == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		count := 0
		for i := start; i < min(start+BatchRows, r.count); i++ {
			if row, keep := convert(i); keep {
				batch, count = append(batch, row...), count+1
			}
		}
		if err := made.Insert(ctx, batch, count); err != nil {
			return nil, err
		}
		batch = batch[:0]
	}
	return made, made.Publish(ctx)
}

// Distinct estimates how many values a column has, at least 1. The relation
// must be complete.
func (r *Relation) Distinct(column int) float64 {
	if r.arity == 1 || r.count <= 1 {
		return float64(max(r.count, 1))
	}
	r.views.Lock()
	defer r.views.Unlock()
	estimate, known := r.views.distinct[column]
	if !known {
		if r.views.distinct == nil {
			r.views.distinct = map[int]float64{}
		}
		estimate = r.countDistinct(column)
		r.views.distinct[column] = estimate
	}
	return estimate
}

// countDistinct is linear counting: it hashes the values to a bitmap and
// corrects for the collisions that so full a bitmap implies.
func (r *Relation) countDistinct(column int) float64 {
	size := uint64(256) << bits.Len(uint(r.count/64))
	seen, set := make([]uint64, size/64), 0
	for i := column; i < len(r.values); i += r.arity {
		bit := Mix(0, uint64(r.values[i])) & (size - 1)
		seen[bit/64] |= 1 << (bit % 64)
	}
	for _, word := range seen {
		set += bits.OnesCount64(word)
	}
	estimate := math.Round(-float64(size) * math.Log1p(-float64(set)/float64(size)))
	return min(estimate, float64(r.count))
}

// Filter returns the rows that keep accepts: r itself if that is all of them.
func (r *Relation) Filter(ctx context.Context, keep func(row []ir.Value) bool) (*Relation, error) {
	accepted := 0
	for ; accepted < r.count && keep(r.Row(accepted)); accepted++ {
		if err := poll(ctx, accepted); err != nil {
			return nil, err
		}
	}
	if accepted == r.count {
		return r, nil
	}
	return r.collect(ctx, r.arity, func(i int) ([]ir.Value, bool) { return r.Row(i), i < accepted || keep(r.Row(i)) })
}
