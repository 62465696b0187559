package relation

import (
	"context"

	"github.com/psc-lang/psc/internal/ir"
)

// The first touch of fresh memory is slow, so a large slice is filled in steps
// of this many elements, between looks at the context.
const growStep = 1 << 20

// reserve makes room for more values. append would grow a large slice by only a quarter.
func (r *Relation) reserve(ctx context.Context, more int) error {
	if len(r.values)+more <= cap(r.values) {
		return nil
	}
	grown := make([]ir.Value, 0, 2*len(r.values)+more)
	for len(grown) < len(r.values) {
		if len(grown) > 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		grown = append(grown, r.values[len(grown):min(len(grown)+growStep, len(r.values))]...)
	}
	r.values = grown
	return nil
}

// touch writes a new table's pages in order. Probing would read each before it
// writes it, which costs two page faults.
func (t table) touch(ctx context.Context) error {
	for start := growStep; start < len(t); start += growStep {
		if err := ctx.Err(); err != nil {
			return err
		}
		clear(t[start:min(start+growStep, len(t))])
	}
	return nil
}
