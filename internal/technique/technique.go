// Package technique is the table of the solver's techniques. Each can be
// switched off, so that anyone can measure what it earns. The switches travel in
// the context, as they are no part of the API.
package technique

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/internal/source"
)

// Technique is a row of the table.
type Technique struct{ Name, Summary string }

var table []*Technique

func add(name, summary string) *Technique {
	t := &Technique{name, summary}
	table = append(table, t)
	return t
}

// All lists the techniques.
func All() []*Technique { return table }

type offKey struct{}

// Without returns a context in which the named techniques are off as well.
func Without(ctx context.Context, names ...string) (context.Context, error) {
	known := make([]string, len(table))
	for i, t := range table {
		known[i] = t.Name
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, source.Unknown("technique", name, known)
		}
	}
	return context.WithValue(ctx, offKey{}, slices.Concat(off(ctx), names)), nil
}

func off(ctx context.Context) []string {
	names, _ := ctx.Value(offKey{}).([]string)
	return names
}

// On reports whether the technique may be used. It is too slow for an inner loop.
func (t *Technique) On(ctx context.Context) bool { return !slices.Contains(off(ctx), t.Name) }
